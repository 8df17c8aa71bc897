"""Meshing flat patches whose edges and inner lines have their nodes already."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from types import ModuleType

import numpy as np
from scipy.spatial import KDTree

from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.mesh.gmsh.session import gmsh_session

_TRIANGLE, _QUADRILATERAL = 2, 3


@dataclass(frozen=True, eq=False)
class FlatPatch:
    """`rings` are closed rows of the (n, 2) `points`, the outline first, and `lines` open ones.

    With four `corners` it takes a regular mesh of quadrilaterals, whose nodes its lines must hit.
    Otherwise it takes triangles, none of which crosses a line or one of the (n, 2) `folds`.
    """

    points: Floats
    rings: list[Ints]
    lines: list[Ints]
    corners: Ints
    folds: Ints
    size: float

    @property
    def key(self) -> tuple[bytes, ...]:
        parts = [self.points.round(4) + 0.0, *self.rings, *self.lines, self.corners, self.folds]
        return tuple(part.tobytes() for part in parts)


def mesh_patches(patches: Sequence[FlatPatch]) -> list[tuple[Floats, Ints]]:
    """Each patch's points, its own coming first, and its anticlockwise cells."""
    distinct = {patch.key: patch for patch in patches}
    if not distinct:
        return []
    with gmsh_session() as gmsh:
        meshes = {key: _mesh(gmsh, patch) for key, patch in distinct.items()}
    return [meshes[patch.key] for patch in patches]


def _mesh(gmsh: ModuleType, patch: FlatPatch) -> tuple[Floats, Ints]:
    gmsh.clear()
    geometry, is_regular = gmsh.model.geo, len(patch.corners) > 0
    inner = [] if is_regular else patch.lines
    for node in np.unique(np.concatenate([*patch.rings, *inner])).tolist():
        geometry.addPoint(*patch.points[node], 0.0, tag=node + 1)
    drawn: set[frozenset[int]] = set()

    def draw(pairs: list[tuple[int, int]], is_whole: bool = True) -> list[int]:
        new = [pair for pair in pairs if frozenset(pair) not in drawn]
        drawn.update(map(frozenset, new))
        curves = [geometry.addLine(first + 1, second + 1) for first, second in new]
        for curve in curves if is_whole else ():
            geometry.mesh.setTransfiniteCurve(curve, 2)
        return curves

    loops = [geometry.addCurveLoop(draw(list(pairwise(ring.tolist())))) for ring in patch.rings]
    surface = geometry.addPlaneSurface(loops)
    embedded = [curve for line in inner for curve in draw(list(pairwise(line.tolist())))]
    embedded += draw(patch.folds.tolist(), is_whole=False)
    if is_regular:
        geometry.mesh.setTransfiniteSurface(surface, cornerTags=(patch.corners + 1).tolist())
        geometry.mesh.setRecombine(2, surface)
    geometry.synchronize()
    if embedded:
        gmsh.model.mesh.embed(1, embedded, 2, surface)
    gmsh.option.setNumber("Mesh.MeshSizeMax", patch.size)
    gmsh.option.setNumber("Mesh.Smoothing", 0 if is_regular else 3)
    gmsh.model.mesh.generate(2)

    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    found = coordinates.reshape(-1, 3)[:, :2]
    own = KDTree(found).query(patch.points)[1]
    order = np.concatenate([own, np.setdiff1d(np.arange(len(found)), own)])
    number = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    number[tags[order]] = np.arange(len(order))
    kind, corners = (_QUADRILATERAL, 4) if is_regular else (_TRIANGLE, 3)
    cells = number[gmsh.model.mesh.getElementsByType(kind)[1]].reshape(-1, corners)
    if len(order) != len(found) or len(np.unique(cells)) != len(found):
        raise SolveError("gmsh could not mesh a panel. Look for lines that nearly touch.")
    points = np.vstack([patch.points, found[order[len(own) :]]])
    (x1, y1), (x2, y2) = points[cells[0, 1:3]] - points[cells[0, 0]]
    return points, cells if x1 * y2 > x2 * y1 else cells[:, ::-1]
