"""Rainflow counting (ASTM E1049) and Miner's sum for screws and welds.

A linear structure turns one counted load into a scaled copy at each stress point, so each
damage function takes `scales` of any shape: the stress for a unit of the counted load.
No law here depends on the mean, nor therefore on a scale's sign.
"""

from dataclasses import dataclass
from functools import cached_property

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

    @cached_property
    def _rising(self) -> tuple[Floats, Floats]:
        order = np.argsort(self.ranges)
        return self.ranges[order], self.counts[order]

    @cached_property
    def _sums(self) -> dict[float, Floats]:
        return {}

    def running_sums(self, power: float) -> tuple[Floats, Floats]:
        """The ranges, rising, and Σ count·(range / largest)^power before each and after the last.

        They are kept, since a design asks again for every trial.
        """
        ranges, counts = self._rising
        if power not in self._sums:
            if len(self._sums) > 8:
                self._sums.clear()
            terms = counts * (ranges / (ranges.max(initial=0.0) or 1.0)) ** power
            self._sums[power] = np.concatenate([[0.0], np.cumsum(terms)])
        return ranges, self._sums[power]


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
    closed, turns = _closed_cycles(_reversals(values))
    if len(turns) == 2:  # The library needs three points.
        rest = [(np.ptp(turns), turns.mean(), 0.5)]
    else:
        rest = [cycle[:3] for cycle in rainflow.extract_cycles(turns.tolist())]
    return Spectrum(*np.hstack([*closed, np.array(rest, dtype=float).reshape(-1, 3).T]))


def _closed_cycles(turns: Floats) -> tuple[list[Floats], Floats]:
    """Takes out, many at a time, ranges that lie within both neighbours: the library is slow.

    Gives their ranges, means and counts as arrays (3, cycles), and the reversals that are left.
    """
    closed = []
    while len(turns) > 3:
        ranges = np.abs(np.diff(turns))
        inner = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if 200 * len(inner) < len(turns):
            break
        means = (turns[inner] + turns[inner + 1]) / 2
        closed.append(np.array([ranges[inner], means, np.ones(len(inner))]))
        turns = np.delete(turns, np.concatenate([inner, inner + 1]))
    return closed, turns


def _reversals(values: Floats) -> Floats:
    repeats = values[1:] == values[:-1]
    distinct = values[np.append(True, ~repeats)] if repeats.any() else values
    rising = distinct[1:] > distinct[:-1]
    keep = np.ones(len(distinct), dtype=bool)
    keep[1:-1] = rising[1:] != rising[:-1]
    return distinct.take(np.flatnonzero(keep))


def equivalent_amplitude(spectrum: Spectrum, exponent: float, cycles: float) -> float:
    """The constant amplitude that does the same damage in `cycles` under a power law."""
    ranges, sums = spectrum.running_sums(exponent)
    return float(ranges[-1:].sum() / 2 * (sums[-1] / cycles) ** (1 / exponent))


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
    ranges, running = spectrum.running_sums(power)
    with np.errstate(divide="ignore", over="ignore"):
        first, last = (np.searchsorted(ranges, np.divide(end, scales)) for end in (low, high))
    return np.asarray((scales * ranges[-1:].sum()) ** power * (running[last] - running[first]))
