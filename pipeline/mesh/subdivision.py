"""Dividing cells along their own, possibly curved, geometry. Groups follow."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.mesh import Cells, Mesh, Selection, merged, node_tokens
from pipeline.mesh.shapes import SHAPES, Shape


def _children(shape: Shape, parts: int) -> Floats:
    """(children, corners, dimension) reference corners, for `parts` along each edge."""
    dimension = shape.dimension
    origins = np.array(list(product(range(parts), repeat=dimension)), dtype=int)
    if not shape.is_simplex or dimension < 2:
        return (origins[:, None] + np.array(shape.corners)) / parts
    # Freudenthal's division: the monotone paths through a grid, within x ≥ y ≥ z.
    steps = np.eye(dimension, dtype=int)
    paths = [
        np.vstack([0 * steps[0], *steps[list(turns)]]) for turns in permutations(range(dimension))
    ]
    grid = (origins[:, None, None] + np.cumsum(paths, axis=1)).reshape(-1, dimension + 1, dimension)
    grid = grid[(np.diff(grid, axis=2) <= 0).all(axis=(1, 2))]
    corners = -np.diff(grid, axis=2, append=0) / parts
    inverted = np.linalg.det(corners[:, 1:] - corners[:, :1]) < 0
    corners[inverted] = corners[inverted][:, list(shape.mirror)]
    return corners


def _shortest_diagonal(points: Floats, shape: Shape, nodes: Ints) -> Ints:
    """Tetrahedra renumbered so that the new inner edges run along their shortest diagonal."""
    orders = [
        shape.with_middles(turn, shape) for turn in ((0, 1, 2, 3), (1, 2, 0, 3), (2, 0, 1, 3))
    ]
    options = nodes[:, np.array(orders)]
    corners = points[options[..., :4]]
    diagonals = corners[:, :, 0] + corners[:, :, 2] - corners[:, :, 1] - corners[:, :, 3]
    lengths = np.linalg.norm(diagonals, axis=2) * (1 + 1e-9 * np.arange(3))
    return options[np.arange(len(nodes)), lengths.argmin(axis=1)]


def subdivided(mesh: Mesh, parts: int) -> Mesh:
    """Each edge divided into `parts`. A node set gains the nodes between its own."""
    if parts == 1:
        return mesh
    return _divide(mesh, mesh.everything, parts, lambda shape: shape)


def split_into_linear(mesh: Mesh, selection: Selection) -> Mesh:
    """Quadratic lines and faces as two and four linear cells on the same nodes."""
    chosen = {name: rows for name, rows in selection.items() if SHAPES[name].order == 2}
    return _divide(mesh, chosen, 2, lambda shape: SHAPES[shape.family]) if chosen else mesh


def first_order(mesh: Mesh) -> Mesh:
    """The mesh without its mid-side nodes, which stay behind as unused points."""
    return _divide(mesh, mesh.everything, 1, lambda shape: SHAPES[shape.family])


def _divide(
    mesh: Mesh, selection: Selection, parts: int, child_of: Callable[[Shape], Shape]
) -> Mesh:
    """A node is known by its whole-number weights on the old corners, so neighbours share it."""
    tokens, scale = node_tokens(len(mesh.points)), (2 * parts) ** 3
    old_keys = tokens * np.uint64(scale)
    node_sets = {name: g.nodes for name, g in mesh.groups.items() if g.nodes is not None}
    outside = np.ones((len(mesh.points), len(node_sets)), dtype=bool)
    for column, nodes in enumerate(node_sets.values()):
        outside[nodes, column] = False
    keys, points, strangers, patterns = [old_keys], [mesh.points], [outside], {}
    for name, rows in selection.items():
        shape, nodes = SHAPES[name], mesh.cells[name].nodes[rows]
        if shape.dimension == 0:
            continue
        if shape.family == "tetra" and parts > 1:
            nodes = _shortest_diagonal(mesh.points, shape, nodes)
        linear, child = SHAPES[shape.family], child_of(shape)
        corners = nodes[:, : len(shape.corners)]
        if shape.order == 2:
            weights = np.rint(linear.functions(shape.nodes) * scale).astype(np.uint64)
            old_keys[nodes] = tokens[corners] @ weights.T
        every = linear.functions(child.nodes) @ _children(shape, parts)
        whole = np.rint(every.reshape(-1, shape.dimension) * 2 * parts)
        places, pattern = np.unique(whole / (2 * parts), axis=0, return_inverse=True)
        weights = np.rint(linear.functions(places) * scale).astype(np.uint64)
        functions = shape.functions(places)
        patterns[name] = (sum(map(len, keys)), len(places), pattern.reshape(len(every), -1))
        keys.append((tokens[corners] @ weights.T).ravel())
        points.append((functions @ mesh.points[nodes]).reshape(-1, 3))
        drawn_on = np.abs(functions) > 1e-9
        strangers.append((drawn_on @ outside[nodes]).reshape(len(keys[-1]), -1))

    _, first, which = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    kept = np.union1d(np.arange(len(mesh.points)), first)
    number = np.searchsorted(kept, first)[which]
    offspring = {}
    for name, (start, count, pattern) in patterns.items():
        parents = mesh.cells[name].take(np.repeat(selection[name], len(pattern)))
        nodes = number[start + count * np.arange(len(selection[name]))[:, None, None] + pattern]
        offspring[name] = replace(parents, nodes=nodes.reshape(-1, pattern.shape[1]))
    divided = _replace_cells(mesh, selection, offspring, child_of)
    members = ~np.concatenate(strangers)[kept]
    groups = dict(divided.groups)
    for column, name in enumerate(node_sets):
        groups[name] = replace(groups[name], nodes=np.flatnonzero(members[:, column]))
    return replace(divided, points=np.concatenate(points)[kept], groups=groups)


def _replace_cells(
    mesh: Mesh,
    selection: Selection,
    offspring: Mapping[str, Cells],
    child_of: Callable[[Shape], Shape],
) -> Mesh:
    """`offspring` holds the children of the selected cells, parent by parent."""
    staying = dict(mesh.everything)
    for name in offspring:
        staying[name] = np.setdiff1d(staying[name], selection[name])
    cells = {name: mesh.cells[name].take(rows) for name, rows in staying.items() if len(rows)}
    starts = {}
    for name, children in offspring.items():
        target = child_of(SHAPES[name]).name
        starts[name] = len(cells[target]) if target in cells else 0
        cells[target] = cells[target].joined(children) if target in cells else children

    def follow(name: str, rows: Ints) -> Selection:
        found = [{name: np.flatnonzero(np.isin(staying[name], rows))}]
        if name in offspring and len(selection[name]):
            each = len(offspring[name]) // len(selection[name])
            parents = np.flatnonzero(np.isin(selection[name], rows))
            children = starts[name] + each * parents[:, None] + np.arange(each)
            found.append({child_of(SHAPES[name]).name: children.ravel()})
        return {target: rows for target, rows in merged(found).items() if len(rows)}

    groups = {
        label: replace(group, cells=merged(follow(*item) for item in group.cells.items()))
        for label, group in mesh.groups.items()
    }
    return replace(mesh, cells=cells, groups=groups)
