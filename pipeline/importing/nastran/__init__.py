"""What a Nastran deck states besides its structure."""
