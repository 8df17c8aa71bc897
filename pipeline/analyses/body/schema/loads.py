"""What a body config says about masses, loads, cases and limits."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipeline.analyses.body.schema.places import Place
from pipeline.analyses.body.schema.spectra import SpectrumEntry
from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.units import (
    Acceleration,
    Force,
    Mass,
    Moment,
    Number,
    PositiveLength,
    PositiveNumber,
)

SELF_WEIGHT = "structure"

Cycles = Annotated[Number, Field(ge=1e4)]
SafetyFactor = Annotated[Number, Field(ge=1)]


class MassEntry(Section):
    mass: Annotated[Mass, Field(gt=0)]
    """The total."""
    over: OneOrMore[Name] = Field(default_factory=list)
    """Members that share it by length, or panels that share it by area."""
    at: Place | None = None
    """Points of the frame that share it equally."""

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        if bool(self.over) == (self.at is not None):
            raise ValueError("must be placed in one way. Give 'over' or else 'at'")
        return self


class PointLoad(Place):
    force: tuple[Force, Force, Force] = (0.0, 0.0, 0.0)
    """The total, shared equally by the points."""
    moment: tuple[Moment, Moment, Moment] = (0.0, 0.0, 0.0)
    """Likewise."""


class LoadEntry(Section):
    acceleration: tuple[Acceleration, Acceleration, Acceleration] = (0.0, 0.0, 0.0)
    """The way the masses pull: weight is [0, 0, -1], and braking pulls them forward."""
    masses: OneOrMore[Name] | None = None
    """The masses that it acts on, `structure` being the frame and panels; all by default."""
    forces: OneOrMore[PointLoad] = Field(default_factory=list)
    """At points of the frame."""

    @model_validator(mode="after")
    def _loads_something(self) -> Self:
        accelerates = any(self.acceleration) and self.masses != []
        if not accelerates and not any(any(load.force + load.moment) for load in self.forces):
            raise ValueError("applies no load. Give it an acceleration or forces")
        return self


class CaseEntry(Section):
    mode: Literal["static", "fatigue"]
    """Mode I or mode II."""
    loads: dict[str, Number] = Field(default_factory=dict)
    """A factor for each load. In a fatigue case these make the steady part."""
    alternating: dict[str, Number] = Field(default_factory=dict)
    """Fatigue: the loads that swing from minus to plus their factor."""
    phase: Literal["worst", "together"] = "worst"
    """Fatigue: each alternating load takes its worst sign at each place, or all keep theirs."""
    amplitude: Literal["alternating", "total"] = "alternating"
    """Fatigue: what counts as a screw's amplitude. Both are reported."""
    spectrum: SpectrumEntry | None = None
    """Fatigue: variable loading in place of a constant amplitude."""
    safety_factor: SafetyFactor | None = None
    """Static: in place of `limits.safety_factor`."""

    @model_validator(mode="after")
    def _keys_suit_the_mode(self) -> Self:
        steady, swinging = any(self.loads.values()), any(self.alternating.values())
        if self.mode == "static":
            if self.alternating:
                raise ValueError("a static case has no 'alternating'. Move it into 'loads'")
            if self.spectrum:
                raise ValueError("a static case has no 'spectrum'. Use mode: fatigue")
            if not steady:
                raise ValueError("has no load. Give 'loads', as in {weight: 1.3}")
        elif self.safety_factor is not None:
            raise ValueError("a fatigue case has no 'safety_factor'. Remove it")
        elif self.spectrum and self.amplitude == "total":
            raise ValueError("a spectrum's cycles have no total. Use amplitude: alternating")
        elif not swinging:
            raise ValueError("nothing alternates. Give 'alternating', as in {weight: 0.15}")
        return self


class Limits(Section):
    safety_factor: SafetyFactor = 1.5
    """On the frame's yield stress."""
    deflection: PositiveLength | None = None
    """The frame's largest displacement in static cases."""
    cycles: Cycles = 1e7
    """The required life of screws and welds."""
    kilometres: PositiveNumber | None = None
    """The required life under spectra."""
    years: PositiveNumber | None = None
    """Or the same in years."""
    hours_per_year: Annotated[Number, Field(gt=0, le=8784)] = 8766.0
    """In service; all of them by default."""
    buckling_factor: SafetyFactor = 2.0
    """The least factor on a static case at which the frame may buckle. The default is assumed."""
    bond_strain: PositiveNumber = 0.5
    """The static shear strain of a bond without screws. The default is assumed."""
    bond_strain_amplitude: PositiveNumber = 0.1
    """The same in fatigue cases. The default is assumed."""

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        if self.kilometres and self.years:
            raise ValueError("gives the life twice. Keep 'kilometres' or 'years'")
        return self

    @property
    def life(self) -> tuple[float, str] | None:
        if self.kilometres:
            return self.kilometres, "km"
        return (self.years, "years") if self.years else None


class Analysis(Section):
    frequencies: Annotated[int, Field(ge=0, le=100)] = 0
    """How many natural frequencies to find."""
    masses: OneOrMore[Name] | None = None
    """The masses that vibrate with the structure; all by default."""
    buckling: bool = False
    """Whether to find the frame's buckling factor in each static case."""
