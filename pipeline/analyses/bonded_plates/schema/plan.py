"""What varies over the plan of two bonded plates: thicknesses, screws and disbonds."""

import math
from itertools import combinations, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from pipeline.errors import KeyPath, ProblemCollector
from pipeline.inputs.schema import OneOrMore, Section
from pipeline.inputs.units import ForcePerLength, Length, PositiveForce, PositiveLength

Size = tuple[float, float]
Stations = Annotated[list[Length], Field(min_length=2)]


class ThicknessMap(Section):
    """Thicknesses at stations along x, along y or on a grid of both; linear in between."""

    x: Stations | None = None
    """Rising, and covering the plate."""
    y: Stations | None = None
    """Rising, and covering the plate."""
    values: list[OneOrMore[PositiveLength]]
    """One for each station. With both x and y, a list over y for each x."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        axes = [axis for axis in (self.x, self.y) if axis]
        if not axes:
            raise ValueError("has no stations. Give x, y or both")
        if any(second <= first for axis in axes for first, second in pairwise(axis)):
            raise ValueError("has stations that do not rise. Put them in order, each once")
        rows, columns = len(axes[0]), len(axes[1]) if len(axes) == 2 else 1
        if [len(row) for row in self.values] != [columns] * rows:
            wanted = f"{rows} lists of {columns} values" if len(axes) == 2 else f"{rows} values"
            raise ValueError(f"has values that do not match its stations. Give {wanted}")
        return self


def _form(value: Any) -> str:
    return "a map" if isinstance(value, dict | ThicknessMap) else "a number"


Thickness = Annotated[
    Annotated[PositiveLength, Tag("a number")] | Annotated[ThicknessMap, Tag("a map")],
    Discriminator(_form),
]


def review_thickness(given: Any, size: Size, key: KeyPath, problems: ProblemCollector) -> None:
    if isinstance(given, ThicknessMap):
        for name, axis, length in zip("xy", (given.x, given.y), size, strict=True):
            if axis and (axis[0] > 0 or axis[-1] < length):
                message = f"does not cover the plate, which runs from 0 to {length:g} mm"
                problems.add((*key, name), message, "Add stations at its edges.")


class Screws(Section):
    """Stiffness in shear beside the bond's. Give either `positions` or `pitch`."""

    stiffness: Annotated[ForcePerLength, Field(gt=0)]
    """Of one screw, in any direction of the plane."""
    positions: (
        Annotated[list[tuple[Length, Length]], Field(min_length=1, max_length=1000)] | None
    ) = None
    """[x, y] of each screw. Its stiffness is spread over its own disc."""
    diameter: PositiveLength | None = None
    """Of those discs."""
    pitch: tuple[PositiveLength, PositiveLength] | None = None
    """Along x and y, for a dense pattern: the stiffness is spread over the whole plan."""
    allowable_force: PositiveForce | None = None
    """On one screw in shear."""

    @property
    def spread_rate(self) -> float:
        """In N/mm³."""
        return self.stiffness / math.prod(self.pitch) if self.pitch else 0.0

    def review(self, size: Size, problems: ProblemCollector) -> None:
        if (self.positions is None) == (self.pitch is None):
            problems.add(("screws",), "needs either positions or pitch", "Give exactly one.")
        elif (self.positions is None) != (self.diameter is None):
            problems.add(("screws", "diameter"), "goes with positions", "Give both or neither.")
        elif self.pitch and any(pitch > side for pitch, side in zip(self.pitch, size, strict=True)):
            problems.add(("screws", "pitch"), "is more than the plate's size", "Give positions.")
        if not (self.positions and self.diameter):
            return
        for index, (x, y) in enumerate(self.positions):
            if min(x, y, size[0] - x, size[1] - y) <= self.diameter / 2:
                message = f"the screw at ({x:g}, {y:g}) is not wholly on the plate"
                problems.add(("screws", "positions", index), message, "Move it inwards.")
        for (_, first), (index, second) in combinations(enumerate(self.positions), 2):
            if math.dist(first, second) <= self.diameter:
                message = f"overlaps the screw at ({first[0]:g}, {first[1]:g})"
                problems.add(("screws", "positions", index), message, "Move them apart.")


class Disbond(Section):
    """A zone with no bond. It may reach over the plate's edge."""

    shape: Literal["circle", "rectangle"]
    """A rectangle's sides lie along x and y."""
    centre: tuple[Length, Length]
    """[x, y]."""
    diameter: PositiveLength | None = None
    """Of a circle."""
    size: tuple[PositiveLength, PositiveLength] | None = None
    """Of a rectangle."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        wanted, other = ("diameter", "size") if self.shape == "circle" else ("size", "diameter")
        if getattr(self, wanted) is None or getattr(self, other) is not None:
            raise ValueError(f"a {self.shape} is sized by '{wanted}' alone. Correct its keys")
        return self

    @property
    def extent(self) -> Size:
        return self.size or (self.diameter or 0.0, self.diameter or 0.0)

    def distance(self, x: float, y: float) -> float:
        """From the outline; negative inside."""
        across, along = abs(x - self.centre[0]), abs(y - self.centre[1])
        if self.shape == "circle":
            return math.hypot(across, along) - self.extent[0] / 2
        beyond = (across - self.extent[0] / 2, along - self.extent[1] / 2)
        return math.hypot(*(max(part, 0.0) for part in beyond)) + min(max(beyond), 0.0)

    def review(self, size: Size, key: KeyPath, problems: ProblemCollector) -> None:
        nearest = (min(max(at, 0.0), side) for at, side in zip(self.centre, size, strict=True))
        if self.distance(*nearest) >= 0:
            problems.add(key, "lies off the plate", "The plate starts at x = y = 0.")
        if all(self.distance(x, y) <= 0 for x in (0, size[0]) for y in (0, size[1])):
            problems.add(key, "covers the whole plate", "Leave some bond.")
