"""What the predicted laws know of a fastener and of the two layers that it joins."""

import math
from dataclasses import dataclass
from typing import Literal

Family = Literal["metal", "laminate", "wood"]

# Of a thread's core: the diameter that resists shear and bending, after EN 1995-1-1.
_THREADED = 1.1
# In MPa: the strongest sheet among the tests. A stronger one tears, and is given no more.
STRONGEST_SHEET = 620.0


@dataclass(frozen=True)
class Fitted:
    """The constants that were fitted to the tests of Tao, Chatterjee, Cole and Moen (2016).

    `slender` is the d/t beyond which a sheet curls before it crushes. `head_arm` is the arm of the
    head's prying force over its radius. `wood` is the embedding strength over the bending strength.
    `hardened` is a self-tapping screw's tensile strength, in MPa. `bedding` is the slip at which a
    layer's first stiffness would reach its bearing strength, over the diameter.

    `filled_bedding` is the same for a resin-filled hole in a laminate. It alone is fitted to other
    tests: to the C_sc(h) of Shakirov (2016).
    """

    slender: float = 5.4
    head_arm: float = 0.346
    wood: float = 2.34
    hardened: float = 1388.0
    bedding: float = 0.114
    filled_bedding: float = 0.029


@dataclass(frozen=True)
class Layer:
    """`strength` is tensile, but for wood in bending. `bearing` is under a plain pin, if known."""

    family: Family
    thickness: float
    young: float
    strength: float
    ductile: bool = True
    bearing: float | None = None

    @property
    def flow(self) -> float:
        """The strength of a metal that the laws count on."""
        return min(self.strength, STRONGEST_SHEET)


@dataclass(frozen=True)
class Shank:
    """It is hardened steel without a `strength` (tensile, in MPa) or a `shear` (in N)."""

    threaded: bool
    diameter: float
    core: float
    head: float
    bore: float = 0.0
    young: float = 210_000.0
    strength: float | None = None
    shear: float | None = None

    @property
    def effective(self) -> float:
        return min(self.diameter, _THREADED * self.core) if self.threaded else self.core

    def area(self, diameter: float) -> float:
        return math.pi * (diameter**2 - self.bore**2) / 4


@dataclass(frozen=True)
class Stack:
    """`upper` lies under the head. `lower` holds the thread, or a rivet's tail."""

    shank: Shank
    upper: Layer
    lower: Layer
    filled: bool = False
