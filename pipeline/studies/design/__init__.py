"""Choosing the screws of a body."""
