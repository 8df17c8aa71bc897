"""Turning a result's figure descriptions into PNG files."""

from pathlib import Path
from typing import Any

import matplotlib

from pipeline.figures import FieldPicture
from pipeline.output import sketch_drawing  # noqa: F401  (registers its figure types)
from pipeline.output.charts import draw_chart
from pipeline.output.field_pictures import draw_field_pictures
from pipeline.output.formats import file_stems
from pipeline.results import Result

# Dollar signs in users' names are text, not mathematics.
STYLE: Any = {
    "text.parse_math": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 10,
    "savefig.dpi": 130,
    "figure.constrained_layout.use": True,
}


def draw_figures(result: Result, folder: Path) -> tuple[list[tuple[str, Path]], list[str]]:
    """The title and file of each figure drawn, and a warning for each that could not be."""
    folder.mkdir()
    stems = file_stems(figure.name for figure in result.figures)
    files = {figure.name: folder / f"{stems[figure.name]}.png" for figure in result.figures}
    failures = []
    with matplotlib.rc_context(STYLE):
        views = [figure for figure in result.figures if isinstance(figure, FieldPicture)]
        canvases = draw_field_pictures(views, result.fields)
        for figure in result.figures:
            try:
                is_view = isinstance(figure, FieldPicture)
                canvas = canvases[figure.name]() if is_view else draw_chart(figure)
                canvas.savefig(files[figure.name])
            except (ValueError, ArithmeticError) as error:
                # The numbers are worth more than any picture of them.
                files[figure.name].unlink(missing_ok=True)
                failures.append(f"The figure '{figure.title}' could not be drawn: {error}")
    drawn = [(figure.title, files[figure.name]) for figure in result.figures]
    return [(title, file) for title, file in drawn if file.exists()], failures
