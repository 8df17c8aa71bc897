"""A bent panel laid flat where its outer face really lies, off the members' lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np

from pipeline.analyses.body.layout.geometry.paths import FACET_ANGLE, distances_along
from pipeline.analyses.body.layout.geometry.surfaces import Surface
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.arrays import Bools, Floats

_LEAST_FOLDS_IN_A_ROLL = 3


@dataclass(frozen=True, eq=False)
class Development:
    """The middle of the outer face lies `height` outside the surface, on the side `outward`."""

    surface: Surface
    outward: int
    height: float

    @classmethod
    def of(cls, panel: Panel) -> Self:
        """It rests on the highest of the members that run round its bends."""
        heights = [
            (not line.is_straight, seat.height + float(np.mean(joint.gaps)))
            for line, joint, seat in zip(panel.lines, panel.joints, panel.seats, strict=True)
        ]
        return cls(
            panel.shape.surface, panel.outward, max(heights)[1] + panel.layup.outer_thickness / 2
        )

    @cached_property
    def turns(self) -> Floats:
        """Of each fold: positive where it is convex from outside."""
        surface = self.surface
        rises = (surface.tangents[1:] * surface.normals[:-1]).sum(axis=1)
        return -self.outward * np.sign(rises) * surface.fold_angles

    @cached_property
    def facets(self) -> Floats:
        return np.diff(distances_along(self.surface.section))

    @cached_property
    def is_rolled(self) -> Bools:
        """Of each fold: whether it is one of an arc's."""
        gentle = np.sign(self.turns) * (np.abs(self.turns) < 1.01 * FACET_ANGLE)
        runs = [(sign, len(list(run))) for sign, run in groupby(gentle)]
        rolled = [bool(sign) and count >= _LEAST_FOLDS_IN_A_ROLL for sign, count in runs]
        return np.repeat(rolled, [count for _, count in runs]).astype(bool)

    def stretched(self, flat: Floats) -> Floats:
        """(n, 2) points of the surface, on the outer face. A roll's gain is spread over it."""
        gains = 2 * self.height * np.tan(self.turns / 2)
        before, after = (
            np.where(self.is_rolled, f / 2, 0.5) for f in (self.facets[:-1], self.facets[1:])
        )
        beyond = flat[:, 1:] - self.surface.folds
        shares = (1 + np.where(beyond < 0, beyond / before, beyond / after).clip(-1, 1)) / 2
        return np.column_stack([flat[:, 0], flat[:, 1] + shares @ gains])

    def bends(self) -> Iterator[tuple[float, str]]:
        """The v of each kink and of each roll's middle, with what to do there."""
        folds, facets, turns = self.surface.folds, self.facets, self.turns
        keys = list(zip(self.is_rolled, np.sign(turns), strict=True))
        for (is_rolled, sign), group in groupby(range(len(folds)), key=keys.__getitem__):
            run, way = list(group), "down" if sign > 0 else "up"
            if not is_rolled:
                yield from ((folds[k], f"bend {np.degrees(abs(turns[k])):.1f}° {way}") for k in run)
                continue
            first, last, inner = run[0], run[-1], np.array(run[1:-1])
            radii = (facets[inner] + facets[inner + 1]) / 2 / np.abs(
                turns[inner]
            ) + sign * self.height
            radius = f"{np.median(radii):.0f}"
            if np.ptp(radii) > 0.1 * radii.min():
                radius = f"{radii.min():.0f} to {radii.max():.0f}"
            # An arc's first and last facets belong to it; a long one is a flat beside it.
            start = folds[first] - facets[first] * (facets[first] < 1.5 * facets[inner].max())
            end = folds[last] + facets[last + 1] * (facets[last + 1] < 1.5 * facets[inner].max())
            length = np.ptp(self.stretched(np.array([[0, start], [0, end]]))[:, 1])
            yield (start + end) / 2, f"roll to R {radius} {way}, over {length:.0f}"
