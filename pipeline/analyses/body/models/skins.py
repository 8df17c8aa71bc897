"""Equivalent skins, and the shear flow along their edges.

Each skin has its own nodes, tied to the frame. The forces in those ties belong to that panel
alone, and converge faster than stresses extrapolated from inside its elements.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.models.nodes import Nodes
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.joints.profiles import sliding_window_weights

_CORNER_SHARE = 0.1  # of an edge


@dataclass(frozen=True, eq=False)
class SkinEdge:
    """`nodes` are the skin's and `line` the frame's, at `positions` from the edge's start.

    A positive shear flow pulls the skin along `direction`.
    """

    nodes: Ints
    line: Ints
    positions: Floats
    direction: Floats

    @cached_property
    def recovery(self) -> Floats:
        """(nodes, nodes - 2): the flow q, from the forces f_i = ∫ N_i·q ds on the inner nodes.

        A corner's force belongs to two edges, so q is continued in a straight line there.
        """
        spacing, count = np.diff(self.positions), len(self.positions)
        matrix = np.diag(np.convolve(spacing, [1, 1]) / 3)
        matrix += np.diag(spacing / 6, 1) + np.diag(spacing / 6, -1)
        matrix[[0, -1]] = 0.0
        matrix[0, :3] = spacing[1], -spacing[:2].sum(), spacing[0]
        matrix[-1, -3:] = spacing[-1], -spacing[-2:].sum(), spacing[-2]
        return np.linalg.solve(matrix, np.eye(count)[:, 1:-1])

    def window_weights(self, window: float) -> Floats:
        """(windows, nodes): integrals over the central window, then over windows along the edge.

        Those keep away from the corners, where a skin tied to the frame is singular.
        """
        return sliding_window_weights(self.positions, window, 1 - 2 * _CORNER_SHARE)

    def shear_flow(self, nodal_forces: Floats) -> Floats:
        """(..., edge nodes) in N/mm, for the (..., nodes, 6) forces that hold the skins."""
        return nodal_forces[..., self.nodes[1:-1], :3] @ self.direction @ self.recovery.T


@dataclass(frozen=True, eq=False)
class Skin:
    nodes: Ints
    cells: Ints
    edges: list[SkinEdge]

    @cached_property
    def rim(self) -> tuple[Ints, Ints]:
        """The skin's nodes along all its edges, and the frame's under them."""
        along = np.concatenate([edge.nodes for edge in self.edges])
        own, first = np.unique(along, return_index=True)
        return own, np.concatenate([edge.line for edge in self.edges])[first]


def copy_skin(panel: Panel, cells: Ints, sides: list[Ints], nodes: Nodes) -> Skin:
    """A panel's mesh on nodes of its own, with its cells facing along the panel's normal."""
    rectangle = panel.rectangle
    originals = np.unique(cells)
    copies = nodes.copy(originals)
    edges = []
    for index, line in enumerate(sides):
        along = rectangle.axes[index // 2]
        positions = (nodes.points[line] - nodes.points[line[0]]) @ along
        own = copies[np.searchsorted(originals, line)]
        edges.append(SkinEdge(own, line, positions, along if index % 2 else -along))
    first, second, third = nodes.points[cells[0, :3]]
    facing = np.cross(second - first, third - first) @ rectangle.axes[2] > 0
    return Skin(
        copies, copies[np.searchsorted(originals, cells if facing else cells[:, ::-1])], edges
    )


def tie_skin(panel: Panel, skin: Skin, constraints: Constraints) -> None:
    own, line = skin.rim
    constraints.tie(own, line, TRANSLATIONS)
    # A bond line carries no moment about the panel's normal, so drilling is left free.
    constraints.hinge(own, line, panel.rectangle.axes[2])
