"""The meshed body, and its response to each basic load."""
