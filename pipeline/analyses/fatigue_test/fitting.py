"""From a record to the curves that it allows, past its spikes, steps and drift."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.fatigue_test.cleaning import (
    Samples,
    noise_level,
    spikes,
    thinned,
    useful_length,
)
from pipeline.analyses.fatigue_test.curves import Candidates, Fit, candidates
from pipeline.analyses.fatigue_test.drift import drift_covariance
from pipeline.analyses.fatigue_test.records import FEWEST_READINGS
from pipeline.analyses.fatigue_test.steps import Step, find_steps, without_steps
from pipeline.arrays import Bools, Floats

_OUTLIER = 5.0  # Standard deviations off the fitted curve.
# Where the record bends, a shape that is a little off would pass for drift.
_BEDDED_IN, _CALM_RUNAWAY = 0.15, 10.0  # Of the record; in standard deviations of the noise.


@dataclass(frozen=True)
class FittedRecord:
    """`u` are the cycles up to the far runaway, over the last of them, `end`.

    `last_but_one` is among those that are no outliers. `noise` is that of one reading, and
    `stray` how far the record lies off the best curve beyond its noise, as r.m.s.
    """

    curves: Candidates
    u: Floats
    end: float
    last_but_one: float
    noise: float
    stray: float
    outliers: int
    steps: list[Step]
    drifts: bool
    broken_at: float | None


def fit_record(cycles: Floats, values: Floats) -> FittedRecord:
    """For values near 1."""
    noise = noise_level(cycles, values)
    steps, broken_at = find_steps(cycles, values, noise)
    values = without_steps(cycles, values, steps)
    if broken_at:
        cycles, values = cycles[cycles < broken_at], values[cycles < broken_at]
    sound = _unless_too_few(~spikes(cycles, values, noise))
    outliers = int((~sound).sum())
    cycles, values = cycles[sound], values[sound]
    length = useful_length(cycles, values, noise)
    end = float(cycles[length - 1])
    u, values = cycles[:length] / end, values[:length]
    steps = [step for step in steps if step.cycle <= end]

    def fitted(samples: Samples, drift: Floats | None = None) -> Candidates:
        # A step's size is known only to about the noise, and all later samples share that error.
        after = _after(samples, steps, end)
        return candidates(samples, noise, after @ after.T + (0 if drift is None else drift))

    samples = thinned(u, values)
    curves = fitted(samples)
    sound = _unless_too_few(_near(curves.best, u, values, noise))
    if not sound.all():
        outliers += int((~sound).sum())
        samples = thinned(u[sound], values[sound])
        curves = fitted(samples)

    calm = (samples.u > _BEDDED_IN) & (curves.best.runaway(samples.u) < _CALM_RUNAWAY * noise)
    after = _after(samples, steps, end)
    terms = np.hstack([curves.best.tangents(samples.u), after])
    drift = drift_covariance(samples, calm, terms, noise)
    if drift is not None:
        curves = fitted(samples, drift)
    stray = _stray(samples, curves.best, after, noise)
    return FittedRecord(
        curves, u, end, u[sound][-2], noise, stray, outliers, steps, drift is not None, broken_at
    )


def _after(samples: Samples, steps: Sequence[Step], end: float) -> Floats:
    """(samples, steps): 1 from each step on."""
    return np.greater_equal.outer(samples.u, [step.cycle / end for step in steps]).astype(float)


def _stray(samples: Samples, curve: Fit, after: Floats, noise: float) -> float:
    """What is left of the steps is no stray."""
    offsets = samples.values - curve(samples.u)
    offsets -= after @ np.linalg.lstsq(after, offsets)[0]
    excess = (samples.counts * offsets**2 - noise**2).sum()
    return float(np.sqrt(max(excess, 0.0) / samples.counts.sum()))


def _unless_too_few(sound: Bools) -> Bools:
    return sound if sound.sum() >= FEWEST_READINGS else np.ones_like(sound)


def _near(curve: Fit, u: Floats, values: Floats, noise: float) -> Bools:
    offsets = np.abs(values - curve(u))
    return offsets <= _OUTLIER * max(noise, 1.4826 * np.median(offsets), 1e-3)
