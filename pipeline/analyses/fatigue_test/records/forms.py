"""The forms in which machines and laboratories write a record, each reduced to one row a cycle."""

import re
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.inputs.tables.reading import ANY_UNIT, Column, Table, TableFile
from pipeline.inputs.tables.units import is_unit

_CYCLE = (
    *("cycles", "cycle count", "cycle number", "cycle no", "total cycles", "n", "n cycles"),
    *("number of cycles", "elapsed cycles", "zyklus", "zyklen", "lastspiel", "lastspiele"),
    *("lastspielzahl", "lastwechsel", "цикл", "циклы", "номер цикла", "число циклов"),
)
_RATIOS = {
    "compliance": (
        *("relative compliance", "nachgiebigkeit"),
        *("податливость", "относительная податливость"),
    ),
    "stiffness": (
        *("relative stiffness", "dynamic stiffness", "secant stiffness", "steifigkeit"),
        *("жесткость", "относительная жесткость"),
    ),
}
_QUANTITIES = {
    "load": ("N", ("load", "force", "axial force", "kraft", "нагрузка", "усилие", "сила")),
    "displacement": (
        "mm",
        (
            *("displacement", "disp", "axial displacement", "extension", "position"),
            *("weg", "перемещение"),
        ),
    ),
}
_ENDS = {"max": ("max", "maximum", "peak", "макс"), "min": ("min", "minimum", "valley", "мин")}
_SWING = 0.03  # Of the largest load: rows that differ by more are points of a loop.


@dataclass(frozen=True)
class Swing:
    """A quantity in each cycle. `mean` is None where the file gives only one peak."""

    amplitude: Floats
    mean: Floats | None = None

    @classmethod
    def between(cls, one: Floats, other: Floats) -> "Swing":
        return cls(np.abs(one - other) / 2, (one + other) / 2)


@dataclass(frozen=True)
class Readings:
    """Arrays of one length, with NaN for what is missing. `unit` is that of the compliance."""

    cycles: Floats
    compliance: Floats
    unit: str
    load: Swing | None
    displacement: Swing | None


def columns_for(source: TableFile) -> list[Column]:
    """What the config names decides the form, so that no other column can get in the way."""
    named = (source.columns.keys() | source.units.keys()) - {"cycle"}
    chosen = source.columns.keys() - {"cycle"}
    ratios = [
        Column(name, ANY_UNIT, aliases, required=False, blanks=True)
        for name, aliases in _RATIOS.items()
    ]
    # Beside a chosen ratio, the peaks only tell the ramp-in and the break.
    doubtful = bool(chosen) and named <= _RATIOS.keys()
    peaks = []
    for quantity, (unit, names) in _QUANTITIES.items():
        labels = {quantity: names + tuple(f"{name} amplitude" for name in names)}
        for end, words in _ENDS.items():
            pairs = [(name, word) for name in names for word in words]
            orders = (order for pair in pairs for order in (pair, pair[::-1]))
            labels[f"{quantity}_{end}"] = tuple(map(" ".join, orders))
        peaks += [
            Column(name, unit, aliases, required=False, blanks=True, doubtful=doubtful)
            for name, aliases in labels.items()
        ]
    if chosen:
        ratios = [column for column in ratios if column.name in named]
    else:
        ratios[1] = Column("stiffness", ANY_UNIT, ratios[1].aliases, False, True, doubtful=True)
    return [Column("cycle", "", _CYCLE), *ratios, *peaks]


def readings_of(table: Table) -> Readings:
    cycles = table.numbers["cycle"]
    load, displacement = (_swing(table, quantity) for quantity in _QUANTITIES)
    with np.errstate(divide="ignore", invalid="ignore"):
        if "compliance" in table:
            return _of_ratio(table, "compliance", load, displacement)
        if load and displacement and (load.mean is None or displacement.mean is None):
            peaks = [_single(table, quantity) for quantity in _QUANTITIES]
            cycles, load, displacement = _of_rows(cycles, *peaks)
        # A stiffness is a better measure than a ratio of single peaks, which counts slip too.
        if load and displacement and (load.mean is not None or "stiffness" not in table):
            compliance = displacement.amplitude / load.amplitude
            return Readings(cycles, compliance, "mm/N", load, displacement)
        if "stiffness" in table:
            return _of_ratio(table, "stiffness", load, displacement)
    labels = ", ".join(f"'{label}'" for label in table.labels)
    raise InputError(
        table.problem(
            None,
            "has neither a column 'compliance' or 'stiffness' nor the peaks of both load and "
            f"displacement; it holds {labels}",
            "Name the columns, as in 'columns: {stiffness: 2}' or "
            "'columns: {load_max: 2, load_min: 3, displacement_max: 4, displacement_min: 5}'.",
        )
    )


def _of_ratio(table: Table, name: str, load: Swing | None, displacement: Swing | None) -> Readings:
    cycles, values, unit = table.numbers["cycle"], table.numbers[name], table.units[name]
    label = next(column.label for column in table.read if column.name == name)
    named = re.search("stiffness|steifigkeit|ж[её]сткость", label, re.IGNORECASE)
    if name == "stiffness" or named or is_unit(unit, "N/mm"):
        plain = re.fullmatch(r"(\w+)/(\w+)", unit)
        values, unit = 1 / values, f"{plain[2]}/{plain[1]}" if plain else unit and f"1/({unit})"
    if load and load.mean is None and _loop_starts(cycles, load.amplitude) is not None:
        load = displacement = None
    return Readings(cycles, values, unit, load, displacement)


def _single(table: Table, quantity: str) -> Floats:
    return table.numbers[quantity if quantity in table else f"{quantity}_max"]


def _swing(table: Table, quantity: str) -> Swing | None:
    if all(f"{quantity}_{end}" in table for end in _ENDS):
        return Swing.between(*(table.numbers[f"{quantity}_{end}"] for end in _ENDS))
    is_given = quantity in table or f"{quantity}_max" in table
    return Swing(_single(table, quantity)) if is_given else None


def _loop_starts(cycles: Floats, load: Floats) -> Ints | None:
    """The first row of each loop, or of each pair of a peak and a valley. None for single peaks."""
    known = load[np.isfinite(load)]
    if len(known) < 4:
        return None
    low, high = np.quantile(known, [0.1, 0.9])
    starts = np.unique(np.floor(cycles), return_index=True)[1]
    if np.median(np.diff(starts, append=len(cycles))) < 2:
        # Each peak and valley may have its own count, and a pair is then two neighbours.
        gaps = np.diff(cycles)
        starts = np.arange(int(gaps[1::2].mean() < 0.9 * gaps[::2].mean()), len(cycles) - 1, 2)
    swing = np.nanmedian(2 * _over_loops(load, starts).amplitude)
    # Noise parts neighbours by far less than its whole spread.
    is_loop = swing > max(0.7 * (high - low), _SWING * max(abs(low), abs(high)))
    return starts if is_loop else None


def _over_loops(values: Floats, starts: Ints) -> Swing:
    return Swing.between(np.fmax.reduceat(values, starts), np.fmin.reduceat(values, starts))


def _of_rows(cycles: Floats, load: Floats, displacement: Floats) -> tuple[Floats, Swing, Swing]:
    """Single peaks stay as they are, and loops at any load ratio become their ranges."""
    starts = _loop_starts(cycles, load)
    if starts is None:
        return cycles, Swing(load), Swing(displacement)
    return np.floor(cycles[starts]), _over_loops(load, starts), _over_loops(displacement, starts)
