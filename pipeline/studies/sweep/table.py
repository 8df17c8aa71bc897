"""A sweep's cases as one result: its table, checks, warnings and plots."""

import math
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any

from pipeline.results import Check, Highlight, NotChecked, Result
from pipeline.studies.running.cases import CaseResult
from pipeline.studies.sweep.charts import sweep_charts
from pipeline.studies.sweep.grid import Axis, Choice

_ROWS_SHOWN, _QUANTITIES_SHOWN = 40, 4


def sweep_result(
    axes: Sequence[Axis],
    grid: list[tuple[Choice, ...]],
    outcomes: list[CaseResult],
    warnings: list[list[str]],
) -> Result:
    """`warnings` are those that each case had before it was solved."""
    answers = [outcome.value for outcome in outcomes if outcome.failure is None]
    quantities = list(dict.fromkeys(name for answer in answers for name in answer["quantities"]))
    rows, checks = [], []
    notes: dict[str, list[int]] = {}
    not_checked: dict[NotChecked, list[int]] = {}
    for number, (choices, outcome) in enumerate(zip(grid, outcomes, strict=True), start=1):
        varied = {axis.key: choice for axis, choice in zip(axes, choices, strict=True)}
        answer = outcome.value or {"governing": [], "quantities": {}, "not_checked": []}
        governing = next((Check(**check) for check in answer["governing"]), None)
        row = {"case": number} | {key: choice.cell for key, choice in varied.items()}
        row |= _verdict(governing, outcome.failure)
        # A kind may report the very value that is varied, or its own utilisation.
        row |= {_column(name, row): answer["quantities"].get(name) for name in quantities}
        rows.append(row | {"error": outcome.failure})
        setting = ", ".join(f"{key}={choice.text}" for key, choice in varied.items())
        if governing is not None:
            checks.append(replace(governing, place=f"{governing.place} [{setting}]"))
        if outcome.failure is not None:
            checks.append(Check("no answer", f"[{setting}]", None, math.inf, 1.0))
        own = [f"no answer: {outcome.failure}"] if outcome.failure else answer["notes"]
        for note in dict.fromkeys([*warnings[number - 1], *own]):
            notes.setdefault(note, []).append(number)
        for entry in answer["not_checked"]:
            not_checked.setdefault(NotChecked(**entry), []).append(number)

    fixed = ["case", *(axis.key for axis in axes), *_verdict(None, None)]
    columns = [_column(name, fixed) for name in quantities]
    return Result(
        values={
            "varied": {axis.key: [choice.cell for choice in axis.choices] for axis in axes},
            "cases": rows,
            "resumed_cases": sum(outcome.resumed for outcome in outcomes),
        },
        checks=checks,
        warnings=[f"{_cases(numbers, len(rows))}: {note}" for note, numbers in notes.items()],
        not_checked=[
            entry
            if len(numbers) == len(answers)
            else replace(entry, subject=f"{entry.subject} ({_cases(numbers, len(rows)).lower()})")
            for entry, numbers in not_checked.items()
        ],
        highlights=[_highlight(rows, axes, columns)],
        tables={"sweep": rows},
        figures=list(sweep_charts(axes, rows, ["utilisation", *columns])),
    )


def _column(quantity: str, taken: Container[str]) -> str:
    return f"result {quantity}" if quantity in taken or quantity == "error" else quantity


def _verdict(governing: Check | None, failure: str | None) -> dict[str, Any]:
    holds = "done" if governing is None else "pass" if governing.holds else "fail"
    return {
        "verdict": holds if failure is None else "error",
        "governing_check": governing and governing.name,
        "place": governing and governing.place,
        "load_case": governing and governing.load_case,
        "utilisation": governing and governing.utilisation,
    }


def _highlight(rows: list[dict[str, Any]], axes: Sequence[Axis], columns: list[str]) -> Highlight:
    names = ["case", *(axis.key for axis in axes), "verdict"]
    if any(row["governing_check"] for row in rows):
        names += ["governing_check", "utilisation"]
    names += columns[:_QUANTITIES_SHOWN]
    whole = len(rows) <= _ROWS_SHOWN and len(columns) <= _QUANTITIES_SHOWN
    return Highlight(
        "Cases" if whole else "Cases, in part (all are in sweep.csv)",
        [{name: row[name] for name in names} for row in rows[:_ROWS_SHOWN]],
    )


def _cases(numbers: list[int], total: int) -> str:
    if len(numbers) == total:
        return "Every case"
    more = f" and {len(numbers) - 10} more" if len(numbers) > 10 else ""
    return f"Case{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"
