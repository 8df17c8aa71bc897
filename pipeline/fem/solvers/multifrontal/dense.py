"""BLAS and LAPACK in place, on row-major views.

SciPy's Python wrappers copy a view and hold the interpreter's lock, so its C entry points are
called instead. To them a row-major upper triangle is a column-major lower one.
"""

import ctypes
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

from pipeline.arrays import Floats

_ONE = ctypes.byref(ctypes.c_int(1))


@cache
def _routine(name: str) -> Any:
    library: Any = cython_lapack if name.endswith("potrf") else cython_blas
    capsule = library.__pyx_capi__[name]
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
        ("PyCapsule_GetName", ctypes.pythonapi)
    )
    address_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None)(address_of(capsule, name_of(capsule)))


def _address(array: Floats) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def _prepared(name: str, *arguments: Any) -> Callable[..., None]:
    """Everything goes by reference, and each matrix is followed by the length of its rows."""
    single = any(getattr(item, "dtype", None) == np.float32 for item in arguments)
    prefix, real = ("s", ctypes.c_float) if single else ("d", ctypes.c_double)
    passed: list[Any] = []
    for item in arguments:
        if isinstance(item, np.ndarray):
            stride = max(item.strides[0] // item.itemsize, item.shape[1], 1)
            passed += [_address(item), ctypes.byref(ctypes.c_int(stride))]
        elif isinstance(item, int):
            passed.append(ctypes.byref(ctypes.c_int(item)))
        else:
            passed.append(ctypes.byref(real(item)) if isinstance(item, float) else item)
    return partial(_routine(prefix + name), *passed)


def cholesky(square: Floats) -> bool:
    """Overwrite the upper triangle of A with R, where A = RᵀR. False if A is not definite."""
    failed = ctypes.c_int()
    _prepared("potrf", b"L", len(square), square, ctypes.byref(failed))()
    return not failed.value


class Triangle:
    """The upper triangle R of a square, for solving with it many times."""

    def __init__(self, square: Floats) -> None:
        self._square = square
        self._for_vector = [
            _prepared("trsv", b"L", flag, b"N", len(square), square) for flag in (b"T", b"N")
        ]

    def divide(self, block: Floats, *, transposed: bool) -> None:
        """Overwrite a matrix or a contiguous vector B with R⁻¹B, or with R⁻ᵀB."""
        if block.ndim == 1:
            self._for_vector[transposed](_address(block), _ONE)
        else:
            flags = b"R", b"L", b"T" if transposed else b"N", b"N"
            _prepared("trsm", *flags, *block.shape[::-1], 1.0, self._square, block)()


class Rectangle:
    """A matrix C, for many products. NumPy would hold the lock for one with a short vector."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self._keep = ctypes.byref(np.ctypeslib.as_ctypes_type(values.dtype)(1.0))
        self._for_vector = [
            _prepared("gemv", flag, *values.shape[::-1], -1.0, values) for flag in (b"T", b"N")
        ]

    def subtract_product(self, block: Floats, target: Floats, *, transposed: bool) -> None:
        """Take C·B, or Cᵀ·B, from `target`. Vectors must be contiguous."""
        if block.ndim == 1:
            self._for_vector[transposed](_address(block), _ONE, self._keep, _address(target), _ONE)
        else:
            target -= (self.values.T if transposed else self.values) @ block


def negative_gram(block: Floats, into: Floats) -> None:
    """Overwrite the upper triangle of `into` with -BᵀB."""
    rows, columns = block.shape
    _prepared("syrk", b"L", b"N", columns, rows, -1.0, block, 0.0, into)()
