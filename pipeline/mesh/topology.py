"""Which faces and edges belong to which cells."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.mesh.mesh import Mesh, Selection, node_tokens
from pipeline.mesh.shapes import SHAPES, shape_of

_SKEW = np.sqrt([2, 3, 7]) / np.sqrt(12)


def corner_keys(mesh: Mesh, name: str, nodes: Ints) -> Ints:
    """One key for each cell: equal for cells with the same corners, in any order."""
    return node_tokens(len(mesh.points))[nodes[:, : len(SHAPES[name].corners)]].sum(axis=1)


def facets_of(mesh: Mesh, selection: Selection) -> dict[str, Ints]:
    """The faces of solids and the edges of flat cells, facing outward. Shared ones come twice."""
    parts = defaultdict(list)
    for name, rows in selection.items():
        shape = SHAPES[name]
        if shape.dimension >= 2:
            cells = mesh.cells[name].nodes[rows]
            for kind, picks in shape.facet_nodes.items():
                parts[kind].append(cells[:, picks].reshape(-1, picks.shape[1]))
    return {name: np.concatenate(blocks) for name, blocks in parts.items()}


def outer_facets(mesh: Mesh, selection: Selection) -> dict[str, Ints]:
    """The facets that only one of the cells has."""
    outer = {}
    for name, nodes in facets_of(mesh, selection).items():
        keys = corner_keys(mesh, name, nodes)
        _, first, count = np.unique(keys, return_index=True, return_counts=True)
        outer[name] = nodes[np.sort(first[count == 1])]
    return outer


def edges_of(mesh: Mesh, selection: Selection) -> dict[str, Ints]:
    """Every edge of the cells, once."""
    parts = defaultdict(list)
    for name, rows in selection.items():
        shape = SHAPES[name]
        line = shape_of("line", shape.order)
        for edge in shape.edges:
            parts[line.name].append(mesh.cells[name].nodes[rows][:, shape.with_middles(edge, line)])
    return {name: distinct(mesh, name, np.concatenate(blocks)) for name, blocks in parts.items()}


def distinct(mesh: Mesh, name: str, nodes: Ints) -> Ints:
    return nodes[np.sort(np.unique(corner_keys(mesh, name, nodes), return_index=True)[1])]


@dataclass(frozen=True)
class Match:
    """For each cell that was sought, whether it was `found` and its position in the table."""

    found: Bools
    rows: Ints


def match(mesh: Mesh, name: str, sought: Ints, table: Ints) -> Match:
    """Look cells up by their corners."""
    if not len(table):
        return Match(np.zeros(len(sought), dtype=bool), np.zeros(len(sought), dtype=int))
    keys, wanted = corner_keys(mesh, name, table), corner_keys(mesh, name, sought)
    order = np.argsort(keys)
    rows = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
    return Match(keys[rows] == wanted, rows)


def among(mesh: Mesh, name: str, sought: Ints, *tables: Mapping[str, Ints]) -> Bools:
    """Whether each cell has the corners of a cell of its family in any of the tables."""
    found = np.zeros(len(sought), dtype=bool)
    for table in tables:
        for other, nodes in table.items():
            if SHAPES[other].family == SHAPES[name].family:
                found |= match(mesh, name, sought, nodes).found
    return found


def within(mesh: Mesh, table: Mapping[str, Ints], nodes: Ints) -> dict[str, Ints]:
    """The cells of a table that have only these nodes."""
    inside = np.zeros(len(mesh.points), dtype=bool)
    inside[nodes] = True
    chosen = {name: cells[inside[cells].all(axis=1)] for name, cells in table.items()}
    return {name: cells for name, cells in chosen.items() if len(cells)}


def opposed_edge(mesh: Mesh, table: Mapping[str, Ints]) -> Ints | None:
    """The ends of an edge between just two flat cells whose normals point to opposite sides."""
    sides = [cells[:, np.array(SHAPES[name].edges)].reshape(-1, 2) for name, cells in table.items()]
    ends = np.concatenate(sides)
    _, first, which, count = np.unique(
        corner_keys(mesh, "line", ends), return_index=True, return_inverse=True, return_counts=True
    )
    balance = np.bincount(which, np.sign(ends[:, 1] - ends[:, 0]))
    opposed = first[(count == 2) & (balance != 0)]
    return ends[opposed[0]] if len(opposed) else None


def coincident_pairs(points: Floats, reach: float) -> Ints:
    """(pairs, 2) positions of points that lie within a tiny `reach` of each other, in order."""
    # Near points are neighbours in the order along any direction. No grid lies square to this one.
    along = points @ _SKEW
    order = np.argsort(along)
    along, starts, pairs = along[order], np.arange(len(points)), [np.zeros((0, 2), dtype=int)]
    for step in range(1, len(points)):
        starts = starts[starts < len(points) - step]
        starts = starts[along[starts + step] - along[starts] <= reach]
        if not len(starts):
            break
        ends = np.sort(order[starts[:, None] + [0, step]], axis=1)
        pairs.append(ends[np.linalg.norm(np.subtract(*points[ends.T]), axis=1) <= reach])
    return np.unique(np.vstack(pairs), axis=0)
