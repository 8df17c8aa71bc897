"""Offsets, pins, masses and a deck's own links and springs, as equations and added nodes."""
