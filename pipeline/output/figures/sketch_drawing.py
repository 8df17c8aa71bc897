"""Dimensioned sketches, drawn with Matplotlib."""

import math
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

from pipeline.arrays import Floats
from pipeline.output.figures.charts import add_legend
from pipeline.sketches import Circle, Dimension, Outline, Sketch, Style, View

_LINES = {"solid": "-", "hidden": "--", "centre": "-."}
_DIMENSION_COLOUR = "#1f4e8c"
_NOTE_POINTS = 9.0


def draw_sketch(sketch: Sketch) -> Figure:
    boxes = np.array([_bounds(view) for view in sketch.views])
    spans = np.ptp(boxes, axis=1)
    # One scale for all views: each gets the same height, and a width in proportion.
    spans[:, 1] = spans[:, 1].max()
    spans += 0.14 * spans.max()
    aspect = spans[0, 1] / spans[:, 0].sum()
    figure = Figure(figsize=(11, float(np.clip(11 * aspect + 1.2, 3, 12))))
    figure.suptitle(sketch.title, wrap=True)
    grid = figure.add_gridspec(1, len(sketch.views), width_ratios=spans[:, 0].tolist())
    for index, view in enumerate(sketch.views):
        axes = figure.add_subplot(grid[index])
        axes.set_title(view.title, fontsize=10)
        _draw_view(axes, view, float(spans.max()))
        limits = boxes[index].mean(axis=0) + np.outer([-0.5, 0.5], spans[index])
        axes.set(xlim=limits[:, 0], ylim=limits[:, 1], aspect="equal")
    styles = dict.fromkeys(shape.style for view in sketch.views for shape in view.shapes)
    labelled = [style for style in styles if style.label]
    add_legend(figure, [(patches.Patch(**_look(style)), style.label) for style in labelled])
    return figure


def _look(style: Style) -> dict[str, Any]:
    return {
        "facecolor": style.fill or "none",
        "edgecolor": style.colour,
        "linestyle": _LINES[style.line],
        "linewidth": 0.9 if style.line == "solid" else 0.6,
    }


def _dimension_line(dimension: Dimension) -> tuple[Floats, Floats]:
    """Its (2, 2) ends, and the unit vector to its left."""
    ends = np.array([dimension.start, dimension.end], dtype=float)
    way = ends[1] - ends[0]
    left = np.array([-way[1], way[0]]) / (np.hypot(*way) or 1.0)
    return ends + dimension.offset * left, left


def _bounds(view: View) -> Floats:
    parts: list[Any] = [_dimension_line(dimension)[0] for dimension in view.dimensions]
    parts += [[note.place] for note in view.notes]
    for shape in view.shapes:
        if isinstance(shape, Circle):
            parts.append(np.add(shape.centre, [[-shape.diameter / 2], [shape.diameter / 2]]))
        else:
            parts.append(shape.points)
    points = np.vstack(parts)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _path(shape: Outline | Circle) -> Path:
    if isinstance(shape, Circle):
        return Path.circle(shape.centre, shape.diameter / 2)
    return (
        Path([*shape.points, shape.points[0]], closed=True) if shape.closed else Path(shape.points)
    )


def _draw_view(axes: Axes, view: View, size: float) -> None:
    """The caller sets the limits."""
    axes.set_axis_off()
    for style, shapes in groupby(view.shapes, key=lambda shape: shape.style):
        axes.add_collection(PathCollection(list(map(_path, shapes)), **_look(style)), autolim=False)
    for dimension in view.dimensions:
        _draw_dimension(axes, dimension, size)
    leader = {"arrowstyle": "->", "color": _DIMENSION_COLOUR, "linewidth": 0.7, "shrinkB": 0}
    for note in view.notes:
        axes.annotate(
            note.text,
            note.target or note.place,
            note.place,
            arrowprops=leader if note.target else None,
            rotation=note.angle,
            color=_DIMENSION_COLOUR,
            fontsize=_NOTE_POINTS,
            ha="center",
            va="center",
        )


def _draw_dimension(axes: Axes, dimension: Dimension, size: float) -> None:
    line, left = _dimension_line(dimension)
    outward = left * math.copysign(1, dimension.offset)
    for origin, end in zip((dimension.start, dimension.end), line, strict=True):
        extension = np.array([origin, end + 0.008 * size * outward])
        axes.plot(*extension.T, color=_DIMENSION_COLOUR, linewidth=0.5)
    length = math.dist(dimension.start, dimension.end)
    arrow = {
        "arrowstyle": "<|-|>" if length > 0.03 * size else "-",
        "color": _DIMENSION_COLOUR,
        "linewidth": 0.7,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    axes.annotate("", tuple(line[0]), tuple(line[1]), arrowprops=arrow)
    # Text reads from the bottom or from the right.
    angle = 90 - round(math.degrees(math.atan2(*(line[1] - line[0]))), 6) % 180
    axes.annotate(
        dimension.text.replace("{}", _length_text(length)),
        tuple(line.mean(axis=0)),
        tuple(7 * outward),
        textcoords="offset points",
        rotation=angle,
        color=_DIMENSION_COLOUR,
        fontsize=_NOTE_POINTS,
        ha="center",
        va="center",
    )


def _length_text(length: float) -> str:
    """Four digits, and never coarser than a tenth of a millimetre."""
    return f"{length:.4g}" if length < 100 else f"{length:.1f}".removesuffix(".0")
