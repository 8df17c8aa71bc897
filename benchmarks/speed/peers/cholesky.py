"""PARDISO as bondline sets it, which is far quicker than pypardiso's own settings."""

import numpy as np
from pypardiso import PyPardisoSolver
from scipy import sparse


def solve(upper: sparse.csr_matrix, right: np.ndarray) -> np.ndarray:
    solver = PyPardisoSolver(mtype=2)
    for number, value in {1: 1, 2: 3, 24: 1}.items():
        solver.set_iparm(number, value)
    return solver.solve(upper, right)
