"""Saying where things are, by grid line or by coordinate.

Each of x, y and z takes a value (`floor`, `350`), a span (`A..B`), a run of spans (`A..B..C`),
or a list of these. Every combination of the three is one instance.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, WithJsonSchema

from pipeline.errors import InputError, KeyPath, suggest
from pipeline.inputs.schema import OneOrMore, Section
from pipeline.inputs.units import Length, to_bare

AXES = ("x", "y", "z")
INSTANCE_LIMIT = 5000

Point = tuple[float, float, float]


def _coordinate(value: Any) -> str | float:
    return value if isinstance(value, str) else to_bare(value, "mm")


def _grid_names(lines: dict[str, float]) -> dict[str, float]:
    for name in lines:
        if not name[:1].isalpha() or ".." in name or "/" in name:
            raise ValueError(
                f"'{name}' cannot name a grid line. Start it with a letter, and use no '..' or '/'"
            )
    return lines


Coordinate = Annotated[
    Any, PlainValidator(_coordinate), WithJsonSchema({"type": ["number", "string"]})
]
Coordinates = Annotated[OneOrMore[Coordinate], Field(min_length=1)]
GridLines = Annotated[dict[str, Length], AfterValidator(_grid_names), Field(default_factory=dict)]


class Grid(Section):
    """Named coordinates. x points forward, y to the left and z up."""

    x: GridLines
    """Stations along the body."""
    y: GridLines
    """Lines across it."""
    z: GridLines
    """Levels."""

    def value(self, axis: str, given: str | float, key: KeyPath) -> float:
        lines: Mapping[str, float] = getattr(self, axis)
        text = given.strip() if isinstance(given, str) else ""
        if text in lines:
            return lines[text]
        if text and text[0].isalpha():
            message = f"there is no grid line '{text}' along {axis}"
            raise InputError.at(key, message, suggest(text, lines))
        try:
            return to_bare(given, "mm")
        except ValueError as error:
            raise InputError.at(key, str(error)) from None

    def point(self, given: tuple[Any, Any, Any], key: KeyPath) -> Point:
        x, y, z = (self.value(axis, value, key) for axis, value in zip(AXES, given, strict=True))
        return x, y, z


class Place(Section):
    x: Coordinates
    """A grid line or coordinate, a span such as A..B, or a list of them."""
    y: Coordinates
    """Likewise."""
    z: Coordinates
    """Likewise."""


@dataclass(frozen=True)
class Instance:
    """One combination of a place's values: the box from `start` to `end`."""

    name: str
    start: Point
    end: Point

    @property
    def spanned_axes(self) -> list[int]:
        return [axis for axis in range(3) if self.start[axis] != self.end[axis]]


def instances(name: str, place: Any, grid: Grid, key: KeyPath) -> list[Instance]:
    """Each is named after its entry and the values that vary, as in `pillar/B/left`."""
    options = [_options(axis, getattr(place, axis), grid, (*key, axis)) for axis in AXES]
    if math.prod(map(len, options)) > INSTANCE_LIMIT:
        raise InputError.at(key, f"makes over {INSTANCE_LIMIT} instances", "Shorten its lists.")
    found = []
    for choice in product(*options):
        labels = [label for (label, _, _), of in zip(choice, options, strict=True) if len(of) > 1]
        _, start, end = zip(*choice, strict=True)
        found.append(Instance("/".join([name, *labels]), start, end))
    return found


def points_of(place: Place, grid: Grid, key: KeyPath) -> list[Point]:
    found = instances("", place, grid, key)
    for instance in found:
        for axis in instance.spanned_axes:
            message = "is a span, but this acts at points"
            raise InputError.at((*key, AXES[axis]), message, "List the points, as in [A, B].")
    return [instance.start for instance in found]


def _options(
    axis: str, entries: list[str | float], grid: Grid, key: KeyPath
) -> list[tuple[str, float, float]]:
    options = []
    for entry in entries:
        parts: list[Any] = entry.split("..") if isinstance(entry, str) else [entry]
        stops = [
            (part.strip() if isinstance(part, str) else f"{part:g}", grid.value(axis, part, key))
            for part in parts
        ]
        if len(stops) == 1:
            options.append((*stops[0], stops[0][1]))
        for (first, start), (second, end) in pairwise(stops):
            if start == end:
                raise InputError.at(key, f"the span {first}..{second} has no length", "Check it.")
            options.append((f"{first}-{second}", start, end))
    if len({option[1:] for option in options}) < len(options):
        raise InputError.at(key, "lists the same place twice", "Remove one.")
    return options
