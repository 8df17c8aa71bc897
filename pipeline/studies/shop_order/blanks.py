"""The blank of a panel: cut so that it carries every bond that the verdict counted.

The model's outline runs along the members' lines. A bond that is wider than what its member
reaches in under the panel takes the panel beyond that line, and a neighbour gives way to it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import shapely

from pipeline.analyses.body.layout.geometry.paths import SURFACE_TOLERANCE, locate_on, unit
from pipeline.analyses.body.layout.lines import Line
from pipeline.analyses.body.layout.panels import Panel
from pipeline.arrays import Floats

_SAME_FACE = 0.72  # As in the seating: normals nearer than 45°.
_PROBES = np.linspace(0.05, 0.95, 10)


@dataclass(frozen=True, eq=False)
class Strip:
    """The bond of one line. Its `middle` is so far into the panel from the line."""

    line: Line
    width: float
    middle: float

    @property
    def edge(self) -> float:
        """Likewise, of the panel's edge."""
        return self.middle - self.width / 2


def bond_strips(panels: Sequence[Panel]) -> list[list[Strip]]:
    """For each line of each panel."""
    edges: dict[Line, float] = {}
    on_member = defaultdict(list)
    for panel in panels:
        for line, joint, seat in zip(panel.lines, panel.joints, panel.seats, strict=True):
            if not line.side:
                edges[line] = seat.landing - (seat.share + joint.width) / 2
                continue
            edges[line] = min(seat.landing - joint.width, 0.0)
            for member in seat.members:
                on_member[member].append((panel, line, edges[line]))
    for neighbours in on_member.values():
        for (panel, line, edge), (other, beside, beyond) in permutations(neighbours, 2):
            if beyond < 0 and edge == 0 and _share_a_face(panel, line, other, beside):
                edges[line] = max(edges[line], -beyond)
    return [
        [
            Strip(line, joint.width, edges[line] + joint.width / 2)
            for line, joint in zip(panel.lines, panel.joints, strict=True)
        ]
        for panel in panels
    ]


def _share_a_face(panel: Panel, line: Line, other: Panel, beside: Line) -> bool:
    if line.length > beside.length:
        return _share_a_face(other, beside, panel, line)
    own = line.length * _PROBES
    along, distances = locate_on(beside.path, line.points(own))
    pulls = line.axes(own, panel.outward)[:, 2] * beside.axes(along, other.outward)[:, 2]
    return bool(((distances < SURFACE_TOLERANCE) & (pulls.sum(axis=1) > _SAME_FACE)).any())


def cut_outline(panel: Panel, strips: Sequence[Strip]) -> Floats:
    """(n, 2) on the flat panel. A free edge stays where it is."""
    shape, edges = panel.shape, {strip.line.name: strip.edge for strip in strips if strip.line.side}
    of_sides = [edges.get(name, 0.0) for name in shape.names]
    insets: list[float] = []
    for number, (name, side) in enumerate(zip(shape.names, shape.sides, strict=True)):
        # A rounded corner leads from the side before it to the side after it.
        ends = [of_sides[(number + step * (not name)) % len(of_sides)] for step in (-1, 1)]
        insets += np.linspace(ends[0], ends[1], len(side) + 1)[1:-1].tolist()
    is_named = np.repeat(list(map(bool, shape.names)), [len(side) - 1 for side in shape.sides])
    ring = shape.surface.flat(shape.outline)[:, :2]
    moved = shapely.Polygon(list(_moved_corners(ring, np.array(insets), is_named.tolist())))
    whole = max(shapely.get_parts(moved.buffer(0)), key=shapely.area)
    return np.array(whole.exterior.coords[:-1])


def _moved_corners(ring: Floats, insets: Floats, is_named: list[bool]) -> Iterator[Floats]:
    inward = unit(np.diff(ring, axis=0))[:, ::-1] * [-1, 1]
    for after, corner in enumerate(ring[:-1]):
        normals, own = inward[[after - 1, after]], insets[[after - 1, after]]
        if abs(np.linalg.det(normals)) > 0.5 or normals[0] @ normals[1] < 0:
            yield corner + np.linalg.lstsq(normals, own)[0]
        elif np.ptp(own) > 0.01 and is_named[after - 1] and is_named[after]:
            yield from corner + own[:, None] * normals  # A step between two sides in one line.
        else:
            yield corner + own.mean() * normals.sum(axis=0) / (1 + normals[0] @ normals[1])
