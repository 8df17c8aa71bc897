"""Frames of rectangular tubes along the axes: as beams with junctions, and whole in CalculiX.

The CalculiX model has quadratic shells or bricks on a rectangular grid. It shares no code with the
product's junctions.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise, permutations

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from pipeline.analyses.cross_sections import beam_section
from pipeline.analyses.junction.hot_spots import Surface, find_toes
from pipeline.analyses.junction.junction import Junctions
from pipeline.analyses.junction.prisms import prisms_of
from pipeline.analyses.junction.springs import STIFFENING, join_ends, ways_of_giving
from pipeline.analyses.junction.standard import tubes_described
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from pipeline.fem.voigt import stress_tensor
from pipeline.mesh.gmsh.tubes import mesh_tubes
from tests.support.junctions import POISSON, YOUNG, arm, tube
from tests.support.references.calculix import displacements, solve_deck

ELEMENT = 60.0


@dataclass(frozen=True)
class Member:
    """`sizes` are along x, y and z, with 0 along itself. Earlier members run through later ones."""

    start: tuple
    end: tuple
    sizes: tuple
    wall: float

    @property
    def axis(self):
        return self.sizes.index(0)

    @property
    def up(self):
        return np.eye(3)[(self.axis + 2) % 3]

    @property
    def shape(self):
        return tube(self.sizes[(self.axis + 2) % 3], self.sizes[(self.axis + 1) % 3], self.wall)

    def holds(self, point):
        return np.array_equal(np.clip(point, self.start, self.end), point)


@dataclass(frozen=True)
class TubeFrame:
    """Clamped at the tube ends `held`. Each of `loads` is a tube end and six forces there."""

    members: list
    held: list
    loads: list


def solve_as_beams(frame, flexible=True):
    """Each load's work, and each junction with its (loads, toes) hot-spot stresses, by place."""
    points, constraints, meeting, blocks = [], Constraints(), defaultdict(list), []

    def add(places):
        points.extend(places)
        return np.arange(len(points) - len(places), len(points))

    stations = {end for member in frame.members for end in (member.start, member.end)}
    crossings = {tuple(np.clip(a.start, b.start, b.end)) for a, b in permutations(frame.members, 2)}
    stations |= {p for p in crossings if sum(member.holds(p) for member in frame.members) > 1}
    node_at = dict(zip(sorted(stations), add(sorted(stations)), strict=True))
    spans = []
    for rank, member in enumerate(frame.members):
        for start, end in pairwise(sorted(filter(member.holds, stations))):
            along = np.eye(3)[member.axis]
            path = add([start, start + ELEMENT * along, end - ELEMENT * along, end])
            for side, (point, sign) in enumerate(((start, 1), (end, -1))):
                own = arm(member.shape, sign * along, member.up, precedence=-rank)
                meeting[point].append((own, path[-side], 3 * len(spans) + 2 * side, side))
            spans.append((member, path))
    library, found, factors = Junctions(), {}, np.ones(3 * len(spans))
    for point, own in meeting.items():
        arms, ends = [each[0] for each in own], np.array([each[1] for each in own])
        if flexible and (junction := library.of(arms)):
            found[point], factors[[each[2] for each in own]] = junction, STIFFENING
            ways = ways_of_giving(arms, junction.flexibility, [ELEMENT] * len(arms))
            copy = lambda nodes: add([points[node] for node in nodes])  # noqa: E731
            axes, offsets = np.array([each.axes for each in arms]), np.zeros((len(arms), 3))
            blocks.append(join_ends(constraints, node_at[point], ends, axes, offsets, ways, copy))
        else:
            constraints.tie(ends, np.full(len(ends), node_at[point]))
    points, shear = np.array(points, dtype=float), YOUNG / (2 + 2 * POISSON)
    elements = [(member, np.array([pair])) for member, path in spans for pair in pairwise(path)]
    beams = [
        Beams(points, cells, beam_section(m.shape, POISSON), k * YOUNG, k * shear, m.up)
        for (m, cells), k in zip(elements, factors, strict=True)
    ]
    constraints.hold("held", [node_at[point] for point in frame.held], range(6))
    loads = np.zeros((len(frame.loads), len(points), 6))
    for load, (point, forces) in zip(loads, frame.loads, strict=True):
        load[node_at[point]] = forces
    moved = LinearStatic(Structure(points, beams + blocks, constraints)).solve(loads).displacements
    hot_spots = {}
    for point, junction in found.items():
        forces = [
            beams[element].section_forces(moved)[:, 0, side] * ([1, 1, -1] * 2 if side else 1)
            for _, _, element, side in meeting[point]
        ]
        hot_spots[point] = junction, junction.hot_spot_stresses(np.hstack(forces))[0]
    return (loads * moved).sum(axis=(1, 2)), hot_spots


