"""Linear statics and eigenvalues, and the sparse solvers under them."""
