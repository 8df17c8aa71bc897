"""The ways in which a body can fail."""
