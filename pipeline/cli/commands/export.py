"""The `export` command."""

from enum import StrEnum
from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures


class Solver(StrEnum):
    CALCULIX = "calculix"
    NASTRAN = "nastran"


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

    if to is Solver.NASTRAN:
        from pipeline.output.nastran.export import export_to_nastran as writer
    else:
        from pipeline.output.calculix.export import export_to_calculix as writer

    with reporting_failures():
        job = open_job(config, settings or ())
        finish(job, writer(job), out, no_figures=no_figures, as_json=as_json)


COMMANDS = (export,)
