"""Degrees of freedom. A node has up to six; only those in use get an equation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Bools, Floats, Ints

COMPONENTS = ("ux", "uy", "uz", "rx", "ry", "rz")
TRANSLATIONS, ROTATIONS, ALL_COMPONENTS = (0, 1, 2), (3, 4, 5), (0, 1, 2, 3, 4, 5)


def slots(nodes: Ints, components: Sequence[int]) -> Ints:
    """Positions in a flattened (nodes, 6) array, shaped (*nodes.shape, components)."""
    return 6 * np.asarray(nodes, dtype=np.int64)[..., None] + np.asarray(components, dtype=np.int64)


@dataclass(frozen=True)
class DofMap:
    """`used` and `index` are (nodes, 6); `index` is the equation number, or -1."""

    used: Bools
    index: Ints

    @classmethod
    def numbering(cls, used: Bools) -> "DofMap":
        index = np.full(used.shape, -1, dtype=np.int32)
        index[used] = np.arange(np.count_nonzero(used))
        return cls(used, index)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.used))

    def of_cells(self, cells: Ints, components: Sequence[int]) -> Ints:
        """(cells, nodes × components) equation numbers, node by node."""
        return self.index[cells[..., None], list(components)].reshape(len(cells), -1)

    def to_nodes(self, vectors: Floats) -> Floats:
        """(..., equations) to (..., nodes, 6), zero where a component is not in use."""
        nodal = np.zeros((*vectors.shape[:-1], self.used.size))
        nodal[..., np.flatnonzero(self.used)] = vectors
        return nodal.reshape(*vectors.shape[:-1], *self.used.shape)

    def from_nodes(self, nodal: Floats) -> Floats:
        flat = nodal.reshape(*nodal.shape[:-2], self.used.size)
        return flat.take(np.flatnonzero(self.used), axis=-1)
