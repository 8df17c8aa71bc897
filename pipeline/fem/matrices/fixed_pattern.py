"""Matrices that are worked out again and again, with their pattern found once."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.matrices.pattern import ranges
from pipeline.fem.matrices.symmetric import SymmetricMatrix


class Congruence:
    """CᵀKC for many matrices K of one pattern. The results share one pattern too."""

    def __init__(self, like: SymmetricMatrix, basis: sparse.csr_array) -> None:
        upper, size = like.upper, basis.shape[1]
        counts = np.diff(basis.indptr)
        rows = np.repeat(np.arange(upper.shape[0], dtype=np.int32), np.diff(upper.indptr))
        entry = np.repeat(np.arange(upper.nnz, dtype=np.int32), counts[rows])
        left = ranges(basis.indptr[rows], counts[rows])
        repeats = counts[upper.indices[entry]]
        right = ranges(basis.indptr[upper.indices[entry]], repeats)
        entry, left = np.repeat(entry, repeats), np.repeat(left, repeats)

        one, other = basis.indices[left], basis.indices[right]
        weights = basis.data[left] * basis.data[right]
        weights[one == other] *= 2
        weights[rows[entry] == upper.indices[entry]] /= 2
        keys = np.minimum(one, other).astype(np.int64) * size + np.maximum(one, other)
        # The diagonal is stored even where nothing adds to it. A stable sort uses the runs.
        keys = np.concatenate([keys, np.arange(size) * (size + 1)])
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        self._map = sparse.csr_array(
            (
                np.concatenate([weights, np.zeros(size)])[order],
                np.concatenate([entry, np.zeros(size, dtype=np.int32)])[order],
                np.append(starts, len(keys)).astype(np.int32),
            ),
            shape=(len(starts), upper.nnz),
        )
        self._result = _with_pattern(keys[starts], size)

    def __call__(self, matrix: SymmetricMatrix) -> SymmetricMatrix:
        return self._result.with_values(self._map @ matrix.upper.data)


class WeightedSum:
    """Σ w_i·K_i for many sets of weights. The results share one pattern."""

    def __init__(self, matrices: Sequence[sparse.csr_array]) -> None:
        size = matrices[0].shape[0]
        terms = [sparse.triu(matrix, format="coo") for matrix in matrices]
        keys = [term.row.astype(np.int64) * size + term.col for term in terms]
        diagonal = np.arange(size) * (size + 1)
        stored, places = np.unique(np.concatenate([*keys, diagonal]), return_inverse=True)
        starts = np.cumsum([0, *map(len, keys)])
        parts = np.concatenate([term.data for term in terms]), places[: starts[-1]], starts
        self._terms = sparse.csc_array(parts, shape=(len(stored), len(terms)))
        self._result = _with_pattern(stored, size)

    def __call__(self, weights: Floats) -> SymmetricMatrix:
        return self._result.with_values(self._terms @ weights)


def _with_pattern(keys: Ints, size: int) -> SymmetricMatrix:
    """Zeros at the sorted places row·size + column."""
    indptr = np.searchsorted(keys, np.arange(size + 1) * size).astype(np.int32)
    parts = np.zeros(len(keys)), (keys % max(size, 1)).astype(np.int32), indptr
    return SymmetricMatrix(sparse.csr_array(parts, shape=(size, size)))
