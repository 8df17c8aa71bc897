"""The `export` command."""

from enum import StrEnum
from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures


class Solver(StrEnum):
    CALCULIX = "calculix"


def export(
    config: ConfigPath,
    to: Annotated[Solver, typer.Option(case_sensitive=False, help="The solver to write for.")],
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Write a deck for another solver, and name whatever it approximates."""
    from pipeline.analyses.job import open_job
    from pipeline.output.calculix.export import export_to_calculix

    writer = {Solver.CALCULIX: export_to_calculix}[to]
    with reporting_failures():
        job = open_job(config, settings or ())
        finish(job, writer(job), out, no_figures=no_figures, as_json=as_json)


COMMANDS = (export,)
