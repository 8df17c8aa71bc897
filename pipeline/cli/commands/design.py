"""The `design` and `scatter` commands."""

from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures, result_folder
from pipeline.cli.worker_options import Scheduler, WorkerCount

Samples = Annotated[
    int | None, typer.Option("--samples", metavar="N", help="In place of scatter.samples.")
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="In place of scatter.seed.")]


def design(
    config: ConfigPath,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Choose a body's screws, and write the drilling schedule and drawings."""
    from pipeline.analyses.job import open_job
    from pipeline.output.files.formats import yaml_text
    from pipeline.output.shop.documents import issue_of, shop_documents
    from pipeline.studies.design import study
    from pipeline.studies.shop_order.order import shop_order

    with reporting_failures():
        job = open_job(config, settings or ())
        with job.document.locating_errors():
            done = study.design(job)
        as_written = done.job.config.model_dump(mode="json", by_alias=True, exclude_unset=True)
        done.result.documents["design.yaml"] = yaml_text(as_written)
        layout = done.job.subject
        if order := shop_order(layout, done.result, layout.config.design.gap_tolerance):
            done.result.documents |= shop_documents(order, issue_of(done.job))
        finish(done.job, done.result, out, no_figures=no_figures, as_json=as_json)


def scatter(
    config: ConfigPath,
    samples: Samples = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Solve a body for many random sets of gaps. Give it again to resume."""
    from pipeline.analyses.job import open_job
    from pipeline.studies import scatter as study
    from pipeline.studies.running.cases import Workers, journal_path

    flags = {"samples": samples, "seed": seed}
    changes = [f"scatter.{key}={value}" for key, value in flags.items() if value is not None]
    with reporting_failures():
        job = open_job(config, [*(settings or ()), *changes])
        out = result_folder(out, job.document.name)
        result = study.scatter(job, Workers(workers, scheduler), journal_path(out, "scatter"))
        finish(job, result, out, no_figures=no_figures, as_json=as_json)


COMMANDS = (design, scatter)
