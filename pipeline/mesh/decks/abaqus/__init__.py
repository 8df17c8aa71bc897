"""Abaqus and CalculiX decks. meshio keeps only the last part, and exits on unknown types."""
