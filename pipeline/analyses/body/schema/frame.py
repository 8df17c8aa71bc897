"""What a body config says about its frame, openings and supports."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipeline.analyses.body.schema.places import Place
from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.units import (
    ForcePerLength,
    Length,
    Number,
    PositiveLength,
    PositiveStress,
    RotationalStiffness,
)

Component = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
EndRate = Annotated[RotationalStiffness, Field(ge=0)] | None
TranslationRate = Annotated[ForcePerLength, Field(gt=0)] | None
RotationRate = Annotated[RotationalStiffness, Field(gt=0)] | None


class EndSprings(Section):
    """Rotational springs at both ends, in the member's axes. Left out is rigid; 0 is a pin."""

    rx: EndRate = None
    """Twist."""
    ry: EndRate = None
    """Bending in the plane of `up`."""
    rz: EndRate = None
    """Bending across `up`."""


class MemberEntry(Place):
    """One span makes a member along that axis; two or three make a diagonal."""

    section: Name
    """A name from `sections`."""
    material: Name | None = None
    """In place of `frame.material`."""
    up: tuple[Number, Number, Number] | None = None
    """The direction of the section's height: z, or x for an upright member, by default."""
    offset: tuple[Length, Length, Length] = (0.0, 0.0, 0.0)
    """From the line given to the section's centroid, in the body's axes."""
    end_springs: EndSprings = Field(default_factory=EndSprings)
    """The flexibility of the joints at its two ends."""
    weld_category: PositiveStress | None = None
    """In place of `frame.weld_category`."""


class FrameDefaults(Section):
    material: Name
    """Of the members."""
    weld_category: PositiveStress = 71.0
    """The EN 1993-1-9 detail category for normal stress where members meet."""
    weld_shear_category: PositiveStress = 80.0
    """The category for shear stress."""


class OpeningEntry(Place):
    """A rectangle of two spans, with its corners on the frame and nothing across it."""

    distortion_limit: PositiveLength | None = None
    """The allowed change in the difference of its diagonals, in static cases."""


class SupportSprings(Section):
    """The stiffness at each point of a support."""

    ux: TranslationRate = None
    """Along x."""
    uy: TranslationRate = None
    """Along y."""
    uz: TranslationRate = None
    """Along z."""
    rx: RotationRate = None
    """About x."""
    ry: RotationRate = None
    """About y."""
    rz: RotationRate = None
    """About z."""

    @property
    def rates(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True)


class SupportEntry(Place):
    hold: OneOrMore[Component] = Field(default_factory=list)
    """The components that are held at zero."""
    springs: SupportSprings = Field(default_factory=SupportSprings)
    """The components that rest on springs."""

    @model_validator(mode="after")
    def _restrains_each_once(self) -> Self:
        if not self.hold and not self.springs.rates:
            raise ValueError("restrains nothing. Give it 'hold' or 'springs'")
        for component in set(self.hold) & set(self.springs.rates):
            raise ValueError(f"{component} is both held and on a spring. Keep one")
        return self
