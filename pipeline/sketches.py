"""Descriptions of dimensioned sketches. `output` draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]


@dataclass(frozen=True)
class Style:
    """A shape with no `fill` is an outline. Styles with a `label` appear in the legend."""

    fill: str | None = None
    line: Literal["solid", "hidden", "centre"] = "solid"
    colour: str = "black"
    label: str = ""


@dataclass(frozen=True)
class Outline:
    """A polygon, or an open line if it is not `closed`."""

    points: Sequence[Point]
    style: Style = Style()
    closed: bool = True

    @classmethod
    def rectangle(cls, corner: Point, opposite: Point, style: Style) -> "Outline":
        return cls([corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])], style)


@dataclass(frozen=True)
class Circle:
    centre: Point
    diameter: float
    style: Style = Style()


@dataclass(frozen=True)
class Dimension:
    """Drawn `offset` to the left of the way from `start` to `end`, in the view's units.

    `{}` in `text` stands for the distance between the two, so that a label cannot disagree with
    the drawing.
    """

    start: Point
    end: Point
    offset: float
    text: str = "{}"


@dataclass(frozen=True)
class Note:
    """Text at `place`, with a leader line to `target` if there is one."""

    text: str
    place: Point
    target: Point | None = None
    angle: float = 0.0


@dataclass(frozen=True)
class View:
    """Drawn true to scale; later shapes cover earlier ones."""

    title: str
    shapes: Sequence[Outline | Circle]
    dimensions: Sequence[Dimension] = ()
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class Sketch:
    """Views side by side, all to one scale."""

    name: str
    title: str
    views: Sequence[View]
