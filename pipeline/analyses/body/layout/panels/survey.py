"""Measured gaps, put onto the panel edges that they belong to."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

import numpy as np

from pipeline.analyses.body.layout.geometry.paths import TOLERANCE, nearest_on
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.schema.panels import Survey
from pipeline.analyses.body.schema.places import AXES
from pipeline.errors import InputError, Problem, ProblemCollector, listed, suggest
from pipeline.inputs.tables.reading import Column, Table, read_table

_COLUMNS = (
    Column("gap", "mm", ("h", "bond thickness", "зазор")),
    Column("panel", None, ("панель",), required=False, blanks=True),
    Column("edge", None, ("кромка",), required=False, blanks=True),
    Column("position", "mm", ("distance", "s", "положение"), required=False, blanks=True),
    *(Column(axis, "mm", required=False, blanks=True) for axis in AXES),
)
# Readings this near to an edge's ends may have been taken for its neighbours.
_END_SHARE = 0.05
_PROBLEMS_SHOWN = 10

Reading = tuple[int, float]  # A line, counted through all panels, and a position on it.


def apply_survey(
    survey: Survey, panels: list[Panel], warnings: list[str]
) -> tuple[list[Panel], list[str]]:
    """The panels with their measured gaps, and the lines that keep the config's."""
    table = read_table(survey, _COLUMNS, ("survey",))
    if not ("panel" in table and "edge" in table) and not all(axis in table for axis in AXES):
        remedy = "Give it the columns panel and edge, or x, y and z."
        raise InputError(table.problem(None, "does not say where the gaps were measured", remedy))
    finder, problems = _Finder(table, panels, survey.reach), ProblemCollector()
    readings: dict[int, dict[float, int]] = defaultdict(dict)
    gaps = table.numbers["gap"]
    for row, gap in enumerate(gaps):
        with problems:
            if gap <= 0:
                raise InputError(table.problem(row, f"the gap {gap:g} is not above 0", "Check it."))
            for edge, position in finder.places(row):
                earlier = readings[edge].setdefault(round(position, 3), row)
                if gaps[earlier] != gap:
                    message = f"line {table.lines[earlier]} gives another gap for the same place"
                    remedy = "Remove one, or tell them apart by position, panel or edge."
                    raise InputError(table.problem(row, message, remedy))
    if (extra := len(problems.problems) - _PROBLEMS_SHOWN) > 0:
        problems.problems[_PROBLEMS_SHOWN:] = [table.problem(None, f"{extra} more rows are wrong")]
    problems.raise_any()

    measured, unmeasured, only_at_ends = [], [], []
    numbers = count()
    for panel in panels:
        joints = list(panel.joints)
        for index, joint in enumerate(joints):
            rows = dict(sorted(readings[next(numbers)].items()))
            if not rows:
                unmeasured.append(f"{panel.name} {joint.name}")
                continue
            if all(abs(position / joint.length - 0.5) > 0.5 - _END_SHARE for position in rows):
                only_at_ends.append(f"{panel.name} {joint.name}")
            values = tuple(gaps[list(rows.values())].tolist())
            joints[index] = replace(joint, gap_positions=tuple(rows), gaps=values)
        measured.append(replace(panel, joints=tuple(joints)))
    if unknown := [f"{p.name} {j.name}" for p in measured for j in p.joints if not j.gaps]:
        remedy = "Measure them, or give the gap to assume under 'joint'."
        raise InputError.at(("survey",), f"has no gap for {listed(unknown)}", remedy)
    warnings += table.warnings
    if unmeasured:
        warnings.append(f"Not measured, so the config's gap is used: {listed(unmeasured)}.")
    if only_at_ends:
        warnings.append(f"Measured only at a corner: {listed(only_at_ends)}.")
    return measured, unmeasured


class _Finder:
    """Finds the edges that a row of the survey speaks of."""

    def __init__(self, table: Table, panels: list[Panel], reach: float) -> None:
        self.table, self.panels, self.reach = table, panels, reach
        lines = [line for panel in panels for line in panel.lines]
        self.lengths = [line.length for line in lines]
        self.first_lines = np.cumsum([0, *(len(panel.lines) for panel in panels)]).tolist()
        # Each segment of each line: its ends, their positions along the line, and that line.
        self.ends = np.vstack([np.stack([e.path[:-1], e.path[1:]], axis=1) for e in lines])
        self.stops = np.vstack([np.column_stack([e.stops[:-1], e.stops[1:]]) for e in lines])
        self.line_of = np.repeat(np.arange(len(lines)), [len(line.path) - 1 for line in lines])

    def refusal(self, row: int, message: str, remedy: str) -> InputError:
        problem: Problem = self.table.problem(row, message, remedy)
        return InputError(problem)

    def text(self, row: int, column: str) -> str:
        return self.table.texts[column][row] if column in self.table else ""

    def number(self, row: int, column: str) -> float:
        return float(self.table.numbers[column][row]) if column in self.table else np.nan

    def places(self, row: int) -> list[Reading]:
        edges = self.named_edges(row)
        point = np.array([self.number(row, axis) for axis in AXES])
        position = self.number(row, "position")
        if np.isfinite(point).all() and np.isnan(position):
            return self.near(row, point, edges)
        if np.isfinite(point).any():
            remedy = "Give all of x, y and z, or else a position along the edge."
            raise self.refusal(row, "has part of a point, or a point and a position", remedy)
        if len(edges) != 1:
            raise self.refusal(row, "names no single edge", "Give panel and edge, or x, y and z.")
        length = self.lengths[edges[0]]
        if position < -TOLERANCE or position > length + TOLERANCE:
            message = f"the position {position:g} is off the {length:g} mm edge"
            raise self.refusal(row, message, "Measure it from the edge's rear, right or lower end.")
        return [(edges[0], length / 2 if np.isnan(position) else position)]

    def named_edges(self, row: int) -> list[int]:
        panel, edge = self.text(row, "panel"), self.text(row, "edge")
        names = [each.name for each in self.panels]
        numbers = [n for n, name in enumerate(names) if panel in ("", name)] or [
            n for n, name in enumerate(names) if name.casefold() == panel.casefold()
        ]
        if not numbers:
            raise self.refusal(row, f"there is no panel '{panel}'", suggest(panel, names))
        own = {
            self.first_lines[n] + i: joint.name
            for n in numbers
            for i, joint in enumerate(self.panels[n].joints)
        }
        edges = [number for number, name in own.items() if edge.casefold() in ("", name.casefold())]
        if not edges:
            raise self.refusal(row, f"there is no edge '{edge}' here", suggest(edge, own.values()))
        return edges

    def near(self, row: int, point: np.ndarray, edges: list[int]) -> list[Reading]:
        own = np.flatnonzero(np.isin(self.line_of, edges))
        fractions, distances = nearest_on(point, self.ends[own, 0], self.ends[own, 1])
        if distances.min() > self.reach:
            message = f"the point is {distances.min():.4g} mm from the nearest panel edge"
            raise self.refusal(row, message, "Check it and its unit, or raise survey.reach.")
        found: dict[int, float] = {}
        for index in np.argsort(distances, kind="stable")[: (distances <= self.reach).sum()]:
            position = np.interp(fractions[index], [0, 1], self.stops[own[index]])
            found.setdefault(int(self.line_of[own[index]]), float(position))
        return list(found.items())
