"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import pkgutil
from importlib import import_module
from typing import Annotated

import typer

from pipeline.cli import commands
from pipeline.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

for _module in pkgutil.iter_modules(commands.__path__):
    for _command in import_module(f"{commands.__name__}.{_module.name}").COMMANDS:
        app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bondline {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Strength and life of bonded and screwed composite-to-steel joints.

    Exit codes: 0 every check holds; 3 a check fails; 2 bad input; 1 the solution failed.
    """


def main() -> None:
    app()
