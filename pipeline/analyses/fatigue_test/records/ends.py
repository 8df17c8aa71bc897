"""Where a test really starts and ends: after the machine's ramp-in, and before the break."""

import numpy as np
from scipy.ndimage import median_filter

from pipeline.analyses.fatigue_test.records.forms import Readings
from pipeline.arrays import Bools, Floats

# Shares of the test's amplitude.
_RAMPED_IN, _DIP, _COLLAPSED = 0.97, 0.9, 0.5
_LEAP = 2.0  # Of the compliance, within the last readings.
_OPENING = 0.05  # Of the record: where a ramp-in may lie if no load shows it.


def usual(cycles: Floats, values: Floats, start: float, end: float) -> float:
    """The median between these shares of the cycles, however unevenly they were logged."""
    known = np.isfinite(values)
    if not known.any():
        return float("nan")
    stations = cycles[0] + np.linspace(start, end, 51) * (cycles[-1] - cycles[0])
    return float(np.median(np.interp(stations, cycles[known], values[known])))


def ramp_and_dips(cycles: Floats, amplitude: Floats) -> tuple[int, Bools]:
    """How many readings the ramp-in has, and where the load dips and recovers, as at a restart."""
    level = usual(cycles, amplitude, 0.05, 0.5)
    later = np.fmax.accumulate(amplitude[::-1])[::-1]
    return int(np.argmax(amplitude >= _RAMPED_IN * level)), amplitude < _DIP * np.fmin(later, level)


def carried(readings: Readings) -> tuple[int, bool]:
    """How many readings come before the load or the stiffness is lost, and whether by a break.

    A machine that is stopped loses its load too, but then the specimen stops moving.
    """
    cycles, compliance = readings.cycles, readings.compliance
    count = len(cycles)
    if readings.load:
        load = np.abs(readings.load.amplitude)
        held = np.flatnonzero(load >= _COLLAPSED * usual(cycles, load, 0.05, 0.5))
        if held.size and np.isfinite(load[held[-1] + 1 :]).any():
            count = int(held[-1]) + 1
        while count > 1 and load[count - 1] < _DIP * load[count - 2]:
            count -= 1
    if count < len(cycles) and _moves_on(readings, count):
        return count, True
    known = np.flatnonzero(~np.isnan(compliance[:count]))
    sound = known[np.isfinite(compliance[known]) & (compliance[known] > 0)]
    if len(sound) < 2:
        return count, False
    for before in range(max(len(sound) - 4, 1), len(sound)):
        if (compliance[sound[before:]] > _LEAP * compliance[sound[before - 1]]).all():
            return int(sound[before]), True
    # A stiffness that turns negative is that of two loose halves; zeros may be mere padding.
    return (
        (int(sound[-1]) + 1, True) if (compliance[sound[-1] : count] < 0).any() else (count, False)
    )


def _moves_on(readings: Readings, count: int) -> bool:
    """Whether the readings from `count` on, which lack the load, show a specimen that gives way."""
    moved, last = readings.displacement, count - 1
    if moved is None or readings.load is None:
        return bool((readings.compliance[count:] > _LEAP * readings.compliance[last]).any())
    with np.errstate(divide="ignore", invalid="ignore"):
        travel = np.abs(moved.amplitude[count:] / moved.amplitude[last])
        load = np.abs(readings.load.amplitude[count:] / readings.load.amplitude[last])
    swings = ((travel > _COLLAPSED) & (travel > 1.5 * load)).any()
    if swings or moved.mean is None or readings.load.mean is None:
        return bool(swings)
    # Unloading from a high mean load moves a sound specimen too.
    unloading = abs(readings.load.mean[last] * readings.compliance[last])
    away = np.abs(moved.mean[count:] - moved.mean[last])
    return bool((away > 3 * (moved.amplitude[last] + unloading)).any())


def soft_start(cycles: Floats, compliance: Floats, noise: float) -> int:
    """How many first readings lie above what follows. Damage cannot do that; small loads do."""
    opening = compliance[: np.searchsorted(cycles, cycles[0] + _OPENING * np.ptp(cycles))]
    if len(opening) < 3:
        return 0
    smooth = median_filter(compliance[: len(opening) + 2], size=5, mode="mirror")[: len(opening)]
    lowest = int(smooth.argmin())
    high = opening[:lowest] > smooth[lowest] + max(4 * noise, 0.005 * smooth[lowest])
    # One spike after sound readings is no ramp.
    counts = np.flatnonzero(high & (np.cumsum(high) > np.arange(1, lowest + 1) / 3)) + 1
    return int(counts.max(initial=0))
