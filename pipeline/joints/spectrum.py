"""Rainflow counting (ASTM E1049) and Miner's sum for screws and welds.

A linear structure turns one counted load into a scaled copy at each stress point, so each
damage function takes `scales` of any shape: the stress for a unit of the counted load.
No law here depends on the mean, nor therefore on a scale's sign.
"""

from dataclasses import dataclass

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.joints import weld


@dataclass(frozen=True)
class Spectrum:
    """Cycles as three arrays of one length. A range is twice the amplitude; a count may be 0.5."""

    ranges: Floats
    means: Floats
    counts: Floats

    @classmethod
    def of_blocks(cls, ranges: ArrayLike, counts: ArrayLike, means: ArrayLike = 0.0) -> "Spectrum":
        ranges, means, counts = np.array(
            np.broadcast_arrays(*np.atleast_1d(ranges, means, counts)), dtype=float
        )
        if not np.isfinite([ranges, means, counts]).all() or (np.array([ranges, counts]) < 0).any():
            raise ValueError("ranges and counts must be finite and not negative")
        return cls(ranges, means, counts)


def count_cycles(history: ArrayLike, *, repeated: bool = False) -> Spectrum:
    """The cycles in a history of shape (samples,), with what stays open counted as halves.

    A history that is `repeated` end to end leaves nothing open: the counts are then those of one
    pass among many, which is what a life in passes needs.
    """
    values = np.asarray(history, dtype=float)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("a history is one row of finite numbers")
    if repeated and values.size:
        peak = int(values.argmax())
        values = np.concatenate([values[peak:], values[: peak + 1]])
    turns = _reversals(values)
    if len(turns) == 2:  # The library needs three points.
        return Spectrum.of_blocks(np.ptp(turns), 0.5, turns.mean())
    cycles = [cycle[:3] for cycle in rainflow.extract_cycles(turns.tolist())]
    return Spectrum(*np.array(cycles, dtype=float).reshape(-1, 3).T)


def _reversals(values: Floats) -> Floats:
    distinct = values[np.diff(values, prepend=np.inf) != 0]
    rising = np.diff(distinct) > 0
    keep = np.ones(len(distinct), dtype=bool)
    keep[1:-1] = rising[1:] != rising[:-1]
    return distinct[keep]


def equivalent_amplitude(spectrum: Spectrum, exponent: float, cycles: float) -> float:
    """The constant amplitude that does the same damage in `cycles` under a power law."""
    largest = spectrum.ranges.max(initial=0.0)
    if largest == 0:
        return 0.0
    weighted = spectrum.counts @ (spectrum.ranges / largest) ** exponent
    return float(largest / 2 * (weighted / cycles) ** (1 / exponent))


def weld_damage(spectrum: Spectrum, category: float, scales: ArrayLike = 1.0) -> Floats:
    """Miner's sum for normal stress in MPa; exact, at the cost of a binary search for each scale.

    Ranges between the cut-off and the knee count even if no range exceeds the knee.
    """
    knee = weld.allowed_range(category, weld.KNEE_CYCLES)
    cut_off = weld.allowed_range(category, weld.CUT_OFF_CYCLES) / knee
    relative = np.abs(scales) / knee
    steep = _power_sums(spectrum, relative, 3, 1.0, np.inf)
    return (steep + _power_sums(spectrum, relative, 5, cut_off, 1.0)) / weld.KNEE_CYCLES


def weld_shear_damage(spectrum: Spectrum, category: float, scales: ArrayLike = 1.0) -> Floats:
    """As `weld_damage`, for shear stress."""
    cut_off = weld.allowed_shear_range(category, weld.CUT_OFF_CYCLES) / category
    sums = _power_sums(spectrum, np.abs(scales) / category, 5, cut_off, np.inf)
    return sums / weld.CATEGORY_CYCLES


def _power_sums(spectrum: Spectrum, scales: Floats, power: int, low: float, high: float) -> Floats:
    """For each scale s, Σ count·(s·range)^power over the cycles with low ≤ s·range < high."""
    order = np.argsort(spectrum.ranges)
    ranges = spectrum.ranges[order]
    running = np.concatenate([[0.0], np.cumsum(spectrum.counts[order] * ranges**power)])
    with np.errstate(divide="ignore", over="ignore"):
        first, last = (np.searchsorted(ranges, np.divide(end, scales)) for end in (low, high))
    return np.asarray(scales**power * (running[last] - running[first]))
