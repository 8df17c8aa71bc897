"""The plan of a strip with round holes, in quadrilaterals: rings at each hole, a grid elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from types import ModuleType

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.gmsh.session import gmsh_session

Point = tuple[float, float]
_QUADRILATERAL = 3
# Over a disc's radius: where its grid ends, on the diagonals and on the axes. A smaller grid leaves
# a ring of strongly tapered cells, in which CalculiX's bricks flow too easily.
_CORE = 0.85, 0.8
# The eight ways from a hole's centre to the corners and mid-sides of its box, and the first again.
_WAYS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])


def graded(start: float, end: float, size_at: Callable[[Floats], Floats]) -> Floats:
    """Stations from `start` to `end`, about `size_at(x)` apart."""
    places = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 801))) / 2
    counts = np.cumsum(np.diff(places) / size_at((places[1:] + places[:-1]) / 2))
    wanted = np.linspace(0, counts[-1], max(1, round(counts[-1])) + 1)
    return np.interp(wanted, np.append(0, counts), places)


@dataclass(frozen=True)
class Hole:
    """Its rings fill the box from `low` to `high`. With its centre on y = 0, it is a half."""

    centre: Point
    low: Point
    high: Point


@dataclass(frozen=True)
class Rings:
    """Band i lies inside `radii[i]` and has `counts[i]` rings; the last band ends at the box.

    Band 0 is a disc, or a tube if there is a `bore`. An eighth of a circle has `segments` sides.
    """

    radii: Sequence[float]
    counts: Sequence[int]
    segments: int
    bore: float = 0.0

    @property
    def swell(self) -> float:
        """Radii are multiplied by this, so that each polygon has its circle's area."""
        angle = np.pi / (4 * self.segments)
        return float(np.sqrt(angle / np.sin(angle)))


@dataclass(frozen=True, eq=False)
class Plan:
    """`quads` run anticlockwise. Outside every box, `holes` is -1 and `bands` is the last band."""

    points: Floats
    quads: Ints
    holes: Ints
    bands: Ints


class _Sketch:
    """Four-sided patches in gmsh, which share the points and curves that they have in common."""

    def __init__(self, gmsh: ModuleType) -> None:
        self.geometry = gmsh.model.geo
        self.points: dict[Point, int] = {}
        self.curves: dict[tuple[int, int], int] = {}
        self.patches: list[tuple[int, int, int]] = []

    def point(self, place: Floats | Point) -> int:
        key = round(float(place[0]), 8), round(float(place[1]), 8)
        if key not in self.points:
            self.points[key] = self.geometry.addPoint(place[0], place[1], 0)
        return self.points[key]

    def curve(
        self, start: int, end: int, count: int, growth: float = 1.0, centre: int | None = None
    ) -> int:
        if (start, end) not in self.curves:
            if centre is None:
                curve = self.geometry.addLine(start, end)
            else:
                curve = self.geometry.addCircleArc(start, centre, end)
            self.geometry.mesh.setTransfiniteCurve(curve, count + 1, coef=growth)
            self.curves[start, end], self.curves[end, start] = curve, -curve
        return self.curves[start, end]

    def patch(self, corners: list[int], counts: tuple[int, int], hole: int, band: int) -> None:
        """Sides that do not exist yet are straight and even."""
        sides = zip(pairwise([*corners, corners[0]]), counts * 2, strict=True)
        loop = self.geometry.addCurveLoop([self.curve(*ends, count) for ends, count in sides])
        surface = self.geometry.addPlaneSurface([loop])
        self.geometry.mesh.setTransfiniteSurface(surface, cornerTags=corners)
        self.geometry.mesh.setRecombine(2, surface)
        self.patches.append((surface, hole, band))

    def rings(self, number: int, hole: Hole, rings: Rings) -> None:
        centre, sides = np.array(hole.centre), rings.segments
        ways = _WAYS[: 5 if hole.centre[1] == 0 else 9]
        rays = rings.swell * ways / np.linalg.norm(ways, axis=1, keepdims=True)
        middle, radii = self.point(centre), [rings.bore, *rings.radii]
        loops = [centre + radius * rays for radius in radii]
        if not rings.bore:
            loops[0] = centre + radii[1] * rays * np.where(ways.all(axis=1), *_CORE)[:, None]
        loops.append(np.select([ways < 0, ways > 0], [hole.low, hole.high], centre))
        tags = [[self.point(place) for place in loop] for loop in loops]
        for radius, loop in zip(radii, tags, strict=False):
            for start, end in pairwise(loop) if radius else ():
                self.curve(start, end, sides, centre=middle)
        for band, count in enumerate(rings.counts):
            reach = np.linalg.norm(np.array(loops[band : band + 2]) - centre, axis=2)
            for inner, outer, ratio in zip(
                *tags[band : band + 2], reach[1] / reach[0], strict=True
            ):
                self.curve(inner, outer, count, ratio ** (1 / count) if band else 1.0)
            for (a, d), (b, c) in zip(pairwise(tags[band]), pairwise(tags[band + 1]), strict=True):
                self.patch([a, b, c, d], (count, sides), number, band)
        for start in () if rings.bore else range(0, len(ways) - 1, 2):
            self.patch([middle, *tags[0][start : start + 3]], (sides, sides), number, 0)


def mesh_plan(xs: Floats, ys: Floats, holes: Sequence[Hole], rings: Rings | None) -> Plan:
    """The grid's lines must include each box's edges and centre, and no others inside it."""

    def count(axis: int, ends: tuple[float, float]) -> int:
        boxed = any(hole.low[axis] < sum(ends) / 2 < hole.high[axis] for hole in holes)
        return rings.segments if rings and boxed else 1

    with gmsh_session() as gmsh:
        sketch = _Sketch(gmsh)
        for number, hole in enumerate(holes):
            assert rings is not None
            sketch.rings(number, hole, rings)
        for (left, right), (low, high) in product(pairwise(xs), pairwise(ys)):
            centre = np.array([left + right, low + high]) / 2
            if not any(((hole.low < centre) & (centre < hole.high)).all() for hole in holes):
                places = [(left, low), (right, low), (right, high), (left, high)]
                counts = count(0, (left, right)), count(1, (low, high))
                band = len(rings.radii) if rings else 0
                sketch.patch(list(map(sketch.point, places)), counts, -1, band)
        gmsh.model.geo.synchronize()
        gmsh.option.setNumber("Mesh.Smoothing", 0)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        found = [
            gmsh.model.mesh.getElementsByType(_QUADRILATERAL, patch[0])[1].reshape(-1, 4)
            for patch in sketch.patches
        ]
    order = np.argsort(tags)
    quads = order[np.searchsorted(tags[order], np.concatenate(found))]
    labels = np.repeat(sketch.patches, list(map(len, found)), axis=0)
    return Plan(coordinates.reshape(-1, 3)[:, :2], quads, labels[:, 1], labels[:, 2])
