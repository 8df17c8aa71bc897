"""How screws and bonds fail."""
