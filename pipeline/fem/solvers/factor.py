"""Sparse symmetric factorisation, and the choice of a solver for it."""

import os
from typing import Any, Protocol

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, SolveError
from pipeline.fem.matrices.memory import ModelTooLargeError, require_memory
from pipeline.fem.matrices.symmetric import AnyMatrix, SingularMatrixError, SymmetricMatrix, finite
from pipeline.fem.reduction import Reduction
from pipeline.fem.solvers.pardiso import Pardiso, pardiso_module
from pipeline.fem.structure import Structure

SOLVER_VARIABLE = "BONDLINE_SOLVER"
_SOLVERS = ("two-level", "multifrontal", "pardiso", "superlu")
# Dense fronts beat PARDISO from this size, if the rows are as long as a solid's.
_MANY_UNKNOWNS, _LONG_ROW = 30_000, 35
# Iteration beats them from this size, if the corner nodes are at most this share of it.
_VERY_MANY_UNKNOWNS, _COARSE_SHARE = 80_000, 0.4


class Factor(Protocol):
    """A factorised matrix. A singular one may pass unnoticed: check the residual."""

    @property
    def name(self) -> str:
        """The solver's, for the summary."""

    @property
    def negative_pivots(self) -> int:
        """How many eigenvalues of the matrix are negative."""

    def refactorise(self, matrix: AnyMatrix) -> None:
        """Take new values, keeping the ordering if the pattern is unchanged."""

    def solve(self, right: Floats) -> Floats:
        """For a (size,) or (size, count) right-hand side."""


def factorise(matrix: AnyMatrix, *, definite: bool = True) -> Factor:
    wanted = _wanted_solver()
    if wanted == "pardiso" and pardiso_module() is None:
        raise SolveError(f"{SOLVER_VARIABLE} asks for PARDISO, but pypardiso cannot be loaded.")
    use_pardiso = wanted != "superlu" and matrix.shape[0] > 0 and pardiso_module() is not None
    factor: Factor = Pardiso(definite) if use_pardiso else _SuperLu(definite)
    factor.refactorise(matrix)
    return factor


def negative_eigenvalues(matrix: AnyMatrix, like: Factor) -> int | None:
    """By counting pivots. `like` is the factor of a matrix of the same size and pattern.

    None if the matrix is singular, or too large for the solvers that take an indefinite one.
    """
    try:
        if like.name == _SuperLu.name:
            factor: Factor = _SuperLu(definite=True)  # Only pivots on the diagonal can be counted.
        elif pardiso_module():
            factor = Pardiso(definite=False)
        else:
            return None
        factor.refactorise(matrix)
        return factor.negative_pivots
    except (ModelTooLargeError, MemoryError, SingularMatrixError):
        return None


def factorise_stiffness(
    structure: Structure, reduction: Reduction, reduced: AnyMatrix, *, few_solves: bool = False
) -> Factor:
    """For a definite matrix whose mesh is known. `few_solves` allows a quicker, rougher factor."""
    matrix, wanted = SymmetricMatrix.of(reduced), _wanted_solver()
    size = matrix.shape[0]
    suits = size >= _MANY_UNKNOWNS and (matrix.upper.nnz > _LONG_ROW * size or not pardiso_module())
    if wanted in ("pardiso", "superlu") or not (suits or (wanted and size)):
        return factorise(matrix)
    from pipeline.fem.solvers.corner_space import corner_space
    from pipeline.fem.solvers.multifrontal.solver import Multifrontal
    from pipeline.fem.solvers.two_level import TwoLevel

    factor: Factor | None = None
    if few_solves and (wanted == "two-level" if wanted else size >= _VERY_MANY_UNKNOWNS):
        space = corner_space(structure, reduction)
        if 0 < len(space.kept) <= _COARSE_SHARE * size:
            factor = TwoLevel(structure, reduction, space)
    factor = factor or Multifrontal(structure, reduction, few_solves)
    try:
        factor.refactorise(matrix)
    except ModelTooLargeError:
        if wanted or not pardiso_module():
            raise
        return factorise(matrix)  # Dense fronts store more zeros than PARDISO does.
    return factor


def _wanted_solver() -> str:
    wanted = os.environ.get(SOLVER_VARIABLE, "").lower()
    if wanted and wanted not in _SOLVERS:
        remedy = f"Use one of {', '.join(_SOLVERS)}."
        raise InputError(Problem(f"{SOLVER_VARIABLE} is '{wanted}'", remedy))
    return wanted


class _SuperLu:
    name = "superlu"

    def __init__(self, definite: bool) -> None:
        self._pivot_threshold = 0.0 if definite else 0.1

    @property
    def negative_pivots(self) -> int:
        symmetric = np.array_equal(self._factor.perm_r, self._factor.perm_c)
        factor = self._factor if symmetric else self._decompose(0.0)
        return int(np.count_nonzero(factor.U.diagonal() < 0))

    def refactorise(self, matrix: AnyMatrix) -> None:
        self._matrix = finite(matrix)
        # SuperLU offers no estimate. The matrix and its two factors are at least this large.
        require_memory(72.0 * self._matrix.upper.nnz, matrix.shape[0])
        self._factor = self._decompose(self._pivot_threshold)

    def _decompose(self, pivot_threshold: float) -> Any:
        from scipy.sparse.linalg import splu

        try:
            return splu(
                self._matrix.full().T,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=pivot_threshold,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            raise SingularMatrixError from None

    def solve(self, right: Floats) -> Floats:
        return self._factor.solve(np.asarray(right, dtype=float))
