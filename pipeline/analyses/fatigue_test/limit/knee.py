"""The straight steady stage of a record, and the knee at which it runs away.

A slope 5 % above the steady one lifts a record by far less than its noise, so the visible runaway
is followed back, as a power or an exponential of the cycles since its onset.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import median_filter

from pipeline.arrays import Floats

# Shares of the record up to its far runaway.
BEDDED_IN, _SURELY_STEADY = 0.15, 0.6
_STATIONS = np.linspace(0, 1, 1001)
_ONSETS, _LENGTHS = _STATIONS[300:-1:3], np.geomspace(0.004, 0.2, 300)
_POWERS = (1.0, 2.0, 3.0, 4.0, 6.0, 9.0)
_BINS = 120
# A runaway rises over the steady line by so much of the compliance, and by so many scatters.
_VISIBLE, _CLEAR = 0.01, 8.0
_FAR = 5.0  # Of that rise.


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    scatter: float

    def __call__(self, cycles: Floats) -> Floats:
        return self.intercept + self.slope * cycles


@dataclass(frozen=True)
class Knee:
    """The limit cycle with its likely range, and the curve fitted after bedding-in."""

    limit: float
    interval: tuple[float, float]
    slope: float
    cycles: Floats
    curve: Floats


def steady_line(cycles: Floats, values: Floats, until: float = _SURELY_STEADY) -> Line:
    """Theil and Sen's line. Every stretch of cycles counts alike, however densely it was logged."""
    x = cycles[0] + np.linspace(BEDDED_IN, until, 61) * np.ptp(cycles)
    y = np.interp(x, *evened(cycles, values))
    first, second = np.triu_indices(len(x), 15)
    slope = float(np.median((y[second] - y[first]) / (x[second] - x[first])))
    intercept = float(np.median(y - slope * x))
    return Line(intercept, slope, float(np.std(y - slope * x)))


def evened(cycles: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The means of readings in even stretches of cycles."""
    bins = np.minimum((cycles - cycles[0]) / np.ptp(cycles) * _BINS, _BINS - 1).astype(int)
    group = np.unique(bins, return_inverse=True)[1]
    counts = np.bincount(group)
    return np.bincount(group, cycles) / counts, np.bincount(group, values) / counts


def runaway_length(cycles: Floats, values: Floats, noise: float) -> int | None:
    """How many readings reach into the runaway, if there is one. For values near 1.

    The far runaway would rule the fit, yet says nothing of the onset.
    """
    smooth = median_filter(values, size=3, mode="nearest")
    length = None
    for _ in range(10):
        line = steady_line(cycles[:length], values[:length])
        rise = smooth - line(cycles)
        visible = max(_VISIBLE, _CLEAR * line.scatter, 4 * noise)
        # Readings that fall again come from a broken specimen.
        top = int(rise.argmax())
        within = np.flatnonzero(rise[:top] < visible)
        if not within.size or top - within[-1] < 2 or rise[top - 1] < visible:
            break
        far = min(int(np.flatnonzero(rise[: top + 1] < _FAR * visible)[-1]) + 1, top)
        shorter = max(far, within[-1] + 2) + 1
        if shorter < 8 or (length is not None and shorter >= length):
            break
        length = shorter
    return length


def find_knee(cycles: Floats, values: Floats, noise: float, excess: float) -> Knee:
    """For a record that ends in its runaway. Each runaway counts by its likelihood."""
    start, span = float(cycles[0]), float(np.ptp(cycles))
    x, y = evened((cycles - start) / span, values)
    first = min(int(np.searchsorted(x, BEDDED_IN)), max(len(x) - 6, 0))
    x, y = x[first:], y[first:]
    line, shapes = np.c_[np.ones_like(x), x], _runaways(x)
    solver = np.linalg.pinv(line)
    off_line, rest = shapes - shapes @ solver.T @ line.T, y - line @ solver @ y
    sizes = np.maximum(off_line @ rest / ((off_line**2).sum(axis=1) + 1e-300), 1e-12)
    residuals = rest - sizes[:, None] * off_line
    intercepts, slopes = solver @ y[:, None] - sizes * (solver @ shapes.T)
    weights, scatters = _likelihoods(residuals), residuals.std(axis=1)

    # A level record has no slope to exceed, so its scatter over its length stands in.
    margins = excess * np.maximum(slopes, scatters) / sizes * _STATIONS[1]
    ends = (np.diff(_at_stations()) <= margins[:, None]).sum(axis=1)
    low, at, high = np.quantile(ends, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
    lift = weights * sizes @ _at_stations()
    # A runaway that starts earlier adds to the growth at the limit only what it had at its own.
    own = _at_stations()[np.arange(len(ends)), np.minimum(ends, at)]
    surplus = lift[at] - weights * sizes @ own
    curve = weights @ intercepts + weights @ slopes * _STATIONS + np.maximum(lift - surplus, 0)
    # The true shape may be none of these; that matters over the stretch that noise hides.
    hidden = max(np.interp(max(noise, weights @ scatters), lift, _STATIONS) - _STATIONS[at], 0)
    widened = _STATIONS[[low, high]] + np.array([-1, 1]) * (hidden / 2 + 0.005)
    earliest, latest = start + span * widened.clip(0, 1)
    fitted, stations = min(x[0], _STATIONS[at]) <= _STATIONS, start + span * _STATIONS
    slope = float(weights @ slopes) / span
    return Knee(float(stations[at]), (earliest, latest), slope, stations[fitted], curve[fitted])


def _runaways(x: Floats) -> Floats:
    """(runaways, len(x)), for x from 0 to 1."""
    past = np.maximum(x - _ONSETS[:, None], 0)
    powers = [past**power for power in _POWERS]
    with_onset = [np.expm1(past[::2] / length) for length in _LENGTHS[100::20]]
    return np.vstack([*powers, *with_onset, np.exp((x - 1) / _LENGTHS[:, None])])


@cache
def _at_stations() -> Floats:
    return _runaways(_STATIONS)


def _likelihoods(residuals: Floats) -> Floats:
    """For fits (fits, samples). Neighbouring residuals that agree, as in a drift, count as one."""
    misfits = (residuals**2).sum(axis=1) + 1e-24
    best = residuals[misfits.argmin()]
    agreement = np.clip(best[1:] @ best[:-1] / misfits.min(), 0, 0.9)
    independent = max((len(best) - 4) * (1 - agreement) / (1 + agreement), 4)
    weights = (misfits.min() / misfits) ** (independent / 2)
    return np.asarray(weights / weights.sum())
