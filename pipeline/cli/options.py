"""The arguments that several commands share."""

import os
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.outcome import reporting_failures
from pipeline.errors import InputError, Problem


def _usable_folder(folder: Path | None) -> Path | None:
    """Refused now, and not after an hour of solving."""
    with reporting_failures():
        for path in (folder, *folder.parents) if folder else ():
            if os.path.lexists(path):
                if not (path.is_dir() and os.access(path, os.W_OK)):
                    message = "is not a folder that results can be written to"
                    raise InputError(Problem(message, "Choose another --out.", file=str(path)))
                break
    return folder


ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.")]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        callback=_usable_folder,
        help="Result folder; results/<config name> by default.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value, as in joint.pitch=50."),
]
NoFigures = Annotated[bool, typer.Option("--no-figures", help="Draw no figures and no 3D view.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print summary.json instead of tables.")]
