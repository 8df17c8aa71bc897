"""Meshing the mid-surfaces of tubes that are cut to fit each other, into triangles."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import SolveError
from pipeline.mesh.gmsh.session import gmsh_session
from pipeline.mesh.gmsh.used_nodes import used_nodes

_TRIANGLE = 2
_TOUCHING = 0.01
# Element sizes, in wall thicknesses, and their growth with the distance from there.
_AT_CORNERS, _AT_STRAIGHT_WELDS, _AT_CURVED_WELDS, _GROWTH = 0.5, 1.3, 0.7, 0.4
_ROUND_A_CIRCLE, _ROUND_A_RECTANGLE = 28, 16
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


@dataclass(frozen=True, eq=False)
class Prism:
    """The space inside a tube's mid-surface, over `span` along `axes[0]` from `centre`.

    `half` is its half size along the two other axes. Its far end is open, and its start is closed
    by a plate unless it runs `through`. A `mitre` is a point and a normal: what lies behind that
    plane is cut off, and two mitred prisms are open to each other.
    """

    centre: Floats
    axes: Floats
    half: Floats
    is_round: bool
    wall: float
    span: tuple[float, float]
    through: bool
    mitre: tuple[Floats, Floats] | None = None

    def at(self, station: float) -> Floats:
        return self.centre + station * self.axes[0]


@dataclass(frozen=True, eq=False)
class WallMesh:
    """Triangles face out of their own tube. `face_of` numbers the smooth pieces of wall.

    Those that are not `exposed` lie inside another tube.
    """

    points: Floats
    triangles: Ints
    tube_of: Ints
    face_of: Ints
    exposed: Bools


def mesh_tubes(prisms: Sequence[Prism], fineness: float = 1.0) -> WallMesh:
    """Each tube is cut to fit those before it. `fineness` divides all element sizes."""
    with gmsh_session() as gmsh:
        gmsh.option.setNumber("Geometry.ToleranceBoolean", _TOUCHING)
        walls, ends = _walls(gmsh, prisms, _fitted_solids(gmsh.model.occ, prisms))
        _set_sizes(gmsh, prisms, walls, ends, fineness)
        gmsh.model.mesh.generate(2)
        tags = [gmsh.model.mesh.getElementsByType(_TRIANGLE, face)[1] for face in walls]
        points, numbers = used_nodes(gmsh, np.concatenate(tags))
    counts = [len(own) // 3 for own in tags]
    if not all(counts):
        raise SolveError("gmsh left a wall without elements.")
    triangles, face_of = numbers.reshape(-1, 3), np.repeat(np.arange(len(walls)), counts)
    tube_of = np.array([tubes[0] for tubes in walls.values()])[face_of]
    exposed = np.array([len(tubes) == 1 for tubes in walls.values()])[face_of]
    corners = points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inside = np.array([prism.at(prism.span[1]) for prism in prisms])[tube_of]
    inward = (normals * (corners.mean(axis=1) - inside)).sum(axis=1) < 0
    triangles[inward] = triangles[inward, ::-1]
    return WallMesh(points, triangles, tube_of, face_of, exposed)


def _box(occ: Any, start: Floats, axes: Floats, half: Floats, length: float) -> tuple[int, int]:
    corners = [occ.addPoint(*corner) for corner in start + (_SQUARE * half) @ axes[1:]]
    sides = [occ.addLine(corners[index - 1], corners[index]) for index in range(4)]
    base = occ.addPlaneSurface([occ.addCurveLoop(sides)])
    return occ.extrude([(2, base)], *(length * axes[0]))[1]


def _solid(occ: Any, prism: Prism) -> tuple[int, int]:
    start, length = prism.at(prism.span[0]), prism.span[1] - prism.span[0]
    if prism.is_round:
        # Extruded, so that the seam lies where `axes` say and meets that of a mitred partner.
        disk = occ.addDisk(*start, *prism.half, zAxis=prism.axes[0], xAxis=prism.axes[1])
        solid = occ.extrude([(2, disk)], *(length * prism.axes[0]))[1]
    else:
        solid = _box(occ, start, prism.axes, prism.half, length)
    if prism.mitre is None:
        return solid
    point, normal = prism.mitre
    axes = np.vstack([-normal, np.linalg.svd(normal[None])[2][1:]])
    return occ.cut([solid], [_box(occ, point, axes, np.full(2, 2 * length), 2 * length)])[0][0]


def _fitted_solids(occ: Any, prisms: Sequence[Prism]) -> dict[int, int]:
    """The tube that each volume belongs to. Volumes that touch share their faces."""
    whole = [_solid(occ, prism) for prism in prisms]
    pieces = []
    for index, prism in enumerate(prisms):
        own = occ.copy([whole[index]])
        if index:
            own = occ.cut(own, occ.copy(whole[:index]))[0]
        if not own:
            raise SolveError("One tube lies wholly inside another.")
        # Scraps that stick out beyond the other tubes are not part of the member.
        stations = [np.dot(occ.getCenterOfMass(*piece), prism.axes[0]) for piece in own]
        kept = {np.argmax(stations), *([np.argmin(stations)] if prism.through else [])}
        pieces += [(index, own[number]) for number in sorted(kept)]
        occ.remove([piece for number, piece in enumerate(own) if number not in kept], True)
    occ.remove(whole, True)
    _, children = occ.fragment([piece for _, piece in pieces], [])
    occ.synchronize()
    return {tag: index for (index, _), own in zip(pieces, children, strict=True) for _, tag in own}


def _walls(
    gmsh: Any, prisms: Sequence[Prism], tube_of: dict[int, int]
) -> tuple[dict[int, list[int]], dict[int, int]]:
    """The tubes beside each face that is a wall, its owner first; and the tube of each open end."""
    walls, ends = {}, {}
    for _, face in gmsh.model.getEntities(2):
        tubes = sorted(tube_of[volume] for volume in gmsh.model.getAdjacencies(2, face)[0])
        if not tubes or sum(prisms[tube].mitre is not None for tube in tubes) == 2:
            continue
        own = prisms[tubes[0]]
        station = (gmsh.model.occ.getCenterOfMass(2, face) - own.centre) @ own.axes[0]
        if np.abs(np.array(own.span[not own.through :]) - station).min() < _TOUCHING:
            ends[face] = tubes[0]
        else:
            walls[face] = tubes
    return walls, ends


def _set_sizes(
    gmsh: Any,
    prisms: Sequence[Prism],
    walls: dict[int, list[int]],
    ends: dict[int, int],
    fineness: float,
) -> None:
    model, field = gmsh.model, gmsh.model.mesh.field
    near: dict[tuple[str, float], set[int]] = defaultdict(set)
    for _, curve in model.getEntities(1):
        faces, tips = model.getAdjacencies(1, curve)
        tubes = [prisms[tube] for tube in {walls[face][0] for face in faces if face in walls}]
        if len(tubes) > 1:
            wall = min(tube.wall for tube in tubes)
            curved = any(tube.is_round for tube in tubes)
            near["CurvesList", wall * (_AT_CURVED_WELDS if curved else _AT_STRAIGHT_WELDS)].add(
                curve
            )
            if not all(tube.is_round for tube in tubes):
                near["PointsList", wall * _AT_CORNERS].update(tips.tolist())
    if not near:
        raise SolveError("The tubes' walls do not meet.")
    sizes = []
    for (kind, size), entities in near.items():
        distance, graded = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, kind, sorted(entities))
        field.setNumber(distance, "Sampling", 100)
        far = 100 * size
        numbers = {"InField": distance, "DistMin": size, "DistMax": size + far / _GROWTH}
        for name, number in (numbers | {"SizeMin": size, "SizeMax": size + far}).items():
            field.setNumber(graded, name, number)
        sizes.append(graded)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", sizes)
    field.setAsBackgroundMesh(least)
    for face, tube in ends.items():
        curves = model.getAdjacencies(2, face)[1]
        lengths = np.array([model.occ.getMass(1, curve) for curve in curves])
        count = fineness * (_ROUND_A_CIRCLE if prisms[tube].is_round else _ROUND_A_RECTANGLE)
        for curve, share in zip(curves, lengths / lengths.sum(), strict=True):
            model.mesh.setTransfiniteCurve(curve, max(2, round(count * share)) + 1)
    for name, number in {
        "MeshSizeFactor": 1 / fineness,
        "MeshSizeFromCurvature": _ROUND_A_CIRCLE,
        "MeshSizeExtendFromBoundary": 0,
        "MeshSizeFromPoints": 0,
        "LcIntegrationPrecision": 1e-3,
    }.items():
        gmsh.option.setNumber(f"Mesh.{name}", number)
