"""The ways in which a body can fail: one file for each, and `table` of them all."""
