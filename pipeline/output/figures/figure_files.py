"""Matplotlib figures as the content of files, in one style."""

import io
import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

# Dollar signs in users' names are text, not mathematics, whatever their matplotlibrc says.
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "font.size": 10,
    "figure.dpi": 130,
    "savefig.dpi": "figure",
    "savefig.bbox": "standard",
    "figure.constrained_layout.use": True,
}


def encoded(draw: Callable[[], Figure], file_format: str) -> bytes:
    stream = io.BytesIO()
    # A letter that the font lacks, or a name too long to lay out, shows in the picture itself.
    quiet = warnings.catch_warnings(action="ignore", category=UserWarning)
    with matplotlib.rc_context(_STYLE), quiet:
        figure = draw()
        _wrap_titles(figure)
        if file_format == "png":
            FigureCanvasAgg(figure).print_png(stream)  # savefig would draw everything twice.
        else:
            figure.savefig(stream, format=file_format)
    return stream.getvalue()


def _wrap_titles(figure: Figure) -> None:
    """Matplotlib's own wrapping measures text as mathematics, even with that switched off."""
    for text in figure.texts:
        if text.get_wrap():
            letters = int(figure.get_figwidth() * 72 / (0.55 * float(text.get_fontsize())))
            lines = (textwrap.fill(line, letters) for line in text.get_text().split("\n"))
            text.set(wrap=False, text="\n".join(lines))
