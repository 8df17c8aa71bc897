"""The `run` and `check` commands."""

from pipeline.cli.options import AsJson, ConfigPath, NoFigures, Out, Settings
from pipeline.cli.outcome import finish, reporting_failures


def run(
    config: ConfigPath,
    out: Out = None,
    settings: Settings = None,
    no_figures: NoFigures = False,
    as_json: AsJson = False,
) -> None:
    """Solve a config, check it, and write a result folder."""
    from pipeline.analyses.job import open_job

    with reporting_failures():
        job = open_job(config, settings or ())
        finish(job, job.solve(), out, no_figures=no_figures, as_json=as_json)


def check(config: ConfigPath, settings: Settings = None) -> None:
    """Validate a config without solving it."""
    from pipeline.analyses.job import open_job
    from pipeline.cli.terminal import say, show_warnings

    with reporting_failures():
        job = open_job(config, settings or ())
    show_warnings(job.warnings)
    say(f"{config} is a valid {job.config.kind} config.")


COMMANDS = (run, check)
