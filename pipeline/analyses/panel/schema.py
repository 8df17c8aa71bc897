"""`kind: panel`."""

from typing import Annotated, Literal, Self

from pydantic import Field

from pipeline.analyses.panel.parts import (
    EQUIVALENT_SKIN_THICKNESS,
    Joint,
    Layer,
    adhesive_modulus,
    check_pitch,
)
from pipeline.errors import ProblemCollector
from pipeline.inputs.materials import Material, use_material
from pipeline.inputs.schema import Config, Section
from pipeline.inputs.screws import Screw
from pipeline.inputs.units import PositiveLength


class PanelMesh(Section):
    divisions: Annotated[int, Field(ge=2, le=96)] = 8
    """Elements along the short side."""


class PanelConfig(Config):
    model: Literal["membrane"] = "membrane"
    """Both faces as one sheet, on line springs."""
    size: tuple[PositiveLength, PositiveLength]
    """The two sides, in either order."""
    materials: dict[str, Material]
    """By name."""
    faces: Layer
    """Each of the two faces."""
    core: Layer
    """Between the faces."""
    joint: Joint
    """The same on all four edges."""
    screw: Screw = Field(default_factory=Screw)
    """The screw's laws."""
    skin_thickness: PositiveLength = EQUIVALENT_SKIN_THICKNESS
    """The thickness of the equivalent skin."""
    mesh: PanelMesh = Field(default_factory=PanelMesh)
    """The mesh."""

    def face_elasticity(self) -> tuple[float, float]:
        key = ("faces", "material")
        return use_material(self.materials, self.faces.material, key, "a face").isotropic()

    def adhesive_modulus(self) -> float:
        return adhesive_modulus(self.materials, self.joint.adhesive, ("joint", "adhesive"))

    def review(self) -> list[str]:
        problems = ProblemCollector()
        with problems:
            self.face_elasticity()
        with problems:
            use_material(self.materials, self.core.material, ("core", "material"), "a core")
        with problems:
            self.adhesive_modulus()
        with problems:
            check_pitch(self.joint.pitch, self.screw.diameter, min(self.size), ("joint", "pitch"))
        problems.raise_any()
        outside = self.screw.outside_range(self.joint.gap, self.joint.pitch)
        return [*self.screw.size_warnings(), *(f"The joint has a {what}." for what in outside)]

    def refined(self, factor: float) -> Self:
        mesh = self.mesh.model_copy(update={"divisions": round(self.mesh.divisions * factor)})
        return self.model_copy(update={"mesh": mesh})


SCHEMA = PanelConfig
