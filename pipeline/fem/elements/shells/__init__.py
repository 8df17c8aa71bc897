"""Flat shells of three or four nodes, and the parts that they are made of."""
