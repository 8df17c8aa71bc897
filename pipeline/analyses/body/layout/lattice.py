"""Where members meet, and which stretches of them lie under each panel edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.layout.rectangles import TOLERANCE, nearest_on
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath, ProblemCollector

NEAR_MISS = 10.0  # mm: closer than this, tubes would touch, so a joint was probably meant.
_MIRROR_ROUNDS = 100


@dataclass(frozen=True, eq=False)
class Lattice:
    """`stations` cut the members into straight segments.

    Each path lists stations in order. Opposite edges of a panel have stations opposite each other,
    so that the panel takes a regular mesh. `owners` gives the member between two stations.
    """

    stations: Floats
    member_paths: list[Ints]
    edge_paths: list[list[Ints]]
    owners: dict[frozenset[int], Member]
    warnings: list[str]

    @property
    def centre(self) -> Floats:
        return (self.stations.min(axis=0) + self.stations.max(axis=0)) / 2

    def members_under(self, panel: int, edge: int) -> set[Member]:
        path = self.edge_paths[panel][edge].tolist()
        return {self.owners[frozenset(pair)] for pair in pairwise(path)}

    def station_at(self, point: Sequence[float] | Floats) -> int:
        return int(np.argmin(np.linalg.norm(self.stations - point, axis=1)))


def point_text(point: Sequence[float] | Floats) -> str:
    return "(" + ", ".join(f"{round(float(value), 1) + 0.0:g}" for value in point) + ")"


def build_lattice(
    members: Sequence[Member], panels: Sequence[Panel], anchors: Sequence[tuple[KeyPath, Floats]]
) -> Lattice:
    """`anchors` are points that must lie on the frame, each with the key that asks for it."""
    starts = np.array([member.start for member in members])
    ends = np.array([member.end for member in members])
    crossings, warnings = _crossings(members, starts, ends)
    corners = [panel.rectangle.corners for panel in panels]
    wanted = [starts, ends, *crossings, *corners, *(point[None] for _, point in anchors)]
    stations = _mirrored(_merged(np.zeros((0, 3)), np.vstack(wanted)), panels)

    problems = ProblemCollector()
    member_paths = [_path(stations, start, end) for start, end in zip(starts, ends, strict=True)]
    owners: dict[frozenset[int], Member] = {}
    for member, path in zip(members, member_paths, strict=True):
        if len(path) < 2:
            problems.add(member.key, f"'{member.name}' has next to no length", "Check its unit.")
        others = [owners.setdefault(frozenset(pair), member) for pair in pairwise(path.tolist())]
        for other in {other.name for other in others if other is not member}:
            message = f"'{member.name}' lies in the same place as '{other}'"
            problems.add(member.key, message, "Shorten or remove one of them.")
    edge_paths = [[_path(stations, *edge) for edge in panel.rectangle.edges] for panel in panels]
    for panel, paths in zip(panels, edge_paths, strict=True):
        for joint, path in zip(panel.joints, paths, strict=True):
            bare = [pair for pair in pairwise(path.tolist()) if frozenset(pair) not in owners]
            if bare:
                message = (
                    f"no member lies under the {joint.name} edge of '{panel.name}' between "
                    f"{point_text(stations[bare[0][0]])} and {point_text(stations[bare[-1][1]])}"
                )
                problems.add(panel.key, message, "Add a member there, or move the edge.")
    for key, point in anchors:
        _, distances = nearest_on(point, starts, ends)
        if distances.min() > TOLERANCE:
            nearest = f"'{members[int(distances.argmin())].name}', {distances.min():.4g} mm away"
            message = f"the point {point_text(point)} is on no member"
            problems.add(key, message, f"Move it onto one: the nearest is {nearest}.")
    problems.raise_any()
    return Lattice(stations, member_paths, edge_paths, owners, warnings)


def _path(stations: Floats, start: Floats, end: Floats) -> Ints:
    fractions, distances = nearest_on(stations, start, end)
    on_line = np.flatnonzero(distances <= TOLERANCE)
    return on_line[np.argsort(fractions[on_line])]


def _merged(stations: Floats, candidates: Floats) -> Floats:
    for point in np.unique(candidates, axis=0):
        if not (((stations - point) ** 2).sum(axis=1) <= TOLERANCE**2).any():
            stations = np.vstack([stations, point])
    return stations


def _crossings(
    members: Sequence[Member], starts: Floats, ends: Floats
) -> tuple[list[Floats], list[str]]:
    """The points where members cross, and a warning for each pair that only nearly meets."""
    crossings, warnings = [], []
    for index, member in enumerate(members[:-1]):
        later, later_ends = starts[index + 1 :], ends[index + 1 :]
        span, spans = member.end - member.start, later_ends - later
        normals = np.cross(span, spans)
        sizes = np.maximum((normals**2).sum(axis=1), 1e-12)
        fractions = np.clip((np.cross(later - member.start, spans) * normals).sum(1) / sizes, 0, 1)
        # From the nearest point of the infinite lines, onto the other member and back.
        on_other, _ = nearest_on(member.start + fractions[:, None] * span, later, later_ends)
        points = later + on_other[:, None] * spans
        _, distances = nearest_on(points, member.start, member.end)
        crossings.append(points[(distances <= TOLERANCE) & (sizes > 1e-6)])
        for other in np.flatnonzero((distances > TOLERANCE) & (distances < NEAR_MISS)).tolist():
            warnings.append(
                f"The members '{member.name}' and '{members[index + 1 + other].name}' miss each "
                f"other by {distances[other]:.2g} mm at {point_text(points[other])}, so they are "
                "not joined there."
            )
    return crossings, warnings


def _mirrored(stations: Floats, panels: Sequence[Panel]) -> Floats:
    """The stations, with each one on a panel edge repeated on the opposite edge."""
    for _ in range(_MIRROR_ROUNDS):
        count = len(stations)
        for panel in panels:
            for first, second in panel.rectangle.edges.reshape(2, 2, 2, 3):
                one, other = (stations[_path(stations, *edge)] for edge in (first, second))
                across = second[0] - first[0]
                if len(one) != len(other) or np.abs(one + across - other).max() > TOLERANCE:
                    stations = _merged(stations, np.vstack([one + across, other - across]))
        if len(stations) == count:
            return stations
    remedy = "Line up the joints of neighbouring panels."
    raise InputError.at(("panels",), "cannot be given a regular mesh", remedy)
