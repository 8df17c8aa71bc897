"""Finite elements, constraints and solvers. Knows nothing of trams, YAML or files."""
