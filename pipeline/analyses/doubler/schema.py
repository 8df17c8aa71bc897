"""The config of a doubler. Loads are for a unit of width."""

from typing import Annotated, Literal

from pydantic import Field

from pipeline.analyses.axial_modulus import axial_modulus
from pipeline.errors import InputError
from pipeline.inputs.materials import Material, MaterialUse, use_material
from pipeline.inputs.schema import Config, Name, OneOrMore, Section
from pipeline.inputs.tables.reading import Column, Table, TableFile, read_table
from pipeline.inputs.units import (
    ForcePerLength,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveStress,
    in_unit,
)

Part = Literal["base", "doubler"]


class Base(Section):
    material: Name
    """Its `young`, or its axis 1, lies along the joint."""
    thickness: PositiveLength
    """The mean thickness that remains. It is taken to hold under the whole doubler."""
    allowable_stress: PositiveStress | None = None
    """On either face."""


class Patch(Section):
    material: Name
    """Its `young`, or its axis 1, lies along the joint."""
    thickness: PositiveLength | None = None
    """By default what `wear` calls for."""
    length: PositiveLength | None = None
    """By default what `wear` calls for."""
    allowable_stress: PositiveStress | None = None
    """On either face."""


class Adhesive(Section):
    material: Name
    """With two of `young`, `shear` and `poisson`."""
    thickness: PositiveLength
    """Of the bond line."""
    allowable_shear: PositiveStress | None = None
    """For the peak at the doubler's ends."""
    allowable_peel: PositiveStress | None = None
    """For the peak tension across the bond."""
    in_lever_arm: bool = True
    """Whether the bond's thickness adds to the distance between the sheets. The paper omits it."""


class Load(Section):
    tension: ForcePerLength = 0.0
    """In the base sheet beyond the doubler, for a unit of width."""
    moment: Annotated[float, in_unit("N")] = 0.0
    """In N·mm/mm, likewise. Positive if it stretches the doubler's side."""
    together: bool = True
    """Whether the two also act at once. The paper takes them one at a time."""
    held_flat: bool = True
    """Whether stiffeners keep the base flat under tension, as the paper takes it."""


class Rivets(Section):
    rows: Annotated[OneOrMore[PositiveLength], Field(min_length=1, max_length=100)]
    """Each row's distance from the doubler's end. Both ends are alike."""
    pitch: PositiveLength
    """Between the rivets of a row, across the joint."""
    stiffness: Annotated[ForcePerLength, Field(gt=0)]
    """Of one rivet in shear."""
    allowable_force: PositiveForce | None = None
    """On one rivet in shear."""


class Wear(Section):
    length: PositiveLength
    """Of the worn zone, which lies under the doubler's middle."""
    least_thickness: PositiveLength
    """The least that the plate is allowed to be."""
    sound_thickness: PositiveLength | None = None
    """Of the plate outside the worn zone; by default `least_thickness`."""
    least_overlap: PositiveLength = 100.0
    """Of the doubler beyond each end of the worn zone."""


class Cure(Section):
    table: TableFile
    """The bond's shear `strength` against `time`, which is in days unless the table says."""
    safety_factor: Annotated[Number, Field(ge=1)] = 1.0
    """Divides the table's strengths."""
    age: Annotated[float, in_unit("day"), Field(ge=0)] | None = None
    """In days, when the load is applied; by default the table's last time."""

    def read(self) -> Table:
        columns = [
            Column("time", "day", aliases=("age", "cure time", "время")),
            Column("strength", "MPa", aliases=("shear strength", "прочность")),
        ]
        table = read_table(self.table, columns, key=("cure", "table"))
        times, strengths = table.numbers["time"], table.numbers["strength"]
        for row, time in enumerate(times):
            if time < 0 or strengths[row] < 0:
                raise InputError(table.problem(row, "has a negative value", "Correct it."))
            if row and time <= times[row - 1]:
                remedy = "Give one strength for each time, in rising order."
                raise InputError(table.problem(row, "the time does not rise", remedy))
        if not strengths.any():
            raise InputError(table.problem(None, "has no strength above zero", "Add later times."))
        if self.age is not None and self.age < times[0]:
            message = f"is before the table's first time, {times[0]:g} days"
            raise InputError.at(("cure", "age"), message, "Add earlier rows to the table.")
        return table


class Doubler(Config):
    kind: Literal["doubler"]
    """A sheet bonded on one side of a plate."""
    materials: dict[Name, Material]
    """By name."""
    base: Base
    """The plate that is repaired."""
    doubler: Patch
    """The added sheet."""
    adhesive: Adhesive
    """Between the two."""
    load: Load
    """On the base sheet."""
    rivets: Rivets | None = None
    """Rows near both ends, which share the shear with the bond."""
    wear: Wear | None = None
    """The worn zone, to size the doubler or to check its size."""
    cure: Cure | None = None
    """How the bond gains strength."""

    @property
    def bond_material(self) -> MaterialUse:
        key = ("adhesive", "material")
        return use_material(self.materials, self.adhesive.material, key, "the adhesive")

    def modulus(self, part: Part) -> float:
        name = getattr(self, part).material
        return axial_modulus(self.materials, name, (part, "material"), f"the {part}")


SCHEMA = Doubler
