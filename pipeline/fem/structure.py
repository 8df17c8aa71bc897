"""A structure: nodes, blocks of elements, and constraints. Units are mm, N, s and tonnes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import DofMap

# Matrix entries in a chunk of elements: few enough that a kernel's arrays stay in the cache.
_CHUNK_ENTRIES = 200_000


class ElementBlock(Protocol):
    """Elements of one type. Their matrices run node by node over `components`, in global axes."""

    @property
    def cells(self) -> Ints:
        """(elements, nodes), in meshio's node order."""

    @property
    def cell_type(self) -> str:
        """meshio's name for the cells."""

    @property
    def components(self) -> tuple[int, ...]:
        """Which of a node's six components the elements use."""

    def stiffness(self) -> Floats:
        """(elements, size, size), where size is nodes × components."""


@dataclass(frozen=True)
class Structure:
    """`points` is (nodes, 3). `name_of` says what some nodes belong to, for error messages."""

    points: Floats
    blocks: Sequence[ElementBlock]
    constraints: Constraints
    name_of: Callable[[Ints], str] = lambda _: "the part"

    @cached_property
    def dofs(self) -> DofMap:
        used = np.zeros((len(self.points), 6), dtype=bool)
        for block in self.blocks:
            used[block.cells.reshape(-1, 1), list(block.components)] = True
        for link in self.constraints.links:
            used.flat[link.dependent] = True
            used.flat[link.masters[link.weights != 0]] = True
        return DofMap.numbering(used)


def chunk_slices(block: ElementBlock) -> list[slice]:
    step = max(1, _CHUNK_ENTRIES // (block.cells.shape[1] * len(block.components)) ** 2)
    return [slice(start, start + step) for start in range(0, len(block.cells), step)]


def position_text(point: Floats) -> str:
    return "(" + ", ".join(f"{round(float(value), 6) + 0.0:g}" for value in point) + ")"
