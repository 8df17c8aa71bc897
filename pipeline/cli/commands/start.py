"""The `new` and `schema` commands."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.outcome import reporting_failures

Example = Annotated[
    str | None, typer.Argument(metavar="EXAMPLE", help="Leave it out to list the examples.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="Where the copy goes.")]
Kind = Annotated[str | None, typer.Argument(metavar="KIND", help="One kind; all by default.")]


def new(example: Example = None, folder: Folder = Path()) -> None:
    """Copy an example with its data files, to start from. Nothing is overwritten."""
    from pipeline.cli.terminal import say, show_table
    from pipeline.output.examples import copy_example, example_rows

    with reporting_failures():
        if example is None:
            show_table("Examples", example_rows())
            return
        config, *others = copy_example(example, folder)
    for path in (config, *others):
        say(f"Wrote {path}")
    quote = '"' if " " in str(config) else ""
    say(f"Next: bondline run {quote}{config}{quote}")


def schema(kind: Kind = None) -> None:
    """Print the JSON Schema of configs, for an editor to complete and check keys."""
    import json

    from pipeline.output.json_schema import config_schema

    with reporting_failures():
        print(json.dumps(config_schema(kind), indent=1))


COMMANDS = (new, schema)
