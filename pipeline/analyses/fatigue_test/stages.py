"""The three stages of a record of compliance against cycles, and its limit state."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.fatigue_test.curves import Fit
from pipeline.analyses.fatigue_test.fitting import fit_record
from pipeline.analyses.fatigue_test.steps import Step
from pipeline.arrays import Floats

_STATIONS = np.linspace(0, 1, 2001)


@dataclass(frozen=True)
class Stages:
    """Growths, `noise`, `stray` and steps are in per cent of `initial`; the slope, a cycle.

    With no runaway, `limit_cycle` is None and `growth` is that at the end of the record.
    `limit_interval` is its likely range, though no confidence interval. No growth counts `steps`.
    `broken_at` is the cycle of a leap that ends the steady stage with no runaway before it.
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
    steps: list[Step]
    drifts: bool
    broken_at: float | None
    curve_cycles: Floats
    curve_growth: Floats


def find_stages(cycles: Floats, compliance: Floats, excess: float = 0.05) -> Stages:
    """`cycles` rise strictly and `compliance` is positive, in any unit.

    The limit state is where the slope first exceeds the steady stage's mean slope by `excess`.
    """
    scale = float(np.median(compliance))
    record = fit_record(cycles, compliance / scale)
    found, u, end, noise = record.curves, record.u, record.end, record.noise
    stations = u[0] + (1 - u[0]) * _STATIONS
    runs_away = found.has_runaway and _runs_away(found.best, record.last_but_one, noise)
    fits, weights = (found.fits, found.weights) if runs_away else ([found.steady], np.ones(1))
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
    broken_at = None if runs_away else record.broken_at
    if broken_at:
        low, limit, high = 1.0, 1.0, broken_at / end
    failed = runs_away or broken_at is not None
    return Stages(
        initial=initial * scale,
        steady_from=float(weights @ starts) * end,
        steady_slope=100 * float(weights @ slopes) / initial / end,
        limit_cycle=float(limit * end) if failed else None,
        limit_interval=(float(low * end), float(high * end)) if failed else None,
        growth=float(np.interp(limit if failed else 1, stations, growth)),
        noise=100 * noise / initial,
        stray=100 * record.stray / initial,
        outliers=record.outliers,
        steps=[Step(step.cycle, 100 * step.size / initial) for step in record.steps],
        drifts=record.drifts,
        broken_at=broken_at,
        curve_cycles=stations * end,
        curve_growth=growth,
    )


def _runs_away(fit: Fit, last_but_one: float, noise: float) -> bool:
    """One high reading at the very end may be a spike, and a slight bend may be a drift."""
    runaway = fit.runaway(np.array([last_but_one]))[0]
    slopes = np.diff(fit(_STATIONS))
    return bool(runaway > 2 * noise and slopes[-1] > 1.5 * slopes[200:].min())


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
