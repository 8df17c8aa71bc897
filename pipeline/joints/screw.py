"""Stiffness and fatigue life of one self-tapping screw in a bonded joint (Shakirov, 2016)."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class StiffnessLaw:
    """C_sc(h) = load / (cubic·h³ + quadratic·h² + linear·h + constant), in N/mm, with h in mm."""

    load: float
    quadratic: float
    constant: float
    linear: float = 0.0
    cubic: float = 0.0

    def at(self, gap: float) -> float:
        slip = self.quadratic * gap**2 + self.constant
        return self.load / (slip + self.linear * gap + self.cubic * gap**3)


@dataclass(frozen=True)
class FatigueLaw:
    """N = growth / (coefficient·F^exponent), for a fully reversed amplitude F in N.

    The compliance grows by coefficient·F^exponent per cent a cycle, up to `growth` per cent.
    """

    coefficient: float
    exponent: float
    growth: float

    def cycles(self, amplitude: float) -> float:
        rate = self.coefficient * amplitude**self.exponent
        return self.growth / rate if rate > 0 else math.inf

    def amplitude(self, cycles: float) -> float:
        return (self.growth / (self.coefficient * cycles)) ** (1 / self.exponent)

    def through(self, endurance_load: float) -> "FatigueLaw":
        """The law of the same slope that gives 1e7 cycles at this amplitude."""
        return replace(self, coefficient=self.growth / (1e7 * endurance_load**self.exponent))


def line_stiffness(
    screw_stiffness: float, pitch: float | None, width: float, shear_modulus: float, gap: float
) -> float:
    """C_l = C_sc/p + b·G/h in N/mm²: screws and bond side by side. No pitch means no screws."""
    return (screw_stiffness / pitch if pitch else 0.0) + width * shear_modulus / gap
