"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import gc
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from pipeline.cli import commands
from pipeline.cli.interrupts import end_promptly_on_interrupt
from pipeline.cli.outcome import current_command, minding_its_folder
from pipeline.inputs.unit_factors import hidden_from_pint
from pipeline.version import __version__

# In the order of --help. A command that is not named here comes last.
_GROUPS = {
    "Everyday work": ("new", "check", "run", "view", "compare"),
    "Studies": ("design", "scatter", "converge", "sweep", "calibrate", "fit_screw", "screw_laws"),
    "For other programs": ("import", "export", "schema"),
}

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _add_commands() -> None:
    found = {
        command.__name__: command
        for module in pkgutil.iter_modules(commands.__path__)
        for command in import_module(f"{commands.__name__}.{module.name}").COMMANDS
    }
    groups = {name: group for group, names in _GROUPS.items() for name in names if name in found}
    for name in groups | found:
        app.command(rich_help_panel=groups.get(name))(minding_its_folder(found[name]))


_add_commands()


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bondline {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Strength and life of bonded and screwed composite-to-steel joints.

    To start: 'bondline new tram_door', then 'bondline run tram_door.yaml'.

    Exit codes: 0 the checks made hold; 3 a check fails; 2 bad input; 1 the solution failed.
    """
    current_command.set(context.invoked_subcommand or "run")


def main() -> None:
    # Both save start-up time: a search of every installed package, and collections among imports.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    gc.set_threshold(50_000)
    hidden_from_pint.add("dask")  # Half of the time that Pint takes to load.
    # Idle BLAS threads otherwise spin, on the cores that the solvers' own threads need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a pipe may have a code page without Greek or Cyrillic letters.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    end_promptly_on_interrupt()
    try:
        app()
    finally:
        gc.freeze()  # Spares Python a search of every object for garbage as it exits.
