"""The body's nodes: the stations, those between them, and copies of both."""

from itertools import pairwise

import numpy as np

from pipeline.analyses.body.layout.body import ELEMENTS_ON_A_LINE, Layout
from pipeline.arrays import Floats, Ints

Segment = tuple[int, int]


class Nodes:
    """The first are the lattice's stations. Offset beams, end springs and skins add their own."""

    def __init__(self, layout: Layout) -> None:
        stations, divisions = layout.lattice.stations, _divisions(layout)
        self._between: dict[Segment, Ints] = {}
        parts, first = [stations], len(stations)
        for (start, end), count in divisions.items():
            shares = np.arange(1, count)[:, None] / count
            parts.append(stations[start] + shares * (stations[end] - stations[start]))
            inner = first + np.arange(count - 1)
            self._between[start, end] = np.append(inner, end)
            self._between[end, start] = np.append(inner[::-1], start)
            first += count - 1
        self.points: Floats = np.vstack(parts)

    def along(self, path: Ints) -> Ints:
        """All the nodes on a path of stations."""
        return np.concatenate(
            [path[:1], *(self._between[pair] for pair in pairwise(path.tolist()))]
        )

    def add(self, points: Floats) -> Ints:
        self.points = np.vstack([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))

    def copy(self, nodes: Ints, offset: Floats | float = 0.0) -> Ints:
        return self.add(self.points[nodes] + offset)


def _segments(path: Ints) -> list[Segment]:
    return [(min(pair), max(pair)) for pair in pairwise(path.tolist())]


def _divisions(layout: Layout) -> dict[Segment, int]:
    lattice, size = layout.lattice, layout.mesh_size
    sized = [(path, size) for path in lattice.member_paths]
    for panel, patch in zip(layout.panels, lattice.patches, strict=True):
        sized += [(path, layout.size_on(panel)) for path in (*patch.rings, *patch.lines)]
        least = ELEMENTS_ON_A_LINE * max(layout.config.mesh.refinement, 1.0)
        sized += [
            (path, e.length / least) for path, e in zip(patch.lines, panel.lines, strict=True)
        ]
    divisions: dict[Segment, int] = {}
    for path, longest in sized:
        lengths = np.linalg.norm(np.diff(lattice.stations[path], axis=0), axis=1)
        for segment, count in zip(
            _segments(path), np.ceil(lengths / longest - 1e-6).tolist(), strict=True
        ):
            divisions[segment] = max(divisions.get(segment, 1), int(count))
    facing = [
        row
        for patch in lattice.patches
        for family in patch.rails
        for row in zip(*map(_segments, family), strict=True)
    ]
    while unequal := [row for row in facing if len({divisions[each] for each in row}) > 1]:
        for row in unequal:
            divisions |= dict.fromkeys(row, max(divisions[each] for each in row))
    return divisions
