"""Sparse symmetric factorisation: MKL PARDISO where it is installed, SuperLU elsewhere."""

import os
import weakref
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, SolveError

SOLVER_VARIABLE = "BONDLINE_SOLVER"


class SingularMatrixError(SolveError):
    """The factorisation met a zero pivot, or a negative one in a matrix called definite."""


class Factor(Protocol):
    """A factorised matrix. A singular one may pass unnoticed: check the residual."""

    name: str

    def refactorise(self, matrix: sparse.csr_array) -> None:
        """Take new values, keeping the ordering if the pattern is unchanged."""

    def solve(self, right: Floats) -> Floats:
        """For a (size,) or (size, count) right-hand side."""


def factorise(matrix: sparse.csr_array, *, definite: bool = True) -> Factor:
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


def _upper_triangle(matrix: sparse.csr_array) -> sparse.csr_array:
    """Sorted and with every diagonal entry stored: anything else crashes PARDISO."""
    size = matrix.shape[0]
    entries = matrix.tocoo()
    keep = entries.col >= entries.row
    diagonal = np.arange(size, dtype=entries.row.dtype)
    values = np.concatenate([entries.data[keep], np.zeros(size)])
    places = tuple(np.concatenate([axis[keep], diagonal]) for axis in (entries.row, entries.col))
    return sparse.coo_array((values, places), shape=matrix.shape).tocsr()


def _refuse_non_finite(matrix: sparse.csr_array) -> None:
    if not np.isfinite(matrix.data).all():
        raise SolveError(
            "The stiffness is not finite. Check the sizes and moduli for a wrong unit."
        )


class _Pardiso:
    name = "pardiso"
    _ORDER, _FACTORISE, _SOLVE = 11, 22, 33
    _ZERO_PIVOT, _OUT_OF_MEMORY = -4, (-2, -9)

    def __init__(self, definite: bool) -> None:
        self._solver = _pardiso_module().PyPardisoSolver(mtype=2 if definite else -2)
        # Own settings, parallel nested dissection, and two-level factorisation.
        settings = {1: 1, 2: 3, 24: 1} if definite else {1: 1, 2: 3, 8: 2, 10: 8, 21: 1}
        for number, value in settings.items():
            self._solver.set_iparm(number, value)
        self._upper: sparse.csr_array | None = None
        weakref.finalize(self, _release, self._solver).atexit = False

    def refactorise(self, matrix: sparse.csr_array) -> None:
        _refuse_non_finite(matrix)
        earlier, self._upper = self._upper, _upper_triangle(matrix)
        nothing = np.zeros(matrix.shape[0])
        if not (
            earlier is not None
            and np.array_equal(earlier.indptr, self._upper.indptr)
            and np.array_equal(earlier.indices, self._upper.indices)
        ):
            self._call(self._ORDER, nothing)
        self._call(self._FACTORISE, nothing)

    def solve(self, right: Floats) -> Floats:
        return self._call(self._SOLVE, np.asfortranarray(right, dtype=float))

    def _call(self, phase: int, right: Floats) -> Floats:
        self._solver.set_phase(phase)
        try:
            return self._solver._call_pardiso(self._upper, right)
        except _pardiso_module().PyPardisoError as error:
            if error.value == self._ZERO_PIVOT:
                raise SingularMatrixError("The stiffness matrix is singular.") from None
            if error.value in self._OUT_OF_MEMORY:
                raise MemoryError from None
            raise SolveError(f"PARDISO failed with error {error.value}.") from None


def _release(solver: Any) -> None:
    with suppress(_pardiso_module().PyPardisoError):
        solver.free_memory(everything=True)


class _SuperLu:
    name = "superlu"

    def __init__(self, definite: bool) -> None:
        self._pivot_threshold = 0.0 if definite else 0.1

    def refactorise(self, matrix: sparse.csr_array) -> None:
        _refuse_non_finite(matrix)
        try:
            self._factor = splu(
                matrix.tocsc(),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=self._pivot_threshold,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            raise SingularMatrixError("The stiffness matrix is singular.") from None

    def solve(self, right: Floats) -> Floats:
        return self._factor.solve(np.asarray(right, dtype=float))
