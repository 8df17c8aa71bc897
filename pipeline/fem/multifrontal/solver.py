"""The multifrontal factor as a solver, in single precision where that is quicker.

A single-precision factor takes half the time and memory. Conjugate gradients on the true matrix
then bring each solution to full accuracy. If they do not, the matrix is factorised again in double.
"""

from contextlib import suppress

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.multifrontal.cholesky import Cholesky
from pipeline.fem.multifrontal.dissection import dissect
from pipeline.fem.reduction import Reduction
from pipeline.fem.structure import Structure
from pipeline.fem.symmetric import AnyMatrix, SingularMatrixError, finite

# With fewer operations for each entry of the factor, the iterations would cost more than is saved.
_WORTH_ITERATING = 700
_MOST_ITERATIONS = 12
# The last correction over the solution, in the energy norm. The error left is smaller still.
_CONVERGED = 1e-7


class Multifrontal:
    name = "multifrontal"
    negative_pivots = 0

    def __init__(self, structure: Structure, reduction: Reduction, few_solves: bool) -> None:
        self._dissection = dissect(structure, reduction)
        self._rough = few_solves and self._dissection.work_per_entry > _WORTH_ITERATING

    def refactorise(self, matrix: AnyMatrix) -> None:
        self._matrix = finite(matrix)
        if self._rough:
            with suppress(SingularMatrixError):
                self._factor = Cholesky(self._matrix.upper, self._dissection, np.float32)
                return
        self._factorise_in_double()

    def solve(self, right: Floats) -> Floats:
        if self._rough:
            solution = self._iterate(right.reshape(len(right), -1))
            if solution is not None:
                return solution.reshape(right.shape)
            self._factorise_in_double()
        return self._factor.solve(right)

    def _factorise_in_double(self) -> None:
        self._rough = False
        vars(self).pop("_factor", None)  # Two factors may not fit.
        self._factor = Cholesky(self._matrix.upper, self._dissection, np.float64)

    def _iterate(self, right: Floats) -> Floats | None:
        """Conjugate gradients on each column, or None if any fails to converge."""
        solution, direction, residual = np.zeros(right.shape), np.zeros(right.shape), right + 0.0
        last, energy = np.ones(right.shape[1]), np.zeros(right.shape[1])
        going = np.flatnonzero(residual.any(axis=0))
        for _ in range(_MOST_ITERATIONS):
            if not len(going):
                break
            correction = self._factor.solve(residual[:, going])
            size = (correction * residual[:, going]).sum(axis=0)
            along = direction[:, going] = correction + size / last[going] * direction[:, going]
            resisting = self._matrix @ along
            curvature = (along * resisting).sum(axis=0)
            if not (np.isfinite(curvature) & (curvature > 0)).all():
                return None
            step, last[going] = size / curvature, size
            solution[:, going] += step * along
            residual[:, going] -= step * resisting
            energy[going] += step * size
            going = going[(step * size > _CONVERGED**2 * energy[going])]
            going = going[residual[:, going].any(axis=0)]
        return None if len(going) else solution
