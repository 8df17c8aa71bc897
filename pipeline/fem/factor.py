"""Sparse symmetric factorisation: MKL PARDISO where it is installed, SuperLU elsewhere."""

import ctypes
import os
import weakref
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any, Protocol

import numpy as np
from scipy.sparse.linalg import splu

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, SolveError
from pipeline.fem.memory import require_memory
from pipeline.fem.symmetric import AnyMatrix, SymmetricMatrix

SOLVER_VARIABLE = "BONDLINE_SOLVER"
_LONG_ROW = 50  # entries in the upper triangle


class SingularMatrixError(SolveError):
    """The factorisation met a zero pivot, or a negative one in a matrix called definite."""


class Factor(Protocol):
    """A factorised matrix. A singular one may pass unnoticed: check the residual."""

    name: str

    @property
    def negative_pivots(self) -> int:
        """How many eigenvalues of the matrix are negative."""

    def refactorise(self, matrix: AnyMatrix) -> None:
        """Take new values, keeping the ordering if the pattern is unchanged."""

    def solve(self, right: Floats) -> Floats:
        """For a (size,) or (size, count) right-hand side."""


def factorise(matrix: AnyMatrix, *, definite: bool = True) -> Factor:
    wanted = os.environ.get(SOLVER_VARIABLE, "").lower()
    if wanted not in ("", "pardiso", "superlu"):
        raise InputError(Problem(f"{SOLVER_VARIABLE} is '{wanted}'", "Use pardiso or superlu."))
    if wanted == "pardiso" and _pardiso_module() is None:
        raise SolveError(f"{SOLVER_VARIABLE} asks for PARDISO, but pypardiso cannot be loaded.")
    use_pardiso = wanted != "superlu" and matrix.shape[0] > 0 and _pardiso_module() is not None
    factor: Factor = _Pardiso(definite) if use_pardiso else _SuperLu(definite)
    factor.refactorise(matrix)
    return factor


@cache
def _pardiso_module() -> Any:
    # pypardiso's own search for the library walks the whole environment, and can fail.
    with suppress(metadata.PackageNotFoundError):
        for file in metadata.files("mkl") or ():
            if "mkl_rt" in file.name and (".so" in file.name or file.suffix == ".dll"):
                os.environ.setdefault("PYPARDISO_MKL_RT", os.path.normpath(str(file.locate())))
    try:
        from pypardiso import pardiso_wrapper
    except (ImportError, OSError):
        return None
    return pardiso_wrapper


def _checked(matrix: AnyMatrix) -> SymmetricMatrix:
    symmetric = SymmetricMatrix.of(matrix)
    if not np.isfinite(symmetric.upper.data).all():
        raise SolveError(
            "The stiffness is not finite. Check the sizes and moduli for a wrong unit."
        )
    return symmetric


class _Pardiso:
    """Calls the library that pypardiso loads directly, since its wrapper copies the indices."""

    name = "pardiso"
    _ORDER, _FACTORISE, _SOLVE, _RELEASE = 11, 22, 33, -1
    _ZERO_PIVOT, _OUT_OF_MEMORY = -4, (-2, -9)

    def __init__(self, definite: bool) -> None:
        self._solver = _pardiso_module().PyPardisoSolver(mtype=2 if definite else -2)
        # Own settings, parallel nested dissection and indices from zero. Then either two-level
        # factorisation, or Bunch-Kaufman pivoting with refinement after any perturbed pivot.
        settings = {1: 1, 2: 3, 35: 1} | ({24: 1} if definite else {8: 2, 21: 1})
        for number, value in settings.items():
            self._solver.set_iparm(number, value)
        self._definite = definite
        self._arrays: tuple[Any, ...] = ()
        weakref.finalize(self, _pardiso, self._solver, self._RELEASE, 0).atexit = False

    @property
    def negative_pivots(self) -> int:
        return 0 if self._definite else int(self._solver.get_iparm(23))

    def refactorise(self, matrix: AnyMatrix) -> None:
        upper = _checked(matrix).upper
        pattern = [np.ascontiguousarray(part, np.int32) for part in (upper.indptr, upper.indices)]
        ordered = bool(self._arrays) and all(map(np.array_equal, pattern, self._arrays[1:]))
        if self._arrays and not ordered:
            _pardiso(self._solver, self._RELEASE, 0)
        self._arrays = (np.ascontiguousarray(upper.data, dtype=float), *pattern)
        nothing = np.zeros(upper.shape[0])
        if not ordered:
            # Only a zero on the diagonal needs a coarse perturbation. A shell has true pivots of
            # 1e-8 of the largest.
            self._solver.set_iparm(10, 13 if upper.data[upper.indptr[:-1]].all() else 8)
            # Rows that are 90 % alike are ordered as one. That pays only for quadratic solids.
            in_blocks = self._definite and upper.nnz > _LONG_ROW * len(nothing)
            self._solver.set_iparm(37, -90 if in_blocks else 0)
            self._call(self._ORDER, nothing)
            require_memory(1024.0 * self._solver.get_iparm(17), len(nothing))
        self._call(self._FACTORISE, nothing)

    def solve(self, right: Floats) -> Floats:
        return self._call(self._SOLVE, np.asfortranarray(right, dtype=float))

    def _call(self, phase: int, right: Floats) -> Floats:
        size = len(self._arrays[1]) - 1
        if len(right) != size:
            raise ValueError(f"{len(right)} right-hand values for {size} equations")
        solution = np.zeros_like(right)
        if not right.size:
            return solution
        error = _pardiso(self._solver, phase, size, self._arrays, (right, solution))
        if error == self._ZERO_PIVOT:
            raise SingularMatrixError("The stiffness matrix is singular.")
        if error in self._OUT_OF_MEMORY:
            raise MemoryError
        if error:
            raise SolveError(f"PARDISO failed with error {error}.")
        return solution


def _pardiso(solver: Any, phase: int, size: int, matrix: Any = (), sides: Any = ()) -> int:
    """The error code. `matrix` is values, row starts and columns; `sides` is right and solution."""
    unused, error = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.int32)
    count = sides[0].size // size if sides else 1
    arguments = [solver.pt, 1, 1, solver.mtype, phase, size, *(matrix or [unused] * 3), unused]
    arguments += [count, solver.iparm, 0, *(sides or [unused] * 2), error]
    arrays = [
        item if isinstance(item, np.ndarray) else np.array([item], np.int32) for item in arguments
    ]
    kinds = solver.libmkl.pardiso.argtypes
    solver.libmkl.pardiso(*map(ctypes.cast, (array.ctypes.data for array in arrays), kinds))
    return int(error[0])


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
        self._matrix = _checked(matrix)
        # SuperLU offers no estimate. The matrix and its two factors are at least this large.
        require_memory(72.0 * self._matrix.upper.nnz, matrix.shape[0])
        self._factor = self._decompose(self._pivot_threshold)

    def _decompose(self, pivot_threshold: float) -> Any:
        try:
            return splu(
                self._matrix.full().T,
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=pivot_threshold,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            raise SingularMatrixError("The stiffness matrix is singular.") from None

    def solve(self, right: Floats) -> Floats:
        return self._factor.solve(np.asarray(right, dtype=float))
