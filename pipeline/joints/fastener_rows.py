"""Load sharing between the fastener rows of a lap joint (Astakhov and Sorokina)."""

import numpy as np
from scipy.linalg import solve_banded

from pipeline.arrays import Floats


def row_shares(row_compliances: Floats, first_plate: float, second_plate: float) -> Floats:
    """Each row's share of the force, for (layouts, rows) compliances in mm/N.

    The plates' compliances are over one pitch. The force enters the first plate before the first
    row and leaves the second after the last. With X the force in the second plate after row i,
    -C[i]·X[i-1] + (P1 + P2 + C[i] + C[i+1])·X[i] - C[i+1]·X[i+1] = P1·F.
    """
    layouts, rows = row_compliances.shape
    if rows == 1:
        return np.ones((layouts, 1))
    diagonal = first_plate + second_plate + row_compliances[:, :-1] + row_compliances[:, 1:]
    coupling = -row_compliances[:, 1:]
    right = np.full(diagonal.shape, first_plate)
    right[:, -1] -= coupling[:, -1]
    # All layouts are solved as one banded system, with no coupling from one to the next.
    coupling[:, -1] = 0.0
    bands = np.array([np.roll(coupling.ravel(), 1), diagonal.ravel(), coupling.ravel()])
    transferred = solve_banded((1, 1), bands, right.ravel()).reshape(diagonal.shape)
    return np.diff(transferred, prepend=0.0, append=1.0)
