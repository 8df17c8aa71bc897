"""Dimensioned sketches and maps of variants, drawn with Matplotlib."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from pipeline.arrays import Floats
from pipeline.output.charts import draw_chart
from pipeline.sketches import Circle, Dimension, MapCell, Sketch, Style, VariantMap, View

_LINES = {"solid": "-", "hidden": "--", "centre": "-."}
_DIMENSION_COLOUR = "#1f4e8c"
_MOST_LABELS = 16


@draw_chart.register
def _draw_sketch(sketch: Sketch) -> Figure:
    boxes = np.array([_bounds(view) for view in sketch.views])
    spans = np.ptp(boxes, axis=1)
    along, across = (1, 0) if sketch.stacked else (0, 1)
    # One scale for all views: each gets the same extent across, and room in proportion along.
    spans[:, across] = spans[:, across].max()
    spans += 0.14 * spans.max()
    aspect = (spans[:, along].sum() / spans[0, across]) ** (1 if sketch.stacked else -1)
    figure = Figure(figsize=(11, float(np.clip(11 * aspect + 1.2, 3, 12))))
    figure.suptitle(sketch.title, wrap=True)
    count, ratios = len(sketch.views), spans[:, along].tolist()
    grid = (
        figure.add_gridspec(count, 1, height_ratios=ratios)
        if sketch.stacked
        else figure.add_gridspec(1, count, width_ratios=ratios)
    )
    for index, view in enumerate(sketch.views):
        axes = figure.add_subplot(grid[index])
        _draw_view(axes, view, float(spans.max()))
        limits = boxes[index].mean(axis=0) + np.outer([-0.5, 0.5], spans[index])
        axes.set(xlim=limits[:, 0], ylim=limits[:, 1], aspect="equal")
    styles = dict.fromkeys(shape.style for view in sketch.views for shape in view.shapes)
    labelled = [style for style in styles if style.label]
    _add_legend(figure, [(patches.Patch(**_look(style)), style.label) for style in labelled])
    return figure


def _add_legend(figure: Figure, entries: list[tuple[patches.Patch, str]]) -> None:
    if entries:
        handles, labels = zip(*entries, strict=True)
        columns = min(len(entries), 5)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)


def _look(style: Style) -> dict[str, Any]:
    return {
        "facecolor": style.fill or "none",
        "edgecolor": style.colour,
        "hatch": style.hatch or None,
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


def _draw_view(axes: Axes, view: View, size: float) -> None:
    axes.set_axis_off()
    axes.set_title(view.title, fontsize=10)
    for shape in view.shapes:
        axes.add_patch(
            patches.Circle(shape.centre, shape.diameter / 2, **_look(shape.style))
            if isinstance(shape, Circle)
            else patches.Polygon(shape.points, closed=shape.closed, **_look(shape.style))
        )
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
            fontsize=9,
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
        dimension.text.replace("{}", f"{float(f'{length:.4g}'):g}"),
        tuple(line.mean(axis=0)),
        tuple(7 * outward),
        textcoords="offset points",
        rotation=angle,
        color=_DIMENSION_COLOUR,
        fontsize=9,
        ha="center",
        va="center",
    )


@draw_chart.register
def _draw_variant_map(chart: VariantMap) -> Figure:
    columns = min(len(chart.panels), 2)
    rows = math.ceil(len(chart.panels) / columns)
    figure = Figure(figsize=(11, min(3.3 * rows + 1.2, 60)))
    figure.suptitle(chart.title, wrap=True)
    for position, (title, cells) in enumerate(chart.panels.items(), start=1):
        axes = figure.add_subplot(rows, columns, position)
        axes.set_title(title, fontsize=10)
        _draw_cells(axes, cells, chart)
    used = {cell.category for cells in chart.panels.values() for cell in cells}
    shown = [name for name in chart.colours if name in used]
    _add_legend(figure, [(patches.Patch(color=chart.colours[name]), name) for name in shown])
    return figure


def _draw_cells(axes: Axes, cells: Sequence[MapCell], chart: VariantMap) -> None:
    xs, ys = sorted({cell.x for cell in cells}), sorted({cell.y for cell in cells})
    image = np.ones((len(ys), len(xs), 3))
    for cell in cells:
        column, row = xs.index(cell.x), ys.index(cell.y)
        image[row, column] = to_rgb(chart.colours[cell.category])
        if cell.text and max(len(xs), len(ys)) <= _MOST_LABELS:
            axes.text(column, row, cell.text, fontsize=7, ha="center", va="center", in_layout=False)
        if cell.marked:
            corner = (column - 0.5, row - 0.5)
            axes.add_patch(patches.Rectangle(corner, 1, 1, fill=False, linewidth=2, clip_on=False))
    axes.imshow(image, origin="lower", aspect="auto", interpolation="nearest")
    for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
        ticks = range(0, len(values), math.ceil(len(values) / _MOST_LABELS))
        axis.set_ticks(ticks, [f"{values[tick]:g}" for tick in ticks], fontsize=8)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
