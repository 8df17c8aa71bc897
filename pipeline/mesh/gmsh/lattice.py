"""Meshing straight segments into lines, and four-sided patches between them into quadrilaterals."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.gmsh.session import gmsh_session

Segment = tuple[int, int]

_LINE, _QUADRILATERAL = 1, 3


@dataclass(frozen=True)
class LatticeMesh:
    """The first nodes are the stations. `paths` lists each path's nodes in order."""

    points: Floats
    paths: list[Ints]
    patch_sides: list[list[Ints]]
    patch_cells: list[Ints]


def mesh_lattice(
    stations: Floats, paths: Sequence[Ints], patches: Sequence[Sequence[Ints]], size: float
) -> LatticeMesh:
    """A path is a row of stations. A patch is four paths: bottom, top, left and right.

    Opposite sides of a patch run the same way and have equally many segments.
    """
    divisions = _divisions(stations, paths, patches, size)
    with gmsh_session() as gmsh:
        geometry = gmsh.model.geo
        for number, station in enumerate(stations):
            geometry.addPoint(*station, tag=number + 1)
        curves = {}
        for (first, second), count in divisions.items():
            curves[first, second] = geometry.addLine(first + 1, second + 1)
            curves[second, first] = -curves[first, second]
            geometry.mesh.setTransfiniteCurve(curves[first, second], count + 1)
        surfaces = []
        for bottom, top, left, right in patches:
            sides = (bottom, right, top[::-1], left[::-1])
            loop = [curves[pair] for side in sides for pair in pairwise(side.tolist())]
            surfaces.append(geometry.addPlaneSurface([geometry.addCurveLoop(loop)]))
            corners = [int(side[0]) + 1 for side in sides]
            geometry.mesh.setTransfiniteSurface(surfaces[-1], cornerTags=corners)
            geometry.mesh.setRecombine(2, surfaces[-1])
        geometry.synchronize()
        gmsh.option.setNumber("Mesh.Smoothing", 0)
        gmsh.model.mesh.generate(2)

        # gmsh lists nodes by entity, so the stations come first and in order.
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        node_of = np.zeros(int(tags.max()) + 1, dtype=np.int64)
        node_of[tags] = np.arange(len(tags))

        def cells(kind: int, entity: int, corners: int) -> Ints:
            return node_of[gmsh.model.mesh.getElementsByType(kind, entity)[1]].reshape(-1, corners)

        along: dict[Segment, Ints] = {}
        for first, second in divisions:
            along[first, second] = np.append(cells(_LINE, curves[first, second], 2)[:, 0], second)
            along[second, first] = along[first, second][::-1]
        patch_cells = [cells(_QUADRILATERAL, surface, 4) for surface in surfaces]

    def nodes_on(path: Ints) -> Ints:
        return np.concatenate([path[:1], *(along[pair][1:] for pair in pairwise(path.tolist()))])

    return LatticeMesh(
        coordinates.reshape(-1, 3),
        [nodes_on(path) for path in paths],
        [[nodes_on(side) for side in patch] for patch in patches],
        patch_cells,
    )


def _segments(path: Ints) -> list[Segment]:
    return [(min(pair), max(pair)) for pair in pairwise(path.tolist())]


def _divisions(
    stations: Floats, paths: Sequence[Ints], patches: Sequence[Sequence[Ints]], size: float
) -> dict[Segment, int]:
    divisions = {
        (a, b): max(1, int(np.ceil(np.linalg.norm(stations[a] - stations[b]) / size - 1e-6)))
        for path in paths
        for a, b in _segments(path)
    }
    facing = [
        pair
        for bottom, top, left, right in patches
        for one, other in ((bottom, top), (left, right))
        for pair in zip(_segments(one), _segments(other), strict=True)
    ]
    # Rounding can set facing segments one division apart.
    while unequal := [pair for pair in facing if divisions[pair[0]] != divisions[pair[1]]]:
        for one, other in unequal:
            divisions[one] = divisions[other] = max(divisions[one], divisions[other])
    return divisions
