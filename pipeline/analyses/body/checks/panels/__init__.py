"""How panels fail."""
