"""Which unknowns each block of the factor joins, and which blocks can be worked on at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from pipeline.arrays import Ints

# Subtrees for each thread: enough to share the work evenly.
_TASKS_PER_THREAD = 4


@dataclass(frozen=True, eq=False)
class Front:
    """Eliminates unknowns `start` to `end`, which changes the later ones in `border`."""

    start: int
    end: int
    border: Ints
    children: list["Front"] = field(repr=False)
    subtree_work: float

    @property
    def pivots(self) -> int:
        return self.end - self.start

    @property
    def width(self) -> int:
        return self.pivots + len(self.border)

    def subtree(self) -> list["Front"]:
        """Children come before their parents."""
        found, waiting = [], [self]
        while waiting:
            found.append(waiting.pop())
            waiting += found[-1].children
        return found[::-1]


def reordered(upper: sparse.csr_array, order: Ints, precision: type) -> sparse.csr_array:
    """The upper triangle with its unknowns in `order`. Its rows are left unsorted."""
    place = np.empty(len(order), dtype=np.int32)
    place[order] = np.arange(len(order))
    one, other = np.repeat(place, np.diff(upper.indptr)), place[upper.indices]
    places = np.minimum(one, other), np.maximum(one, other, out=other)
    entries = sparse.coo_array(
        (upper.data.astype(precision, copy=False), places), shape=upper.shape
    )
    entries.has_canonical_format = True  # No entry repeats, and sorting would take longest.
    return entries.tocsr()


def find_fronts(upper: sparse.csr_array, bounds: Ints) -> list[Front]:
    """In the order of elimination. A front's parent holds the first unknown of its border."""
    fronts: list[Front] = []
    children: list[list[Front]] = [[] for _ in bounds[1:]]
    reached = np.zeros(upper.shape[0], dtype=bool)
    for start, end, own in zip(bounds[:-1].tolist(), bounds[1:].tolist(), children, strict=True):
        reached[upper.indices[upper.indptr[start] : upper.indptr[end]]] = True
        for child in own:
            reached[child.border] = True
        border = end + np.flatnonzero(reached[end:])
        reached[border] = False
        work = ((end - start + len(border)) ** 3 - len(border) ** 3) / 3
        fronts.append(Front(start, end, border, own, work + sum(c.subtree_work for c in own)))
        if len(border):
            children[np.searchsorted(bounds, border[0], side="right") - 1].append(fronts[-1])
    return fronts


def share_out(fronts: Sequence[Front], threads: int) -> tuple[list[list[Front]], list[Front]]:
    """Independent subtrees, the largest first, and then the fronts that wait for them."""
    roots = [front for front in fronts if not len(front.border)]
    limit = sum(root.subtree_work for root in roots) / (_TASKS_PER_THREAD * threads)
    top = [front for front in fronts if front.subtree_work > limit]
    below = [*roots, *(child for front in top for child in front.children)]
    tasks = sorted(set(below) - set(top), key=lambda front: (-front.subtree_work, front.start))
    return [task.subtree() for task in tasks], top


def bytes_needed(fronts: Sequence[Front]) -> float:
    """The factor, and a few of the largest update, which wait for their parents."""
    largest = max(len(front.border) for front in fronts)
    return 8.0 * (sum(front.pivots * front.width for front in fronts) + 6 * largest**2)
