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

_SMOOTH = np.cos(np.radians(20))
# In mm: how far a shell's corner may lie off the frame's line, and beside a junction.
_REACH, _INSET = 250.0, 60.0


@dataclass(frozen=True, eq=False)
class Sheet:
    """`corners` lie on the frame; None if the shell's do not. `normal` is its mean."""

    part: Part
    cells: list[Cell]
    corners: Floats | None
    holes: list[Floats]
    normal: Floats
    area: float


def sheets_of(
    stated: Stated, part: Part, frame: Frame, junctions: Floats, beams: Ints
) -> Iterator[Sheet]:
    """`beams` are the ends of the beam elements."""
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
        corners = (
            _on_frame(_corners(loops[0], _SMOOTH), normal, frame, junctions) if loops else None
        )
        holes = [_corners(loop, 1 - 1e-6).round(2) for loop in loops[1:]]
        area = float(np.linalg.norm(vectors[members], axis=1).sum())
        yield Sheet(part, [cells[index] for index in members], corners, holes, normal, area)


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


def _corners(ring: Floats, cosine: float) -> Floats:
    ahead = unit(np.roll(ring, -1, axis=0) - ring)
    return ring[(ahead * np.roll(ahead, 1, axis=0)).sum(axis=1) < cosine]


def _on_frame(corners: Floats, normal: Floats, frame: Frame, junctions: Floats) -> Floats | None:
    found = []
    for corner in corners:
        gaps = junctions - corner
        is_beneath = np.linalg.norm(np.cross(gaps, normal), axis=1) <= _INSET + 0.5 * np.abs(
            gaps @ normal
        )
        distances = np.where(is_beneath, np.linalg.norm(gaps, axis=1), np.inf)
        is_near = distances.min(initial=np.inf) <= _REACH
        found.append(junctions[distances.argmin()] if is_near else frame.nearest(corner, 0.0))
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
