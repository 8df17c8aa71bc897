"""Nastran, Abaqus and CalculiX decks."""
