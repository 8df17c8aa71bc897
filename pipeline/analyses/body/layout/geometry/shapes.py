"""The shape of a panel or an opening: its surface, its named sides and its cut-outs."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from pipeline.analyses.body.layout.geometry.paths import (
    SURFACE_TOLERANCE,
    TOLERANCE,
    distances_along,
    part_of,
    point_text,
    unit,
)
from pipeline.analyses.body.layout.geometry.surfaces import Surface, mean_normal, surface_through
from pipeline.analyses.body.schema.panels import EDGE_NAMES
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath

_SEGMENTS_IN_A_QUARTER = 4


@dataclass(frozen=True, eq=False)
class Shape:
    """`sides` are paths in space, anticlockwise as laid flat, and so are `holes`.

    A side with no name is a rounded corner.
    """

    surface: Surface
    sides: tuple[Floats, ...]
    names: tuple[str, ...]
    holes: tuple[Floats, ...] = ()

    @cached_property
    def outline(self) -> Floats:
        """Closed: it ends on its first point."""
        return np.vstack([self.sides[0][:1], *(side[1:] for side in self.sides)])

    @cached_property
    def polygon(self) -> shapely.Polygon:
        outline, *holes = (self.surface.flat(ring)[:, :2] for ring in (self.outline, *self.holes))
        return shapely.Polygon(outline, holes)

    @cached_property
    def size(self) -> tuple[float, float]:
        """Along u and v."""
        low_u, low_v, high_u, high_v = self.polygon.bounds
        return round(high_u - low_u, 6), round(high_v - low_v, 6)

    @cached_property
    def fills_its_bounds(self) -> bool:
        """Whether it is a rectangle when laid flat."""
        return bool(math.prod(self.size) - self.polygon.area < TOLERANCE * sum(self.size))

    @property
    def is_rectangle(self) -> bool:
        return self.surface.is_flat and len(self.sides) == 4 and self.fills_its_bounds

    @property
    def corners(self) -> Floats:
        return np.array([side[0] for side in self.sides])

    @cached_property
    def middle(self) -> Floats:
        """A point on it."""
        return self.surface.place(shapely.get_coordinates(self.polygon.point_on_surface()))[0]

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the corners of a box round it."""
        low, high = self.outline.min(axis=0), self.outline.max(axis=0)
        return np.array([low - SURFACE_TOLERANCE, high + SURFACE_TOLERANCE])

    def overlaps(self, other: "Shape") -> bool:
        flat = self.surface.flat(np.vstack([other.outline, other.middle]))
        inner = self.polygon.buffer(-TOLERANCE)
        if np.abs(flat[:, 2]).max() < SURFACE_TOLERANCE:
            holes = [self.surface.flat(hole)[:, :2] for hole in other.holes]
            return bool(inner.intersects(shapely.Polygon(flat[:-1, :2], holes)))
        return bool(abs(flat[-1, 2]) < TOLERANCE and shapely.contains_xy(inner, *flat[-1, :2]))

    def is_crossed_by(self, path: Floats) -> bool:
        """Whether the path runs through its inside, in its surface or across it."""
        flat, inner = self.surface.flat(path), self.polygon.buffer(-TOLERANCE)
        for start, end in pairwise(flat):
            if max(abs(start[2]), abs(end[2])) < TOLERANCE:
                trace = shapely.LineString([start[:2], end[:2]])
            elif min(start[2], end[2]) < TOLERANCE and max(start[2], end[2]) > -TOLERANCE:
                trace = shapely.Point((start + (end - start) * start[2] / (start - end)[2])[:2])
            else:
                continue
            if inner.intersects(trace):
                return True
        return False


def shape_of(sides: list[Floats], key: KeyPath, name: str) -> Shape:
    """For paths in order round it."""
    surface = _rectangles_surface(sides) or surface_through(sides, key, name)
    if not surface.is_flat:  # A free edge across a bent panel follows its surface.
        sides = [
            np.insert(side, 1, surface.trace(surface.flat(side)[:, :2])[1:-1], axis=0)
            if len(side) == 2
            else side
            for side in sides
        ]
    shape = Shape(surface, tuple(sides), ())
    if not shape.polygon.is_valid or shape.polygon.area < sum(shape.size):
        ring = shape.polygon.exterior
        own = shapely.get_coordinates(ring).tolist()
        found = [
            each for each in shapely.get_coordinates(shapely.node(ring)).tolist() if each not in own
        ]
        fault = (
            f"crosses itself at {point_text(surface.place(np.array(found))[0])}"
            if found
            else "encloses no area"
        )
        raise InputError.at(
            key, f"the outline of '{name}' {fault}", "List its corners in order round it."
        )
    if not shape.polygon.exterior.is_ccw:
        shape = Shape(surface, tuple(side[::-1] for side in sides[::-1]), ())
    return replace(shape, names=_side_names(shape))


