"""What can be seen of a mesh: its outer faces, its beams with their sections, and its screws."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.mesh.shapes import SHAPES, Shape
from pipeline.results import SECTION_ARRAYS, FieldSet

_BOX = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
_TURNS = np.arange(12) * np.pi / 6
_CIRCLE = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) / 2


@dataclass(frozen=True)
class Surface:
    """Each of `points` follows the mesh's node in `nodes`.

    `shapes` maps a number of corners (1 a dot, 2 a line, 3 or 4 a polygon) to the shapes' corners
    and the cell that each belongs to. `edges` (n, 2) are the outlines of the elements.
    """

    points: Floats
    nodes: Ints
    shapes: dict[int, tuple[Ints, Ints]]
    edges: Ints


def surface_of(fields: FieldSet, kept: Bools | None = None) -> Surface:
    """Of all cells, or of those that are `kept`."""
    points, nodes = [np.asarray(fields.points, dtype=float)], [np.arange(len(fields.points))]
    parts: list[tuple[Ints, Ints]] = []
    edges = [np.zeros((0, 2), dtype=int)]
    for cell_type, (cells, owners) in _by_type(fields, kept).items():
        shape = SHAPES[cell_type]
        if shape.family == "line":
            solid = np.zeros(len(cells), dtype=bool)
            for prism, chosen in _sections(fields, owners):
                solid |= chosen
                ends, own, count = cells[chosen, :2], owners[chosen], len(prism.outline)
                across = np.stack([fields.cell_data[name][own] for name in SECTION_ARRAYS[:2]], 1)
                offsets = prism.outline @ across
                first = sum(map(len, nodes))
                points.append((points[0][ends][:, :, None] + offsets[:, None]).reshape(-1, 3))
                nodes.append(np.repeat(ends, count))
                rings = first + np.arange(len(nodes[-1])).reshape(-1, 2, count)
                parts.append(_pieces(rings.reshape(-1, 2 * count), own, prism.walls))
                rows, sides = np.nonzero(_is_last(ends, across))
                parts.append(_pieces(rings[rows, sides], own[rows], prism.cap))
            parts.append((cells[~solid, :2], owners[~solid]))
        elif shape.family == "vertex":
            parts.append((cells, owners))
        else:
            faces, owners, corners = _outer_rings(shape, cells, owners)
            edges.append(np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2))
            parts += [_pieces(faces, owners, cut) for cut in _cuts(corners, faces.shape[1])]

    used = np.unique(np.concatenate([edges[0].ravel(), *(part.ravel() for part, _ in parts)]))
    shapes: dict[int, tuple[Ints, Ints]] = {}
    for count in sorted({corners.shape[1] for corners, _ in parts if len(corners)}):
        alike = [part for part in parts if part[0].shape[1] == count]
        joined, cells_of = (np.concatenate(arrays) for arrays in zip(*alike, strict=True))
        shapes[count] = np.searchsorted(used, joined), cells_of
    outlines = np.searchsorted(used, np.unique(np.sort(np.vstack(edges)), axis=0))
    return Surface(np.vstack(points)[used], np.concatenate(nodes)[used], shapes, outlines)


def _by_type(fields: FieldSet, kept: Bools | None) -> dict[str, tuple[Ints, Ints]]:
    blocks: dict[str, list[tuple[Ints, Ints]]] = defaultdict(list)
    first = 0
    for cell_type, cells in fields.cells:
        owners = first + np.arange(len(cells))
        first += len(cells)
        chosen = slice(None) if kept is None else kept[owners]
        blocks[cell_type].append((np.asarray(cells, dtype=int)[chosen], owners[chosen]))
    return {
        cell_type: (np.vstack([c for c, _ in parts]), np.concatenate([o for _, o in parts]))
        for cell_type, parts in blocks.items()
    }


@dataclass(frozen=True)
class _Prism:
    """Its points run round one end, and then round the other. `cap` closes the first end."""

    outline: Floats
    walls: list[list[int]]
    cap: list[list[int]]


def _sections(fields: FieldSet, owners: Ints) -> list[tuple[_Prism, Bools]]:
    if SECTION_ARRAYS[2] not in fields.cell_data:
        return []
    numbers = fields.cell_data[SECTION_ARRAYS[2]][owners]
    outlines = fields.labels.get(SECTION_ARRAYS[2], ())
    return [
        (
            _any_prism(outlines[number])
            if 2 <= number < len(outlines)
            else _convex_prism(_CIRCLE if number == 1 else _BOX),
            numbers == number,
        )
        for number in np.unique(numbers[np.isfinite(numbers)]).astype(int)
    ]


def _walls(sides: list[int]) -> list[list[int]]:
    """For rings with these numbers of sides."""
    total, starts = sum(sides), np.cumsum([0, *sides[:-1]]).tolist()
    pairs = [(a + i, a + (i + 1) % n) for a, n in zip(starts, sides, strict=True) for i in range(n)]
    return [[first, second, total + second, total + first] for first, second in pairs]


def _convex_prism(outline: Floats) -> _Prism:
    sides = len(outline)
    cap = [[i, i + 1, sides - 2 - i, sides - 1 - i] for i in range(sides // 2 - 1)]
    return _Prism(outline, _walls([sides]), cap)


def _any_prism(well_known_text: str) -> _Prism:
    import shapely

    polygon = shapely.from_wkt(well_known_text)
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygon)]
    outline = np.vstack(rings)
    triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
    corners = np.abs(triangles[:, None] - outline).sum(axis=-1).argmin(axis=1).reshape(-1, 4)
    return _Prism(outline, _walls([len(ring) for ring in rings]), corners[:, :3].tolist())


def _is_last(ends: Ints, across: Floats) -> Bools:
    """(beams, 2): whether no like beam carries on from each end, and so hides it."""
    keys = np.column_stack([ends.ravel(), np.repeat(across.reshape(-1, 6).round(3), 2, axis=0)])
    _, which, counts = np.unique(keys + 0.0, axis=0, return_inverse=True, return_counts=True)
    return (counts[which] == 1).reshape(-1, 2)


def _outer_rings(shape: Shape, cells: Ints, owners: Ints) -> tuple[Ints, Ints, int]:
    """The nodes round each outer face, mid-side nodes included, its cell and its corner count."""
    is_solid = len(shape.corners[0]) == 3
    faces = shape.facets if is_solid else (tuple(range(len(shape.corners))),)
    count, middles = len(faces[0]), {}
    if cells.shape[1] > len(shape.corners):
        middles = {frozenset(edge): len(shape.corners) + i for i, edge in enumerate(shape.edges)}
    table = [
        [
            node
            for corner, following in zip(face, (*face[1:], face[0]), strict=True)
            for node in (
                (corner, middles[frozenset((corner, following))]) if middles else (corner,)
            )
        ]
        for face in faces
    ]
    rings, owners = _pieces(cells, owners, table)
    if is_solid:
        corners = np.sort(rings[:, :: 2 if middles else 1])
        order = np.lexsort(corners.T)
        repeats = (np.diff(corners[order], axis=0) == 0).all(axis=1)
        outer = order[~(np.append(repeats, False) | np.append(False, repeats))[: len(order)]]
        rings, owners = rings[outer], owners[outer]
    return rings, owners, count


def _cuts(corners: int, nodes: int) -> list[list[list[int]]]:
    """A quadratic face is drawn as a triangle at each corner, and the polygon between them."""
    if nodes == corners:
        return [[list(range(corners))]]
    tips = [[(corner - 1) % nodes, corner, corner + 1] for corner in range(0, nodes, 2)]
    return [tips, [list(range(1, nodes, 2))]]


def _pieces(cells: Ints, owners: Ints, table: list[list[int]]) -> tuple[Ints, Ints]:
    return cells[:, table].reshape(-1, len(table[0])), np.repeat(owners, len(table))
