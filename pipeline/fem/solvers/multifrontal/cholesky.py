"""The multifrontal method (Duff and Reid): each front is a dense matrix, partly factorised.

A front sums its rows of the matrix and its children's updates. Its own rows become a panel of the
factor R, with K = RᵀR, and the rest is the update that it hands to its parent.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.matrices.memory import require_memory
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.matrices.threads import thread_count, thread_pool
from pipeline.fem.solvers.multifrontal import dense
from pipeline.fem.solvers.multifrontal.dissection import Dissection
from pipeline.fem.solvers.multifrontal.fronts import (
    Front,
    bytes_needed,
    find_fronts,
    reordered,
    share_out,
)

# Rows of an update that are added at once: enough that threads seldom wait for the interpreter.
_STRIP = 200


class _Panel:
    """A front's rows of R: a triangle over its own unknowns, and their coupling to its border."""

    def __init__(self, rows: Floats) -> None:
        self.rows, self.coupling = rows, dense.Rectangle(rows[:, len(rows) :])
        self.triangle = dense.Triangle(rows[:, : len(rows)])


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
            front: _Panel(part.reshape(front.pivots, front.width))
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

        self._subtrees, self._top = share_out(self._fronts, thread_count())
        with thread_pool() as pool:
            list(pool.map(eliminate, self._subtrees))
        eliminate(self._top)

    def solve(self, right: Floats) -> Floats:
        columns = (right.ravel() if right.size == len(right) else right)[self._order]
        # A small residual would underflow in single precision.
        scales = np.ldexp(1.0, np.frexp(np.abs(columns).max(axis=0))[1])
        values: Floats = np.ascontiguousarray(columns / scales, dtype=self._precision)
        with thread_pool() as pool:
            passed = list(pool.map(partial(self._forward, values), self._subtrees))
            for subtree, change in zip(self._subtrees, passed, strict=True):
                values[subtree[-1].border] += change[subtree[-1].border]
            self._forward(values, self._top)
            self._backward(values, self._top)
            list(pool.map(partial(self._backward, values), self._subtrees))
        solution = np.empty(values.shape)
        solution[self._order] = values * scales
        return solution.reshape(right.shape)

    def _forward(self, values: Floats, fronts: Sequence[Front]) -> Floats:
        """Apply R⁻ᵀ to the fronts' own values. What changes for later ones is returned."""
        change = np.zeros_like(values)
        for front in fronts:
            panel, own = self._panels[front], values[front.start : front.end]
            own += change[front.start : front.end]
            panel.triangle.divide(own, transposed=True)
            later = change[front.border]
            panel.coupling.subtract_product(own, later, transposed=True)
            change[front.border] = later
        return change

    def _backward(self, values: Floats, fronts: Sequence[Front]) -> None:
        for front in reversed(fronts):
            panel, own = self._panels[front], values[front.start : front.end]
            panel.coupling.subtract_product(values[front.border], own, transposed=False)
            panel.triangle.divide(own, transposed=False)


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
    front: Front, panel: _Panel, matrix: sparse.csr_array, updates: Sequence[Floats], update: Floats
) -> None:
    """Fill and factorise the panel, and fill `update`, given the children's `updates`."""
    pivots = front.pivots
    column_of = np.empty(matrix.shape[0], dtype=np.intp)
    column_of[front.start : front.end] = np.arange(pivots)
    column_of[front.border] = np.arange(pivots, front.width)
    starts = matrix.indptr[front.start : front.end + 1]
    entries = slice(starts[0], starts[-1])
    flat = np.repeat(np.arange(pivots) * front.width, np.diff(starts))
    panel.rows.ravel()[flat + column_of.take(matrix.indices[entries])] = matrix.data[entries]

    places = [column_of[child.border] for child in front.children]
    for columns, handed in zip(places, updates, strict=True):
        _add_rows(panel.rows, handed, columns)
    if not dense.cholesky(panel.rows[:, :pivots]):
        raise SingularMatrixError
    panel.triangle.divide(panel.coupling.values, transposed=True)
    dense.negative_gram(panel.coupling.values, update)
    for columns, handed in zip(places, updates, strict=True):
        _add_rows(update, handed, columns - pivots)


def _add_rows(target: Floats, update: Floats, places: Ints) -> None:
    """Add the upper triangle of `update`, whose rows and columns go to `places` in `target`.

    Rows that fall outside it are skipped. Gathering columns is quicker than scattering them.
    """
    first, last = np.searchsorted(places, [0, len(target)])
    source = np.full(target.shape[1], len(update))
    source[places[first:]] = np.arange(first, len(update))
    for start in range(first, last, _STRIP):
        end = min(start + _STRIP, last)
        columns = slice(places[start], places[-1] + 1)
        strip = update[start:end].take(source[columns], axis=1, mode="clip")
        target[places[start:end], columns] += strip
