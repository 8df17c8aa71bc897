"""What a quantity's values on finer and finer meshes say about its limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from scipy.optimize import brentq

Behaviour = Literal["exact", "converges", "oscillates", "drifts", "diverges"]

ROUND_OFF = 1e-7
SAFETY_FACTOR = 1.25
# A logarithmic singularity has order zero, and three meshes cannot tell that from a little more.
LEAST_ORDER = 0.2
# No element here does better. A higher observed order is luck, and must not narrow the band.
HIGHEST_ORDER = 4.0
_IRREGULAR_FACTOR = 3.0
# Stress recovered on unstructured meshes scatters by about this share.
_SCATTER = 0.015


@dataclass(frozen=True)
class Trend:
    """The limit lies within `estimate` ± `band`. Both are None for a quantity that diverges."""

    behaviour: Behaviour
    order: float | None
    estimate: float | None
    band: float | None


def observed_order(factors: Sequence[float], ratio: float) -> float:
    """p in f = f0 + C·hᵖ, for three refinement factors and (f3 − f2)/(f2 − f1) > 0."""
    first, second = (math.log(factors[i + 1] / factors[i]) for i in (0, 1))

    def misfit(order: float) -> float:
        if abs(order) < 1e-9:
            return math.log(second / first / ratio)
        return math.log(-math.expm1(-order * second) / math.expm1(order * first) / ratio)

    reach = 200 / max(first, second)
    if misfit(-reach) * misfit(reach) > 0:
        return math.copysign(reach, misfit(0))
    return float(brentq(misfit, -reach, reach))


def trend(factors: Sequence[float], values: Sequence[float], size: float) -> Trend:
    """From the three finest meshes. `size` is what the quantity's errors are measured against.

    Changes that do not shrink are a drift while they are no larger than the usual scatter.
    """
    factors, values = factors[-3:], values[-3:]
    before, last = values[1] - values[0], values[2] - values[1]
    spread, noise = max(values) - min(values), ROUND_OFF * size
    if spread <= noise:
        return Trend("exact", None, values[2], spread)
    if abs(last) <= noise and abs(last) < 1e-3 * abs(before):
        return Trend("exact", None, values[2], abs(last))
    if before * last < 0 and abs(before) > noise:
        factor = 1.0 if abs(last) < abs(before) else _IRREGULAR_FACTOR
        return Trend("oscillates", None, values[2], factor * spread)
    order = observed_order(factors, last / before) if before * last > 0 else None
    if order is None or order < LEAST_ORDER:
        if spread <= _SCATTER * size:
            return Trend("drifts", order, values[2], _IRREGULAR_FACTOR * spread)
        return Trend("diverges", order, None, None)
    correction = last / ((factors[2] / factors[1]) ** min(order, HIGHEST_ORDER) - 1)
    return Trend("converges", order, values[2] + correction, SAFETY_FACTOR * abs(correction))
