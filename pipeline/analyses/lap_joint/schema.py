"""`kind: lap_joint`. x runs along the load, from the end of the overlap by the first grip."""

from typing import Literal, Self

from pydantic import Field

from pipeline.analyses.lap_joint.parts import (
    Adherend,
    Adhesive,
    Calibration,
    Distance,
    Fasteners,
    Load,
    MeasuredCurve,
    Mesh,
)
from pipeline.inputs.materials import Material, MaterialUse, use_material
from pipeline.inputs.schema import Config, Name, OneOrMore
from pipeline.inputs.units import PositiveLength


def highest_flow(use: MaterialUse) -> float | None:
    return use.given.hardening[-1][1] if use.given.hardening else use.given.yield_stress


class LapJoint(Config):
    model: Literal["closed_form", "plane", "solid"] = "closed_form"
    """Formulas alone, plane strain, or three dimensions with every fastener."""
    lap: Literal["single", "double"] = "single"
    """In a double lap the first adherend lies between two of the second."""
    overlap: PositiveLength
    """Along the load."""
    width: PositiveLength
    """Across the load."""
    free_length: PositiveLength | None = None
    """From the overlap to each clamped grip; by default four overlaps."""
    materials: dict[Name, Material]
    """By name."""
    adherends: tuple[Adherend, Adherend]
    """A screw's thread is in the first, and its head on the second."""
    adhesive: Adhesive | None = None
    """The bond, over the whole overlap."""
    gap: Distance | None = None
    """Between the adherends of a joint with no bond; by default they touch."""
    fasteners: Fasteners | None = None
    """Screws or blind rivets."""
    load: Load = Field(default_factory=Load)
    """A finite-element model is pulled to failure where strengths are given."""
    mesh: Mesh = Field(default_factory=Mesh)
    """For the finite-element models."""
    measured: OneOrMore[MeasuredCurve] = Field(default_factory=list)
    """Force-displacement curves, to plot over the computed one and to calibrate on."""
    calibration: Calibration = Field(default_factory=Calibration)
    """For the `calibrate` command."""

    @property
    def planes(self) -> int:
        return 2 if self.lap == "double" else 1

    @property
    def spacing(self) -> float:
        """h, between the adherends."""
        return self.adhesive.thickness if self.adhesive else self.gap or 0.0

    @property
    def arm(self) -> float:
        return self.free_length or 4 * self.overlap

    @property
    def pitches(self) -> tuple[float, float]:
        """Of the rows and of the columns."""
        assert self.fasteners is not None
        grid = self.fasteners
        along, across = self.overlap / grid.rows, self.width / grid.columns
        return grid.row_pitch or along, grid.column_pitch or across

    @property
    def row_places(self) -> list[float]:
        rows = self.fasteners.rows if self.fasteners else 0
        return [self.overlap / 2 + (row - (rows - 1) / 2) * self.pitches[0] for row in range(rows)]

    @property
    def columns_share_width(self) -> bool:
        columns = self.fasteners.columns if self.fasteners else 0
        return columns > 0 and abs(columns * self.pitches[1] / self.width - 1) < 1e-6

    @property
    def is_crowded(self) -> bool:
        """Whether the holes keep less than the distances of EN 1993-1-3."""
        grid = self.fasteners
        if grid is None:
            return False
        along, across = self.pitches
        side = (self.width - (grid.columns - 1) * across) / 2
        between = [along] * (grid.rows > 1) + [across] * (grid.columns > 1)
        return min(self.row_places[0], 2 * side, *between) < 3 * grid.diameter * (1 - 1e-9)

    @property
    def bond(self) -> Adhesive | None:
        """`adhesive`, with its material's strengths where it has none of its own."""
        return self.adhesive and self.adhesive.with_values_of(self.bond_material().given)

    @property
    def missing_strengths(self) -> list[str]:
        """The keys without which the bond or the fasteners can never fail."""
        missing = []
        if self.bond and self.bond.shear_strength is None:
            missing.append("adhesive.shear_strength")
        if self.bond and self.bond.fracture_energy is None:
            missing.append("adhesive.fracture_energy")
        if self.fasteners and self.fasteners.fracture_strain is None:
            missing.append("fasteners.fracture_strain")
        return missing

    @property
    def runs_to_failure(self) -> bool:
        can_fail = self.model == "solid" or (self.model == "plane" and not self.fasteners)
        return can_fail and not self.missing_strengths

    def ply_materials(self, index: int) -> list[MaterialUse]:
        adherend, key = self.adherends[index], ("adherends", index)
        return [
            use_material(
                self.materials,
                ply.material,
                (*key, "plies", number, "material") if adherend.plies else (*key, "material"),
                "an adherend",
                ("orthotropic", "hardening"),
            )
            for number, ply in enumerate(adherend.stack)
        ]

    def bond_material(self) -> MaterialUse:
        assert self.adhesive is not None
        key = ("adhesive", "material")
        return use_material(self.materials, self.adhesive.material, key, "a bond", ["hyperelastic"])

    def fastener_material(self) -> MaterialUse:
        assert self.fasteners is not None
        name, key = self.fasteners.material or "", ("fasteners", "material")
        return use_material(self.materials, name, key, "a fastener", ["hardening"])

    def flow_stress(self, index: int) -> float | None:
        """The highest, if the adherend is one metal."""
        return None if self.adherends[index].plies else highest_flow(self.ply_materials(index)[0])

    def _own_material(self, index: int) -> Material:
        """An empty one for plies, whose strengths are not those of their laminate."""
        return Material() if self.adherends[index].plies else self.ply_materials(index)[0].given

    def tensile_strength(self, index: int) -> float | None:
        given = self.adherends[index].tensile_strength or self._own_material(index).ultimate_stress
        return given or self.flow_stress(index)

    def bearing_strength(self, index: int) -> float | None:
        return self.adherends[index].bearing_strength or self._own_material(index).bearing_strength

    def refined(self, factor: float) -> Self | None:
        if self.model == "closed_form":
            return None
        mesh = self.mesh.model_copy(update={"refinement": self.mesh.refinement * factor})
        return self.model_copy(update={"mesh": mesh})


SCHEMA = LapJoint
