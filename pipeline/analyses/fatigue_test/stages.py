"""The three stages of a record of compliance against cycles, and its limit state."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.fatigue_test.cleaning import noise_level, spikes, thinned, useful_length
from pipeline.analyses.fatigue_test.curves import Candidates, Fit, candidates
from pipeline.analyses.fatigue_test.records import FEWEST_READINGS
from pipeline.arrays import Bools, Floats

_STATIONS = np.linspace(0, 1, 2001)
_OUTLIER = 5.0  # Standard deviations off the fitted curve.


@dataclass(frozen=True)
class Stages:
    """Growths are in per cent of `initial`, and the slope in per cent a cycle.

    With no runaway, `limit_cycle` is None and `growth` is that at the end of the record.
    `limit_interval` is its likely range, though no confidence interval. `noise` is that of one
    reading, and `stray` is how far the record lies off the best curve beyond its noise, as r.m.s.
    """

    initial: float
    steady_from: float
    steady_slope: float
    limit_cycle: float | None
    limit_interval: tuple[float, float] | None
    growth: float
    noise: float
    stray: float
    outliers: int
    curve_cycles: Floats
    curve_growth: Floats


def find_stages(cycles: Floats, compliance: Floats, excess: float = 0.05) -> Stages:
    """`cycles` rise strictly and `compliance` is positive, in any unit.

    The limit state is where the slope first exceeds the steady stage's mean slope by `excess`.
    """
    scale = float(np.median(compliance))
    values = compliance / scale
    noise = noise_level(cycles, values)
    sound = _unless_too_few(~spikes(cycles, values, noise))
    outliers = int((~sound).sum())
    cycles, values = cycles[sound], values[sound]
    length = useful_length(cycles, values, noise)
    end = float(cycles[length - 1])
    u, values = cycles[:length] / end, values[:length]

    found = candidates(thinned(u, values), noise)
    sound = _unless_too_few(_near_curve(found, u, values, noise))
    if not sound.all():
        outliers += int((~sound).sum())
        found = candidates(thinned(u[sound], values[sound]), noise)

    stations = u[0] + (1 - u[0]) * _STATIONS
    failed = found.has_runaway and _runs_away(found.fits[0], u[sound], values[sound], noise)
    fits, weights = (found.fits, found.weights) if failed else ([found.steady], np.ones(1))
    starts, limits, slopes = np.transpose([_steady_stage(fit, stations, excess) for fit in fits])
    low, limit, high = np.quantile(
        limits, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf"
    )
    curve = weights @ np.array([fit(stations) for fit in fits])
    initial = float(weights @ np.array([_initial(fit, u) for fit in fits]))
    growth = 100 * (curve / initial - 1)
    # The true shape may be none of those fitted; that matters over the stretch hidden in noise.
    off_line = curve - np.interp(limit, stations, curve) - (weights @ slopes) * (stations - limit)
    hidden = np.count_nonzero((stations > limit) & (off_line < noise)) / len(stations)
    low, high = low - hidden / 3 - 0.005, min(high + hidden / 3 + 0.005, 1.0)
    unexplained = max(fits[0].misfit - len(fits[0].residuals) * noise**2, 0.0)
    return Stages(
        initial=initial * scale,
        steady_from=float(weights @ starts) * end,
        steady_slope=100 * float(weights @ slopes) / initial / end,
        limit_cycle=float(limit * end) if failed else None,
        limit_interval=(float(low * end), float(high * end)) if failed else None,
        growth=float(np.interp(limit if failed else 1, stations, growth)),
        noise=100 * noise / initial,
        stray=100 * float(np.sqrt(unexplained / sound.sum())) / initial,
        outliers=outliers,
        curve_cycles=stations * end,
        curve_growth=growth,
    )


def _unless_too_few(sound: Bools) -> Bools:
    return sound if sound.sum() >= FEWEST_READINGS else np.ones_like(sound)


def _near_curve(found: Candidates, u: Floats, values: Floats, noise: float) -> Bools:
    offsets = np.abs(values - (found.fits[0] if found.has_runaway else found.steady)(u))
    return offsets <= _OUTLIER * max(noise, 1.4826 * np.median(offsets), 1e-3)


def _runs_away(fit: Fit, u: Floats, values: Floats, noise: float) -> bool:
    """One high reading at the very end may be a spike, and a slight bend may be a drift."""
    runaway = fit.factors[3] * fit.shapes[1](np.array([0.0, u[-2], u[-1]]))
    slopes = np.diff(fit(_STATIONS))
    return bool(runaway[1] - runaway[0] > 2 * noise and slopes[-1] > 1.5 * slopes[200:].min())


def _initial(fit: Fit, u: Floats) -> float:
    """The curve at cycle 0, along its first chord; no farther back than that chord is long."""
    step = max(u[1] - u[0], min(u[0], 0.01))
    first, second = fit(np.array([u[0], u[0] + step]))
    return float(first - (second - first) * min(u[0] / step, 1.0))


def _steady_stage(fit: Fit, stations: Floats, excess: float) -> tuple[float, float, float]:
    """Its start, end and mean slope: the stretch whose slope stays within `excess` of its mean."""
    step = stations[1] - stations[0]
    slopes = np.diff(fit(stations)) / step
    bending = sum(
        np.abs(np.diff(factor * shape(stations)))
        for factor, shape in zip(fit.factors[2:], fit.shapes, strict=True)
    )
    calmest = int(np.argmin(bending))
    mean, stretch = slopes[calmest], (0, 0)
    for _ in range(30):
        margin = excess * abs(mean) + 1e-9
        before = np.flatnonzero(np.abs(slopes[:calmest] - mean) > margin)
        after = np.flatnonzero(slopes[calmest + 1 :] - mean > margin)
        first = int(before[-1]) + 1 if before.size else 0
        last = calmest + 1 + int(after[0]) if after.size else len(slopes)
        if (first, last) == stretch:
            break
        mean, stretch = slopes[first:last].mean(), (first, last)
    return float(stations[stretch[0]]), float(stations[stretch[1]]), float(mean)
