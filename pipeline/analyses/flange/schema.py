"""The config of a flange."""

import math
from typing import Annotated, Literal

from pydantic import Field

from pipeline.analyses.axial_modulus import axial_modulus
from pipeline.inputs.materials import Material
from pipeline.inputs.schema import Config, Name, Section
from pipeline.inputs.units import (
    Area,
    Compliance,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveStress,
    Stress,
    in_unit,
)

Count = Annotated[int, Field(ge=1, strict=True)]


class Fastener(Section):
    diameter: PositiveLength
    """Of the shank that is sheared."""
    compliance: Annotated[Compliance, Field(gt=0)] | None = None
    """One fastener's slip for a unit of force."""
    compliance_coefficient: Annotated[float, in_unit("mm**3/N"), Field(gt=0)] | None = None
    """Instead of `compliance`: c in compliance = c / shank area, in mm³/N. The paper's is 3e-4."""
    position_factor: Annotated[Number, Field(ge=1, le=1.4)] = 1.0
    """Divides the shear stress: 1.4 for spear-shaped pins with their blades at 45° to the force."""
    allowable_shear: PositiveStress | None = None
    """The shank's allowable shear stress."""
    allowable_pull_out: PositiveForce | None = None
    """The allowable force along one fastener's axis."""

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def slip_per_force(self) -> float:
        return self.compliance or (self.compliance_coefficient or 0.0) / self.area


class BearingLaw(Section):
    """Allowable = (constant − slope·d/δ) / safety_factor. The defaults are for glass fabric."""

    constant: PositiveStress = 325.0
    """The bearing strength as d/δ tends to zero."""
    slope: Annotated[Stress, Field(ge=0)] = 25.0
    """Its fall with d/δ."""
    safety_factor: Annotated[Number, Field(ge=1)] = 1.0
    """Divides the strength."""


class Plate(Section):
    material: Name
    """Its `young`, or its axis 1, lies along the force."""
    thickness: PositiveLength
    """At the holes."""
    width: PositiveLength
    """The whole width that carries the force: add up parallel strips."""
    allowable_bearing: PositiveStress | None = None
    """On the projected area of a hole."""
    bearing_law: BearingLaw | None = None
    """Instead of `allowable_bearing`, for a composite."""
    allowable_tension: PositiveStress | None = None
    """On the net section."""

    def bearing_limit(self, diameter: float) -> float | None:
        law = self.bearing_law
        if law is None:
            return self.allowable_bearing
        return (law.constant - law.slope * diameter / self.thickness) / law.safety_factor


class Bond(Section):
    allowable_shear: PositiveStress
    """The allowable mean shear stress."""
    area: Annotated[Area, Field(gt=0)] | None = None
    """By default the narrower plate's width times the length between the end rows."""


class Overturning(Section):
    height: PositiveLength
    """Of the force's line of action above the flange."""
    lever_arm: PositiveLength | None = None
    """From the tipping edge to the lifted row; by default the length between the end rows."""


class Sizing(Section):
    """The layouts that are searched for the least number of fasteners."""

    inner_row: Count | None = None
    """Fasteners in each inner row; by default as in the smallest of the given inner rows."""
    least_spacing: Annotated[Number, Field(gt=1)] = 3.0
    """Between fasteners, along and across the force, in diameters."""
    greatest_pitch: PositiveLength | None = None
    """Between rows, for example to keep the flange sealed."""


class Flange(Config):
    kind: Literal["flange"]
    """A pinned and bonded lap joint with rows of fasteners."""
    force: PositiveForce
    """The force along the joint."""
    pitch: PositiveLength
    """The distance between rows."""
    rows: Annotated[list[Count], Field(min_length=1)]
    """Fasteners in each row, from the first plate's loaded end."""
    fastener: Fastener
    """All are alike."""
    materials: dict[Name, Material]
    """By name."""
    plates: Annotated[list[Plate], Field(min_length=2, max_length=2)]
    """The two joined parts."""
    bond: Bond | None = None
    """The adhesive, checked as if it carried the whole force."""
    overturning: Overturning | None = None
    """The moment that pulls an end row out."""
    sizing: Sizing = Field(default_factory=Sizing)
    """The search for the least number of fasteners."""

    @property
    def length(self) -> float:
        return self.pitch * (len(self.rows) - 1)

    @property
    def narrowest(self) -> float:
        return min(plate.width for plate in self.plates)

    def modulus(self, index: int) -> float:
        key = ("plates", index, "material")
        return axial_modulus(self.materials, self.plates[index].material, key, "a plate")


SCHEMA = Flange
