"""Turning a result's figure descriptions into picture files.

Matplotlib is imported only once the renderer's process has started, so that both load at once.
"""

from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path

from pipeline.errors import InputError, Problem
from pipeline.figures import FieldPicture, Figure, legible
from pipeline.output.figures.field_pictures import Picture, picture_maker
from pipeline.output.figures.rendering import Image, rendering
from pipeline.output.files.formats import file_stems
from pipeline.progress import report_progress
from pipeline.results import Result
from pipeline.sketches import Sketch

_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".svg")


def draw_figures(result: Result, folder: Path) -> tuple[list[tuple[str, Path]], list[str]]:
    """The title and file of each figure drawn, and a warning for each that could not be."""
    folder.mkdir()
    figures = [piece for figure in result.figures for piece in legible(figure)]
    picture_of = picture_maker(result.fields)
    pictures: dict[int, Picture] = {}
    contents: dict[int, bytes] = {}
    failures: list[str] = []
    charts = [number for number, one in enumerate(figures) if not isinstance(one, FieldPicture)]
    report_progress("Drawing figures", 0, len(figures))
    for number, figure in enumerate(figures):
        if isinstance(figure, FieldPicture):
            with _noting_failure(figure, failures):
                pictures[number] = picture_of(figure)
    with rendering([picture.request for picture in pictures.values()]) as coming:
        images = dict(zip(pictures, coming, strict=True))
        for number in [*charts, *pictures]:
            with _noting_failure(figures[number], failures):
                contents[number] = (
                    _picture_bytes(pictures[number], images[number], "png")
                    if number in pictures
                    else _chart_bytes(figures[number])
                )
            report_progress("Drawing figures", len(contents) + len(failures), len(figures))

    stems, drawn = file_stems(figure.name for figure in figures), []
    for number, content in sorted(contents.items()):
        file = folder / f"{stems[figures[number].name]}.png"
        file.write_bytes(content)
        drawn.append((figures[number].title, file))
    return drawn, failures


@contextmanager
def _noting_failure(figure: Figure, failures: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # The numbers are worth more than any picture of them.
        failures.append(f"The figure '{figure.title}' could not be drawn: {error}")


def _chart_bytes(chart: Figure) -> bytes:
    from pipeline.output.figures.charts import draw_chart
    from pipeline.output.figures.figure_files import encoded
    from pipeline.output.figures.sketch_drawing import draw_sketch

    if isinstance(chart, Sketch):
        return encoded(lambda: draw_sketch(chart), "png")
    return encoded(lambda: draw_chart(chart), "png")


def _picture_bytes(picture: Picture, image: Future[Image], file_format: str) -> bytes:
    from pipeline.output.figures.figure_files import encoded
    from pipeline.output.figures.picture_layout import lay_out

    return encoded(lambda: lay_out(picture, image.result()), file_format)


def save_picture(picture: Picture, file: Path) -> None:
    """One picture, to a file that the user names."""
    if file.suffix.lower() not in _PICTURE_SUFFIXES:
        remedy = f"End its name with one of: {', '.join(_PICTURE_SUFFIXES)}."
        raise InputError(Problem("is not a picture's name", remedy, file=str(file)))
    with rendering([picture.request]) as (image,):
        content = _picture_bytes(picture, image, file.suffix[1:].lower())
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OSError as error:
        message = f"cannot be written ({error.strerror})"
        raise InputError(Problem(message, "Choose another file.", file=str(file))) from None


def save_preview(preview: Result, file: Path) -> None:
    (description,) = (figure for figure in preview.figures if isinstance(figure, FieldPicture))
    save_picture(picture_maker(preview.fields)(description), file)
