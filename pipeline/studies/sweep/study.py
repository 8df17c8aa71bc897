"""One config, run for every combination of some of its keys' values."""

import itertools
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipeline.analyses.job import Job, prepare
from pipeline.errors import InputError, Problem, SolveError
from pipeline.inputs.documents.document import Document, read_document
from pipeline.inputs.schema import input_files
from pipeline.progress import report_progress
from pipeline.results import Result, worst_first
from pipeline.studies.answers import solve_fully
from pipeline.studies.running.cases import CaseResult, CaseRunner, Workers
from pipeline.studies.sweep.grid import Axis, Choice
from pipeline.studies.sweep.table import sweep_result


@dataclass(frozen=True)
class Sweep:
    """`job` is the config as given, or its first valid case. `failures` counts unsolved cases."""

    job: Job
    result: Result
    failures: int


@dataclass(frozen=True)
class _Case:
    """A worker gets only the resolved `config`, which cannot tell that a setting was idle."""

    config: dict[str, Any]
    warnings: list[str]


def solve_case(_context: None, config: dict[str, Any]) -> dict[str, Any]:
    result = solve_fully(prepare(read_document(config)))
    governing = [vars(check) for check in worst_first(result.checks)[:1]]
    return {
        "governing": governing,
        "quantities": result.key_quantities,
        "notes": result.warnings,
        "not_checked": [vars(each) for each in result.not_checked],
    }


def sweep(
    document: Document, axes: Sequence[Axis], workers: Workers, journal: Path | None = None
) -> Sweep:
    """Raises InputError if no case is valid, and SolveError if none can be solved."""
    start = time.perf_counter()
    grid = list(itertools.product(*(axis.choices for axis in axes)))
    first, prepared, files = _prepare_all(document, axes, grid)
    configs = [case.config for case in prepared if isinstance(case, _Case)]
    with CaseRunner(solve_case, files=files, workers=workers, journal=journal) as runner:
        solved = iter(runner.run(configs, "Solving cases"))
    outcomes = [
        next(solved) if isinstance(case, _Case) else CaseResult(failure=str(case))
        for case in prepared
    ]
    failures = [outcome.failure for outcome in outcomes if outcome.failure is not None]
    if len(failures) == len(grid):
        raise SolveError(f"No case of the sweep could be solved. The first: {failures[0]}")
    warnings = [case.warnings if isinstance(case, _Case) else [] for case in prepared]
    result = sweep_result(axes, grid, outcomes, warnings)
    result.timings["analysis"] = time.perf_counter() - start
    with suppress(InputError):
        first = prepare(document)
    return Sweep(first, result, len(failures))


def _prepare_all(
    document: Document, axes: Sequence[Axis], grid: list[tuple[Choice, ...]]
) -> tuple[Job, list[_Case | InputError], set[Path]]:
    """The first valid job; each case or its mistakes; and all their files."""
    first: Job | None = None
    prepared: list[_Case | InputError] = []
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
            prepared.append(_Case(job.config.model_dump(mode="json", by_alias=True), job.warnings))
        report_progress("Checking cases", len(prepared), len(grid))
    if first is None:
        errors = [error for error in prepared[:3] if isinstance(error, InputError)]
        raise InputError(*(problem for error in errors for problem in error.problems))
    return first, prepared, files


def _blame(problem: Problem, axes: Sequence[Axis]) -> Problem:
    key = "".join(f"{part}." for part in problem.key)
    varied = any(key.startswith(f"{axis.key}.") or axis.key.startswith(key) for axis in axes)
    return replace(problem, file="--vary") if problem.file == "--set" and varied else problem
