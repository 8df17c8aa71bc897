"""Bringing the solutions of a nearly right factor to full accuracy."""

from collections.abc import Callable

import numpy as np

from pipeline.arrays import Floats

# The last correction over the solution, in the energy norm. The error left is smaller still.
_CONVERGED = 1e-8
# The residual over the diagonal's share of the forces: well inside what is checked afterwards.
_BALANCED = 2e-10
_MOST_ITERATIONS, _SLOW_START = 12, 4


def conjugate_gradients(
    multiply: Callable[[Floats], Floats],
    nearly_solve: Callable[[Floats], Floats],
    right: Floats,
    diagonal: Floats,
    most_iterations: int | None = None,
) -> Floats | None:
    """For a (size,) or (size, count) right-hand side. The two functions take (size, count).

    None as soon as any column is not on course to settle within the iterations allowed.
    """
    most = most_iterations or _MOST_ITERATIONS
    residual = right.reshape(len(right), -1) + 0.0
    solution, direction = np.zeros(residual.shape), np.zeros(residual.shape)
    last, energy = np.ones(residual.shape[1]), np.zeros(residual.shape[1])
    going = np.flatnonzero(residual.any(axis=0))
    for done in range(1, most + 1):
        if not len(going):
            break
        own = going if len(going) < len(last) else slice(None)  # A slice copies nothing.
        correction = nearly_solve(residual[:, own])
        size = _dots(correction, residual[:, own])
        along = direction[:, own] = correction + size / last[own] * direction[:, own]
        resisting = multiply(along)
        curvature = _dots(along, resisting)
        if not (np.isfinite(curvature) & (curvature > 0) & (size > 0)).all():
            return None
        step, last[own] = size / curvature, size
        solution[:, own] += step * along
        residual[:, own] -= step * resisting
        energy[own] += step * size
        change = np.sqrt(step * size / energy[own])
        if (change > _CONVERGED ** ((done - _SLOW_START) / most)).any():
            return None
        misfit, forces = residual[:, own], diagonal[:, None] * solution[:, own]
        unbalanced = _dots(misfit, misfit) > _BALANCED**2 * _dots(forces, forces)
        going = going[((change > _CONVERGED) | unbalanced) & misfit.any(axis=0)]
    return None if len(going) else solution.reshape(right.shape)


def _dots(one: Floats, other: Floats) -> Floats:
    return np.einsum("ij,ij->j", one, other)
