"""Welded junctions of tubes: their give, hot spots and strength. It knows nothing of a body."""
