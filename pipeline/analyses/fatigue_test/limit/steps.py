"""Sudden, lasting changes of a record's level, as when a specimen is clamped again or breaks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pipeline.analyses.fatigue_test.limit.cleaning import (
    FEWEST_READINGS,
    Samples,
    resolution,
    spikes,
    thinned,
)
from pipeline.arrays import Floats

_LARGEST = 0.05  # Of the compliance. A larger rise is a break.
_MOST_STEPS = 5  # A record with more grows that way.
_REACHES = (4, 10, 25)  # Samples on either side.
_PROMINENCE = 50.0  # Of a step over the usual leap, in squares.
_DECISIVE = 14.0  # A difference of squares, in variances of the noise.


@dataclass(frozen=True)
class Step:
    """Every reading from `cycle` on is higher by `size`."""

    cycle: float
    size: float


def find_steps(cycles: Floats, values: Floats, noise: float) -> tuple[list[Step], float | None]:
    """For values near 1: the steps, and the first cycle after a break, if there is one."""
    cycles, values = _without_spikes(cycles, values, noise)
    steps: list[Step] = []
    broken_at = None
    least = 1.5 * resolution(values)  # Rounded readings climb in steps of their own.
    while len(steps) <= _MOST_STEPS:
        levelled = without_steps(cycles, values, steps)
        samples = thinned(cycles / cycles[-1], levelled)
        clarity, first, size = max(_clearest_leap(samples, one, noise, least) for one in _REACHES)
        if clarity < _DECISIVE:
            return sorted(steps, key=lambda step: step.cycle), broken_at
        reading = _first_reading(levelled, samples, first, size)
        if size < _LARGEST:
            steps.append(Step(float(cycles[reading]), size))
        elif reading < FEWEST_READINGS:
            break
        else:
            broken_at, cycles, values = float(cycles[reading]), cycles[:reading], values[:reading]
    return [], broken_at


def without_steps(cycles: Floats, values: Floats, steps: Sequence[Step]) -> Floats:
    return values - sum(step.size * (cycles >= step.cycle) for step in steps)


def _without_spikes(cycles: Floats, values: Floats, noise: float) -> tuple[Floats, Floats]:
    """Next to a fall, readings look like spikes until the record's usual rise is taken out."""
    lag = max(len(values) // 20, 1)
    slope = np.median((values[lag:] - values[:-lag]) / (cycles[lag:] - cycles[:-lag]))
    level = values - slope * (cycles - np.median(cycles))
    sound = ~(spikes(cycles, values, noise) & spikes(cycles, level, noise))
    return cycles[sound], values[sound]


def _clearest_leap(
    samples: Samples, reach: int, noise: float, least: float
) -> tuple[float, int, float]:
    """By how much a leap fits better than any bend, the first sample after it, and its size.

    In a sliding window, a parabola is joined by a leap at the middle, a cube or a knee anywhere.
    """
    if len(samples.u) < 3 * reach:
        return 0.0, 0, 0.0
    u, values, counts = (
        sliding_window_view(array, 2 * reach)
        for array in (samples.u, samples.values, samples.counts)
    )
    x, root = (u - u[:, [reach]]) / np.ptp(u, axis=1, keepdims=True), np.sqrt(counts)
    parabola = np.linalg.qr(np.stack([root, root * x, root * x**2], axis=-1))[0]
    knees = [np.maximum(x - x[:, [knee]], 0) for knee in range(1, 2 * reach - 1)]
    columns = np.stack([values, x >= 0, x**3, *knees], axis=-1) * root[..., None]
    columns -= parabola @ (parabola.mT @ columns)
    rest, shapes = columns[..., 0], columns[..., 1:]
    along, squares = np.einsum("wn,wns->ws", rest, shapes), (shapes**2).sum(axis=1) + 1e-30
    gains, sizes = along**2 / squares, along[:, 0] / squares[:, 0]
    variance = np.maximum(((rest**2).sum(axis=1) - gains[:, 0]) / (2 * reach - 4), noise**2)
    clarity = (gains[:, 0] - gains[:, 1:].max(axis=1)) / variance
    # A drift makes leaps everywhere, and one must stand out from those.
    stands_out = gains[:, 0] > _PROMINENCE * np.median(gains[:, 0])
    clarity *= stands_out & (np.abs(sizes) > least) & (sizes > -_LARGEST)
    best = int(clarity.argmax())
    return float(clarity[best]), best + reach, float(sizes[best])


def _first_reading(values: Floats, samples: Samples, first: int, size: float) -> int:
    """The leap may lie inside either of the two samples next to it."""
    start, end = (int(samples.counts[:index].sum()) for index in (first - 1, first + 1))
    midway = (samples.values[first - 2] + samples.values[first + 1]) / 2
    return start + 1 + int(np.cumsum((values[start : end - 1] - midway) * size).argmin())
