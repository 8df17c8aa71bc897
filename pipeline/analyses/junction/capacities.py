"""What a chord's face carries from one branch, after EN 1993-1-8, section 7, with no safety factor.

Each gives the axial force, the moment in the plane of the two tubes, and the moment out of it.
Sizes are outside ones. A width lies across that plane, and a height in it.
"""

from dataclasses import dataclass
from math import cos, pi, sqrt

import numpy as np

from pipeline.arrays import Floats

_WIDEST_ON_THE_FACE = 0.85


@dataclass(frozen=True)
class Profile:
    width: float
    height: float
    wall: float
    is_round: bool
    yield_stress: float
    young: float


@dataclass(frozen=True)
class Landing:
    """A branch on a chord, at an angle of this `sine`. It is `opposed` by one on the far side."""

    chord: Profile
    branch: Profile
    sine: float
    opposed: bool

    @property
    def beta(self) -> float:
        return min(self.branch.width / self.chord.width, 1.0)

    @property
    def overhangs(self) -> bool:
        return self.branch.width > self.chord.width + self.branch.wall

    def yielding(self, squeeze: float, pushed: bool) -> Floats:
        """`squeeze` is the chord's compressive stress over its yield stress."""
        chord, beta, squeeze = self.chord, self.beta, min(squeeze, 1.0)
        if chord.is_round:
            return self._round_face() * (1 - 0.3 * squeeze * (1 + squeeze))
        narrow = min(beta, _WIDEST_ON_THE_FACE)
        left = [min(max(1.3 - 0.4 * squeeze / width, 0.05), 1.0) for width in (narrow, 1.0)]
        face, walls = left[0] * self._flat_face(narrow), left[1] * self._side_walls(pushed)
        share = (beta - narrow) / (1 - _WIDEST_ON_THE_FACE)
        return self._roundness * ((1 - share) * np.minimum(face, walls) + share * walls)

    def punching(self) -> Floats:
        """Over the chord's side walls no face punches, but the branch's own walls can yield."""
        chord, branch, sine = self.chord, self.branch, self.sine
        flow = chord.yield_stress * chord.wall
        if chord.is_round:
            size = min(branch.width, branch.height, chord.width)
            shapes = np.array([2 * pi * (1 + sine), size * (1 + 3 * sine), size * (3 + sine)])
            return flow / sqrt(3) * size * shapes / (4 * sine**2)
        width, carrying = self.beta * chord.width, 10 * chord.wall / chord.width
        if width <= chord.width - 2 * chord.wall:
            flow, length, slant = flow / sqrt(3), branch.height / sine, np.array([sine, 1, sine])
        else:
            own = branch.yield_stress * branch.wall
            flow, carrying, slant = own, carrying * flow / own, np.ones(3)
            length, width = branch.height - branch.wall, width - branch.wall
        part, sides = min(carrying, 1.0) * width, 0.0 if self.overhangs else length
        sums = [2 * (sides + part), sides**2 / 2 + part * length]
        sums.append(sides * width + part * (width - part / 2))
        return self._roundness * flow * np.array(sums) / slant

    @property
    def _roundness(self) -> float:
        return pi / 4 if self.branch.is_round else 1.0

    def _flat_face(self, beta: float) -> Floats:
        chord, height, free = self.chord, self.branch.height, 1 - beta
        eta = height / chord.width
        axial = (2 * eta / self.sine + 4 * sqrt(free)) / (free * self.sine)
        in_plane = height * (1 / (2 * eta) + 2 / sqrt(free) + eta / free)
        out = height * (1 + beta) / (2 * free) + chord.width * sqrt(2 * beta * (1 + beta) / free)
        return chord.yield_stress * chord.wall**2 * np.array([axial, in_plane, out])

    def _side_walls(self, pushed: bool) -> Floats:
        chord, branch, sine = self.chord, self.branch, self.sine
        flow, spread = chord.yield_stress * chord.wall, 5 * chord.wall
        # A wider branch bears on the side walls only where its own walls cross them.
        most = 2 * (branch.wall + spread) if self.overhangs else np.inf
        length = branch.height + spread
        bearing = min(length, most)
        axial = 2 * min(branch.height / sine + spread, most) / sine
        if pushed:
            axial *= self._buckling() * (0.8 * sine if self.opposed else 1.0)
        box = chord.width * chord.height * chord.wall * (chord.width + chord.height)
        out = min(
            (chord.width - chord.wall) * bearing, 2 * (branch.height * chord.wall + sqrt(box))
        )
        moments = np.array([bearing * (length - bearing / 2), out]) * (0.8 if self.opposed else 1.0)
        return flow * np.array([axial, *moments])

    def _buckling(self) -> float:
        """Of a side wall, on the curve for cold-formed tubes."""
        chord = self.chord
        slender = 3.46 * (chord.height / chord.wall - 2) / pi
        slender *= sqrt(chord.yield_stress / chord.young / self.sine)
        phi = (1 + 0.49 * (slender - 0.2) + slender**2) / 2
        return min(1 / (phi + sqrt(phi**2 - slender**2)), 1.0)

    def _round_face(self) -> Floats:
        chord, beta = self.chord, self.beta
        gamma, ring = chord.width / (2 * chord.wall), 1 - 0.81 * beta
        axial = 5.2 / ring if self.opposed else gamma**0.2 * (2.8 + 14.2 * beta**2)
        size = min(self.branch.height, beta * chord.width)
        shapes = [axial, 4.85 * size * sqrt(gamma) * beta, 2.7 * size / ring]
        return chord.yield_stress * chord.wall**2 / self.sine * np.array(shapes)


def mitre(tube: Profile, angle: float) -> Floats:
    """A knee with no plate in it, whose legs enclose `angle` in radians."""
    width, height, wall = tube.width - tube.wall, tube.height - tube.wall, tube.wall
    if tube.is_round:
        share = 1 / (tube.width / (20 * wall) + 0.77)
        plastic = [pi * width, width**2, width**2]
    else:
        aspect = tube.width / tube.height
        share = 3 * sqrt(aspect) / (tube.width / wall) ** 0.8 + 1 / (1 + 2 * aspect)
        plastic = [
            2 * (width + height),
            *(width * height + side**2 / 2 for side in (height, width)),
        ]
    share = 1 - min(sqrt(2) * cos(angle / 2), 1.0) * (1 - min(share, 1.0))
    return share * tube.yield_stress * wall * np.array(plastic)
