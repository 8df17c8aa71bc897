"""The `converge` command."""

from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures
from pipeline.errors import InputError, Problem

Levels = Annotated[
    int | None,
    typer.Option(min=3, max=8, help="How many meshes, 3 by default: sizes ÷ 1, 2, 3, 4, 6, 8, ..."),
]
Factors = Annotated[
    str | None,
    typer.Option(metavar="A,B,C", help="Divide the element size by these instead, as in 1,2,4."),
]
Tolerance = Annotated[str, typer.Option(metavar="SHARE", help="Allowed error, as in 0.05 or 5%.")]
Quantities = Annotated[
    list[str] | None,
    typer.Option("--quantity", metavar="NAME", help="Follow only this key quantity."),
]


def converge(
    config: ConfigPath,
    levels: Levels = None,
    factors: Factors = None,
    tolerance: Tolerance = "5%",
    quantities: Quantities = None,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Solve on finer and finer meshes, and estimate the error of each key quantity."""
    from pipeline.analyses.job import open_job
    from pipeline.studies.convergence import FACTORS, study_convergence

    with reporting_failures():
        if factors is not None and levels is not None:
            raise InputError(Problem("goes in place of --levels", "Give one.", file="--factors"))
        steps: list[float] = list(FACTORS[: levels or 3])
        if factors is not None:
            steps = [_number(text, "--factors") for text in factors.split(",")]
        share = _number(tolerance, "--tolerance")
        job = open_job(config, settings or ())
        with job.document.locating_errors():
            result = study_convergence(job, steps, share, quantities or ())
        finish(job, result, out, no_figures=no_figures, as_json=as_json)


def _number(text: str, option: str) -> float:
    from pipeline.inputs.units import to_bare

    try:
        text = text.strip()
        return to_bare(text[:-1], "") / 100 if text.endswith("%") else to_bare(text, "")
    except ValueError:
        remedy = "Write a number with a decimal point."
        raise InputError(Problem(f"'{text}' is not a number", remedy, file=option)) from None


COMMANDS = (converge,)
