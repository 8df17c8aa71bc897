"""Symmetric sparse matrices, held as their upper triangle."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.fem.matrices.threads import thread_count

_WORTH_TWO_THREADS = 1_500_000  # entries


@dataclass(frozen=True, eq=False)
class SymmetricMatrix:
    """`upper` is sorted and stores every diagonal entry: anything else crashes PARDISO."""

    upper: sparse.csr_array

    @classmethod
    def of(cls, matrix: "sparse.csr_array | SymmetricMatrix") -> "SymmetricMatrix":
        """From a whole matrix or its upper triangle."""
        if isinstance(matrix, SymmetricMatrix):
            return matrix
        entries = matrix.tocoo()
        keep = entries.col >= entries.row
        diagonal = np.arange(matrix.shape[0], dtype=entries.row.dtype)
        values = np.concatenate([entries.data[keep], np.zeros(len(diagonal))])
        places = tuple(np.concatenate([axis[keep], diagonal]) for axis in entries.coords)
        return cls(sparse.coo_array((values, places), shape=matrix.shape).tocsr())

    @property
    def shape(self) -> tuple[int, int]:
        return self.upper.shape

    def with_values(self, values: Floats) -> "SymmetricMatrix":
        """Another matrix that shares this one's pattern."""
        pattern = self.upper.indices, self.upper.indptr
        return SymmetricMatrix(sparse.csr_array((values, *pattern), shape=self.shape))

    def diagonal(self) -> Floats:
        return self.upper.data[self.upper.indptr[:-1]]

    def plus_diagonal(self, diagonal: Floats) -> "SymmetricMatrix":
        values = self.upper.data.copy()
        values[self.upper.indptr[:-1]] += diagonal
        return self.with_values(values)

    def plus(self, multiple: float, other: "SymmetricMatrix") -> "SymmetricMatrix":
        return SymmetricMatrix.of(self.upper + multiple * other.upper)

    def restricted(self, kept: Ints) -> "SymmetricMatrix":
        """Only the rows and columns in `kept`, which is sorted."""
        upper, number = self.upper, np.full(self.shape[0], -1, dtype=np.int32)
        number[kept] = np.arange(len(kept))
        columns = number[upper.indices]
        stays = (columns >= 0) & np.repeat(number >= 0, np.diff(upper.indptr))
        starts = upper.indptr[np.append(kept, self.shape[0])]
        starts -= np.searchsorted(np.flatnonzero(~stays), starts).astype(starts.dtype)
        parts = upper.data[stays], columns[stays], starts
        return SymmetricMatrix(sparse.csr_array(parts, shape=(len(kept),) * 2))

    def full(self) -> sparse.csr_array:
        return (self.upper + sparse.triu(self.upper, k=1).T).tocsr()

    def __matmul__(self, vectors: Floats) -> Floats:
        return self.multiplier()(vectors)

    def multiplier(self) -> Callable[[Floats], Floats]:
        """For many products while the values stay as they are."""
        upper, lower, diagonal = self.upper, self.upper.T, self.diagonal()
        shared = upper.nnz >= _WORTH_TWO_THREADS and thread_count() > 1

        def multiply(vectors: Floats) -> Floats:
            vectors = np.ascontiguousarray(vectors)
            if not shared:
                return upper @ vectors + lower @ vectors - (diagonal * vectors.T).T
            with ThreadPoolExecutor(1) as helper:
                mirrored = helper.submit(lower.__matmul__, vectors)
                return upper @ vectors - (diagonal * vectors.T).T + mirrored.result()

        return multiply

    def __abs__(self) -> "SymmetricMatrix":
        return self.with_values(np.abs(self.upper.data))


AnyMatrix: TypeAlias = sparse.csr_array | SymmetricMatrix


class SingularMatrixError(SolveError):
    """A factorisation met a zero pivot, or a negative one in a matrix called definite."""

    def __init__(self, message: str = "The stiffness matrix is singular.") -> None:
        super().__init__(message)


def finite(matrix: AnyMatrix) -> SymmetricMatrix:
    symmetric = SymmetricMatrix.of(matrix)
    if not np.isfinite(symmetric.upper.data).all():
        raise SolveError(
            "The stiffness is not finite. Check the sizes and moduli for a wrong unit."
        )
    return symmetric


def upper_triangle(symmetric: sparse.csr_array) -> sparse.csr_array:
    """With sorted rows. Turning the lower triangle over sorts them at no cost."""
    return sparse.tril(symmetric, format="csc").T
