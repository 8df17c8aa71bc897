"""Rectangular, cylindrical and spherical coordinate systems."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats


def unit(vectors: Floats) -> Floats:
    """Zero stays zero."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-300)


def axes_of(first: Floats, second: Floats) -> Floats:
    """(..., 3, 3) rows: along `first`, towards `second`, and square to both."""
    third = np.cross(first, second)
    return unit(np.stack([first + 0 * third, np.cross(third, first), third], axis=-2))


def rotation(axis: Floats, degrees: float) -> Floats:
    """(3, 3), which turns row vectors: `vectors @ rotation`."""
    cross, angle = np.cross(unit(axis), np.eye(3)), np.radians(degrees)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


@dataclass(frozen=True, eq=False)
class System:
    """`kind` is R, C or S. Angles are in degrees, and z is the polar axis."""

    kind: str
    origin: Floats
    axes: Floats

    def to_basic(self, points: Floats) -> Floats:
        radius, (first, second) = points[..., 0], np.radians(points[..., 1:]).T
        if self.kind == "C":
            points = np.stack([radius * np.cos(first), radius * np.sin(first), points[..., 2]], -1)
        elif self.kind == "S":
            ring, height = radius * np.sin(first), radius * np.cos(first)
            points = np.stack([ring * np.cos(second), ring * np.sin(second), height], -1)
        return self.origin + points @ self.axes

    def axes_at(self, points: Floats) -> Floats:
        """(..., 3, 3): the directions of its components at (..., 3) points."""
        if self.kind == "R":
            return np.broadcast_to(self.axes, (*points.shape, 3))
        x, y, z = ((points - self.origin) @ self.axes.T).T
        turn, none = np.arctan2(y, x), 0 * x
        out = np.stack([np.cos(turn), np.sin(turn), none], axis=-1)
        around = np.stack([-np.sin(turn), np.cos(turn), none], axis=-1)
        if self.kind == "C":
            return axes_of(out, around) @ self.axes
        tilt = np.arctan2(np.hypot(x, y), z)[..., None]
        out = np.sin(tilt) * out + np.cos(tilt) * [0, 0, 1]
        return axes_of(out, np.cross(around, out)) @ self.axes


BASIC = System("R", np.zeros(3), np.eye(3))
