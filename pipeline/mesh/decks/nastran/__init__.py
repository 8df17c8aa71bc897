"""Nastran decks. meshio skips their coordinate systems, rigid elements, sets and includes."""
