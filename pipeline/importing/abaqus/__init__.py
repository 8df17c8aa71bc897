"""What an Abaqus or CalculiX deck states besides its structure."""
