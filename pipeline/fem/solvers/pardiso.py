"""MKL's PARDISO, for definite and indefinite symmetric matrices."""

import ctypes
import os
import weakref
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.matrices.memory import require_memory
from pipeline.fem.matrices.symmetric import AnyMatrix, SingularMatrixError, finite

_LONG_ROW = 50  # entries in the upper triangle


@cache
def pardiso_module() -> Any:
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


class Pardiso:
    """Calls the library that pypardiso loads directly, since its wrapper copies the indices."""

    name = "pardiso"
    _ORDER, _FACTORISE, _SOLVE, _RELEASE = 11, 22, 33, -1
    _ZERO_PIVOT, _OUT_OF_MEMORY = -4, (-2, -9)

    def __init__(self, definite: bool) -> None:
        self._solver = pardiso_module().PyPardisoSolver(mtype=2 if definite else -2)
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
        upper = finite(matrix).upper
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
            raise SingularMatrixError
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
