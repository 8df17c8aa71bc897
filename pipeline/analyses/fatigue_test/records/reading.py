"""A test machine's file as compliance against cycles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.fatigue_test.limit.cleaning import FEWEST_READINGS, noise_level
from pipeline.analyses.fatigue_test.records.ends import carried, ramp_and_dips, soft_start, usual
from pipeline.analyses.fatigue_test.records.forms import Readings, Swing, columns_for, readings_of
from pipeline.analyses.fatigue_test.schema import Specimen
from pipeline.arrays import Bools, Floats
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.tables.reading import Table, read_table


class DoubtfulRecordError(InputError):
    """The file was read, but it is no record of a test. The rest of a series can go on."""


@dataclass(frozen=True)
class Record:
    """Cycles rise strictly. The compliance is positive, in `unit` ("" if the file names none).

    `ramp_in` counts the first readings that are left out. `broken_at` is the cycle at which the
    load or the stiffness is seen to be lost. `load_ratio` is the least load over the greatest.
    """

    cycles: Floats
    compliance: Floats
    unit: str
    warnings: list[str]
    ramp_in: int = 0
    broken_at: float | None = None
    load_ratio: float | None = None
    has_load: bool = False


def read_record(specimen: Specimen, key: KeyPath) -> Record:
    table = read_table(specimen, columns_for(specimen), key)
    counted = table.numbers["cycle"]
    for row in np.flatnonzero(np.diff(counted, prepend=0) < 0)[:1]:
        remedy = "Cycles must count up from the start of the test, also after a restart."
        message = f"the cycle falls to {counted[row]:g}"
        raise DoubtfulRecordError(table.problem(int(row), message, remedy))
    readings = readings_of(table)
    first, last = specimen.first_cycle or 0, specimen.last_cycle or np.inf
    readings = _only(readings, (readings.cycles >= first) & (readings.cycles <= last))
    _need_enough(table, len(readings.cycles))
    warnings = [*table.warnings, *_load_doubts(table, readings, specimen)]

    count, is_broken = carried(readings)
    ramp, dips = 0, np.zeros(len(readings.cycles), dtype=bool)
    if readings.load:
        ramp, dips = ramp_and_dips(readings.cycles, np.abs(readings.load.amplitude))
    ramp = ramp if specimen.first_cycle is None else 0
    test = slice(ramp, count)
    cycles, values, dips = readings.cycles[test], readings.compliance[test], dips[test]
    _refuse_growth(table, values)
    usable = np.isfinite(values) & (values > 0)
    for left_out, what in ((dips, "at a lowered load"), (~usable & ~dips, "without a compliance")):
        if left_out.any():
            warnings.append(
                f"{table.place}: {left_out.sum()} readings {what} are left out, the first at "
                f"cycle {cycles[left_out][0]:g}."
            )
    if count < len(readings.cycles) and not is_broken:
        warnings.append(
            f"{table.place}: from cycle {readings.cycles[count]:g} the load falls away and the "
            "specimen comes to rest. That is taken for the machine stopping, not for a break."
        )
    cycles, group = np.unique(cycles[usable & ~dips], return_inverse=True)
    _need_enough(table, len(cycles))
    means = np.bincount(group, values[usable & ~dips]) / np.bincount(group)
    if specimen.first_cycle is None:
        soft = soft_start(cycles, means, noise_level(cycles, means))
        ramp, cycles, means = ramp + soft, cycles[soft:], means[soft:]
        _need_enough(table, len(cycles))
    if ramp:
        warnings.append(
            f"{table.place}: {ramp} readings before cycle {cycles[0]:g} are left out as the "
            "machine's ramp-in. 'first_cycle' sets another start."
        )
    if usual(cycles, means, 0.8, 1) < 0.97 * usual(cycles, means, 0, 0.2):
        remedy = "If the column is a stiffness, name it so, as in 'columns: {stiffness: 2}'."
        raise DoubtfulRecordError(table.problem(None, "its compliance falls", remedy))
    broken_at = float(readings.cycles[count]) if is_broken else None
    ratio = _load_ratio(readings) if specimen.load_ratio is None else specimen.load_ratio
    return Record(
        cycles, means, readings.unit, warnings, ramp, broken_at, ratio, bool(readings.load)
    )


def _only(readings: Readings, kept: Bools) -> Readings:
    load, displacement = (
        swing and Swing(swing.amplitude[kept], None if swing.mean is None else swing.mean[kept])
        for swing in (readings.load, readings.displacement)
    )
    cycles, compliance = readings.cycles[kept], readings.compliance[kept]
    return Readings(cycles, compliance, readings.unit, load, displacement)


def _need_enough(table: Table, count: int) -> None:
    if count < FEWEST_READINGS:
        message = f"has a positive compliance at only {count} cycles of the test"
        remedy = f"Three stages need at least {FEWEST_READINGS} readings."
        raise DoubtfulRecordError(table.problem(None, message, remedy))


def _refuse_growth(table: Table, values: Floats) -> None:
    known = values[np.isfinite(values)]
    positive = known[known > 0]
    if "compliance" in table and len(positive) >= FEWEST_READINGS:
        opening, steady = [*known[:2], positive[0]], np.median(positive[: len(positive) // 2])
        if opening[0] < 0.1 * steady and max(opening) < 0.75 * steady:
            message = "the compliance starts near zero, so the column seems to hold its growth"
            remedy = "Give the compliance itself, or its ratio to the first value."
            raise DoubtfulRecordError(table.problem(0, message, remedy))


def _load_ratio(readings: Readings) -> float | None:
    load = readings.load
    if load is None or load.mean is None:
        return None
    mean, amplitude = (
        usual(readings.cycles, one, 0.05, 0.5) for one in (load.mean, load.amplitude)
    )
    # A joint in shear has no sign, so the greater load is the one farther from zero.
    return (abs(mean) - amplitude) / (abs(mean) + amplitude) if amplitude > 0 else None


def _load_doubts(table: Table, readings: Readings, specimen: Specimen) -> Iterator[str]:
    if readings.load is None:
        return
    measured = usual(readings.cycles, np.abs(readings.load.amplitude), 0.05, 0.5)
    if abs(measured / specimen.amplitude - 1) > 0.05:
        what = "peak" if readings.load.mean is None else "amplitude"
        yield (
            f"{table.place}: the recorded {what} is {measured:.4g} N, "
            f"but the law is fitted to the config's {specimen.amplitude:g} N."
        )
    ratio, stated = _load_ratio(readings), specimen.load_ratio
    if ratio is not None and stated is not None and abs(ratio - stated) > 0.1:
        yield f"{table.place}: the recorded load ratio is {ratio:.2f}, not the config's {stated:g}."
