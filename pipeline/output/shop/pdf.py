"""Sheets as one PDF of A3 pages."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from pipeline.output.shop.paper import CAPITALS, FONT, HEIGHT, WIDTH, Circles, Line, Sheet, Text

_POINTS = 72 / 25.4
_COLOURS = {"black": "black", "grey": "#7d858c", "red": "#c00000", "blue": "#1f4e8c"}
_SMALLEST_HOLE = 0.6  # A true one would vanish in print.
# TrueType keeps the text searchable in any alphabet.
_STYLE: Any = {"pdf.fonttype": 42, "pdf.use14corefonts": False, "savefig.bbox": "standard"}


class _Page(Artist):
    """One artist for a sheet: one for each item takes ten times as long."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet = sheet

    def draw(self, renderer: Any) -> None:
        paper = Affine2D().scale(_POINTS)
        for item in self.sheet.flattened():
            pen, colour = renderer.new_gc(), to_rgba(_COLOURS[item.layer.colour])
            pen.set_foreground(colour, isRGBA=True)
            pen.set_linewidth(item.layer.weight * _POINTS)
            pen.set_dashes(0, [_POINTS * each for each in item.layer.dashes] or None)
            if isinstance(item, Text):
                x, y = _POINTS * item.placed([0], [-CAPITALS * item.size / 2])[0]
                font = FontProperties(family=FONT, size=item.size * _POINTS)
                renderer.draw_text(pen, x, y, item.text, font, item.angle)
            elif isinstance(item, Circles):
                dot = Affine2D().scale(_POINTS * max(item.diameter, _SMALLEST_HOLE) / 2)
                fill = colour if item.diameter <= _SMALLEST_HOLE else None
                for centre in item.centres[:, None] if len(item.centres) < 10 else [item.centres]:
                    renderer.draw_markers(pen, Path.unit_circle(), dot, Path(centre), paper, fill)
            else:
                renderer.draw_path(pen, _path(item), paper, item.fill and to_rgba(item.fill))


def _path(line: Line) -> Path:
    return Path([*line.points, line.points[0]], closed=True) if line.closed else Path(line.points)


def pdf_bytes(sheets: Sequence[Sheet], title: str) -> bytes:
    stream = io.BytesIO()
    # A letter that the font lacks shows on the sheet itself.
    quiet = warnings.catch_warnings(action="ignore", category=UserWarning)
    with matplotlib.rc_context(_STYLE), quiet, PdfPages(stream, metadata={"Title": title}) as pages:
        for sheet in sheets:
            figure = Figure(figsize=(WIDTH / 25.4, HEIGHT / 25.4))
            figure.set_layout_engine("none")
            figure.add_artist(_Page(sheet))
            pages.savefig(figure, facecolor="white")
    return stream.getvalue()
