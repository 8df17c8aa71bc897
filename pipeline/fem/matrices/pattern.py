"""Which entries a mesh's matrices have, and where each element's go among them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.dofs import DofMap
from pipeline.fem.matrices.symmetric import SymmetricMatrix, upper_triangle


def ranges(starts: Ints, counts: Ints) -> Ints:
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
        columns = ranges(first[graph.indices], counts[graph.indices])
        self.indices = columns[ranges(starts[node_of] + rank, lengths)]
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
