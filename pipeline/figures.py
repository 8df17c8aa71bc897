"""Descriptions of figures. An analysis says what to show; `output` draws it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

from pipeline.arrays import Floats

Numbers = Sequence[float] | Floats

_PLOTS_IN_A_CHART = 6


@dataclass(frozen=True)
class Curve:
    label: str
    x: Numbers
    y: Numbers
    style: Literal["line", "dashed", "points", "line_points"] = "line"


@dataclass(frozen=True)
class Band:
    """The shaded area between two curves."""

    label: str
    x: Numbers
    lower: Numbers
    upper: Numbers


@dataclass(frozen=True)
class Plot:
    """One pair of axes. Labels carry their units."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    bands: Sequence[Band] = ()
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True)
class Chart:
    """One figure of one or more plots."""

    name: str
    title: str
    plots: Sequence[Plot]


def numbered_charts(name: str, title: str, plots: Sequence[Plot]) -> Iterator[Chart]:
    """`name`_1, `name`_2 and so on: as many as the plots need to stay legible."""
    for number, start in enumerate(range(0, len(plots), _PLOTS_IN_A_CHART), start=1):
        yield Chart(f"{name}_{number}", title, plots[start : start + _PLOTS_IN_A_CHART])


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars, the first on top. Those beyond `limit` are marked."""

    name: str
    title: str
    value_label: str
    labels: Sequence[str]
    values: Numbers
    limit: float | None = None


@dataclass(frozen=True)
class MapCell:
    x: float
    y: float
    category: str
    text: str = ""
    marked: bool = False


@dataclass(frozen=True)
class VariantMap:
    """A grid of cells for each titled panel, with a colour for each category."""

    name: str
    title: str
    x_label: str
    y_label: str
    panels: Mapping[str, Sequence[MapCell]]
    colours: Mapping[str, str]


@dataclass(frozen=True)
class Marks:
    """Symbols at (n, 3) `points`. An arrow points along its row of `vectors`.

    A picture is turned so that a `place` faces the viewer.
    """

    label: str
    symbol: Literal["support", "mass", "arrow", "moment", "place"]
    points: Floats
    vectors: Floats | None = None


@dataclass(frozen=True)
class FieldPicture:
    """A view of `Result.fields[field]`, coloured by one of its arrays (a vector's by its size).

    Cells where the array is NaN are grey. `deformed` exaggerates the array `displacement`.
    """

    name: str
    title: str
    field: str
    array: str
    label: str
    deformed: bool = False
    limits: tuple[float, float] | None = None
    marks: Sequence[Marks] = ()


class Figure(Protocol):
    """Any description that `output` can draw: these, and those in `sketches`."""

    @property
    def name(self) -> str: ...

    @property
    def title(self) -> str: ...


def legible(figure: Figure) -> list[Figure]:
    """A chart with too many plots for a page goes on in `name`_2 and so on."""
    if not isinstance(figure, Chart) or len(figure.plots) <= _PLOTS_IN_A_CHART:
        return [figure]
    first, *further = numbered_charts(figure.name, figure.title, figure.plots)
    return [replace(first, name=figure.name), *further]
