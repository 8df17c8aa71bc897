"""What a body config says about single junctions."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from pipeline.analyses.body.schema.frame import RotationRate, TranslationRate
from pipeline.analyses.body.schema.places import Points
from pipeline.inputs.schema import Name, Section
from pipeline.inputs.units import Number

Factor = Annotated[Number, Field(gt=0)]


class JunctionSprings(Section):
    """Between a member and the junction's point, in the member's axes. Left out is rigid."""

    ux: TranslationRate = None
    """Along the member."""
    uy: TranslationRate = None
    """Along its width."""
    uz: TranslationRate = None
    """Along its height."""
    rx: RotationRate = None
    """Twist."""
    ry: RotationRate = None
    """Bending in the plane of `up`."""
    rz: RotationRate = None
    """Bending across `up`."""


class StressFactors(Section):
    """The hot-spot stress at a member's weld, over its nominal stress at the junction's point."""

    axial: Factor
    """For its axial force."""
    my: Factor
    """For bending in the plane of `up`."""
    mz: Factor
    """For bending across `up`."""


class JunctionEntry(Points):
    """Points where members meet. A member is named by its entry, or by its own name."""

    through: Name | None = None
    """The member that runs through, to which the others are cut."""
    springs: dict[str, JunctionSprings] | None = None
    """By member, in place of the give of the walls. `{}` makes the junction rigid."""
    stress_factors: dict[str, StressFactors] = Field(default_factory=dict)
    """By member, in place of the hot spots found for its weld."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.through or self.stress_factors) and self.springs is None:
            raise ValueError("changes nothing. Give it 'through', 'springs' or 'stress_factors'")
        return self
