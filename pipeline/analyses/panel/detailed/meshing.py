"""The meshes of the detailed model's parts, each made by gmsh in the part's own axes."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.gmsh.session import gmsh_session
from pipeline.mesh.gmsh.used_nodes import used_nodes

# Elements at a joint, over the size elsewhere; and the distance in mm over which they grow.
FINE_SHARE, _GROWTH_LENGTH = 0.4, 70.0
_QUADRILATERAL, _HEXAHEDRON = 3, 5
_CYLINDER_LAYERS = 2


@dataclass(frozen=True, eq=False)
class Grid:
    """`points` is (*lines, 3) and `cells` (*spaces, corners), which number the points flat."""

    points: Floats
    cells: Ints


def divided(stops: list[float] | Floats, size: float) -> Floats:
    """Lines at the rising `stops`, and evenly between them, at most `size` apart."""
    parts = [
        np.linspace(start, end, int(np.ceil((end - start) / size - 1e-6)) + 1)[1:]
        for start, end in pairwise(stops)
    ]
    return np.concatenate([stops[:1], *parts])


def graded(start: float, end: float, size: float) -> Floats:
    """Lines at most `size` apart, and closer towards both ends."""
    samples = np.linspace(start, end, 401)
    middles = (samples[1:] + samples[:-1]) / 2
    nearness = np.minimum(middles - start, end - middles) / _GROWTH_LENGTH
    spacing = size * np.minimum(1.0, 0.75 * FINE_SHARE + nearness / 1.5)
    counted = np.concatenate([[0.0], np.cumsum(np.diff(samples) / spacing)])
    return np.interp(np.linspace(0, counted[-1], int(np.ceil(counted[-1])) + 1), counted, samples)


def mesh_grid(*lines: Floats) -> Grid:
    """Quadrilaterals between two sets of rising lines, or hexahedra between three."""
    counts = tuple(len(each) for each in lines)
    indices, cells = _swept(counts)
    points = np.zeros((len(indices), 3))
    for axis, each in enumerate(lines):
        points[:, axis] = each[indices[:, axis]]
    return Grid(points.reshape(*counts, 3), cells.reshape(*(count - 1 for count in counts), -1))


@cache
def _swept(counts: tuple[int, ...]) -> tuple[Ints, Ints]:
    """A point swept along each axis in unit steps, with nodes and cells in row order."""
    with gmsh_session() as gmsh:
        swept = [(0, gmsh.model.geo.addPoint(0, 0, 0))]
        for axis, count in enumerate(counts):
            step = (count - 1) * np.eye(3)[axis]
            swept = gmsh.model.geo.extrude(swept, *step, [count - 1], recombine=True)[1:2]
        points, cells = _generated(gmsh, len(counts))
    indices = points.round().astype(int)[:, : len(counts)]
    numbers = np.ravel_multi_index(tuple(indices.T), counts)
    cells = numbers[cells]
    return indices[np.argsort(numbers)], cells[np.argsort(cells.min(axis=1))]


@cache
def unit_cylinder() -> tuple[Floats, Ints]:
    """Hexahedra in a cylinder of unit diameter, from z = 0 to 1."""
    with gmsh_session() as gmsh:
        geometry = gmsh.model.geo
        centre = geometry.addPoint(0, 0, 0)
        directions = [(1, 0), (0, 1), (-1, 0), (0, -1)]
        inner, outer = (
            [geometry.addPoint(radius * x, radius * y, 0) for x, y in directions]
            for radius in (0.28, 0.5)
        )
        spokes = [geometry.addLine(*ends) for ends in zip(inner, outer, strict=True)]
        chords = [geometry.addLine(inner[i - 1], inner[i]) for i in range(4)]
        arcs = [geometry.addCircleArc(outer[i - 1], centre, outer[i]) for i in range(4)]
        for curve in (*spokes, *chords, *arcs):
            geometry.mesh.setTransfiniteCurve(curve, 2 if curve in spokes else 3)
        loops = [chords, *([spokes[i - 1], arcs[i], -spokes[i], -chords[i]] for i in range(4))]
        surfaces = [geometry.addPlaneSurface([geometry.addCurveLoop(loop)]) for loop in loops]
        for surface in surfaces:
            geometry.mesh.setTransfiniteSurface(surface)
            geometry.mesh.setRecombine(2, surface)
        geometry.extrude([(2, each) for each in surfaces], 0, 0, 1, [_CYLINDER_LAYERS], [], True)
        return _generated(gmsh, 3)


def _generated(gmsh: Any, dimension: int) -> tuple[Floats, Ints]:
    """The cells of the highest dimension, and the nodes that they use."""
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.generate(dimension)
    kind = _HEXAHEDRON if dimension == 3 else _QUADRILATERAL
    points, cells = used_nodes(gmsh, gmsh.model.mesh.getElementsByType(kind)[1])
    return points, cells.reshape(-1, 2**dimension)
