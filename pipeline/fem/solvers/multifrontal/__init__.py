"""Cholesky factorisation of large solids, as dense blocks at the speed of a matrix product."""
