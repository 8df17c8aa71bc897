"""The commands that fit a model to data: `calibrate`, `fit-screw` and `screw-laws`."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures, result_folder
from pipeline.cli.worker_options import Scheduler, WorkerCount

Points = Annotated[
    Path, typer.Argument(metavar="TABLE", help="With the columns gap and screw_stiffness.")
]
Gaps = Annotated[str, typer.Option("--gaps", metavar="A,B,C", help="Two or more, in mm.")]
ScrewName = Annotated[str, typer.Option("--name", help="What a body's joints call the fastener.")]
LawAsJson = Annotated[bool, typer.Option("--json", help="Print the law as JSON.")]


def calibrate(
    config: ConfigPath,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Fit a lap joint's damaged zone and screw to measured curves. Give it again to resume."""
    from pipeline.analyses.job import open_job
    from pipeline.output.files.formats import yaml_text
    from pipeline.output.files.summary import resolved_config
    from pipeline.studies.calibration.study import study_calibration
    from pipeline.studies.running.cases import Workers, journal_path

    with reporting_failures():
        job, place = open_job(config, settings or ()), Workers(workers, scheduler)
        out = result_folder(out, job.document.name)
        with job.document.locating_errors():
            result, fitted = study_calibration(job, place, journal_path(out, "calibrate"))
        result.documents["calibrated.yaml"] = yaml_text(resolved_config(fitted))
        finish(job, result, out, no_figures=no_figures, as_json=as_json)


def fit_screw(table: Points, as_json: LawAsJson = False) -> None:
    """Fit the law C_sc(h) to one screw's stiffness at several gaps, and print its config keys."""
    import json

    from pipeline.cli.terminal import say, show_table, show_warnings
    from pipeline.inputs.screw_data import fit_stiffness
    from pipeline.inputs.screws import ScrewStiffness

    with reporting_failures():
        fit = fit_stiffness(table, ScrewStiffness().load)
    law = {"load": fit.load, "quadratic": fit.quadratic, "constant": fit.constant}
    gaps = [float(fit.gaps.min()), float(fit.gaps.max())]
    if as_json:
        print(json.dumps({"stiffness": law, "gap_range": gaps, "misfits": fit.misfits.tolist()}))
    else:
        terms = ", ".join(f"{name}: {value:.5g}" for name, value in law.items())
        say(f"screw:\n  stiffness: {{{terms}}}\n  gap_range: {gaps}")
        rows = [
            {"gap, mm": gap, "given, N/mm": given, "law, N/mm": given * (1 + misfit)}
            | {"misfit, %": round(100 * misfit, 1)}
            for gap, given, misfit in zip(fit.gaps, fit.stiffnesses, fit.misfits, strict=True)
        ]
        show_table("C_sc(h) = load / (quadratic·h² + constant)", rows)
    show_warnings(fit.warnings)


def screw_laws(
    config: ConfigPath,
    gaps: Gaps = "1,2,4,6",
    name: ScrewName = "computed",
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Pull a lap joint's fastener at several gaps, and write laws.yaml for a body to include."""
    from pipeline.analyses.job import open_job
    from pipeline.output.files.formats import yaml_text
    from pipeline.studies.running.cases import Workers, journal_path
    from pipeline.studies.screw_laws import study_screw_laws

    with reporting_failures():
        values = _read_gaps(gaps)
        job, place = open_job(config, settings or ()), Workers(workers, scheduler)
        out = result_folder(out, job.document.name)
        with job.document.locating_errors():
            result, laws = study_screw_laws(job, values, name, place, journal_path(out, "laws"))
        result.documents["laws.yaml"] = yaml_text(laws)
        finish(job, result, out, no_figures=no_figures, as_json=as_json)


def _read_gaps(text: str) -> list[float]:
    from pipeline.errors import InputError, Problem
    from pipeline.inputs.units import to_bare

    try:
        gaps = sorted({to_bare(gap, "mm") for gap in text.split(",")})
    except ValueError:
        gaps = []
    if len(gaps) < 2 or gaps[0] < 0:
        message = f"'{text}' is not two or more gaps of zero or more"
        raise InputError(Problem(message, "Write them as in 1,2.5,6.", file="--gaps"))
    return gaps


COMMANDS = (calibrate, fit_screw, screw_laws)
