"""E_eq and k2 from the user's table, such as a nomogram's panels.csv.

The rows must fill a grid. Between them values are linear in the side, in d, in ln h and in 1/p,
where no screws is 1/p = 0. Nothing is extrapolated.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, listed
from pipeline.inputs.tables.reading import Column, Table, TableFile, read_table

_KEY = ("equivalence", "table")
_AXES = (
    Column("short_side", "mm", required=False),
    Column("aspect_ratio", "", ("d",)),
    Column("gap", "mm", ("h",), required=False),
    Column("pitch", "mm", ("p",), required=False, blanks=True),
)
_VALUES = (
    Column("equivalent_modulus", "MPa", ("E_eq",), required=False),
    Column("k2", "", required=False),
    Column("skin_thickness", "mm", required=False),
    Column("line_stiffness", "MPa", required=False),
)
_SAMPLES_ON_AN_EDGE = 16
_LEAST_MODULUS = 50.0  # MPa: below this, the column is probably in GPa.
_STIFFNESS_TOLERANCE = 0.15


@dataclass(frozen=True, eq=False)
class EquivalenceTable:
    """`axes` holds each axis's distinct values, and `values` each column over their grid."""

    table: Table
    axes: dict[str, Floats]
    values: dict[str, Floats]

    def modulus(self, panel: Panel, skin_thickness: float) -> float | None:
        """Unlike edges add their compliances by length, which is exact for springs along them."""
        if "equivalent_modulus" not in self.values:
            return None
        scaled = "rigidity" in self.values
        compliance = 0.0
        for joint in panel.joints:
            places = joint.length * (np.arange(_SAMPLES_ON_AN_EDGE) + 0.5) / _SAMPLES_ON_AN_EDGE
            gaps = joint.gap_at(places) if len(set(joint.gaps)) > 1 else joint.gaps[:1]
            column = "rigidity" if scaled else "equivalent_modulus"
            compliance += joint.length / np.mean([self._at(column, panel, joint, h) for h in gaps])
        return float(2 * sum(panel.shape.size) / compliance / (skin_thickness if scaled else 1))

    def k2(self, panel: Panel) -> tuple[float, ...] | None:
        if "k2" not in self.values:
            return None
        return tuple(self._at_middle("k2", panel, joint) for joint in panel.joints)

    def review(self, panels: Sequence[Panel]) -> list[str]:
        """Refuse a panel that the table does not cover, and say where it may not suit."""
        unlike = []
        for panel in panels:
            if not panel.is_plain_rectangle:
                message = f"holds rectangles joined along four edges, which '{panel.name}' is not"
                raise InputError.at(_KEY, message, "Remove the table.")
            self.modulus(panel, 1.0)
            self.k2(panel)
            for joint in panel.joints if "line_stiffness" in self.values else ():
                tabled = self._at_middle("line_stiffness", panel, joint)
                if abs(joint.stiffness_at(joint.length / 2) / tabled - 1) > _STIFFNESS_TOLERANCE:
                    unlike.append(f"{panel.name} {joint.name}")
        warnings, place = list(self.table.warnings), self.table.place
        if unlike:
            warnings.append(f"{place} was made for another line stiffness than: {listed(unlike)}.")
        if "equivalent_modulus" in self.values:
            if missing := [name for name in ("gap", "pitch") if name not in self.axes]:
                warnings.append(f"{place} gives the same E_eq for every {' and '.join(missing)}.")
            if self.values["equivalent_modulus"].max() < _LEAST_MODULUS:
                warnings.append(f"{place}: E_eq is under {_LEAST_MODULUS:g} MPa. Is it in GPa?")
        return warnings

    def _at_middle(self, column: str, panel: Panel, joint: EdgeJoint) -> float:
        return self._at(column, panel, joint, float(joint.gap_at(joint.length / 2)))

    def _at(self, column: str, panel: Panel, joint: EdgeJoint, gap: float) -> float:
        if not joint.is_bonded and "equivalent_modulus" in self.values:
            message = f"cannot give E_eq for '{panel.name}', whose {joint.name} bond is lost"
            raise InputError.at(_KEY, message, "Remove the table, so that a panel model gives it.")
        short, long = sorted(panel.shape.size)
        wanted = {"short_side": short, "aspect_ratio": long / short, "gap": gap}
        wanted["pitch"] = joint.pitch or math.inf
        values = self.values[column]
        for name, stops in self.axes.items():
            scaled, at = _scaled(name, stops), _scaled(name, np.array(wanted[name]))
            slack = 1e-4 * max(abs(float(at)), 1e-2)
            if not scaled[0] - slack <= at <= scaled[-1] + slack:
                message = (
                    f"covers {name} from {_text(stops[0])} to {_text(stops[-1])}, but "
                    f"'{panel.name} {joint.name}' has {_text(wanted[name])}"
                )
                raise InputError.at(_KEY, message, "Add rows that cover it.")
            weights = [np.interp(at, scaled, row) for row in np.eye(len(stops))]
            values = np.tensordot(weights, values, axes=1)
        return float(values)


def equivalence_table(source: TableFile) -> EquivalenceTable:
    table = read_table(source, [*_AXES, *_VALUES], _KEY)
    if "equivalent_modulus" not in table and "k2" not in table:
        raise InputError(table.problem(None, "has no column equivalent_modulus or k2", "Add one."))
    numbers = {
        name: np.where(np.isnan(values), math.inf, values) for name, values in table.numbers.items()
    }
    for name, values in numbers.items():
        for row in np.flatnonzero(values <= 0)[:1]:
            remedy = "Leave it empty for no screws." if name == "pitch" else "Correct it."
            raise InputError(table.problem(int(row), f"{name} is not positive", remedy))
    if "skin_thickness" in numbers and "equivalent_modulus" in numbers:
        numbers["rigidity"] = numbers["equivalent_modulus"] * numbers["skin_thickness"]
    axes = {axis.name: np.unique(numbers[axis.name]) for axis in _AXES if axis.name in table}
    shape = [len(stops) for stops in axes.values()]
    cells = np.column_stack([np.searchsorted(axes[name], numbers[name]) for name in axes])
    rows: dict[tuple[int, ...], int] = {}
    for row, cell in enumerate(map(tuple, cells.tolist())):
        if rows.setdefault(cell, row) != row:
            message = f"repeats the {', '.join(axes)} of line {table.lines[rows[cell]]}"
            raise InputError(table.problem(row, message, "Remove one."))
    if len(rows) < math.prod(shape):
        raise InputError(
            _missing_row(table, axes, next(c for c in np.ndindex(*shape) if c not in rows))
        )
    order = np.reshape([rows[cell] for cell in np.ndindex(*shape)], shape)
    grids = {name: values[order] for name, values in numbers.items() if name not in axes}
    return EquivalenceTable(table, axes, grids)


def _missing_row(table: Table, axes: dict[str, Floats], cell: tuple[int, ...]) -> Problem:
    pairs = zip(axes.items(), cell, strict=True)
    place = ", ".join(f"{name} {_text(stops[index])}" for (name, stops), index in pairs)
    return table.problem(None, f"has no row for {place}", "Give every combination.")


def _scaled(name: str, values: Floats) -> Floats:
    """Rising with the values."""
    return np.log(values) if name == "gap" else -1 / values if name == "pitch" else values


def _text(value: float) -> str:
    return "no screws" if math.isinf(value) else f"{value:.5g}"
