"""The standard cross-sections of decks, as a config gives them.

A point is (along the width, along `up`). Nastran's y is `up`, so its z runs against the width.
Abaqus's n1 runs along the width.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.mesh.decks.refusals import UnrepresentableError

Wall = tuple[float, float, float, float]
"""From and to along the width, then from and to along `up`."""

NASTRAN_SIZES = {"ROD": 1, "TUBE": 2, "TUBE2": 2, "BAR": 2, "I": 6} | dict.fromkeys(
    ("BOX", "CHAN", "CHAN1", "I1", "T", "L", "Z", "HAT"), 4
)
ABAQUS_SIZES = {"RECT": 2, "CIRC": 1, "PIPE": 2, "BOX": 6, "I": 7, "L": 4}


@dataclass(frozen=True)
class Profile:
    """`keys` are those of a named shape, if one fits. Otherwise the `walls` give an outline.

    `reference` is the point on the line between the element's nodes.
    """

    keys: dict[str, Any] | None
    walls: Sequence[Wall] = ()
    reference: tuple[float, float] = (0.0, 0.0)

    @property
    def offset(self) -> tuple[float, float]:
        """From the reference to the centroid."""
        if not self.walls:
            return 0.0, 0.0
        spans = np.reshape(self.walls, (-1, 2, 2))
        areas = np.ptp(spans, axis=2).prod(axis=1)
        found = areas @ spans.mean(axis=2) / areas.sum() - self.reference
        y, z = np.where(np.abs(found) < 1e-9 * np.abs(spans).max(), 0.0, found).tolist()
        return y, z


def _named(shape: str, height: float, width: float, web: float, flange: float) -> dict[str, Any]:
    keys = {"shape": shape, "height": height, "width": width, "thickness": web}
    return keys if np.isclose(flange, web) else keys | {"flange_thickness": flange}


def _box(width: float, height: float, walls: Sequence[float]) -> Profile:
    """The `walls` are those at +width, +up, -width and -up."""
    y, z, (right, top, left, bottom) = width / 2, height / 2, walls
    sides = [(y - right, y, bottom - z, z - top), (-y, left - y, bottom - z, z - top)]
    keys = _named("tube", height, width, right, right) if len(set(walls)) == 1 else None
    return Profile(keys, [*sides, (-y, y, z - top, z), (-y, y, -z, bottom - z)])


def _i(height: float, web: float, lower: Sequence[float], upper: Sequence[float]) -> Profile:
    """Each flange is a width and a thickness. The reference is the shear centre."""
    (below, low), (above, high) = lower, upper
    walls = [(-below / 2, below / 2, 0, low), (-above / 2, above / 2, height - high, height)]
    keys = _named("i", height, above, web, high) if (below, low) == (above, high) else None
    level = np.average([low / 2, height - high / 2], weights=[low * below**3, high * above**3])
    walls = [wall for wall in walls if wall[0] and wall[2] != wall[3]]
    return Profile(keys, [*walls, (-web / 2, web / 2, low, height - high)], (0.0, float(level)))


def _channel(height: float, width: float, web: float, flange: float) -> Profile:
    """It opens against the width."""
    z, arm = height / 2, width - web / 2
    walls = [(-web, 0, -z, z), (-width, -web, z - flange, z), (-width, -web, -z, flange - z)]
    behind = 3 * arm**2 * flange / (6 * arm * flange + (height - flange) * web) - web / 2
    keys = _named("channel", height, width, web, flange) | {"mirrored": True}
    return Profile(keys, walls, (behind, 0.0))


def _angle(width: float, height: float, foot: float, web: float, side: int) -> Profile:
    keys = _named("angle", height, width, web, foot) | ({"mirrored": True} if side < 0 else {})
    walls = [(0, side * width, 0, foot), (0, side * web, foot, height)]
    return Profile(keys, walls, (side * web / 2, foot / 2))


def _hat(height: float, wall: float, width: float, brim: float) -> Profile:
    y, walls = width / 2, [(wall - width / 2, width / 2 - wall, height - wall, height)]
    for s in (1, -1):
        walls += [(s * (y - wall), s * y, 0, height), (s * y, s * (y + brim), 0, wall)]
    a, b, c = width - wall, height - wall, brim + wall / 2
    above = b * (3 * a**2 * b + 6 * a**2 * c - 8 * c**3)
    above /= a**3 + 6 * a**2 * (b + c) + 8 * c**3 + 12 * a * c**2
    keys = _named("hat", height, width, wall, wall) | {"flange": brim}
    return Profile(keys, walls, (0.0, height - wall / 2 + above))


def _round(radius: float, wall: float) -> Profile:
    if wall >= radius:
        return Profile({"shape": "circle", "diameter": 2 * radius})
    return Profile({"shape": "pipe", "diameter": 2 * radius, "thickness": wall})


def _rectangle(width: float, height: float) -> Profile:
    return Profile({"shape": "rectangle", "height": height, "width": width})


def nastran_profile(shape: str, sizes: Sequence[float]) -> Profile:
    """Of a PBARL or a PBEAML. Its reference is the shear centre of thin-wall theory."""
    if min(sizes[:1] if shape == "TUBE" else sizes) <= 0:
        raise UnrepresentableError("with a size that is missing or not positive")
    a, b, c, d, e, f = [*sizes, 0, 0, 0, 0, 0][:6]
    makers = {
        "ROD": lambda: _round(a, a),
        "TUBE": lambda: _round(a, a - b),
        "TUBE2": lambda: _round(a, b),
        "BAR": lambda: _rectangle(a, b),
        "BOX": lambda: _box(a, b, (d, c, d, c)),
        "I": lambda: _i(a, d, (b, e), (c, f)),
        "I1": lambda: _i(d, b, (a + b, (d - c) / 2), (a + b, (d - c) / 2)),
        "T": lambda: _i(b, d, (0, 0), (a, c)),
        "CHAN": lambda: _channel(b, a, c, d),
        "CHAN1": lambda: _channel(d, a + b, b, (d - c) / 2),
        "L": lambda: _angle(a, b, c, d, -1),
        "Z": lambda: Profile(_named("z", d, a + b, b, (d - c) / 2)),
        "HAT": lambda: _hat(a, b, c, d),
    }
    return makers[shape]()


def abaqus_profile(shape: str, sizes: Sequence[float]) -> Profile:
    """Of a *BEAM SECTION. Its reference is the origin of the manual's drawing."""
    a, b, c, d, e, f, g = [*sizes, 0, 0, 0, 0, 0, 0, 0][:7]
    needed = (
        [b, max(c * e, d * f), g] if shape == "I" else (a, b, c, d, e, f)[: ABAQUS_SIZES[shape]]
    )
    if min(needed) <= 0:
        raise UnrepresentableError("with a size that is missing or not positive")
    makers = {
        "RECT": lambda: _rectangle(a, b),
        "CIRC": lambda: _round(a, a),
        "PIPE": lambda: _round(a, b),
        "BOX": lambda: _box(a, b, (c, d, e, f)),
        "I": lambda: replace(_i(b, g, (c, e), (d, f)), reference=(0.0, a)),
        "L": lambda: replace(_angle(a, b, c, d, 1), reference=(0.0, 0.0)),
    }
    return makers[shape]()
