"""The `view` command."""

from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.outcome import reporting_failures

Folder = Annotated[Path, typer.Argument(metavar="RESULT_DIR", help="The folder of a run.")]
Screenshot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save a picture, and open no window.")
]
Case = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="A load case, step or mode; else the governing one."),
]
Field = Annotated[
    str | None, typer.Option(metavar="NAME", help="What colours it, as in displacement.z.")
]
Scale = Annotated[float, typer.Option(metavar="FACTOR", help="Deform it by this many times.")]
Clip = Annotated[str | None, typer.Option(metavar="SIDE", help="Keep one side, as in 'y>0'.")]
Listing = Annotated[bool, typer.Option("--list", help="List the cases and their fields.")]


def view(
    folder: Folder,
    screenshot: Screenshot = None,
    case: Case = None,
    field: Field = None,
    scale: Scale = 0.0,
    clip: Clip = None,
    listing: Listing = False,
) -> None:
    """Look at a result in 3D: in a window, or as a picture."""
    from pipeline.cli.terminal import say
    from pipeline.output.figures.quantities import quantities_of
    from pipeline.output.viewer import viewing

    with reporting_failures():
        sets, spot = viewing.open_fields(folder)
        choice = viewing.choose(sets, case, field, scale, clip, spot)
        if listing:
            for name, fields in sets.items():
                say(f"{name}: {', '.join(quantities_of(fields))}")
        elif screenshot is not None:
            viewing.save_screenshot(sets, choice, screenshot)
            say(f"Picture: {screenshot}")
        else:
            viewing.open_window(sets, choice)


COMMANDS = (view,)
