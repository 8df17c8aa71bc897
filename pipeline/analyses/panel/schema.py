"""`kind: panel`."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field

from pipeline.analyses.panel.construction import Construction, Core, Tube, default_element_size
from pipeline.analyses.panel.parts import (
    EQUIVALENT_SKIN_THICKNESS,
    Joint,
    Layer,
    PanelFrame,
    Strengths,
    adhesive_modulus,
    adhesive_poisson,
)
from pipeline.inputs.materials import Material, use_material
from pipeline.inputs.schema import Config, Section
from pipeline.inputs.screws import Screw
from pipeline.inputs.units import ForcePerLength, PositiveLength, PositiveNumber

if TYPE_CHECKING:
    from pipeline.analyses.panel.edge_joint import EdgeJoint

PanelModel = Literal["membrane", "detailed"]


class PanelMesh(Section):
    divisions: Annotated[int, Field(ge=2, le=96)] = 8
    """Membrane: elements along the short side."""
    size: PositiveLength | None = None
    """Detailed: the longest element. By default 25 mm, or a twelfth of the short side if less."""

    def refined(self, model: PanelModel, sides: tuple[float, float], factor: float) -> Self:
        if model == "membrane":
            return self.model_copy(update={"divisions": round(self.divisions * factor)})
        return self.model_copy(update={"size": (self.size or default_element_size(sides)) / factor})


class PanelLoad(Section):
    shear_flow: Annotated[ForcePerLength, Field(gt=0)]
    """The racking force over the length of the side it acts along, with all factors such as k3."""


class PanelLimits(Strengths):
    bond_strain: PositiveNumber | None = None
    """The allowed shear strain of the bond."""


class PanelConfig(Config):
    model: PanelModel = "membrane"
    """Both faces as one sheet on line springs; or shells and solids with every screw."""
    size: tuple[PositiveLength, PositiveLength]
    """The two sides, in either order, between the joints' centre lines."""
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
    frame: PanelFrame = Field(default_factory=PanelFrame)
    """The tubes, for the detailed model and for a predicted screw."""
    load: PanelLoad | None = None
    """Detailed: what the checks are made for."""
    limits: PanelLimits = Field(default_factory=PanelLimits)
    """Detailed: what the checks allow."""
    mesh: PanelMesh = Field(default_factory=PanelMesh)
    """The mesh."""

    @property
    def sides(self) -> tuple[float, float]:
        """The long side first."""
        return max(self.size), min(self.size)

    def face_elasticity(self) -> tuple[float, float]:
        key = ("faces", "material")
        return use_material(self.materials, self.faces.material, key, "a face").isotropic()

    def adhesive_modulus(self) -> float:
        return adhesive_modulus(self.materials, self.joint.adhesive, ("joint", "adhesive"))

    def edge_joints(self) -> "tuple[EdgeJoint, ...]":
        """The two long edges, then the two short ones."""
        from pipeline.analyses.panel.edge_joint import EdgeJoint

        joint, poisson = self.joint, None
        if self.model == "detailed":
            poisson = adhesive_poisson(self.materials, joint.adhesive, ("joint", "adhesive"))
        return tuple(
            EdgeJoint(
                name=name,
                length=self.sides[index // 2],
                width=joint.width,
                adhesive_modulus=self.adhesive_modulus(),
                gap_positions=(0.0,),
                gaps=(joint.gap,),
                pitch=joint.pitch,
                screw_name=None,
                screw=self.screw,
                adhesive_poisson=poisson,
            )
            for index, name in enumerate(("bottom", "top", "left", "right"))
        )

    def construction(self) -> Construction:
        core = Core.of(self.materials, self.core, ("core", "material"))
        young, poisson = self.face_elasticity()
        return Construction(
            self.sides, young, poisson, self.faces.thickness, core, self.edge_joints()
        )

    def tube(self) -> Tube:
        return Tube.of(self.materials, self.frame, self.joint.width, ("frame",))

    def unused_keys(self) -> list[str]:
        if self.model == "membrane":
            given = {
                "frame": self.frame != PanelFrame() and self.screw.laws == "tested",
                "load": self.load is not None,
                "limits": self.limits != PanelLimits(),
                "mesh.size": self.mesh.size is not None,
            }
        else:
            given = {"mesh.divisions": self.mesh.divisions != PanelMesh().divisions}
        keys = ", ".join(key for key, is_given in given.items() if is_given)
        return [f"The {self.model} model does not use: {keys}."] if keys else []

    def refined(self, factor: float) -> Self:
        return self.model_copy(update={"mesh": self.mesh.refined(self.model, self.size, factor)})


SCHEMA = PanelConfig
