"""The sections of a lap joint's config."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pipeline.inputs.data_sheet import DataSheet
from pipeline.inputs.materials import Material, Toughness
from pipeline.inputs.schema import Name, Section
from pipeline.inputs.screws import ScrewStiffness
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import (
    Angle,
    Compliance,
    Force,
    Length,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    TemperatureChange,
)

Count = Annotated[int, Field(ge=1, le=50)]
Distance = Annotated[Length, Field(ge=0)]


class Ply(Section):
    material: Name
    """Isotropic or orthotropic."""
    thickness: PositiveLength
    """Of this ply."""
    angle: Angle = 0.0
    """From the load's direction to the material's axis 1."""


class DamagedZone(Section):
    """A cylinder of cracked laminate around each hole: isotropic and perfectly plastic."""

    diameter: PositiveLength
    """Of the cylinder."""
    young: PositiveStress
    """Its reduced modulus."""
    yield_stress: PositiveStress
    """The stress at which it crushes."""
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    """Poisson's ratio."""


class Adherend(Section):
    """One `material` with a `thickness`, or `plies`."""

    material: Name | None = None
    """Isotropic, or orthotropic with its axis 1 along the load."""
    thickness: PositiveLength | None = None
    """Of `material`."""
    plies: Annotated[list[Ply], Field(min_length=1, max_length=200)] | None = None
    """A laminate, from the bonded face outwards."""
    damaged_zone: DamagedZone | None = None
    """Around each hole, in the solid model."""
    tensile_strength: PositiveStress | None = None
    """For the mean stress in the net section; by default `ultimate_stress`, or the flow stress."""
    bearing_strength: PositiveStress | None = None
    """For one fastener's force over its diameter times this thickness."""

    @model_validator(mode="after")
    def _is_given_once(self) -> Self:
        single = [self.material is not None, self.thickness is not None]
        if any(single) if self.plies else not all(single):
            raise ValueError("needs 'material' and 'thickness', or else 'plies'. Give one form")
        return self

    @property
    def stack(self) -> list[Ply]:
        return self.plies or [Ply(material=self.material or "", thickness=self.thickness or 0.0)]

    @property
    def depth(self) -> float:
        return sum(ply.thickness for ply in self.stack)


class Adhesive(Section):
    material: Name
    """Isotropic; neo-Hookean at large strain."""
    thickness: PositiveLength
    """Of the bond line."""
    shear_strength: PositiveStress | None = None
    """The shear stress at which damage starts; by default the material's."""
    fracture_energy: Toughness | None = None
    """The work that parts a unit of bond area in shear, in N/mm, which is kJ/m²."""
    peel_strength: PositiveStress | None = None
    """The pull at which damage starts; by default the material's `ultimate_stress`.

    With neither, it is the pull that stores as much energy as shear does at its strength.
    """
    peel_fracture_energy: Toughness | None = None
    """The same work in peel. Both default to the material's `toughness`, and this one else to
    `fracture_energy`.
    """
    mixing_exponent: Annotated[Number, Field(ge=1, le=10)] = 2.0
    """η of Benzeggagh and Kenane's rule for the toughness between peel and shear."""

    def with_values_of(self, material: Material) -> Self:
        peel, shear = material.toughness or (None, None)
        defaults = {
            "shear_strength": material.shear_strength,
            "peel_strength": material.ultimate_stress,
            "fracture_energy": shear,
            "peel_fracture_energy": peel,
        }
        return self.model_copy(update={k: getattr(self, k) or v for k, v in defaults.items()})


