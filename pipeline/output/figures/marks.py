"""Supports, loads and the axes, drawn over a picture of a mesh."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pipeline.arrays import Floats
from pipeline.figures import Marks
from pipeline.output.figures.scene import PLACE_COLOUR

_SUPPORT_COLOURS = ("#0550ae", "#1a7f37", "#0097a7", "#6639ba", "#24292f")
_LOAD_COLOURS = ("#cf222e", "#e16f24", "#bf3989", "#9a6700", "#82071e")
_SYMBOLS = {"support": "^", "mass": "o", "arrow": ">", "moment": "D"}
_MOST_SYMBOLS = 60
_ARROW_SHARE = 0.1  # of the model's size


def draw_marks(axes: Axes, marks: Sequence[Marks], view: Floats, size: float) -> list[Any]:
    """Returns the legend's entries. Arrows show direction only, and all have one length."""
    entries = []
    of_supports, of_loads = cycle(_SUPPORT_COLOURS), cycle(_LOAD_COLOURS)
    for group in marks:
        if group.symbol == "place":
            _draw_place(axes, group.label, group.points[0] @ view[:2].T)
            continue
        colour = next(of_supports if group.symbol == "support" else of_loads)
        symbol = _SYMBOLS[group.symbol]
        shown = _spread_evenly(group.points)
        places = group.points[shown] @ view[:2].T
        x, y = places.T
        if group.vectors is None:
            area = 110 if len(places) < 10 else 35
            axes.scatter(x, y, s=area, marker=symbol, c=colour, edgecolors="white", zorder=5)
        else:
            vectors = group.vectors[shown]
            units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
            length = _ARROW_SHARE * size * (1 if len(places) < 10 else 0.5)
            head = "->" if group.symbol == "moment" else "-|>"
            style = {"arrowstyle": head, "color": colour, "shrinkA": 0, "shrinkB": 0}
            for place, step in zip(places, length * units @ view[:2].T, strict=True):
                axes.annotate("", place, place - step, arrowprops=style | {"lw": 1.6}, zorder=6)
            axes.scatter(x, y, s=8, c=colour, zorder=5)
        entries.append((Line2D([], [], marker=symbol, color=colour, linestyle=""), group.label))
    return entries


def _draw_place(axes: Axes, label: str, place: Floats) -> None:
    """A ring, with its label towards the middle of the picture."""
    for colour, width in (("white", 6), (PLACE_COLOUR, 3)):
        axes.scatter(
            place[:1], place[1:], s=520, fc="none", ec=colour, lw=width, zorder=7, clip_on=False
        )
    right, up = np.where(place > np.mean([axes.get_xlim(), axes.get_ylim()], axis=1), -1, 1)
    axes.annotate(
        label,
        tuple(place),
        (34 * right, 34 * up),
        textcoords="offset points",
        ha="left" if right > 0 else "right",
        va="center",
        fontsize=13,
        bbox={"facecolor": "white", "edgecolor": PLACE_COLOUR},
        arrowprops={"arrowstyle": "-", "color": PLACE_COLOUR, "lw": 2, "shrinkB": 12},
        zorder=8,
    )


def _spread_evenly(points: Floats) -> list[int]:
    """Some of the points: each next one is the farthest from those before it."""
    chosen: list[int] = []
    distances = np.full(len(points), np.inf)
    while len(chosen) < _MOST_SYMBOLS and distances.max(initial=0) > 0:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen


def draw_triad(figure: Figure, view: Floats) -> None:
    width, height = figure.get_size_inches()
    axes = figure.add_axes((0.0, 0.0, 0.9 / width, 0.9 / height))
    axes.set(xlim=(-1.3, 1.6), ylim=(-1.3, 1.6))
    axes.set_axis_off()
    for name, tip in zip("xyz", view[:2].T, strict=True):
        if (length := np.hypot(*tip)) > 0.1:
            axes.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "->", "shrinkA": 0})
            x, y = tip * (1 + 0.2 / length)
            axes.text(x, y, name, ha="center", va="center", fontsize=9)
