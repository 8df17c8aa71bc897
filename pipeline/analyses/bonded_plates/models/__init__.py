"""The unknowns, their equations, and one-dimensional theory."""
