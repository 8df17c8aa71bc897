"""Making a record fit for a curve: its noise measured, spikes removed, thinned."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from pipeline.arrays import Bools, Floats

FEWEST_READINGS = 12

_SPIKE = 4.5  # Standard deviations of the noise.
_NOISE_FLOOR, _BURST = 1e-6, 0.02  # Of the compliance.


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


def bursts(values: Floats, noise: float) -> Bools:
    """Runs of wild readings, up to a twentieth of the record long."""
    smooth = median_filter(values, size=2 * min(len(values) // 20, 200) + 1, mode="nearest")
    return values - smooth > max(2 * _SPIKE * noise, _BURST)


def thinned(u: Floats, values: Floats) -> Samples:
    """At most about 350 samples, closer together at both ends, where the record bends."""
    ends = np.geomspace(1e-5, 0.04, 60)
    edges = np.unique(np.concatenate([ends, np.linspace(0.04, 0.96, 230), 1 - ends[25:]]))
    bins = np.unique(np.searchsorted(edges, u), return_inverse=True)[1]
    counts = np.bincount(bins).astype(float)
    return Samples(np.bincount(bins, u) / counts, np.bincount(bins, values) / counts, counts)