def _rectangles_surface(sides: list[Floats]) -> Surface | None:
    """A rectangle's u and v run along its sides, each up the body axis that it is nearest to."""
    if [len(side) for side in sides] != [2] * 4:
        return None
    corners = np.array([side[0] for side in sides])
    spans = corners[[1, 3]] - corners[0]
    closes = np.linalg.norm(corners[0] + spans.sum(axis=0) - corners[2]) <= TOLERANCE
    if not closes or abs(spans[0] @ spans[1]) > TOLERANCE * np.linalg.norm(spans, axis=1).max():
        return None
    origin, axes = corners[0], _nearest_axes(spans)
    for span, axis in zip(spans, axes, strict=True):
        if span[axis] < 0:
            origin = origin + span
            span *= -1
    u, v = spans[np.argsort(axes)]
    return Surface(unit(u), np.array([origin, origin + v - (v @ u) / (u @ u) * u]))


def _nearest_axes(spans: Floats) -> tuple[int, int]:
    """A different body axis for each of two directions, as near to it as possible."""
    cosines = np.abs(unit(spans))
    fit = (cosines[0][:, None] + cosines[1]).round(9) - 9 * np.eye(3)
    first, second = np.unravel_index(np.argmax(fit), fit.shape)
    return int(first), int(second)


def _side_names(shape: Shape) -> tuple[str, ...]:
    """After the way each faces. Those that face alike are numbered from the rear, right or foot."""
    surface = shape.surface
    spans = np.array([surface.ruling, surface.section[-1] - surface.section[0]])
    axes, facing = _nearest_axes(spans), []
    for side in shape.sides:
        step_u, step_v, _ = np.diff(surface.flat(side[[0, -1]]), axis=0)[0]
        outward = np.array([step_v, -step_u])
        along = int(np.abs(outward).round(6).argmax())
        facing.append(EDGE_NAMES[axes[along]][int(outward[along] * spans[along, axes[along]] > 0)])
    names, counts, seen = list(facing), Counter(facing), Counter[str]()
    for index in sorted(range(len(names)), key=lambda i: shape.sides[i].mean(0).round(3).tolist()):
        seen[facing[index]] += 1
        names[index] += f"_{seen[facing[index]]}" * (counts[facing[index]] > 1)
    return tuple(names)


def with_rounded_corners(shape: Shape, radius: float, key: KeyPath) -> Shape:
    """Each convex corner's two sides are shortened, and an arc joins them."""
    flat = [shape.surface.flat(side)[:, :2] for side in shape.sides]
    cuts, arcs = [], []
    for before, after in zip([flat[-1], *flat[:-1]], flat, strict=True):
        entering, leaving = unit(np.array([before[-1] - before[-2], after[1] - after[0]]))
        inward = np.array([-entering[1], entering[0]])
        turn = math.atan2(inward @ leaving, entering @ leaving)
        cuts.append(radius * math.tan(turn / 2) if turn > math.radians(20) else 0.0)
        angles = np.linspace(0, turn, _SEGMENTS_IN_A_QUARTER + 1)[1:-1]
        steps = np.outer(np.sin(angles), entering) + np.outer(1 - np.cos(angles), inward)
        arcs.append(shape.surface.place(after[0] - cuts[-1] * entering + radius * steps))
    trimmed = []
    for side, first, last in zip(shape.sides, cuts, [*cuts[1:], cuts[0]], strict=True):
        if (length := distances_along(side)[-1]) < 1.1 * (first + last):
            message = f"leaves nothing of the side from {point_text(side[0])}"
            raise InputError.at(key, message, "Make it smaller.")
        trimmed.append(part_of(side, first, length - last))
    sides, names = [], []
    for index, (side, name) in enumerate(zip(trimmed, shape.names, strict=True)):
        if cuts[index]:
            sides.append(np.vstack([trimmed[index - 1][-1], arcs[index], side[0]]))
        sides.append(side)
        names += [""] * bool(cuts[index]) + [name]
    return Shape(shape.surface, tuple(sides), tuple(names), shape.holes)


def projection_axis(shape: Shape) -> Floats:
    """The body axis along which cut-outs are laid onto it."""
    return np.eye(3)[np.abs(mean_normal(shape.outline[:-1])).argmax()]


def with_hole(shape: Shape, hole: shapely.Polygon, key: KeyPath) -> Shape:
    """`hole` lies on the flat panel."""
    place = point_text(shape.surface.place(shapely.get_coordinates(hole))[0])
    if not hole.is_valid or hole.is_empty:
        raise InputError.at(key, f"crosses itself near {place}", "List its corners in order.")
    if not shape.polygon.buffer(-SURFACE_TOLERANCE).contains(hole):
        touch = shapely.get_coordinates(shapely.shortest_line(shape.polygon.boundary, hole))[:1]
        raise InputError.at(
            key,
            f"cuts through a joint or an edge at {point_text(shape.surface.place(touch)[0])}",
            "Keep it inside the panel. For a notch or an arch, give the panel corners round it.",
        )
    ring = shape.surface.trace(shapely.get_coordinates(hole.exterior))
    return replace(shape, holes=(*shape.holes, ring))


def rounded(polygon: shapely.Polygon, radius: float) -> shapely.Polygon:
    core = polygon.buffer(-radius * (1 - 1e-6), join_style="mitre")
    return core.buffer(radius, quad_segs=_SEGMENTS_IN_A_QUARTER).simplify(TOLERANCE)
