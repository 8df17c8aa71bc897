"""The config of a half-loop joint with a ribbed bushing."""

import math
from typing import Annotated, Literal

from pydantic import Field

from pipeline.inputs.schema import Config, OneOrMore, Section
from pipeline.inputs.units import (
    Angle,
    Density,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
)

Fraction = Annotated[Number, Field(gt=0, lt=1)]
Factor = Annotated[Number, Field(gt=0, le=1)]

MOST_VARIANTS = 50_000


class Branch(Section):
    """One of the two composite branches that meet in the loop."""

    width: PositiveLength
    """b, in the plane of the loop."""
    height: PositiveLength
    """H, along the bolt. The bushing is as high."""
    angle: Annotated[Angle, Field(ge=0, lt=90)]
    """φ, between the branch and the plane of symmetry."""
    strength: PositiveStress
    """Along the fibres: the greater of tension and compression, if both occur."""
    fibre_fraction: Fraction
    """θ, by volume."""
    fibre_fraction_limits: tuple[Fraction, Fraction]
    """The least and the greatest θ that are allowed in the loop."""


class Bolt(Section):
    allowable_shear: PositiveStress
    """On each of its two shear planes."""
    allowable_bearing: PositiveStress
    """On half the circumference: multiply an allowable for the projected area by 2/π."""
    diameters: Annotated[OneOrMore[PositiveLength], Field(min_length=1)] | None = None
    """The sizes at hand. By default the bolt is exactly as thick as it must be."""


class Bushing(Section):
    density: Annotated[Density, Field(gt=0)]
    """Of its metal."""
    allowable_tension: PositiveStress
    """For the rupture of the ribs."""
    allowable_shear: PositiveStress
    """For shear-out."""
    allowable_bearing: PositiveStress
    """On half the circumference: multiply an allowable for the projected area by 2/π."""
    lug_factor: Factor = 1.0
    """k1: lowers the allowable tension for the uneven stress in a lug."""
    bearing_factor: Factor = 1.0
    """μ: lowers the allowable bearing stress for the type of joint."""
    least_rib_thickness: PositiveLength | None = None
    """The thinnest inner rib that can be made and wound on."""


class Bond(Section):
    allowable_shear: PositiveStress
    """The allowable mean shear stress between a petal and a rib."""


class Variants(Section):
    """Every combination is sized and checked."""

    wall_thickness: Annotated[OneOrMore[PositiveLength], Field(min_length=1)]
    """Of the bushing."""
    rib_ratio: Annotated[OneOrMore[PositiveNumber], Field(min_length=1)]
    """k, a rib's thickness over a petal's."""
    fibre_ratio: Annotated[OneOrMore[PositiveNumber], Field(min_length=1)]
    """ξ, the fibre fraction at the loop's crown over the branch's."""


class HalfLoop(Config):
    kind: Literal["half_loop"]
    """The end fitting of a wound lattice rib."""
    force: PositiveForce | None = None
    """On the bolt. By default the force at which the branches break."""
    branch: Branch
    """The composite."""
    bolt: Bolt
    """In double shear."""
    bushing: Bushing
    """The ribbed metal part."""
    bond: Bond
    """Between the composite's petals and the ribs."""
    variants: Variants
    """The grid that is searched."""

    @property
    def breaking_force(self) -> float:
        """Equation 1."""
        branch = self.branch
        area = 2 * branch.width * branch.height
        return branch.strength * area * math.cos(math.radians(branch.angle))

    @property
    def design_force(self) -> float:
        return self.force or self.breaking_force


SCHEMA = HalfLoop
