"""A detailed model while its parts are being added."""

from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.analyses.panel.detailed.meshing import Grid
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.reference import reference
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.links import distribute, tie_to_block
from pipeline.fem.locate import locate
from pipeline.fem.structure import ElementBlock, Structure


@dataclass(frozen=True, eq=False)
class Placement:
    """A part's origin, and its three unit axes as rows. They may be left-handed."""

    origin: Floats
    axes: Floats

    def place(self, local: Floats) -> Floats:
        return self.origin + local @ self.axes


@dataclass
class Assembly:
    """Nodes are only ever appended, so a block keeps the points that there were when it came."""

    points: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    blocks: list[ElementBlock] = field(default_factory=list)
    constraints: Constraints = field(default_factory=Constraints)

    def add_nodes(self, points: Floats) -> Ints:
        """The numbers of (..., 3) new nodes."""
        first = len(self.points)
        self.points = np.vstack([self.points, points.reshape(-1, 3)])
        return np.arange(first, len(self.points)).reshape(points.shape[:-1])

    def add_grid(self, grid: Grid, placement: Placement) -> tuple[Ints, Ints]:
        """Its nodes in their rows, and its (cells, corners)."""
        nodes = self.add_nodes(placement.place(grid.points))
        cells = nodes.ravel()[grid.cells.reshape(-1, grid.cells.shape[-1])]
        return nodes, right_way_out(cells, placement)

    def glue(self, nodes: Ints, block: Shells | Beams) -> None:
        """Each node rides on the nearest place of the block."""
        tie_to_block(self.constraints, nodes, replace(block, points=self.points), reach=np.inf)

    def spread(self, nodes: Ints, samples: Floats, block: Shells | Beams) -> None:
        """Each node follows the mean motion of the block under its (nodes, k, 3) samples."""
        location = locate(block, samples.reshape(-1, 3))
        shares = reference(block.cell_type).shapes(location.places).reshape(len(nodes), -1)
        masters = block.cells[location.elements].reshape(len(nodes), -1)
        for node, own, weights in zip(nodes, masters, shares, strict=True):
            distinct, rows = np.unique(own, return_inverse=True)
            summed = np.bincount(rows, weights).astype(float)
            distribute(self.constraints, self.points, node, distinct, summed, ALL_COMPONENTS)

    def structure(self) -> Structure:
        return Structure(self.points, self.blocks, self.constraints)


def right_way_out(cells: Ints, placement: Placement) -> Ints:
    """Hexahedra that left-handed axes have mirrored, with their two ends swapped."""
    mirrored = cells.shape[-1] == 8 and np.linalg.det(placement.axes) < 0
    return np.roll(cells, 4, axis=-1) if mirrored else cells
