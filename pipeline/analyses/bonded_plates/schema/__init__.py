"""The config of two bonded plates. z points from the lower layer to the upper."""

from typing import Annotated, Literal, Self

from pydantic import Field

from pipeline.analyses.bonded_plates.schema.plan import Disbond, Screws, Thickness
from pipeline.inputs.materials import Material, use_material
from pipeline.inputs.schema import Config, Name, Section
from pipeline.inputs.units import (
    Angle,
    ForcePerLength,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Stress,
    TemperatureChange,
    in_unit,
)

Edge = Literal["left", "right", "bottom", "top"]
LayerName = Literal["lower", "upper"]
LAYERS: tuple[LayerName, LayerName] = ("lower", "upper")
# The axis of each edge's outward normal, and its sign.
NORMALS = {"left": (0, -1), "right": (0, 1), "bottom": (1, -1), "top": (1, 1)}


class Ply(Section):
    material: Name
    """Isotropic or orthotropic."""
    thickness: PositiveLength
    """Of this ply."""
    angle: Angle = 0.0
    """From x to the material's axis 1, towards y."""


class Layer(Section):
    """One `material` with a `thickness`, or `plies`."""

    material: Name | None = None
    """Isotropic or orthotropic."""
    angle: Angle = 0.0
    """From x to the axis 1 of `material`, towards y."""
    plies: Annotated[list[Ply], Field(min_length=1)] | None = None
    """A laminate, from its lower face up."""
    thickness: Thickness | None = None
    """A number or a map. With `plies`, all are scaled to add up to it."""
    temperature_change: TemperatureChange | None = None
    """This layer's own, if it differs from the joint's."""
    allowable_stress: PositiveStress | None = None
    """For the von Mises stress, so for a metal."""
    allowable_strain: PositiveNumber | None = None
    """For the largest principal strain of either sign, less the free thermal strain."""

    @property
    def stack(self) -> list[Ply]:
        """Only the ratios of these plies' thicknesses matter."""
        return self.plies or [Ply(material=self.material or "", thickness=1.0, angle=self.angle)]

    @property
    def total_thickness(self) -> Thickness:
        return self.thickness or sum(ply.thickness for ply in self.stack)


class Layers(Section):
    lower: Layer
    """Below the bond."""
    upper: Layer
    """Above the bond."""


class Adhesive(Section):
    material: Name
    """Only its shear modulus counts."""
    thickness: Thickness
    """A number or a map."""
    allowable_shear: PositiveStress | None = None
    """For the peak resultant shear stress."""


class EdgeLoad(Section):
    """Uniform along an edge, for a unit of its length, at the layer's mid-plane."""

    layer: LayerName
    """The loaded layer."""
    edge: Edge
    """`left` is x = 0 and `bottom` is y = 0."""
    normal: ForcePerLength = 0.0
    """Positive in tension."""
    shear: ForcePerLength = 0.0
    """The shear flow N_xy: positive along +y on the right edge, and along +x on the top edge."""
    transverse: ForcePerLength = 0.0
    """Along +z."""
    moment: Annotated[float, in_unit("N")] = 0.0
    """In N·mm/mm. Positive if it stretches the upper face."""


class Support(Section):
    edge: Edge
    """`left` is x = 0 and `bottom` is y = 0."""
    type: Literal["pinned", "clamped", "fixed"]
    """`pinned` holds the deflection, `clamped` the slope too, and `fixed` all motion."""
    layer: LayerName | None = None
    """The one layer that `fixed` holds in its plane; by default both."""


class Mesh(Section):
    size: PositiveLength | None = None
    """The largest element; by default an eighth of the shorter side."""
    edge_size: PositiveLength | None = None
    """At edges, screws and disbonds; by default what the decay of the bond's shear calls for."""
    refinement: PositiveNumber = 1.0
    """Divides every element size."""


class BondedPlates(Config):
    kind: Literal["bonded_plates"]
    """Two rectangular plates, bonded over their plan."""
    size: tuple[PositiveLength, PositiveLength]
    """Along x and y. Put a lap joint's load along x."""
    materials: dict[Name, Material]
    """By name."""
    layers: Layers
    """The two plates."""
    adhesive: Adhesive
    """Between them."""
    deflection: bool = False
    """Whether the plates bend, with one deflection for both. If not, they are held flat."""
    edge_loads: list[EdgeLoad] = Field(default_factory=list)
    """They must balance, unless supports take the rest."""
    pressure: Stress = 0.0
    """Positive if it pushes on the upper face."""
    temperature_change: TemperatureChange = 0.0
    """From the state that is free of stress."""
    supports: list[Support] = Field(default_factory=list)
    """Along whole edges."""
    screws: Screws | None = None
    """Added stiffness between the layers."""
    disbonds: list[Disbond] = Field(default_factory=list)
    """Zones with no bond."""
    mesh: Mesh = Field(default_factory=Mesh)
    """Element sizes."""

    def layer(self, name: LayerName) -> Layer:
        return self.layers.lower if name == "lower" else self.layers.upper

    def heating(self, name: LayerName) -> float:
        own = self.layer(name).temperature_change
        return self.temperature_change if own is None else own

    def adhesive_modulus(self) -> float:
        key = ("adhesive", "material")
        return use_material(self.materials, self.adhesive.material, key, "a bond").shear_modulus()

    def refined(self, factor: float) -> Self:
        finer = self.mesh.model_copy(update={"refinement": self.mesh.refinement * factor})
        return self.model_copy(update={"mesh": finer})


SCHEMA = BondedPlates
