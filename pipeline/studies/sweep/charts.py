"""The plots of a sweep: each quantity against each varied key."""

import math
import re
from collections.abc import Iterator, Sequence

from pipeline.figures import BarChart, Curve, Figure, Plot, numbered_charts
from pipeline.results import Row
from pipeline.studies.sweep.grid import Axis

_CURVE_LIMIT, _BAR_LIMIT, _BAR_CHART_LIMIT = 10, 40, 12


def sweep_charts(axes: Sequence[Axis], rows: Sequence[Row], names: list[str]) -> Iterator[Figure]:
    """Lines along each numeric key; bars if there is none."""
    names = [name for name in names if any(_is_finite(row[name]) for row in rows)]
    numeric = [(axis, *scale) for axis in axes if (scale := _positions(axis))]
    for axis, label, positions in numeric:
        others = [other for other in axes if other is not axis and len(other.choices) > 1]
        families: dict[str, list[Row]] = {}
        for row in rows:
            families.setdefault(_setting(row, others), []).append(row)
        plots = [_plot(name, label, axis.key, positions, families) for name in names]
        yield from numbered_charts(f"sweep_{axis.key}", f"Sweep over {axis.key}", plots)
    for name in [] if numeric else names[:_BAR_CHART_LIMIT]:
        solved = [row for row in rows if _is_finite(row[name])]
        shown = solved[:_BAR_LIMIT]
        title = f"{name} by case" if shown == solved else f"{name}, the first {_BAR_LIMIT} cases"
        labels, values = [_setting(row, axes) for row in shown], [row[name] for row in shown]
        limit = 1.0 if name == "utilisation" else None
        yield BarChart(f"sweep_{name}", title, name, labels, values, limit)


def _is_finite(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _setting(row: Row, axes: Sequence[Axis]) -> str:
    return ", ".join(f"{axis.key}={row[axis.key]}" for axis in axes)


def _positions(axis: Axis) -> tuple[str, dict[float | str, float]] | None:
    """The axis label and each value's place on it, if two or more are numbers in one unit."""
    positions, units = {}, set()
    for choice in axis.choices:
        parts = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^.]*)", choice.text)
        if parts:
            positions[choice.cell] = float(parts[1])
            units.add(parts[2])
    if len(positions) < 2 or len(units) > 1:
        return None
    return ", ".join(filter(None, [axis.key, *units])), positions


def _plot(
    name: str,
    label: str,
    key: str,
    positions: dict[float | str, float],
    families: dict[str, list[Row]],
) -> Plot:
    curves = []
    values: list[float] = []
    for setting, rows in families.items():
        # A case without an answer leaves a break in its line.
        points = sorted(
            (positions[row[key]], row[name] if _is_finite(row[name]) else math.nan)
            for row in rows
            if row[key] in positions
        )
        x, y = zip(*points, strict=True)
        values += filter(math.isfinite, y)
        curves.append(Curve(setting if len(families) <= _CURVE_LIMIT else "", x, y, "line_points"))
    if name == "utilisation":
        ends = [min(positions.values()), max(positions.values())]
        curves.append(Curve("limit", ends, [1.0, 1.0], "dashed"))
    wide = bool(values) and 0 < 1000 * min(values) < max(values)
    return Plot("", label, name, curves, log_y=wide)
