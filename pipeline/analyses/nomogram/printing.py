"""A nomogram for print: vector lines, a fine grid to read values from, and legible in grey."""

import io
import math
import re
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoMinorLocator, FuncFormatter, LogLocator

from pipeline.figures import Chart, Plot

_PAGE_WIDTH = 6.7  # inches: 170 mm
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7f7f7f", "#e69f00", "#56b4e9")
_DASHES = ("-", "--", "-.", ":", (0, (7, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 2)), (0, (2, 2)))
_MARKERS = "os^Dv<>"
_SYMBOLS = {"C_l": "C_l", "E_eq": r"E_\mathrm{eq}", "k2": "k_2"} | {name: name for name in "hpdG"}
_STYLE: Any = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "pdf.fonttype": 42,
    "svg.hashsalt": "nomogram",
    "text.parse_math": True,
}


def printed(chart: Chart, file_format: str) -> bytes:
    """The chart as a PDF or SVG file. Its labels must not hold users' text."""
    columns = min(len(chart.plots), 2 if len(chart.plots) in (2, 4) else 3)
    rows = math.ceil(len(chart.plots) / columns)
    with matplotlib.rc_context(_STYLE):
        height = 4.8 if columns == 1 else 2.7 * rows + 0.8
        figure = Figure(figsize=(_PAGE_WIDTH, height), layout="constrained")
        figure.suptitle(_typeset(chart.title), fontsize=11)
        first = None
        for position, plot in enumerate(chart.plots):
            axes = figure.add_subplot(rows, columns, position + 1, sharey=first)
            _draw(axes, plot)
            if position % columns:
                axes.set_ylabel("")
            first = first or axes
        handles, labels = axes.get_legend_handles_labels()
        across = len(labels) if len(labels) <= 4 else 3 + (len(labels) > 6)
        figure.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=across,
            frameon=False,
            handlelength=3.5,
        )
        stream = io.BytesIO()
        undated = {"Date" if file_format == "svg" else "CreationDate": None}
        figure.savefig(stream, format=file_format, metadata=undated)
    return stream.getvalue()


def _draw(axes: Axes, plot: Plot) -> None:
    styles = zip(cycle(_COLOURS), cycle(_DASHES), cycle(_MARKERS))
    for curve, (colour, dashes, marker) in zip(plot.curves, styles, strict=False):
        axes.plot(
            curve.x,
            curve.y,
            color=colour,
            linestyle=dashes,
            linewidth=1.2,
            marker=marker if "points" in curve.style else "",
            markersize=3,
            label=_typeset(curve.label),
        )
    axes.set(xlabel=_typeset(plot.x_label), ylabel=_typeset(plot.y_label))
    axes.set_title(_typeset(plot.title), fontsize=10)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(AutoMinorLocator(2 if plot.title else None))
    if plot.log_y:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(FuncFormatter(lambda *_: ""))
    axes.margins(x=0.02 if "points" in plot.curves[0].style else 0)
    axes.tick_params(which="both", direction="in", top=True, right=True)
    axes.grid(which="major", color="0.72", linewidth=0.5)
    axes.grid(which="minor", color="0.9", linewidth=0.3)


def _typeset(label: str) -> str:
    return re.sub(
        r"\w+", lambda word: f"${_SYMBOLS[word[0]]}$" if word[0] in _SYMBOLS else word[0], label
    )
