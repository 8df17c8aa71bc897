"""Dividing cells along their own, possibly curved, geometry. Groups follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.mesh import Cells, Group, Mesh, Selection, merged, node_tokens
from pipeline.mesh.shapes import SHAPES, Shape
from pipeline.mesh.topology import edges_of

# So few corners may as well be single points as the outline of a face.
_FEW_CORNERS = 4


def _children(shape: Shape, parts: int) -> Floats:
    """(children, corners, dimension) reference corners, for `parts` along each edge."""
    dimension = shape.dimension
    if shape.family == "wedge":
        flat, steps = _children(SHAPES["triangle"], parts), _children(SHAPES["line"], parts)
        return np.array([[(*xy, *z) for z in up for xy in base] for base in flat for up in steps])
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
    """Each edge divided into `parts`. A node set gains nodes on the faces and edges it spans."""
    if parts == 1:
        return mesh
    if any(SHAPES[name].family == "pyramid" for name in mesh.cells):
        remedy = "Refine the mesh in the program that made it."
        raise InputError.at(("mesh", "refine"), "pyramids cannot be divided", remedy)
    small = _small_sets(mesh)
    fine = _divide(mesh, mesh.everything, parts, lambda shape: shape, small)
    grown = [
        f"'{name}'"
        for name in small
        if len(fine.nodes_of(fine.groups[name])) > len(mesh.nodes_of(mesh.groups[name]))
    ]
    note = (
        f"Refining added the nodes between those of the small node sets {', '.join(grown)}, as if "
        "they marked edges or faces. If they are single points, give each a group of its own."
    )
    return replace(fine, notes=(*fine.notes, note)) if grown else fine


def with_divided_lines(mesh: Mesh, rows: Ints, parts: int) -> Mesh:
    """Some two-node lines, each divided into `parts`."""
    return _divide(mesh, {"line": rows}, parts, lambda shape: shape)


def _stands_for_its_cells(mesh: Mesh, group: Group) -> bool:
    """Whether a node set only repeats the element set of its name."""
    return not group.either and np.array_equal(mesh.nodes_of(group), mesh.nodes_in(group.cells))


def _small_sets(mesh: Mesh) -> list[str]:
    """Node sets with few corners of faces and solids, or with a pair of them that stands alone."""
    sets = {
        name: group.nodes
        for name, group in mesh.groups.items()
        if group.nodes is not None and not _stands_for_its_cells(mesh, group)
    }
    flat_or_solid = {k: rows for k, rows in mesh.everything.items() if SHAPES[k].dimension > 1}
    if not sets or not flat_or_solid:
        return []
    edges = np.vstack([nodes[:, :2] for nodes in edges_of(mesh, flat_or_solid).values()])
    small = []
    for name, nodes in sets.items():
        own = edges[np.isin(edges, nodes).all(axis=1)]
        meeting = np.bincount(own.ravel())
        if np.count_nonzero(meeting) <= _FEW_CORNERS or (meeting[own] == 1).all(axis=1).any():
            small.append(name)
    return small


def split_into_linear(mesh: Mesh, selection: Selection) -> Mesh:
    """Quadratic lines and faces as two and four linear cells on the same nodes."""
    chosen = {name: rows for name, rows in selection.items() if SHAPES[name].order == 2}
    return _divide(mesh, chosen, 2, lambda shape: SHAPES[shape.family]) if chosen else mesh


def first_order(mesh: Mesh) -> Mesh:
    """The mesh without its mid-side nodes, which stay behind as unused points."""
    return _divide(mesh, mesh.everything, 1, lambda shape: SHAPES[shape.family])


def _divide(
    mesh: Mesh,
    selection: Selection,
    parts: int,
    child_of: Callable[[Shape], Shape],
    small_sets: Sequence[str] = (),
) -> Mesh:
    """A node is known by its whole-number weights on the old corners, so neighbours share it.

    Node sets do not grow along lines, unless these are edges too; `small_sets` not even then.
    """
    tokens, scale = node_tokens(len(mesh.points)), (2 * parts) ** 3
    old_keys = tokens * np.uint64(scale)
    node_sets = {name: g.nodes for name, g in mesh.groups.items() if g.nodes is not None}
    outside = np.ones((len(mesh.points), len(node_sets)), dtype=bool)
    for column, nodes in enumerate(node_sets.values()):
        outside[nodes, column] = False
    keys, points, strangers, patterns = [old_keys], [mesh.points], [outside], {}
    dimensions = [np.zeros(len(mesh.points), dtype=int)]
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
        dimensions.append(np.full(len(keys[-1]), shape.dimension))
        drawn_on = np.abs(functions) > 1e-9
        strangers.append((drawn_on @ outside[nodes]).reshape(len(keys[-1]), len(node_sets)))

    _, first, which = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    kept = np.union1d(np.arange(len(mesh.points)), first)
    number = np.searchsorted(kept, first)[which]
    offspring = {}
    for name, (start, count, pattern) in patterns.items():
        parents = mesh.cells[name].take(np.repeat(selection[name], len(pattern)))
        nodes = number[start + count * np.arange(len(selection[name]))[:, None, None] + pattern]
        offspring[name] = replace(parents, nodes=nodes.reshape(-1, pattern.shape[1]))
    divided = replace_cells(mesh, selection, offspring, child_of)
    divided = replace(divided, points=np.concatenate(points)[kept])
    members = ~np.concatenate(strangers)[kept]
    groups, made_by = dict(divided.groups), np.concatenate(dimensions)

    def new_nodes(chosen: Bools) -> Bools:
        return (np.bincount(number[chosen], minlength=len(kept)) > 0) & (kept >= len(mesh.points))

    on_lines, on_faces = new_nodes(made_by == 1), new_nodes(made_by > 1)
    for column, name in enumerate(node_sets):
        inside = members[:, column] & ~(on_lines if name in small_sets else on_lines & ~on_faces)
        if _stands_for_its_cells(mesh, mesh.groups[name]):
            inside[divided.nodes_in(groups[name].cells)] = True
        groups[name] = replace(groups[name], nodes=np.flatnonzero(inside))
    return replace(divided, groups=groups)


def replace_cells(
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
