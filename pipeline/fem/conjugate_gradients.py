"""Bringing the solutions of a nearly right factor to full accuracy."""

from collections.abc import Callable

import numpy as np

from pipeline.arrays import Floats

_MOST_ITERATIONS = 12
# The last correction over the solution, in the energy norm. The error left is smaller still.
_CONVERGED = 1e-7


def conjugate_gradients(
    multiply: Callable[[Floats], Floats], nearly_solve: Callable[[Floats], Floats], right: Floats
) -> Floats | None:
    """For (size, count) right-hand sides. None if a dozen iterations do not settle every one."""
    solution, direction, residual = np.zeros(right.shape), np.zeros(right.shape), right + 0.0
    last, energy = np.ones(right.shape[1]), np.zeros(right.shape[1])
    going = np.flatnonzero(residual.any(axis=0))
    for _ in range(_MOST_ITERATIONS):
        if not len(going):
            break
        correction = nearly_solve(residual[:, going])
        size = np.einsum("ij,ij->j", correction, residual[:, going])
        along = direction[:, going] = correction + size / last[going] * direction[:, going]
        resisting = multiply(along)
        curvature = np.einsum("ij,ij->j", along, resisting)
        if not (np.isfinite(curvature) & (curvature > 0) & (size > 0)).all():
            return None
        step, last[going] = size / curvature, size
        solution[:, going] += step * along
        residual[:, going] -= step * resisting
        energy[going] += step * size
        unsettled = step * size > _CONVERGED**2 * energy[going]
        going = going[unsettled & residual[:, going].any(axis=0)]
    return None if len(going) else solution
