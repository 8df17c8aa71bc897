"""Cells that are sound but oddly written: collapsed ones, and solids numbered the other way."""

from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np

from pipeline.arrays import Ints
from pipeline.mesh.mesh import Mesh, Selection, node_tokens
from pipeline.mesh.quality import scaled_jacobians
from pipeline.mesh.shapes import SHAPES, Shape, shape_of
from pipeline.mesh.subdivision import replace_cells
from pipeline.mesh.topology import facets_of

# Each family's corners, as those of a collapsed brick or quadrilateral.
_COLLAPSED = {
    "wedge": (0, 1, 2, 2, 3, 4, 5, 5),
    "pyramid": (0, 1, 2, 3, 4, 4, 4, 4),
    "tetra": (0, 1, 2, 2, 3, 3, 3, 3),
    "triangle": (0, 1, 2, 2),
}


def _collapsed(shape: Shape) -> tuple[Shape, list[int]]:
    """The brick or quadrilateral that stands for a shape, and its nodes among the shape's."""
    whole = shape_of("quad" if shape.dimension == 2 else "hexahedron", shape.order)
    corners = _COLLAPSED[shape.family]
    middle = {frozenset(edge): len(shape.corners) + i for i, edge in enumerate(shape.edges)}
    middles = [middle.get(frozenset((corners[a], corners[b])), corners[a]) for a, b in whole.edges]
    return whole, [*corners, *middles][: len(whole.nodes)]


def as_drawn(cell_type: str, cells: Ints) -> tuple[str, Ints]:
    """Wedges and pyramids as collapsed bricks: meshio and VTK disagree on their node order."""
    if SHAPES[cell_type].family not in ("wedge", "pyramid"):
        return cell_type, cells
    whole, nodes = _collapsed(SHAPES[cell_type])
    return whole.name, cells[:, nodes]


@cache
def _turns(shape: Shape) -> list[list[int]]:
    """The orders of a brick's or a quadrilateral's nodes that leave it facing the same way."""
    centred, size, found = shape.nodes - 0.5, shape.dimension, []
    for axes, signs in product(permutations(range(size)), product((1, -1), repeat=size)):
        turn = np.eye(size)[list(axes)] * signs
        if np.linalg.det(turn) > 0:
            gaps = np.abs((centred @ turn)[:, None] - centred).sum(axis=2)
            found.append(gaps.argmin(axis=1).tolist())
    return found


def uncollapsed(mesh: Mesh) -> Mesh:
    """A cell that repeats nodes becomes the wedge, pyramid, tetrahedron or triangle that it is."""
    for family, order in product(_COLLAPSED, (1, 2)):
        shape = shape_of(family, order)
        whole, pattern = _collapsed(shape)
        if whole.name not in mesh.cells:
            continue
        cells, first = mesh.cells[whole.name], np.unique(pattern, return_index=True)[1]
        ordered = np.sort(cells.nodes, axis=1)
        rows = np.flatnonzero(np.count_nonzero(np.diff(ordered), axis=1) == len(first) - 1)
        nodes = np.full((len(rows), len(first)), -1)
        for turn in _turns(whole) if len(rows) else ():
            turned = cells.nodes[rows][:, turn]
            fits = (turned[:, first][:, pattern] == turned).all(axis=1)
            nodes[fits] = turned[fits][:, first]
        if (found := nodes[:, 0] >= 0).any():
            children = {whole.name: replace(cells.take(rows[found]), nodes=nodes[found])}
            target = {whole: shape}.__getitem__
            mesh = replace_cells(mesh, {whole.name: rows[found]}, children, target)
    return mesh


def turned_right(mesh: Mesh, solids: Selection) -> Mesh:
    """Solids that are inside out throughout are turned over, unless a neighbour then overlaps
    one: such a cell was folded by a misplaced node, and stays to be refused.
    """
    backward = {}
    for name, rows in solids.items():
        shape, nodes = SHAPES[name], mesh.cells[name].nodes[rows]
        corners = mesh.points[nodes[:, : len(shape.corners)]]
        linear = SHAPES[shape.family]
        tangents = linear.gradients(linear.nodes.mean(axis=0, keepdims=True)) @ corners
        if len(doubted := np.flatnonzero(np.linalg.det(tangents) < 0)):
            sound = scaled_jacobians(shape, mesh.points, nodes[doubted][:, shape.turned_over]) > 0
            backward[name] = rows[doubted[sound]]
    if not any(map(len, backward.values())):
        return mesh
    faces = facets_of(_turned(mesh, backward), solids)
    tokens, overlapping = node_tokens(len(mesh.points)), np.zeros(len(mesh.points), dtype=bool)
    for kind, nodes in faces.items():
        # Two cells on one side of a face run round it the same way.
        ring = tokens[nodes[:, : len(SHAPES[kind].corners)]]
        keys = (ring * (np.roll(ring, 1, axis=1) >> np.uint64(7))).sum(axis=1)
        _, which, count = np.unique(keys, return_inverse=True, return_counts=True)
        overlapping[nodes[count[which] > 1]] = True
    backward = {
        name: rows[~overlapping[mesh.cells[name].nodes[rows]].any(axis=1)]
        for name, rows in backward.items()
    }
    if not (count_turned := sum(map(len, backward.values()))):
        return mesh
    note = f"{count_turned} solids were numbered the other way round, and have been turned over."
    return replace(_turned(mesh, backward), notes=(*mesh.notes, note))


def _turned(mesh: Mesh, selection: Selection) -> Mesh:
    cells = dict(mesh.cells)
    for name, rows in selection.items():
        nodes = cells[name].nodes.copy()
        nodes[rows] = nodes[rows][:, SHAPES[name].turned_over]
        cells[name] = replace(cells[name], nodes=nodes)
    return replace(mesh, cells=cells)
