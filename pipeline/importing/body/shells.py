"""A deck's shells as panels: each smooth sheet, cut where beams share its edges."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.importing.body.junctions import Frame
from pipeline.importing.stated import Keys, Part, Stated
from pipeline.mesh.decks.numbered import Cell
from pipeline.mesh.decks.systems import unit
from pipeline.mesh.quality import normals
from pipeline.mesh.shapes import SHAPES

_SMOOTH, _STRAIGHT = np.cos(np.radians([20, 1]))
# In mm: how far a shell's corner may lie off the frame's line, and beside a junction.
_REACH, _INSET = 250.0, 60.0


@dataclass(frozen=True, eq=False)
class Sheet:
    """`corners` lie on the frame; None if the shell's do not. `normal` is its mean.

    `lift` is how far it lies off the frame along that. `carried` is the kg of the point masses on
    it, and that times their height.
    """

    part: Part
    cells: list[Cell]
    corners: Floats | None
    holes: list[Floats]
    normal: Floats
    area: float
    lift: float
    carried: Floats
    inner_nodes: set[int]


def sheets_of(
    stated: Stated,
    part: Part,
    frame: Frame,
    junctions: Floats,
    beams: Ints,
    masses: dict[int, Floats],
) -> Iterator[Sheet]:
    """`beams` are the beam elements' ends. Each sheet takes its own out of the `masses`."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    mesh, cells, rings, areas = stated.mesh, [], [], []
    for name, rows in part.cells.items():
        nodes = mesh.cells[name].nodes[rows, : len(SHAPES[name].corners)]
        cells += [(name, row) for row in rows.tolist()]
        rings += nodes.tolist()
        areas.append(normals(SHAPES[name], mesh.points[nodes]) / 2)
    vectors, sides = np.vstack(areas), defaultdict(list)
    for index, ring in enumerate(rings):
        for pair in zip(ring, [*ring[1:], ring[0]], strict=True):
            sides[frozenset(pair)].append(index)
    cut, facing = set(map(frozenset, beams.tolist())), unit(vectors)
    pairs = np.reshape(
        [own for side, own in sides.items() if len(own) == 2 and side not in cut], (-1, 2)
    ).astype(int)
    pairs = pairs[np.abs((facing[pairs[:, 0]] * facing[pairs[:, 1]]).sum(axis=1)) > _SMOOTH]
    count, sheet_of = connected_components(
        coo_array((np.ones(len(pairs)), pairs.T), (len(cells),) * 2)
    )
    rims: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    for side, own in sides.items():
        for sheet in sheet_of[own]:
            rims[sheet] += [tuple(side)] if (sheet_of[own] == sheet).sum() == 1 else []
    for sheet in range(count):
        members = np.flatnonzero(sheet_of == sheet)
        normal = unit(vectors[members].sum(axis=0))
        loops = sorted(
            (mesh.points[loop] for loop in _loops(rims[sheet])),
            key=lambda p: -np.ptp(p, axis=0).sum(),
        )
        outline = _outline(loops[0], normal, frame) if loops else np.zeros((0, 3))
        corners = _on_frame(outline, normal, frame, junctions)
        lift = 0.0 if corners is None else float((outline - corners).mean(axis=0) @ normal)
        holes = [_hole(loop - lift * normal, normal, corners) for loop in loops[1:]]
        area = float(np.linalg.norm(vectors[members], axis=1).sum())
        carried = sum(
            (masses.pop(n) for i in members for n in rings[i] if n in masses), np.zeros(2)
        )
        inner = {node for index in members for node in rings[index]}.difference(*rims[sheet])
        yield Sheet(
            part,
            [cells[index] for index in members],
            corners,
            holes,
            normal,
            area,
            lift,
            carried,
            inner,
        )


def _loops(sides: list[tuple[int, ...]]) -> Iterator[list[int]]:
    following = defaultdict(list)
    for one, other in sides:
        following[one].append(other)
        following[other].append(one)
    for start, rest in following.items():
        loop = [start]
        while following[loop[-1]] and (rest or len(loop) > 1):
            loop.append(following[loop[-1]].pop())
            following[loop[-1]].remove(loop[-2])
            if loop[-1] == start:
                yield loop[:-1]
                break


def _cosines(ring: Floats) -> Floats:
    ahead = unit(np.roll(ring, -1, axis=0) - ring)
    return (ahead * np.roll(ahead, 1, axis=0)).sum(axis=1)


def _outline(ring: Floats, normal: Floats, frame: Frame) -> Floats:
    """Its sharp corners, and the slight ones at which straight members meet."""
    cosines = _cosines(ring)
    is_corner = cosines < _SMOOTH
    for index in np.flatnonzero(~is_corner & (cosines < _STRAIGHT)):
        is_corner[index] = _beneath(ring[index], normal, frame.kinks) is not None
    return ring[is_corner]


def _hole(ring: Floats, normal: Floats, corners: Floats | None) -> Floats:
    """A body takes a cut-out only if it lies level with its panel."""
    points, axis = ring[_cosines(ring) < _STRAIGHT].round(1), np.abs(normal).argmax()
    if corners is not None:
        points[:, axis] = points[:, axis].clip(corners[:, axis].min(), corners[:, axis].max())
    return points


def _beneath(corner: Floats, normal: Floats, points: Floats) -> Floats | None:
    """The nearest of the points that a shell's corner may stand for."""
    gaps = points - corner
    is_beneath = (
        np.linalg.norm(np.cross(gaps, normal), axis=1) <= _INSET + np.abs(gaps @ normal) / 2
    )
    distances = np.where(is_beneath, np.linalg.norm(gaps, axis=1), np.inf)
    return points[distances.argmin()] if distances.min(initial=np.inf) <= _REACH else None


def _on_frame(corners: Floats, normal: Floats, frame: Frame, junctions: Floats) -> Floats | None:
    found = []
    for corner in corners:
        junction = _beneath(corner, normal, junctions)
        found.append(frame.nearest(corner, 0.0) if junction is None else junction)
    points = np.reshape(found, (-1, 3))
    is_whole = len(np.unique(points, axis=0)) == len(points) >= 3
    return points if is_whole and np.linalg.norm(points - corners, axis=1).max() <= _REACH else None


def layup(stated: Stated, part: Part, faces_out: bool) -> Keys:
    """A sandwich if one inner ply is thicker than the others together, or else a sheet."""
    plies = part.keys.get("plies") or [{key: part.keys[key] for key in ("material", "thickness")}]
    plies = (
        plies[::-1]
        if faces_out
        else [p | ({"angle": -p["angle"]} if "angle" in p else {}) for p in plies]
    )
    if any("orthotropic" in stated.materials[ply["material"]] for ply in plies):
        stated.notes.append(
            "A panel's ply angles count from x, or else from its first axis, and the deck's from "
            "each element's own direction. Check them."
        )

    def laminate(some: list[Keys]) -> Keys:
        return some[0] if len(some) == 1 else {"plies": some}

    thicknesses = [ply["thickness"] for ply in plies]
    core = int(np.argmax(thicknesses))
    if not 0 < core < len(plies) - 1 or thicknesses[core] <= sum(thicknesses) / 2:
        return {"sheet": laminate(plies)}
    keys = {"faces": laminate(plies[:core]), "core": plies[core]}
    return keys | (
        {} if plies[:core] == plies[:core:-1] else {"inner_face": laminate(plies[core + 1 :])}
    )
