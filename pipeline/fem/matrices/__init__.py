"""Sparse symmetric matrices, and the memory and threads that they take."""
