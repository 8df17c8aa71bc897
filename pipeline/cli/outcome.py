"""How a command ends: what it stores, what it prints and its exit code."""

import inspect
import os
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from pipeline.cli.progress_bars import clear_progress, showing_progress
from pipeline.errors import InputError, SolveError

if TYPE_CHECKING:
    from pipeline.analyses.job import Job
    from pipeline.results import Result

SOLUTION_FAILED, BAD_INPUT, CHECK_FAILED, INTERRUPTED = 1, 2, 3, 130
_MOST_PROBLEMS = 100

current_command: ContextVar[str] = ContextVar("current_command", default="run")


@contextmanager
def reporting_failures() -> Iterator[None]:
    """Shows progress meanwhile, and turns any failure into a message and an exit code."""
    try:
        with showing_progress():
            yield
    except InputError as error:
        messages = [str(problem) for problem in error.problems[:_MOST_PROBLEMS]]
        if more := len(error.problems) - len(messages):
            messages.append(f"and {more} more.")
        _fail(BAD_INPUT, *messages)
    except SolveError as error:
        _fail(SOLUTION_FAILED, str(error))
    except MemoryError:
        _fail(SOLUTION_FAILED, "The model does not fit in memory. Use a coarser mesh.")
    except KeyboardInterrupt:
        _fail(INTERRUPTED, "Interrupted.")
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        if os.environ.get("BONDLINE_TRACEBACK"):
            raise
        place = traceback.extract_tb(error.__traceback__)[-1]
        _fail(
            SOLUTION_FAILED,
            f"The run stopped on an unforeseen {type(error).__name__} at "
            f"{Path(place.filename).name}:{place.lineno}: {error}. Check the inputs for extreme "
            "values. To report it as a fault, run again with BONDLINE_TRACEBACK=1.",
        )


def _fail(code: int, *messages: str) -> NoReturn:
    from pipeline.cli.terminal import show_error

    for message in messages:
        show_error(message)
    raise typer.Exit(code) from None


def result_folder(out: Path | None, config_name: str) -> Path:
    return out or Path("results", config_name)


def minding_its_folder(command: Callable[..., None]) -> Callable[..., None]:
    """A command that writes a result folder looks for files in its way before it starts."""
    if not {"config", "out", "no_figures"} <= inspect.signature(command).parameters.keys():
        return command

    @wraps(command)
    def minding(*, config: Path, out: Path | None, **options: Any) -> None:
        from pipeline.output.store.replacing import refuse_files_in_the_way

        with reporting_failures():
            refuse_files_in_the_way(result_folder(out, config.stem), [config])
        command(config=config, out=out, **options)

    return minding


def finish(
    job: "Job",
    result: "Result",
    out: Path | None,
    *,
    no_figures: bool,
    as_json: bool,
    failures: int = 0,
) -> NoReturn:
    """`failures` counts the cases of a study that have no answer."""
    from pipeline.cli.terminal import show_result, show_warnings
    from pipeline.output.store.result_folder import summary_text, write_result

    folder = result_folder(out, job.document.name)
    summary = write_result(
        job, result, folder, figures=not no_figures, command=current_command.get()
    )
    clear_progress()
    if as_json:
        print(summary_text(summary), end="")
    else:
        show_result(result, folder)
    show_warnings(summary["warnings"])
    if failures or not result.solved:
        raise typer.Exit(SOLUTION_FAILED)
    raise typer.Exit(0 if result.passed else CHECK_FAILED)
