"""The `sweep` command."""

from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures, result_folder
from pipeline.cli.worker_options import Scheduler, WorkerCount

Vary = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="KEY=A,B,C", help="A key and its values; repeat for a grid."),
]


def sweep(
    config: ConfigPath,
    vary: Vary = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Run a config for every combination of some keys' values. Give it again to resume."""
    from pipeline.inputs.documents.document import read_document
    from pipeline.studies.running.cases import Workers, journal_path
    from pipeline.studies.sweep import study
    from pipeline.studies.sweep.grid import read_axes

    with reporting_failures():
        axes = read_axes(vary or ())
        document = read_document(config).with_settings(settings or ())
        out = result_folder(out, document.name)
        done = study.sweep(document, axes, Workers(workers, scheduler), journal_path(out, "sweep"))
        finish(
            done.job,
            done.result,
            out,
            no_figures=no_figures,
            as_json=as_json,
            failures=done.failures,
        )


COMMANDS = (sweep,)
