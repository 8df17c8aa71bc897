"""The geometry of panels and openings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.schema.panels import EDGE_NAMES
from pipeline.analyses.body.schema.places import Instance
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath

TOLERANCE = 0.05  # mm: points closer than this are one point.


@dataclass(frozen=True, eq=False)
class Rectangle:
    """`sides` is (2, 3): the vectors u and v from `origin`, each pointing up its body axis.

    Edges run: low v, high v (both along u), then low u, high u (both along v).
    """

    origin: Floats
    sides: Floats

    @classmethod
    def spanning(cls, instance: Instance, key: KeyPath) -> "Rectangle":
        axes = instance.spanned_axes
        if len(axes) != 2:
            message = f"has {len(axes)} spans, but a rectangle needs two"
            raise InputError.at(key, message, "Write, for example, x: A..B, y: left, z: 0..500.")
        extent = np.abs(np.subtract(instance.end, instance.start))
        return cls(np.minimum(instance.start, instance.end), np.diag(extent)[axes])

    @classmethod
    def through(cls, corners: Floats, key: KeyPath) -> "Rectangle":
        sides = corners[[1, 3]] - corners[0]
        lengths = np.linalg.norm(sides, axis=1)
        closes = np.linalg.norm(corners[0] + sides.sum(axis=0) - corners[2]) <= TOLERANCE
        square = abs(sides[0] @ sides[1]) <= TOLERANCE * lengths.max()
        if not (closes and square and lengths.min() > TOLERANCE):
            message = f"do not form a rectangle to within {TOLERANCE} mm"
            raise InputError.at(key, message, "List them in order round the panel.")
        origin, axes = corners[0], _nearest_axes(sides)
        for index, axis in enumerate(axes):
            if sides[index, axis] < 0:
                origin = origin + sides[index]
                sides[index] *= -1
        return cls(origin, sides[np.argsort(axes)])

    @cached_property
    def size(self) -> tuple[float, float]:
        along_u, along_v = np.linalg.norm(self.sides, axis=1).round(6)
        return float(along_u), float(along_v)

    @cached_property
    def axes(self) -> Floats:
        """u, v and the normal, as unit rows."""
        u, v = self.sides / np.linalg.norm(self.sides, axis=1, keepdims=True)
        return np.array([u, v, np.cross(u, v)])

    @cached_property
    def corners(self) -> Floats:
        return self.origin + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) @ self.sides

    @property
    def edges(self) -> Floats:
        """(4, 2, 3): each edge's start and end."""
        return self.corners[[[0, 1], [3, 2], [0, 3], [1, 2]]]

    @property
    def edge_names(self) -> tuple[str, ...]:
        along_u, along_v = _nearest_axes(self.sides)
        return (*EDGE_NAMES[along_v], *EDGE_NAMES[along_u])

    def inward(self, edge: int) -> Floats:
        """The direction from an edge into the rectangle."""
        return (-1) ** edge * self.axes[1 - edge // 2]

    def on_edge(self, edge: int, positions: Floats, inset: float = 0.0) -> Floats:
        """(positions, 3): points at these distances along an edge, and `inset` in from it."""
        start = self.edges[edge, 0] + inset * self.inward(edge)
        return start + np.outer(positions, self.axes[edge // 2])

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def overlaps(self, corners: Floats) -> np.ndarray:
        """Which of some (n, 4, 3) rectangles lie in this one's plane and share area with it."""
        local = self.local(corners)
        shared = np.minimum(local[..., :2].max(axis=1), self.size) - np.maximum(
            local[..., :2].min(axis=1), 0
        )
        return (np.abs(local[..., 2]).max(axis=1) < TOLERANCE) & (shared.min(axis=1) > TOLERANCE)

    def is_crossed_by(self, starts: Floats, ends: Floats) -> np.ndarray:
        """Which of some straight lines pass through the inside, in the plane or across it."""
        first, step = self.local(starts), self.local(ends) - self.local(starts)
        step[np.abs(step) < 1e-12] = 1e-12
        low = np.array([TOLERANCE, TOLERANCE, -TOLERANCE])
        bounds = (np.array([low, [*self.size, 0] - low])[:, None] - first) / step
        enters, leaves = bounds.min(axis=0).max(axis=1), bounds.max(axis=0).min(axis=1)
        return np.maximum(enters, 0) < np.minimum(leaves, 1)


def nearest_on(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The fraction along each segment that is nearest to each point, and the distance."""
    spans = ends - starts
    fractions = np.clip(((points - starts) * spans).sum(axis=-1) / (spans**2).sum(axis=-1), 0, 1)
    return fractions, np.linalg.norm(starts + fractions[..., None] * spans - points, axis=-1)


def _nearest_axes(sides: Floats) -> tuple[int, int]:
    """A different body axis for each side, as near to it as possible."""
    cosines = np.abs(sides) / np.linalg.norm(sides, axis=1, keepdims=True)
    fit = (cosines[0][:, None] + cosines[1]).round(9) - 9 * np.eye(3)
    first, second = np.unravel_index(np.argmax(fit), fit.shape)
    return int(first), int(second)
