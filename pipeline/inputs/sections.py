"""Beam cross-sections as configs give them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipeline.inputs.schema import Section
from pipeline.inputs.units import PositiveLength


class RectangularTube(Section):
    shape: Literal["tube"]
    height: PositiveLength
    """Outside, along the beam's `up` direction."""
    width: PositiveLength
    """Outside, across `up`."""
    thickness: PositiveLength
    """Of the wall."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.thickness >= min(self.width, self.height):
            raise ValueError("the walls fill the tube. Make them thinner, or use shape: rectangle")
        return self


class CircularTube(Section):
    shape: Literal["pipe"]
    diameter: PositiveLength
    """Outside."""
    thickness: PositiveLength
    """Of the wall."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.thickness >= self.diameter:
            raise ValueError("the wall fills the pipe. Make it thinner, or use shape: circle")
        return self


class Rectangle(Section):
    shape: Literal["rectangle"]
    height: PositiveLength
    """Along the beam's `up` direction."""
    width: PositiveLength
    """Across `up`."""


class Circle(Section):
    shape: Literal["circle"]
    diameter: PositiveLength
    """Of the solid bar."""


CrossSection = Annotated[
    RectangularTube | CircularTube | Rectangle | Circle, Field(discriminator="shape")
]
