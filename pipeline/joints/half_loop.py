"""Geometry and fibre fraction of a composite half-loop on a ribbed bushing (Kharkiv, 2012).

Lengths are in mm and angles in radians. The bolt is at the origin of a branch's own axes: x runs
along the branch towards the loop, and y outwards. The branch lies between y = R − b and y = R.
"""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats


@dataclass(frozen=True)
class Loop:
    """`rib_ratio` is k, a rib's thickness over a petal's; `fibre_ratio` is ξ, with ξ ≤ k + 1."""

    bushing_radius: float
    branch_width: float
    branch_angle: float
    rib_ratio: float
    fibre_ratio: float

    @property
    def rib_radius(self) -> float:
        """R, from equation 8."""
        return self.bushing_radius + self.branch_width * (self.rib_ratio + 1) / self.fibre_ratio

    @property
    def entry_angle(self) -> float:
        """β: from where the branch's inner edge meets the ribs' rim, to the y axis."""
        return math.acos(1 - self.branch_width / self.rib_radius)

    @property
    def entry_length(self) -> float:
        """L1, the length of zone 1."""
        return self.rib_radius * math.sin(self.entry_angle)

    @property
    def tangent_angle(self) -> float:
        """α1: from the y axis to where the inner edge touches the bushing. Zone 2 spans it."""
        return math.acos(self.bushing_radius / self.rib_radius) - self.entry_angle

    @property
    def crown_angle(self) -> float:
        """From the y axis to the plane of symmetry."""
        return math.pi / 2 - self.branch_angle

    @property
    def bond_area(self) -> float:
        """One bonded face, by equation 9 as printed."""
        return self._face_area(math.pi / 4)

    @property
    def petal_area(self) -> float:
        """The true area that one petal shares with a rib."""
        return self._face_area(math.pi / 2)

    def _face_area(self, wrap: float) -> float:
        outer, inner = self.rib_radius, self.bushing_radius
        ring = outer**2 - inner**2
        uncovered = inner * math.sqrt(ring) - inner**2 * math.acos(inner / outer)
        return (wrap + self.entry_angle - self.branch_angle) * ring - uncovered

    def compaction(self, distance: Floats) -> Floats:
        """θ over the branch's θ, at distances along the outer edge from the start of zone 1.

        The fibres are conserved, and between the ribs only 1/(k + 1) of the height is theirs.
        """
        outer, inner, tangent = self.rib_radius, self.bushing_radius, self.tangent_angle
        ahead = np.maximum(self.entry_length - distance, 0.0)
        angle = np.clip((distance - self.entry_length) / outer, 0.0, max(tangent, 0.0))
        width = outer - inner / np.cos(tangent - angle) - ahead * math.tan(tangent)
        beyond_ribs = outer - np.sqrt(np.maximum(outer**2 - ahead**2, 0.0))
        return self.branch_width * (self.rib_ratio + 1) / (width + self.rib_ratio * beyond_ribs)

    @property
    def densest_distance(self) -> float:
        """L2 of equation 23, where zone 1's section is least."""
        slope = max(math.tan(self.tangent_angle), 0.0)
        ahead = self.rib_radius * slope / math.hypot(self.rib_ratio, slope)
        return max(self.entry_length - ahead, 0.0)

    @property
    def compaction_range(self) -> tuple[float, float]:
        """The least and the greatest over all three zones."""
        densest = float(self.compaction(np.array(self.densest_distance)))
        return min(1.0, self.fibre_ratio), densest
