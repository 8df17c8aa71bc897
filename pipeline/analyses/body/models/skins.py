"""Each panel's mesh, and the shear flow along its lines.

A panel has its own nodes, beside those of the frame. The forces on them belong to that panel alone,
and converge faster than stresses extrapolated from inside its elements.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.geometry.paths import SURFACE_TOLERANCE, distances_along
from pipeline.analyses.body.layout.lattice import Patch
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.nodes import Nodes
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.joints.profiles import sliding_window_weights
from pipeline.mesh.gmsh.patches import FlatPatch, mesh_patches

_CORNER_SHARE = 0.1  # of an edge
_SLIGHT_FOLD = np.radians(2.5)  # A triangle may cut across one.


@dataclass(frozen=True, eq=False)
class SkinEdge:
    """`nodes` are the skin's and `line` the frame's, at `positions` from the line's start.

    `axes` (nodes, 3, 3) are the line's there. A positive shear flow pulls the skin along the first.
    """

    nodes: Ints
    line: Ints
    positions: Floats
    axes: Floats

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
        along = (nodal_forces[..., self.nodes[1:-1], :3] * self.axes[1:-1, 0]).sum(axis=-1)
        return along @ self.recovery.T


@dataclass(frozen=True, eq=False)
class Skin:
    """`nodes` are numbered in a row, and lie at `flat` on the flat panel. `cells` face outwards."""

    nodes: Ints
    cells: Ints
    flat: Floats
    edges: list[SkinEdge]

    @property
    def cell_type(self) -> str:
        return "quad" if self.cells.shape[1] == 4 else "triangle"

    @property
    def own_cells(self) -> Ints:
        """With its nodes counted from 0."""
        return self.cells - self.nodes[0]

    @cached_property
    def rim(self) -> tuple[Ints, Ints]:
        """The skin's nodes along all its lines, and the frame's under them."""
        along = np.concatenate([edge.nodes for edge in self.edges])
        own, first = np.unique(along, return_index=True)
        return own, np.concatenate([edge.line for edge in self.edges])[first]

    @cached_property
    def cell_areas(self) -> Floats:
        return np.asarray(shapely.area(shapely.polygons(self.flat[self.own_cells])))

    @cached_property
    def node_areas(self) -> Floats:
        corners = self.cells.shape[1]
        return np.bincount(self.own_cells.ravel(), np.repeat(self.cell_areas, corners)) / corners

    def key(self, points: Floats) -> tuple[bytes, ...]:
        """Equal for skins that are the same but for their place, given their nodes' points."""
        lines = [edge.nodes - self.nodes[0] for edge in self.edges]
        parts = [(points - points[0]).round(5) + 0.0, self.own_cells, *lines]
        return tuple(part.tobytes() for part in parts)


def mesh_skins(layout: Layout, nodes: Nodes) -> list[Skin]:
    pairs = list(zip(layout.panels, layout.lattice.patches, strict=True))
    flat = [_flat_patch(panel, patch, nodes, layout.size_on(panel)) for panel, patch in pairs]
    meshes, skins = mesh_patches([patch for _, patch in flat]), []
    for panel, (given, patch), (points, cells) in zip(layout.panels, flat, meshes, strict=True):
        points = points + panel.shape.polygon.bounds[:2]
        inside = panel.shape.surface.place(points[len(given) :])
        own, edges = nodes.add(np.vstack([nodes.points[given], inside])), []
        for line, row in zip(panel.lines, patch.lines, strict=True):
            positions = distances_along(nodes.points[given[row]])
            positions *= line.length / positions[-1]
            axes = line.axes(positions, panel.outward)
            edges.append(SkinEdge(own[row], given[row], positions, axes))
        skins.append(Skin(own, own[cells[:, :: panel.outward]], points, edges))
    return skins


def _flat_patch(panel: Panel, patch: Patch, nodes: Nodes, size: float) -> tuple[Ints, FlatPatch]:
    """The nodes that the panel must have, in an order that its shape decides, and the patch."""
    rows = [nodes.along(path) for path in (*patch.rings, *patch.lines)]
    every = np.concatenate(rows)
    given = every[np.sort(np.unique(every, return_index=True)[1])]
    order = np.argsort(given)
    local: list[Ints] = [order[np.searchsorted(given[order], row)] for row in rows]
    flat = panel.shape.surface.flat(nodes.points[given])[:, :2]
    corners, folds = np.zeros(0, dtype=int), np.zeros((0, 2), dtype=int)
    if patch.rails:
        ends = [path[end] for path in patch.rails[0][:2] for end in (0, -1)]
        corners = np.flatnonzero(np.isin(given, ends))
    elif not panel.shape.surface.is_flat:
        folds = _folds(panel, flat)
    count, points = len(patch.rings), flat - panel.shape.polygon.bounds[:2]
    return given, FlatPatch(points, local[:count], local[count:], corners, folds, size)


def _folds(panel: Panel, flat: Floats) -> Ints:
    """(n, 2): the pairs of nodes between which a fold runs over the panel."""
    surface, pairs = panel.shape.surface, [np.zeros((0, 2), dtype=int)]
    inside = panel.shape.polygon.buffer(-SURFACE_TOLERANCE)
    for v in surface.folds[surface.fold_angles > _SLIGHT_FOLD]:
        on_fold = np.flatnonzero(np.abs(flat[:, 1] - v) < SURFACE_TOLERANCE / 2)
        row = on_fold[np.argsort(flat[on_fold, 0])]
        found = np.column_stack([row[:-1], row[1:]])
        pairs.append(found[shapely.contains_xy(inside, *flat[found].mean(axis=1).T)])
    return np.vstack(pairs)


def tie_skin(panel: Panel, skin: Skin, constraints: Constraints) -> None:
    own, line = skin.rim
    constraints.tie(own, line, TRANSLATIONS)
    if panel.shape.surface.is_flat:
        # A bond line carries no moment about the panel's normal, so drilling is left free.
        constraints.hinge(own, line, panel.shape.surface.normals[0])