def _boxes(frame, inset):
    """Each member's least and greatest corner, `inset` wall thicknesses inside its outside."""
    boxes = []
    for index, member in enumerate(frame.members):
        box = np.array([member.start, member.end], dtype=float)
        half = (np.array(member.sizes) / 2 - inset * member.wall).clip(min=0)
        for side, sign in enumerate((-1, 1)):
            end = (member.start, member.end)[side]
            others = [other for other in frame.members if other is not member and other.holds(end)]
            if others and frame.members.index(others[0]) > index:
                # It runs through at a corner, and is capped flush with the other's far wall.
                reach = max(other.sizes[member.axis] / 2 - inset * other.wall for other in others)
                box[side, member.axis] += sign * reach
            box[side] += sign * half
        boxes.append(box)
    return np.array(boxes)


def _grid(planes, finest, largest):
    """Lines through the `planes`, whose spacing grows from `finest` to `largest`."""
    lines = [planes[0]]
    for low, high in pairwise(planes):
        x = np.linspace(low, high, 400)
        density = 1 / np.minimum(finest + 0.7 * np.minimum(x - low, high - x), largest)
        counted = np.concatenate([[0], np.cumsum(density[1:] + density[:-1])]) * (x[1] - x[0]) / 2
        lines.extend(
            np.interp(np.linspace(0, counted[-1], int(np.ceil(counted[-1])) + 1), counted, x)[1:]
        )
    return np.array(lines)


def _first_box(boxes, centres):
    inside = ((centres > boxes[:, None, 0]) & (centres < boxes[:, None, 1])).all(axis=2)
    return np.where(inside.any(axis=0), inside.argmax(axis=0), len(boxes))


_RING = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
_BRICK = [(*_RING[k], z) for k0 in (0, 4) for z in (0, 2) for k in range(k0, k0 + 4)]
_BRICK += [(*corner, 1) for corner in _RING[:4]]


def _mesh(frame, solid, finest, largest):
    """Points, and each element's nodes and member."""
    boxes = [_boxes(frame, inset) for inset in ((0, 1) if solid else (0.5,))]
    planes = np.concatenate(boxes).reshape(-1, 3).T
    lines = [_grid(np.unique(own), finest, largest) for own in planes]
    lines = [np.concatenate([[own[0] - 1], own, [own[-1] + 1]]) for own in lines]
    fine = [np.interp(np.arange(2 * len(own) - 1) / 2, range(len(own)), own) for own in lines]
    centres = np.stack(np.meshgrid(*(own[1::2] for own in fine), indexing="ij"), axis=-1)
    owner = _first_box(boxes[0], centres.reshape(-1, 3)).reshape(centres.shape[:3])
    cells, members, count = [], [], len(frame.members)
    if solid:
        for index, hollow in enumerate(boxes[1]):
            walls = (owner == index) & ~((centres > hollow[0]) & (centres < hollow[1])).all(axis=3)
            cells.append(2 * np.argwhere(walls)[:, None] + _BRICK)
            members.append(np.full(walls.sum(), index))
    for axis in range(0 if solid else 3):
        ahead = np.roll(owner, -1, axis)
        where = np.argwhere(owner != ahead)
        own = np.minimum(owner, ahead)[tuple(where.T)]
        shifts = np.roll([(2, *pair) for pair in _RING], axis, axis=1)
        stations = fine[axis][2 * where[:, axis] + 2]
        is_end = np.zeros(len(own), dtype=bool)
        for point in [*frame.held, *(point for point, _ in frame.loads)]:
            (index,) = (i for i in range(count) if frame.members[i].holds(point))
            is_end |= (
                (own == index) & (stations == point[axis]) & (frame.members[index].axis == axis)
            )
        cells.append(2 * where[~is_end, None] + shifts)
        members.append(own[~is_end])
    cells = np.vstack(cells)
    used, numbers = np.unique(cells.reshape(-1, 3), axis=0, return_inverse=True)
    points = np.column_stack([fine[axis][used[:, axis]] for axis in range(3)])
    return points, numbers.reshape(len(cells), -1), np.concatenate(members)


