"""How a command ends: what it stores, what it prints and its exit code."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from pipeline.errors import InputError, SolveError

if TYPE_CHECKING:
    from pipeline.analyses.job import Job
    from pipeline.results import Result

SOLUTION_FAILED, BAD_INPUT, CHECK_FAILED = 1, 2, 3


@contextmanager
def reporting_failures() -> Iterator[None]:
    from pipeline.cli.terminal import show_error

    try:
        yield
    except InputError as error:
        for problem in error.problems:
            show_error(str(problem))
        raise typer.Exit(BAD_INPUT) from None
    except SolveError as error:
        show_error(str(error))
        raise typer.Exit(SOLUTION_FAILED) from None
    except MemoryError:
        show_error("The model does not fit in memory. Use a coarser mesh.")
        raise typer.Exit(SOLUTION_FAILED) from None


def finish(
    job: "Job", result: "Result", out: Path | None, *, no_figures: bool, as_json: bool
) -> NoReturn:
    from pipeline.cli.terminal import show_result, show_warnings
    from pipeline.output.store import summary_text, write_result

    folder = out or Path("results", job.document.name)
    summary = write_result(job, result, folder, figures=not no_figures)
    if as_json:
        print(summary_text(summary), end="")
    else:
        show_result(result, folder)
    show_warnings(summary["warnings"])
    raise typer.Exit(0 if result.passed else CHECK_FAILED)
