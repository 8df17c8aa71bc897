"""A logger's file as accelerations in g against time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.tables.numbers import spell
from pipeline.inputs.tables.reading import Column, Table, TableFile, read_table
from pipeline.inputs.tables.record import note

SIGNAL, TIME = "acceleration", "time"

_SIGNAL_NAMES = ("a", "signal", "value", "ускорение")
_FURTHER_NAMES = (SIGNAL, "accelerations", "acc", "accel", "beschleunigung", "виброускорение")
_TIME_NAMES = ("t", "elapsed time", "seconds elapsed", "seconds", "timestamp", "zeit", "время")
_CLOCK = re.compile(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)")
_GRAVITY = 9.80665  # m/s²
_IMPLAUSIBLE = 4.0  # g
_ROLL_OFF = 1.25  # Of the filter's frequency: where its gain reaches zero.


@dataclass(frozen=True, eq=False)
class History:
    """`signals` are (samples, axes), in g. `rate` is in Hz, or None if nothing tells it."""

    place: str
    signals: Floats
    rate: float | None
    warnings: tuple[str, ...]

    def share_above(self, frequency: float) -> float:
        """Of the variance, in the axis that has most of it there. It needs a rate."""
        first = np.searchsorted(self._frequencies, frequency)
        return float(self._shares_above[first]) if first < len(self.signals) else 0.0

    def low_passed(self, frequency: float) -> "History":
        """All up to `frequency` is kept whole, and no peak is shifted. It needs a rate."""
        from scipy.fft import dct, idct

        into = np.clip((self._frequencies / frequency - 1) / (_ROLL_OFF - 1), 0, 1)
        gain = np.cos(np.pi / 2 * into) ** 2
        return replace(self, signals=idct(gain[:, None] * dct(self.signals, axis=0), axis=0))

    @property
    def _frequencies(self) -> Floats:
        """Of the cosine transform, which mirrors a history at its ends and so adds no jump."""
        assert self.rate is not None
        return np.linspace(0, self.rate / 2, len(self.signals), endpoint=False)

    @cached_property
    def _shares_above(self) -> Floats:
        from scipy.fft import dct

        power = dct(self.signals - self.signals.mean(axis=0), axis=0) ** 2
        above = np.cumsum(power[::-1], axis=0)[::-1]
        return np.asarray((above / np.maximum(above[0], 1e-20)).max(axis=1))


def read_history(
    source: TableFile, axes: Sequence[str], rate: float | None, key: KeyPath
) -> History:
    """`axes` name the signals: SIGNAL alone, or keys of the table's `columns`.

    A unit given for SIGNAL holds for every axis. The same file gives the same object again.
    """
    columns = [Column(name, "g", _SIGNAL_NAMES, further=_FURTHER_NAMES) for name in axes]
    if TIME not in axes:
        doubtful = TIME not in source.columns
        columns.append(
            Column(TIME, "s", _TIME_NAMES, required=False, doubtful=doubtful, clock=True)
        )
    units = dict(source.units)
    if SIGNAL not in axes and SIGNAL in units:
        units = dict.fromkeys(axes, units.pop(SIGNAL)) | units
    table = read_table(source.model_copy(update={"units": units}), columns, key, noted=False)
    in_metres = _in_metres(table, axes)
    note(
        replace(one, file_unit="none; m/s²", low=one.low / _GRAVITY, high=one.high / _GRAVITY)
        if one.name in in_metres and one.low is not None and one.high is not None
        else one
        for one in table.read
    )
    return _history(table, tuple(axes), rate)


@lru_cache(maxsize=16)
def _history(table: Table, axes: tuple[str, ...], rate: float | None) -> History:
    in_metres = _in_metres(table, axes)
    signals = np.column_stack(
        [table.numbers[name] / (_GRAVITY if name in in_metres else 1) for name in axes]
    )
    for name in np.compress(np.ptp(signals, axis=0) == 0, axes):
        raise InputError(table.problem(None, "holds no load cycle", f"Check the column '{name}'."))
    warnings = [*table.warnings, *_unit_doubts(table, axes, signals, in_metres)]
    recorded = None if TIME in axes else _rate(table, warnings)
    if rate and recorded and abs(recorded / rate - 1) > 0.05:
        warnings.append(
            f"{table.place}: its times give {recorded:.4g} samples a second, but the config's "
            f"sample_rate of {rate:g} is used."
        )
    return History(table.place, signals, rate or recorded, tuple(warnings))


def _is_gravity(mean: float) -> bool:
    return 0.85 < abs(mean) / _GRAVITY < 1.15


def _in_metres(table: Table, axes: Sequence[str]) -> list[str]:
    """The axes without a unit, if their mean is gravity in m/s², however the logger was tilted."""
    bare = [name for name in axes if not table.units[name]]
    mean = np.linalg.norm([table.numbers[name].mean() for name in bare])
    return bare if _is_gravity(float(mean)) else []


def _unit_doubts(
    table: Table, axes: Sequence[str], signals: Floats, in_metres: list[str]
) -> Iterator[str]:
    remedy = f"'units: {{{SIGNAL}: m/s2}}'"
    bare = [not table.units[name] for name in axes]
    mean, span = np.abs(signals.mean(axis=0)).max(), np.ptp(signals, axis=0).max()
    if in_metres:
        yield (
            f"{table.place} names no unit, and its mean is near 9.81, so it is read in m/s². "
            f"Confirm that with {remedy}."
        )
    elif any(bare) and (span > _IMPLAUSIBLE or _holds_gravity(table)):
        sign = f"it spans {span:.3g} g" if span > _IMPLAUSIBLE else "another column lies near 9.81"
        yield (
            f"{table.place} names no unit, so it is read in g, and {sign}. "
            f"If it is in m/s², say so with {remedy}."
        )
    elif mean > _IMPLAUSIBLE:
        yield f"{table.place} has a mean of {mean:.3g} g. Check its unit."


def _holds_gravity(table: Table) -> bool:
    """Whether a column, read or not, stays near 9.81 in the first rows."""
    for cells in zip(*table.first_rows, strict=False):
        readings = [spelling[:2] for spelling in map(spell, cells) if spelling]
        if sum(any(_is_gravity(one or 0) for one in both) for both in readings) > 0.7 * len(cells):
            return True
    return False


def _rate(table: Table, warnings: list[str]) -> float | None:
    """The mean rate between pauses. Loggers round their times, so single steps say little."""
    times = _seconds(table)
    if times is None or len(times) < 3:
        return None
    steps = np.diff(times)
    for row in np.flatnonzero(steps < 0)[:1]:
        warnings.append(
            f"{table.place}:{table.lines[row + 1]}: the time falls. "
            "The rows are counted in the file's order."
        )
    if not (steps > 0).any():
        return None
    steps = steps[(steps >= 0) & (steps < 10 * np.median(steps[steps > 0]))]
    parts = [part.mean() for part in np.array_split(steps, min(len(steps) // 500 + 1, 100))]
    if max(parts) > 1.25 * min(parts):
        warnings.append(
            f"{table.place}: its samples are {min(parts):.3g} to {max(parts):.3g} s apart. "
            "They are taken as evenly spaced, so its frequencies are approximate."
        )
    # Without a unit, steps of a second or more are milliseconds or row numbers.
    is_unknown = TIME in table.numbers and not table.units[TIME] and steps.mean() > 0.9
    return None if is_unknown else float(1 / steps.mean())


def _seconds(table: Table) -> Floats | None:
    if TIME not in table.texts:
        return table.numbers.get(TIME)
    clocks = _CLOCK.findall("\n".join(table.texts[TIME]).replace(",", "."))
    if len(clocks) != len(table):
        return None
    return np.unwrap(np.array(clocks, dtype=float) @ [3600.0, 60.0, 1.0], period=86400.0)
