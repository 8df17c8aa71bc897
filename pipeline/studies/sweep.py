"""One config, run for every combination of some of its keys' values."""

import itertools
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipeline.analyses.job import Job, prepare
from pipeline.errors import InputError, Problem, SolveError
from pipeline.inputs.document import Document, read_document
from pipeline.inputs.schema import input_files
from pipeline.progress import report_progress
from pipeline.results import Check, Highlight, Result, worst_first
from pipeline.studies.cases import CaseResult, CaseRunner, Workers
from pipeline.studies.sweep_charts import sweep_charts
from pipeline.studies.sweep_grid import Axis, Choice

_ROWS_SHOWN, _QUANTITIES_SHOWN = 40, 4


@dataclass(frozen=True)
class Sweep:
    """`job` is the config as given, or its first valid case. `failures` counts unsolved cases."""

    job: Job
    result: Result
    failures: int


def solve_case(_context: None, config: dict[str, Any]) -> dict[str, Any]:
    result = prepare(read_document(config)).solve()
    governing = [vars(check) for check in worst_first(result.checks)[:1]]
    return {"governing": governing, "quantities": result.key_quantities, "notes": result.warnings}


def sweep(
    document: Document, axes: Sequence[Axis], workers: Workers, journal: Path | None = None
) -> Sweep:
    """Raises InputError if no case is valid, and SolveError if none can be solved."""
    start = time.perf_counter()
    grid = list(itertools.product(*(axis.choices for axis in axes)))
    first, prepared, files = _prepare_all(document, axes, grid)
    configs = [config for config in prepared if isinstance(config, dict)]
    with CaseRunner(solve_case, files=files, workers=workers, journal=journal) as runner:
        solved = iter(runner.run(configs, "Solving cases"))
    outcomes = [
        next(solved) if isinstance(config, dict) else CaseResult(failure=str(config))
        for config in prepared
    ]
    failures = [outcome.failure for outcome in outcomes if outcome.failure is not None]
    if len(failures) == len(grid):
        raise SolveError(f"No case of the sweep could be solved. The first: {failures[0]}")
    result = _result(axes, grid, outcomes)
    result.timings["analysis"] = time.perf_counter() - start
    with suppress(InputError):
        first = prepare(document)
    return Sweep(first, result, len(failures))


def _prepare_all(
    document: Document, axes: Sequence[Axis], grid: list[tuple[Choice, ...]]
) -> tuple[Job, list[dict[str, Any] | InputError], set[Path]]:
    """The first valid job; each case's resolved config or its mistakes; and all their files."""
    first: Job | None = None
    prepared: list[dict[str, Any] | InputError] = []
    files: set[Path] = set()
    for choices in grid:
        try:
            varied = document
            for axis, choice in zip(axes, choices, strict=True):
                varied = varied.with_value(axis.key, choice.value)
            job = prepare(varied)
        except InputError as error:
            prepared.append(InputError(*(_blame(problem, axes) for problem in error.problems)))
        else:
            first = first or job
            files.update(input_files(job.config))
            prepared.append(job.config.model_dump(mode="json", by_alias=True))
        report_progress("Checking cases", len(prepared), len(grid))
    if first is None:
        errors = [error for error in prepared[:3] if isinstance(error, InputError)]
        raise InputError(*(problem for error in errors for problem in error.problems))
    return first, prepared, files


def _blame(problem: Problem, axes: Sequence[Axis]) -> Problem:
    key = "".join(f"{part}." for part in problem.key)
    varied = any(key.startswith(f"{axis.key}.") or axis.key.startswith(key) for axis in axes)
    return replace(problem, file="--vary") if problem.file == "--set" and varied else problem


def _result(
    axes: Sequence[Axis], grid: list[tuple[Choice, ...]], outcomes: list[CaseResult]
) -> Result:
    answers = [outcome.value for outcome in outcomes if outcome.failure is None]
    quantities = list(dict.fromkeys(name for answer in answers for name in answer["quantities"]))
    rows, checks = [], []
    notes: dict[str, list[int]] = {}
    for number, (choices, outcome) in enumerate(zip(grid, outcomes, strict=True), start=1):
        varied = {axis.key: choice for axis, choice in zip(axes, choices, strict=True)}
        answer = outcome.value or {"governing": [], "quantities": {}, "notes": []}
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
            checks.append(Check("case is solved", f"[{setting}]", None, math.inf, 1.0))
        for note in [f"no answer: {outcome.failure}"] if outcome.failure else answer["notes"]:
            notes.setdefault(note, []).append(number)

    fixed = ["case", *(axis.key for axis in axes), *_verdict(None, None)]
    columns = [_column(name, fixed) for name in quantities]
    return Result(
        values={
            "varied": {axis.key: [choice.cell for choice in axis.choices] for axis in axes},
            "cases": rows,
            "resumed_cases": sum(outcome.resumed for outcome in outcomes),
        },
        checks=checks,
        warnings=_warnings(notes, len(rows)),
        highlights=[_highlight(rows, axes, columns)],
        tables={"sweep": rows},
        figures=list(sweep_charts(axes, rows, ["utilisation", *columns])),
    )


def _column(quantity: str, taken: Any) -> str:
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


def _warnings(notes: dict[str, list[int]], total: int) -> list[str]:
    def cases(numbers: list[int]) -> str:
        if len(numbers) == total:
            return "Every case"
        more = f" and {len(numbers) - 10} more" if len(numbers) > 10 else ""
        return f"Case{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"

    return [f"{cases(numbers)}: {note}" for note, numbers in notes.items()]
