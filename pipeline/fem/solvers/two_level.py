"""Conjugate gradients for large quadratic solids, with only their corner nodes factorised.

The coarse factor finds the smooth part of an error, and Chebyshev smoothing the rough part. Flat
cells or a nearly incompressible material slow that down, and the whole matrix is then factorised.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats
from pipeline.fem.matrices.symmetric import AnyMatrix, finite, upper_triangle
from pipeline.fem.matrices.threads import mapped_ahead, thread_pool
from pipeline.fem.reduction import Reduction
from pipeline.fem.solvers.conjugate_gradients import conjugate_gradients
from pipeline.fem.solvers.corner_space import CornerSpace
from pipeline.fem.solvers.multifrontal.cholesky import Cholesky
from pipeline.fem.solvers.multifrontal.dissection import dissect
from pipeline.fem.solvers.multifrontal.solver import Multifrontal
from pipeline.fem.structure import Structure

_BAND = 2000  # rows of the coarse matrix that are worked out at once
# The smoother damps the eigenvalues from the highest down to this share of it.
_SMOOTHED = 1 / 12
_CHEBYSHEV_ROOTS = (1 + _SMOOTHED + (1 - _SMOOTHED) * np.array([1, -1]) / 2**0.5) / 2
_LANCZOS_STEPS, _LANCZOS_MARGIN = 7, 1.08
# Of the coarse factor's work for each entry: that many iterations cost as much as the whole factor.
_ITERATIONS_PER_WORK, _LEAST_ITERATIONS = 1 / 20, 25


class TwoLevel:
    negative_pivots = 0

    def __init__(self, structure: Structure, reduction: Reduction, space: CornerSpace) -> None:
        self._mesh, self._space = (structure, reduction), space
        self._gather = space.spread.T.tocsr()
        self._direct: Multifrontal | None = None

    @property
    def name(self) -> str:
        return self._direct.name if self._direct else "two-level"

    def refactorise(self, matrix: AnyMatrix) -> None:
        self._matrix = finite(matrix)
        if self._direct:
            self._direct.refactorise(self._matrix)
            return
        self._diagonal, self._multiply = self._matrix.diagonal(), self._matrix.multiplier()
        # Ordering keeps only one core busy. A multiplier made in the pool keeps to the other.
        with thread_pool() as pool:
            highest = pool.submit(_highest_eigenvalue, self._matrix.multiplier(), self._diagonal)
            dissection = dissect(*self._mesh, self._space.kept)
            roots = _LANCZOS_MARGIN * highest.result() * _CHEBYSHEV_ROOTS
        self._steps = [1 / (root * self._diagonal[:, None]) for root in roots]
        affordable = round(_ITERATIONS_PER_WORK * dissection.work_per_entry)
        self._most_iterations = max(affordable, _LEAST_ITERATIONS)
        self._coarse = Cholesky(self._coarse_matrix(), dissection, np.float64)

    def _coarse_matrix(self) -> sparse.csr_array:
        """The upper triangle of PᵀKP, from that of K."""
        gather, upper, spread = self._gather, self._matrix.upper, self._space.spread
        bands = [gather[row : row + _BAND] for row in range(0, gather.shape[0], _BAND)]
        half = sparse.vstack(list(mapped_ahead(lambda band: band @ upper @ spread, bands)))
        counted_twice = gather @ sparse.diags_array(self._diagonal) @ spread
        return upper_triangle(half + half.T - counted_twice)

    def probe(self, right: Floats) -> Floats:
        """Near enough to a solution to bring out any motion that nothing resists."""
        if self._space.is_straight and not self._direct:
            return self._smooth_part(right)
        return self.solve(right)

    def solve(self, right: Floats) -> Floats:
        if not self._direct:
            solution = conjugate_gradients(
                self._multiply, self._cycle, right, self._diagonal, self._most_iterations
            )
            if solution is not None:
                return solution
            del self._coarse
            self._direct = Multifrontal(*self._mesh, few_solves=True)
            self._direct.refactorise(self._matrix)
        return self._direct.solve(right)

    def _cycle(self, residual: Floats) -> Floats:
        change = self._rough_part(residual)
        change += self._smooth_part(residual - self._multiply(change))
        return change + self._rough_part(residual - self._multiply(change))

    def _smooth_part(self, residual: Floats) -> Floats:
        return self._space.spread @ self._coarse.solve(self._gather @ residual)

    def _rough_part(self, residual: Floats) -> Floats:
        """Two Jacobi steps, each of which cancels the error at a root of Chebyshev's quadratic."""
        first, second = self._steps
        change = first * residual
        return change + second * (residual - self._multiply(change))


def _highest_eigenvalue(multiply: Callable[[Floats], Floats], diagonal: Floats) -> float:
    """Of the matrix scaled to a unit diagonal, from a little below, by Lanczos's method."""
    scales = 1 / np.sqrt(diagonal)
    vector, previous = np.random.default_rng(0).standard_normal(len(scales)), 0 * scales
    vector /= np.linalg.norm(vector)
    projected = np.zeros((_LANCZOS_STEPS + 1,) * 2)
    for step in range(_LANCZOS_STEPS):
        image = scales * multiply(scales * vector) - projected[step, step - 1] * previous
        projected[step, step] = image @ vector
        image -= projected[step, step] * vector
        projected[step + 1, step] = np.linalg.norm(image)
        vector, previous = image / projected[step + 1, step], vector
    return float(np.linalg.eigvalsh(projected[:-1, :-1])[-1])
