"""The three stages of a record of compliance against cycles, and its limit state."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from pipeline.analyses.fatigue_test.limit.cleaning import (
    FEWEST_READINGS,
    bursts,
    noise_level,
    spikes,
)
from pipeline.analyses.fatigue_test.limit.knee import (
    BEDDED_IN,
    Knee,
    evened,
    find_knee,
    runaway_length,
    steady_line,
)
from pipeline.analyses.fatigue_test.limit.steps import Step, find_steps, without_steps
from pipeline.arrays import Floats

_OPENING = 0.02  # Of the record: the most over which the first compliance is averaged.
_LEAST_DRIFT = 0.06  # Per cent.


@dataclass(frozen=True)
class Stages:
    """Growths, `noise`, `stray` and steps are in per cent of `initial`; the slope, a cycle.

    With no limit state, `limit_cycle` is None and `growth` is that at the end of the record.
    `limit_interval` is its likely range, though no confidence interval. No growth counts `steps`.
    `broken_at` is the cycle of a break that came before any other limit state. `stray` is how far
    the steady stage wanders about its line beyond its noise, as r.m.s.
    """

    initial: float
    first_cycle: float
    steady_from: float
    steady_slope: float
    limit_cycle: float | None
    limit_interval: tuple[float, float] | None
    growth: float
    noise: float
    stray: float
    outliers: int
    steps: list[Step]
    broken_at: float | None
    curve_cycles: Floats
    curve_growth: Floats

    @property
    def drifts(self) -> bool:
        return self.stray > max(0.6 * self.noise, _LEAST_DRIFT)


def find_stages(
    cycles: Floats,
    compliance: Floats,
    excess: float = 0.05,
    *,
    loss: float | None = None,
    broken_at: float | None = None,
) -> Stages:
    """`cycles` rise strictly and `compliance` is positive, in any unit.

    The limit state is where the slope first exceeds the steady stage's by `excess`, or else where
    the share `loss` of the stiffness is gone. `broken_at` is a break after the last reading.
    """
    scale = float(np.median(compliance))
    noise = noise_level(cycles, compliance / scale)
    steps, leap = find_steps(cycles, compliance / scale, noise)
    broken_at = leap or broken_at
    whole = cycles < (leap or np.inf)
    cycles, values = cycles[whole], without_steps(cycles, compliance / scale, steps)[whole]
    last, sound = float(cycles[-1]), ~(spikes(cycles, values, noise) | bursts(values, noise))
    if sound.sum() < FEWEST_READINGS:
        sound[:] = True
    cycles, values = cycles[sound], values[sound]
    initial = _initial(cycles, values, noise)

    length = runaway_length(cycles, values, noise)
    if length:
        knee = find_knee(cycles[:length], values[:length], noise, excess)
    else:
        line = steady_line(cycles, values, until=1.0)
        ends = np.array([cycles[0] + BEDDED_IN * np.ptp(cycles), last])
        knee = Knee(last, (last, broken_at or last), line.slope, ends, line(ends))
    limit, interval, fails = knee.limit, knee.interval, bool(length)
    value = float(np.interp(limit, knee.cycles, knee.curve))
    if loss is not None:
        limit, interval, value, fails = _by_loss(cycles, values, initial / (1 - loss), noise)
        if not fails:
            limit, interval = last, (last, broken_at or last)
    start, stray = _steady_stage(cycles, values, knee, noise)
    per_cent, has_limit = 100 / initial, fails or broken_at is not None
    return Stages(
        initial=initial * scale,
        first_cycle=float(cycles[0]),
        steady_from=start,
        steady_slope=per_cent * knee.slope,
        limit_cycle=limit if has_limit else None,
        limit_interval=(float(interval[0]), float(interval[1])) if has_limit else None,
        growth=per_cent * value - 100,
        noise=per_cent * noise,
        stray=per_cent * stray,
        outliers=int((~sound).sum()),
        steps=[
            Step(step.cycle, per_cent * step.size)
            for step in steps
            if step.cycle <= max(knee.cycles[-1], limit)
        ],
        broken_at=None if fails else broken_at,
        curve_cycles=knee.cycles,
        curve_growth=per_cent * knee.curve - 100,
    )


def _initial(cycles: Floats, values: Floats, noise: float) -> float:
    """From as many first readings as follow a line or a root, since bedding-in may be quick."""
    most = int(np.searchsorted(cycles, cycles[0] + _OPENING * np.ptp(cycles)))
    x = cycles - cycles[0]
    for count in np.unique(np.geomspace(2, max(most, 2), 20).round().astype(int))[::-1]:
        slope, fits = np.polyfit(x[:count], values[:count], 1)[0], []
        for power in (1.0, 0.5):
            rise, first = np.polyfit(x[:count] ** power, values[:count], 1)
            offsets = values[:count] - first - rise * x[:count] ** power
            leading = np.abs(np.cumsum(offsets) / np.sqrt(np.arange(1, count + 1))).max()
            fits.append((offsets @ offsets, leading, first))
        _, leading, first = min(fits)
        if leading < 2 * noise:
            break
    # A machine that logs every so many cycles has no reading at the start.
    return float(first - max(slope, 0) * cycles[0] * (cycles[0] <= 1.01 * x[1]))


def _by_loss(
    cycles: Floats, values: Floats, level: float, noise: float
) -> tuple[float, tuple[float, float], float, bool]:
    """Where the record rises through `level`, the range of that, its value, and whether it does."""
    # A running median keeps a rising record as it is.
    smooth = median_filter(values, size=2 * min(len(values) // 60, 15) + 3, mode="nearest")
    highest = np.maximum.accumulate(smooth)

    def crossing(value: float) -> float:
        after = int(np.clip(np.searchsorted(highest, value), 1, len(values) - 1))
        return float(np.interp(value, smooth[after - 1 : after + 1], cycles[after - 1 : after + 1]))

    if highest[-1] < level:
        return float(cycles[-1]), (0.0, 0.0), float(np.median(values[-3:])), False
    return crossing(level), (crossing(level - 2 * noise), crossing(level + 2 * noise)), level, True


def _steady_stage(cycles: Floats, values: Floats, knee: Knee, noise: float) -> tuple[float, float]:
    """The cycle at which the record joins its steady line, and how far it then strays from it."""
    x, y = evened(cycles, values)
    offsets = y - knee.curve[0] - knee.slope * (x - knee.cycles[0])
    steady = offsets[(x >= knee.cycles[0]) & (x <= knee.limit)]
    if len(steady) < 4:
        return float(min(knee.cycles[0], knee.limit)), 0.0
    # Half the variance of neighbours' differences is that of the noise alone.
    stray = np.sqrt(max(steady.var() - np.diff(steady).var() / 2, 0))
    joined = np.abs(offsets) <= max(2 * steady.std(), noise, 1e-4)
    return float(min(x[joined.argmax()], knee.limit)), float(stray)
