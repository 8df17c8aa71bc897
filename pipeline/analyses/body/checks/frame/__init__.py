"""How the frame fails."""
