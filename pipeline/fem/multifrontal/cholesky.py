"""The multifrontal method (Duff and Reid): each front is a dense matrix, partly factorised.

A front sums its rows of the matrix and its children's updates. Its own rows become a panel of the
factor R, with K = RᵀR, and the rest is the update that it hands to its parent.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.memory import require_memory
from pipeline.fem.multifrontal import dense
from pipeline.fem.multifrontal.dissection import Dissection
from pipeline.fem.multifrontal.fronts import Front, bytes_needed, find_fronts, reordered, share_out
from pipeline.fem.symmetric import SingularMatrixError
from pipeline.fem.threads import thread_count, thread_pool

# Rows of an update that are added at once: few enough to stay in the cache.
_STRIP = 48


class Cholesky:
    """Of a positive definite matrix. `precision` is that of the factor and of its solutions."""

    def __init__(self, upper: sparse.csr_array, dissection: Dissection, precision: type) -> None:
        self._order = dissection.order
        self._precision = precision
        matrix = reordered(upper, self._order, precision)
        self._fronts = find_fronts(matrix, dissection.bounds)
        require_memory(bytes_needed(self._fronts), len(self._order))
        # One allocation gets large pages, which are far cheaper to touch.
        ends = np.cumsum([front.pivots * front.width for front in self._fronts])
        self._panels = {
            front: part.reshape(front.pivots, front.width)
            for front, part in zip(
                self._fronts, np.split(np.zeros(ends[-1], precision), ends), strict=False
            )
        }
        updates: dict[Front, Floats] = {}
        shelf = _Shelf(precision)

        def eliminate(fronts: Sequence[Front]) -> None:
            # Below the diagonals lies whatever the memory held.
            with np.errstate(all="ignore"):
                for front in fronts:
                    handed = [updates.pop(child) for child in front.children]
                    update = updates[front] = shelf.take(len(front.border))
                    _eliminate(front, self._panels[front], matrix, handed, update)
                    shelf.put_back(handed)

        threads = thread_count()
        subtrees, top = share_out(self._fronts, threads)
        with thread_pool(threads) as pool:
            list(pool.map(eliminate, subtrees))
        eliminate(top)

    def solve(self, right: Floats) -> Floats:
        columns = right[self._order].reshape(len(right), -1)
        # A small residual would underflow in single precision.
        scales = np.ldexp(1.0, np.frexp(np.abs(columns).max(axis=0))[1])
        values: Floats = np.ascontiguousarray(columns / scales, dtype=self._precision)
        for front, panel in self._panels.items():
            own = values[front.start : front.end]
            dense.divide(panel[:, : front.pivots], own, transposed=True)
            values[front.border] -= panel[:, front.pivots :].T @ own
        for front, panel in reversed(self._panels.items()):
            own = values[front.start : front.end]
            own -= panel[:, front.pivots :] @ values[front.border]
            dense.divide(panel[:, : front.pivots], own, transposed=False)
        solution = np.empty(values.shape)
        solution[self._order] = values * scales
        return solution.reshape(right.shape)


class _Shelf:
    """Room for updates, used again and again: fresh memory is slow to touch."""

    def __init__(self, precision: type) -> None:
        self._precision = precision
        self._spare: dict[int, list[Any]] = defaultdict(list)

    def take(self, size: int) -> Floats:
        """With one more column than rows, of zeros."""
        needed = size * (size + 1)
        capacity = 1 << needed.bit_length()
        try:
            room = self._spare[capacity].pop()
        except IndexError:
            room = np.empty(capacity, self._precision)
        update = room[:needed].reshape(size, size + 1)
        update[:, -1] = 0.0
        return update

    def put_back(self, updates: Sequence[Any]) -> None:
        for update in updates:
            self._spare[len(update.base)].append(update.base)


def _eliminate(
    front: Front, panel: Floats, matrix: sparse.csr_array, updates: Sequence[Floats], update: Floats
) -> None:
    """Fill and factorise the panel, and fill `update`, given the children's `updates`."""
    pivots = front.pivots
    column_of = np.empty(matrix.shape[0], dtype=np.intp)
    column_of[front.start : front.end] = np.arange(pivots)
    column_of[front.border] = np.arange(pivots, front.width)
    starts = matrix.indptr[front.start : front.end + 1]
    entries = slice(starts[0], starts[-1])
    flat = np.repeat(np.arange(pivots) * front.width, np.diff(starts))
    panel.ravel()[flat + column_of.take(matrix.indices[entries])] = matrix.data[entries]

    places = [column_of[child.border] for child in front.children]
    for columns, handed in zip(places, updates, strict=True):
        _add_rows(panel, handed, columns)
    if not dense.cholesky(panel[:, :pivots]):
        raise SingularMatrixError
    dense.divide(panel[:, :pivots], panel[:, pivots:], transposed=True)
    dense.negative_gram(panel[:, pivots:], update)
    for columns, handed in zip(places, updates, strict=True):
        _add_rows(update, handed, columns - pivots)


def _add_rows(target: Floats, update: Floats, places: Ints) -> None:
    """Add the upper triangle of `update`, whose rows and columns go to `places` in `target`.

    Rows that fall outside it are skipped. Gathering columns is quicker than scattering them.
    """
    first, last = np.searchsorted(places, [0, len(target)])
    source = np.full(target.shape[1], len(update))
    source[places[first:]] = np.arange(first, len(update))
    rows = places[first:last]
    breaks = np.flatnonzero((np.diff(rows, prepend=-2) != 1) | (rows % _STRIP == 0))
    for start, end in pairwise([*(first + breaks).tolist(), last]):
        row, stop = places[start], places[-1] + 1
        strip = update[start:end].take(source[row:stop], axis=1, mode="clip")
        target[row : row + end - start, row:stop] += strip
