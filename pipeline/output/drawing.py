"""Turning a result's figure descriptions into picture files."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from pipeline.errors import InputError, Problem
from pipeline.figures import FieldPicture
from pipeline.output import sketch_drawing  # noqa: F401  (registers its figure types)
from pipeline.output.charts import draw_chart
from pipeline.output.field_pictures import draw_field_pictures
from pipeline.output.formats import file_stems
from pipeline.progress import report_progress
from pipeline.results import Result

# Dollar signs in users' names are text, not mathematics, whatever their matplotlibrc says.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 10,
    "savefig.dpi": 130,
    "figure.constrained_layout.use": True,
}
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".svg")


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # A letter that the font lacks, or a name too long to lay out, shows in the picture itself.
        warnings.simplefilter("ignore", UserWarning)
        yield


def _encoded(figure: Figure, file_format: str) -> bytes:
    # Matplotlib's own wrapping measures text as mathematics, even with that switched off.
    for text in figure.texts:
        if text.get_wrap():
            letters = int(figure.get_figwidth() * 72 / (0.55 * float(text.get_fontsize())))
            lines = (textwrap.fill(line, letters) for line in text.get_text().split("\n"))
            text.set(wrap=False, text="\n".join(lines))
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format)
    return stream.getvalue()


def draw_figures(result: Result, folder: Path) -> tuple[list[tuple[str, Path]], list[str]]:
    """The title and file of each figure drawn, and a warning for each that could not be."""
    folder.mkdir()
    stems = file_stems(figure.name for figure in result.figures)
    views = [figure for figure in result.figures if isinstance(figure, FieldPicture)]
    canvases = cache(lambda: draw_field_pictures(views, result.fields))
    drawn, failures = [], []
    for number, figure in enumerate(result.figures):
        report_progress("Drawing figures", number, len(result.figures))
        try:
            with _styled():
                is_view = isinstance(figure, FieldPicture)
                data = _encoded(canvases()[figure.name]() if is_view else draw_chart(figure), "png")
        except Exception as error:  # The numbers are worth more than any picture of them.
            failures.append(f"The figure '{figure.title}' could not be drawn: {error}")
            continue
        drawn.append((figure.title, folder / f"{stems[figure.name]}.png"))
        drawn[-1][1].write_bytes(data)
    report_progress("Drawing figures", 1, 1)
    return drawn, failures


def save_picture(draw: Callable[[], Figure], file: Path) -> None:
    """One picture, to a file that the user names."""
    if file.suffix.lower() not in PICTURE_SUFFIXES:
        remedy = f"End its name with one of: {', '.join(PICTURE_SUFFIXES)}."
        raise InputError(Problem("is not a picture's name", remedy, file=str(file)))
    with _styled():
        data = _encoded(draw(), file.suffix[1:].lower())
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(data)
    except OSError as error:
        message = f"cannot be written ({error.strerror})"
        raise InputError(Problem(message, "Choose another file.", file=str(file))) from None


def save_preview(preview: Result, file: Path) -> None:
    (picture,) = (figure for figure in preview.figures if isinstance(figure, FieldPicture))
    save_picture(lambda: draw_field_pictures([picture], preview.fields)[picture.name](), file)
