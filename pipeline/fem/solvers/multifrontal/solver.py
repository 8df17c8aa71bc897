"""The multifrontal factor as a solver, in single precision where that is quicker.

A single-precision factor takes half the time and memory. Conjugate gradients on the true matrix
then bring each solution to full accuracy. If they do not, the matrix is factorised again in double.
"""

from contextlib import suppress

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.matrices.symmetric import AnyMatrix, SingularMatrixError, finite
from pipeline.fem.reduction import Reduction
from pipeline.fem.solvers.conjugate_gradients import conjugate_gradients
from pipeline.fem.solvers.multifrontal.cholesky import Cholesky
from pipeline.fem.solvers.multifrontal.dissection import dissect
from pipeline.fem.structure import Structure

# With fewer operations for each entry of the factor, the iterations would cost more than is saved.
_WORTH_ITERATING = 700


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
            matrix = self._matrix
            found = conjugate_gradients(
                matrix.multiplier(), self._factor.solve, right, matrix.diagonal()
            )
            if found is not None:
                return found
            self._factorise_in_double()
        return self._factor.solve(right)

    def _factorise_in_double(self) -> None:
        self._rough = False
        vars(self).pop("_factor", None)  # Two factors may not fit.
        self._factor = Cholesky(self._matrix.upper, self._dissection, np.float64)
