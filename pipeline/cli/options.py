"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Result folder; results/<config name> by default."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value, as in joint.pitch=50."),
]
NoFigures = Annotated[bool, typer.Option("--no-figures", help="Draw nothing.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print summary.json instead of tables.")]