class Fasteners(DataSheet):
    """A grid of equal fasteners, centred on the overlap."""

    rows: Count = 1
    """One after another along the load."""
    columns: Count = 1
    """Side by side."""
    row_pitch: PositiveLength | None = None
    """By default the overlap over `rows`."""
    column_pitch: PositiveLength | None = None
    """By default the width over `columns`."""
    head_height: PositiveLength | None = None
    """By default half of `diameter`."""
    hole: Literal["filled", "plain"] = "filled"
    """A resin-filled hole is tied to the shank. A plain one only touches it, as a head does."""
    clearance: Distance = 0.0
    """A plain hole's diameter less the shank's."""
    thread: Literal["tied", "slipping"] = "tied"
    """In the solid model. One that slips lets thin sheet stretch round it, tilt and pull out."""
    friction: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """Coulomb's coefficient wherever parts touch, in the solid model."""
    preload: Annotated[Force, Field(ge=0)] = 0.0
    """The clamping force in each fastener before the pull, in the solid model."""
    fracture_strain: Annotated[Number, Field(gt=0, le=2)] | None = None
    """The mean plastic strain, over a length of the core's radius, at which the shank breaks."""
    pull_out_strength: PositiveForce | None = None
    """The force along its axis that strips the thread or pulls a head through, in the solid."""
    hole_elongation: PositiveNumber = 0.25
    """The shank's travel into a hole's wall that counts as bearing failure, over `diameter`."""
    flexibility: Literal["tested", "huth"] | None = None
    """For the closed forms and the plane model; by default tested for screws, Huth for rivets."""
    stiffness: ScrewStiffness = Field(default_factory=ScrewStiffness)
    """The tested law C_sc(h)."""
    strength: PositiveForce | None = None
    """What one fastener may carry in one shear plane; checked at `load.force`.

    By default the predicted design value, or 815 N for the tested 2.5 mm screw, or else the core's
    plastic limit.
    """

    tested_laws = ("stiffness",)

    @property
    def count(self) -> int:
        return self.rows * self.columns

    @property
    def head(self) -> tuple[float, float]:
        """Its diameter and height."""
        return self.head_width, self.head_height or self.diameter / 2

    @property
    def slips(self) -> bool:
        return self.thread == "slipping"

    @property
    def uses_huth(self) -> bool:
        by_default = self.flexibility is None and self.type == "rivet" and self.laws == "tested"
        return self.flexibility == "huth" or by_default


class Load(Section):
    force: Annotated[Force, Field(ge=0)] | None = None
    """The pull at which stresses are given and checks are made."""
    displacement: PositiveLength | None = None
    """The grips' travel at which a finite-element run ends, if the joint has not failed."""
    temperature_change: TemperatureChange = 0.0
    """From the state that is free of stress. The joint takes it freely, and is then gripped."""
    stiffness_force: PositiveForce = 50.0
    """A finite-element stiffness is the curve's slope from half this force up to it."""

    @property
    def is_heat_alone(self) -> bool:
        return bool(self.temperature_change) and not self.force


class Mesh(Section):
    refinement: Annotated[Number, Field(ge=0.5, le=16)] = 1.0
    """Divides every element size."""
    symmetry: Literal["column", "half"] | None = None
    """The solid model holds half of one column's strip, or half of the joint.

    By default it is the strip, if the columns share the width equally.
    """


class MeasuredCurve(TableFile):
    """A table with the columns `displacement` and `force`."""

    label: Name | None = None
    """For legends; by default the file's name."""
    synthetic: bool = False
    """Whether the curve was made up or computed rather than measured. Results then say so."""
    gauge: Literal["grips", "slip"] = "grips"
    """What was measured: the grips' travel, or the slip between the adherends."""
    machine_compliance: Annotated[Compliance, Field(ge=0)] = 0.0
    """The machine's own travel for a unit of force, which is taken off."""
    zero_offset: Length = 0.0
    """The displacement that is recorded at no force, which is taken off."""
    changes: dict[str, Any] = Field(default_factory=dict)
    """Keys in which this specimen differs from the config, as in `adhesive.thickness: 3`."""


class Calibration(Section):
    parameters: dict[str, tuple[Any, Any]] = Field(default_factory=dict)
    """The keys to fit, each with its bounds.

    By default the damaged zone's diameter and modulus and the fastener's yield stress.
    """
    iterations: Annotated[int, Field(ge=1, le=200)] = 12
    """The most rounds that the fit may take."""
    tolerance: Annotated[Number, Field(gt=0, lt=1)] = 0.1
    """The root-mean-square misfit that is accepted, over a curve's highest force."""
