"""A test machine's file as compliance against cycles."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.tables.reading import ANY_UNIT, Column, Table, TableFile, read_table

FEWEST_READINGS = 12

_CYCLE = (
    *("cycles", "cycle count", "cycle number", "cycle no", "total cycles", "n"),
    *("цикл", "циклы", "номер цикла", "число циклов"),
)
_QUANTITIES = {
    "load": ("N", ("load", "force", "axial force", "нагрузка", "усилие", "сила")),
    "displacement": (
        "mm",
        ("displacement", "disp", "axial displacement", "extension", "position", "перемещение"),
    ),
}
_ENDS = {"max": ("max", "maximum", "peak", "макс"), "min": ("min", "minimum", "valley", "мин")}


@dataclass(frozen=True)
class Record:
    """Cycles rise strictly. The compliance is positive, in `unit` ("" if the file names none)."""

    cycles: Floats
    compliance: Floats
    unit: str
    warnings: list[str]


def _columns(source: TableFile) -> list[Column]:
    aliases = ("relative compliance", "податливость", "относительная податливость")
    compliance = [Column("compliance", ANY_UNIT, aliases, required=False, blanks=True)]
    peaks = []
    for quantity, (unit, names) in _QUANTITIES.items():
        amplitudes = tuple(f"{name} amplitude" for name in names)
        peaks.append(Column(quantity, unit, names + amplitudes, required=False, blanks=True))
        for end, words in _ENDS.items():
            pairs = [(name, word) for name in names for word in words]
            labels = tuple(" ".join(order) for pair in pairs for order in (pair, pair[::-1]))
            peaks.append(Column(f"{quantity}_{end}", unit, labels, required=False, blanks=True))
    cycle = [Column("cycle", "", _CYCLE)]
    # What the config names decides the form, so that no other column can get in the way.
    named = source.columns.keys() - {"cycle"}
    if named == {"compliance"} and not source.units.keys() - {"cycle", "compliance"}:
        return cycle + compliance
    if named and named <= {column.name for column in peaks}:
        return cycle + peaks
    return cycle + compliance + peaks


def read_record(source: TableFile, amplitude: float, key: KeyPath) -> Record:
    table = read_table(source, _columns(source), key)
    cycles = table.numbers["cycle"]
    for row in np.flatnonzero(np.diff(cycles, prepend=0) < 0)[:1]:
        remedy = "Cycles must count up from the start of the test, also after a restart."
        raise InputError(table.problem(int(row), f"the cycle falls to {cycles[row]:g}", remedy))
    warnings = list(table.warnings)
    if "compliance" in table:
        compliance, unit = table.numbers["compliance"], table.units["compliance"]
    else:
        cycles, load, displacement = _amplitudes(table)
        with np.errstate(divide="ignore", invalid="ignore"):
            compliance, unit = displacement / load, "mm/N"
        measured = np.median(np.abs(load[np.isfinite(load)])) if np.isfinite(load).any() else 0
        if abs(measured / amplitude - 1) > 0.05:
            warnings.append(
                f"{table.place}: the recorded amplitude is {measured:.4g} N, "
                f"but the law is fitted to the config's {amplitude:g} N."
            )
    usable = np.isfinite(compliance) & (compliance > 0)
    distinct, group = np.unique(cycles[usable], return_inverse=True)
    if len(distinct) < FEWEST_READINGS:
        message = f"has a positive compliance at only {len(distinct)} cycles"
        remedy = f"Three stages need at least {FEWEST_READINGS} readings."
        raise InputError(table.problem(None, message, remedy))
    means = np.bincount(group, compliance[usable]) / np.bincount(group)
    opening = np.append(compliance[np.isfinite(compliance)][:2], means[0])
    steady = np.median(means[: len(means) // 2])
    if "compliance" in table and opening[0] < 0.1 * steady and opening.max() < 0.75 * steady:
        message = "the compliance starts near zero, so the column seems to hold its growth"
        remedy = "Give the compliance itself, or its ratio to the first value."
        raise InputError(table.problem(0, message, remedy))
    if not usable.all():
        warnings.append(
            f"{table.place}: {(~usable).sum()} readings without a positive compliance are left "
            f"out, the first at cycle {cycles[~usable][0]:g}."
        )
    return Record(distinct, means, unit, warnings)


def _amplitudes(table: Table) -> tuple[Floats, Floats, Floats]:
    """Cycles, with the amplitudes of load and of displacement."""
    numbers, cycles = table.numbers, table.numbers["cycle"]
    if all(f"{quantity}_{end}" in table for quantity in _QUANTITIES for end in _ENDS):
        load, displacement = (numbers[f"{one}_max"] - numbers[f"{one}_min"] for one in _QUANTITIES)
        return cycles, load / 2, displacement / 2
    for suffix in ("", "_max"):
        if all(quantity + suffix in table for quantity in _QUANTITIES):
            load, displacement = (numbers[quantity + suffix] for quantity in _QUANTITIES)
            if min((load < 0).mean(), (load > 0).mean()) < 0.2:
                return cycles, load, displacement
            # Peaks and valleys, or whole loops, in rows of their own.
            whole, starts = np.unique(np.floor(cycles), return_index=True)
            reverses = np.maximum.reduceat(load, starts) * np.minimum.reduceat(load, starts) < 0
            load, displacement = (
                (np.maximum.reduceat(one, starts) - np.minimum.reduceat(one, starts)) / 2
                for one in (load, displacement)
            )
            return whole, np.where(reverses, load, np.nan), displacement
    raise InputError(
        table.problem(
            None,
            "has neither a column 'compliance' nor the peaks of both load and displacement",
            "Name the columns, as in 'columns: {compliance: 2}' or "
            "'columns: {load_max: 2, load_min: 3, displacement_max: 4, displacement_min: 5}'.",
        )
    )
