"""What a body config says to the `design` and `scatter` commands. `run` ignores it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.units import PositiveLength

USUAL_PITCHES = (25.0, 30.0, 40.0, 50.0, 75.0, 100.0)


class DesignSettings(Section):
    pitches: Annotated[OneOrMore[PositiveLength], Field(min_length=1, max_length=16)] = Field(
        default_factory=lambda: list(USUAL_PITCHES)
    )
    """The pitches to choose from."""
    screws: Annotated[OneOrMore[Name | None], Field(min_length=1, max_length=4)] | None = None
    """Names from `screws` to choose from, null being `screw`; each edge's own by default."""
    unscrewed: bool = False
    """Whether an edge may go without screws, and rely on the bond's allowed strain."""
    per: Literal["edge", "panel"] = "edge"
    """Whether each edge has its own pitch and screw, or each panel."""
    verify: bool = True
    """Whether the layout must pass the explicit-joint model too."""


class ScatterSettings(Section):
    samples: Annotated[int, Field(ge=2, le=100_000)] = 200
    """How many frames are drawn."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same frames."""
    gaps: tuple[PositiveLength, PositiveLength] = (1.0, 6.0)
    """The gap at any one place is evenly distributed between these."""
    correlation_length: PositiveLength = 1500.0
    """The distance at which the gaps' correlation has fallen to about 1/e. Assumed by default."""

    @model_validator(mode="after")
    def _gaps_rise(self) -> Self:
        if self.gaps[0] > self.gaps[1]:
            raise ValueError("its gaps run backwards. Give the smallest first")
        return self
