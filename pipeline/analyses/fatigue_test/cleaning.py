"""Making a record fit for a curve: its noise measured, spikes and its far end removed, thinned."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from pipeline.analyses.fatigue_test.records import FEWEST_READINGS
from pipeline.arrays import Bools, Floats

_SPIKE = 4.5  # Standard deviations of the noise.
_NOISE_FLOOR = 1e-6  # Of the compliance.
_READINGS_IN_RUNAWAY = 6


@dataclass(frozen=True)
class Samples:
    """Means of neighbouring readings, and how many each stands for."""

    u: Floats
    values: Floats
    counts: Floats


def resolution(values: Floats) -> float:
    """The step to which readings were rounded, or 0 if few of them repeat."""
    steps = np.diff(np.unique(values))
    return float(steps.min()) if 0 < len(steps) < 0.8 * len(values) else 0.0


def noise_level(cycles: Floats, values: Floats) -> float:
    """The standard deviation of a reading, from how far each lies off its neighbours' chord."""
    share = (cycles[1:-1] - cycles[:-2]) / (cycles[2:] - cycles[:-2])
    offsets = values[1:-1] - (1 - share) * values[:-2] - share * values[2:]
    offsets /= np.sqrt(1 + share**2 + (1 - share) ** 2)
    # Readings rounded to a few digits repeat, and so hide their error from the median.
    rounding = resolution(values) / np.sqrt(12)
    spread = 1.4826 * np.median(np.abs(offsets))
    return float(max(spread, rounding, _NOISE_FLOOR * np.median(values)))


def spikes(cycles: Floats, values: Floats, noise: float) -> Bools:
    """A running median leaves a rising record as it is, however steep, but no short spike."""
    relative_noise = noise * np.maximum(values / np.median(values), 1)
    smooth = median_filter(values, size=9 if len(values) > 60 else 5, mode="nearest")
    # At an end, only a reading against the rise can be told from bedding-in or runaway.
    smooth[0] = min(values[0], np.median(values[1:4]))
    # A machine that is still ramping up gives a first reading lower than any bedding-in explains.
    if values[0] < 0.92 * values[1] and values[1] - values[0] > 5 * abs(values[2] - values[1]):
        smooth[0] = values[1]
    smooth[-1] = max(values[-1], np.median(values[-4:-1]))
    # In a dense record, a last reading that leaps is a spike or the break itself.
    if cycles[-2] > 0.98 * cycles[-1] and values[-1] - values[-2] > 3 * abs(
        values[-2] - values[-5]
    ):
        smooth[-1] = values[-2]
    return np.abs(values - smooth) > _SPIKE * np.minimum(relative_noise, 3 * noise)


def useful_length(cycles: Floats, values: Floats, noise: float) -> int:
    """How many readings to keep: the far runaway would rule the fit, yet says nothing of onset."""
    length = len(values)
    smooth = median_filter(values, size=5, mode="nearest")
    for _ in range(20):
        early, late = np.interp([0.25, 0.55], [0, 1], cycles[[0, length - 1]])
        stations = np.linspace(early, late, 50)
        slope, intercept = np.polyfit(stations, np.interp(stations, cycles, smooth), 1)
        line = intercept + slope * cycles
        # A slow drift is noise too, though neighbouring readings share it.
        wander = np.std(np.interp(stations, cycles, smooth - line))
        allowed = np.maximum(40 * max(noise, 2 * wander), 0.1 * (line - smooth[0]))
        far = np.flatnonzero((smooth - line > allowed) & (cycles > late))
        if not far.size:
            break
        departed = np.flatnonzero((smooth - line > 5 * noise) & (cycles > late))
        wanted = max(far[0] + 1, departed[0] + _READINGS_IN_RUNAWAY)
        # Readings that fall again come from a broken specimen.
        shorter = min(wanted, far[0] + 1 + int(values[far[0] :].argmax()))
        if not FEWEST_READINGS <= shorter < length:
            break
        length = int(shorter)
    return length


def thinned(u: Floats, values: Floats) -> Samples:
    """At most about 350 samples, closer together at both ends, where the record bends."""
    ends = np.geomspace(1e-5, 0.04, 60)
    edges = np.unique(np.concatenate([ends, np.linspace(0.04, 0.96, 230), 1 - ends[25:]]))
    bins = np.unique(np.searchsorted(edges, u), return_inverse=True)[1]
    counts = np.bincount(bins).astype(float)
    return Samples(np.bincount(bins, u) / counts, np.bincount(bins, values) / counts, counts)
