"""Symmetric sparse matrices held as their upper triangle, and where element entries go in one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem, SolveError
from pipeline.fem.dofs import DofMap
from pipeline.fem.threads import thread_count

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


def _ranges(starts: Ints, counts: Ints) -> Ints:
    """The runs start, start + 1, ... of each length in `counts`, one after another."""
    offsets = (starts - np.cumsum(counts) + counts).astype(np.int32)
    result = np.repeat(offsets, counts)
    result += np.arange(len(result), dtype=np.int32)
    return result


@cache
def _upper_entries(nodes: int, components: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Of an element matrix: rows, columns, flat positions, and which node pair each joins."""
    rows, columns = np.triu_indices(nodes * components)
    pairs = np.zeros((nodes, nodes), dtype=int)
    pairs[np.triu_indices(nodes)] = np.arange(nodes * (nodes + 1) // 2)
    flat = rows * nodes * components + columns
    return rows, columns, flat, pairs[rows // components, columns // components]


@dataclass(frozen=True)
class Scatter:
    """Where the upper entries of some element matrices go. Build it once to assemble often."""

    entries: Ints
    positions: Ints
    weights: Floats | None

    def add(self, values: Floats, matrices: Floats) -> None:
        picked = matrices.reshape(len(matrices), -1).take(self.entries, axis=1)
        if self.weights is not None:
            picked *= self.weights
        np.add.at(values, self.positions.ravel(), picked.ravel())


class Pattern:
    """The upper triangle that joins every equation of each two nodes that share a cell."""

    def __init__(self, dofs: DofMap, cell_lists: Iterable[Ints]) -> None:
        self._dofs = dofs
        counts = dofs.used.sum(axis=1)
        first = np.cumsum(counts) - counts
        graph = _node_graph(len(counts), list(cell_lists))
        row_nodes = np.repeat(np.arange(len(counts)), np.diff(graph.indptr))
        self._keys = row_nodes * len(counts) + graph.indices

        # A node's first row holds all its neighbours' equations; each later row drops one more.
        ends = np.concatenate([[0], np.cumsum(counts[graph.indices])])
        starts = ends[graph.indptr]
        node_of = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(dofs.count) - first[node_of]
        lengths = np.diff(starts)[node_of] - rank
        if lengths.sum() >= 2**31:
            message = f"The matrix would hold {lengths.sum():,} entries, and the solver takes 2³¹"
            raise InputError(Problem(message, "Use a coarser mesh."))
        columns = _ranges(first[graph.indices], counts[graph.indices])
        self.indices = columns[_ranges(starts[node_of] + rank, lengths)]
        self.indptr = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
        self._row_shift = (self.indptr[:-1] - rank).astype(np.int32)
        self._pair_shift = (ends[:-1] - starts[row_nodes] - first[graph.indices]).astype(np.int32)

    def zeros(self) -> SymmetricMatrix:
        parts = np.zeros(len(self.indices)), self.indices, self.indptr
        return SymmetricMatrix(sparse.csr_array(parts, shape=(self._dofs.count,) * 2))

    def scatter(self, cells: Ints, components: tuple[int, ...]) -> Scatter:
        rows, columns, flat, pair_of = _upper_entries(cells.shape[1], len(components))
        one, other = (cells[:, side].astype(np.int64) for side in np.triu_indices(cells.shape[1]))
        keys = np.minimum(one, other) * len(self._dofs.used) + np.maximum(one, other)
        shifts = self._pair_shift[np.searchsorted(self._keys, keys)]
        equations = self._dofs.of_cells(cells, components)
        row, column = equations.take(rows, axis=1), equations.take(columns, axis=1)
        positions = self._row_shift.take(np.minimum(row, column))
        positions += np.maximum(row, column)
        positions += shifts.take(pair_of, axis=1)
        # Where a cell names a node twice, an entry and its mirror image both land on the diagonal.
        repeats = np.count_nonzero(one == other) > cells.size
        weights = 1.0 + ((row == column) & (rows != columns)) if repeats else None
        return Scatter(flat, positions, weights)

    def scatters(
        self, cells: Ints, components: tuple[int, ...], chunks: Iterable[Floats]
    ) -> Iterator[tuple[Scatter, Floats]]:
        """For matrices that come in consecutive chunks of `cells`."""
        start = 0
        for matrices in chunks:
            if len(matrices):
                yield self.scatter(cells[start : start + len(matrices)], components), matrices
            start += len(matrices)


def cell_incidence(count: int, cell_lists: list[Ints]) -> sparse.csr_array:
    """(cells, nodes): which of `count` nodes each cell holds."""
    nodes = np.concatenate([cells.ravel() for cells in cell_lists], dtype=np.int32)
    sizes = np.concatenate([[0], *(np.full(len(cells), cells.shape[1]) for cells in cell_lists)])
    parts = np.ones(len(nodes), dtype=bool), nodes, np.cumsum(sizes, dtype=np.int32)
    return sparse.csr_array(parts, shape=(len(sizes) - 1, count))


def _node_graph(count: int, cell_lists: list[Ints]) -> sparse.csr_array:
    """The upper triangle of which nodes share a cell, with the whole diagonal."""
    incidence = cell_incidence(count, [*cell_lists, np.arange(count)[:, None]])
    return upper_triangle(incidence.T.tocsr() @ incidence)


def upper_triangle(symmetric: sparse.csr_array) -> sparse.csr_array:
    """With sorted rows. Turning the lower triangle over sorts them at no cost."""
    return sparse.tril(symmetric, format="csc").T


class Congruence:
    """CᵀKC for many matrices K of one pattern. The results share one pattern too."""

    def __init__(self, like: SymmetricMatrix, basis: sparse.csr_array) -> None:
        upper, size = like.upper, basis.shape[1]
        counts = np.diff(basis.indptr)
        rows = np.repeat(np.arange(upper.shape[0], dtype=np.int32), np.diff(upper.indptr))
        entry = np.repeat(np.arange(upper.nnz, dtype=np.int32), counts[rows])
        left = _ranges(basis.indptr[rows], counts[rows])
        repeats = counts[upper.indices[entry]]
        right = _ranges(basis.indptr[upper.indices[entry]], repeats)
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