def _end_shares(frame, points, cells, members, point):
    """Each node's share of a uniform traction on the tube's end at `point`."""
    (index,) = (i for i, member in enumerate(frame.members) if member.holds(point))
    axis, shares = frame.members[index].axis, np.zeros(len(points))
    on_end = np.isclose(points[:, axis], point[axis])
    for cell in cells[(members == index) & on_end[cells].any(axis=1)]:
        nodes = cell[on_end[cell]]
        spans = np.ptp(points[nodes], axis=0)
        rule = [1 / 6, 1 / 6, 2 / 3] if len(nodes) == 3 else [-1 / 12] * 4 + [1 / 3] * 4
        shares[nodes] += spans[spans > 0].prod() * np.array(rule)
    return shares / shares.sum()


def solve_in_calculix(frame, folder, solid=False, finest=4.0, largest=80.0):
    """Each load's work, and the points and (loads, points, 6) stresses of the bricks' nodes.

    CalculiX turns shells into bricks too.
    """
    points, cells, members = _mesh(frame, solid, finest, largest)
    deck = [
        "*NODE, NSET=NALL",
        *(f"{n},{x:.6f},{y:.6f},{z:.6f}" for n, (x, y, z) in enumerate(points, 1)),
    ]
    deck += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{YOUNG},{POISSON}"]
    for index, member in enumerate(frame.members):
        deck.append(f"*ELEMENT, TYPE={'C3D20R' if solid else 'S8R'}, ELSET=M{index}")
        for number in np.flatnonzero(members == index):
            words = [str(value + 1) for value in (number, *cells[number])]
            deck.append(
                ",\n".join(",".join(words[at : at + 12]) for at in range(0, len(words), 12))
            )
        deck.append(f"*{'SOLID' if solid else 'SHELL'} SECTION, ELSET=M{index}, MATERIAL=STEEL")
        deck += [] if solid else [str(member.wall)]
    deck.append("*BOUNDARY")
    for point in frame.held:
        held = np.flatnonzero(_end_shares(frame, points, cells, members, point))
        deck += [f"{node + 1},1,3" for node in held]
    nodal = []
    for point, forces in frame.loads:
        shares, arms = _end_shares(frame, points, cells, members, point), points - point
        spread = (shares[:, None] * arms).T @ arms
        turn = np.linalg.solve(np.trace(spread) * np.eye(3) - spread, forces[3:])
        nodal.append(shares[:, None] * (forces[:3] + np.cross(turn, arms)))
        deck += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        deck += [f"{n + 1},{c + 1},{nodal[-1][n, c]:.9e}" for n, c in np.argwhere(nodal[-1])]
        deck += ["*NODE PRINT, NSET=NALL", "U", "*EL FILE, OUTPUT=3D", "S, NOE", "*END STEP"]
    moved = displacements(solve_deck("\n".join(deck) + "\n", folder))
    return (np.array(nodal) * moved).sum(axis=(1, 2)), *_read_stresses(folder / "deck.frd")


def _read_stresses(file):
    def table(text):
        rows = [line[13:] for line in text.splitlines() if line.startswith(" -1")]
        return np.array([re.findall(".{12}", row) for row in rows], dtype=float)

    blocks = file.read_text().split("\n -3")
    return table(blocks[0]), np.array([table(b) for b in blocks if " -4  STRESS" in b])


def hot_spots_in_calculix(junction, point, nodes, stresses):
    """(loads, toes), read on the bricks' outside at 0.5 and 1.5 walls from the same toes."""
    tubes, turn = tubes_described(junction.standard.description), junction.standard.turn
    mesh, walls = mesh_tubes(prisms_of(tubes)), np.array([own.wall for own in tubes])
    toes = find_toes(mesh, Surface.of(mesh), walls)
    across, wall = toes.across @ turn, walls[toes.tubes[:, :1]]
    outside = point + (toes.points + wall / 2 * np.cross(toes.across, toes.along)) @ turn
    facing = np.abs(np.cross(toes.across, toes.along) @ turn).argmax(axis=1)
    levels = outside[np.arange(len(facing)), facing].round(2)
    found = np.zeros((len(stresses), len(facing)))
    for axis, level in set(zip(facing, levels, strict=True)):
        own, flat = (facing == axis) & (levels == level), np.arange(3) != axis
        near = (np.abs(nodes[:, axis] - level) < 0.02) & (np.abs(nodes - point).max(axis=1) < 150)
        surface = LinearNDInterpolator(nodes[near][:, flat], stresses[:, near].swapaxes(0, 1))
        first, second = (surface((outside + k * wall * across)[own][:, flat]) for k in (0.5, 1.5))
        tensors = stress_tensor(1.5 * first - 0.5 * second)
        found[:, own] = np.einsum("si,slij,sj->ls", across[own], tensors, across[own])
    return found
