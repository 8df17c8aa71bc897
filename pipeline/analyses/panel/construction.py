"""A panel as plain numbers: all that its models depend on."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipeline.analyses.panel.parts import Layer, PanelFrame
from pipeline.errors import InputError, KeyPath
from pipeline.inputs.materials import Material, use_material

if TYPE_CHECKING:
    from pipeline.analyses.panel.edge_joint import EdgeJoint

_STEEL = (210000.0, 0.3)
_LIGHT_TUBE, _LIGHT_WALL = 40.0, 3.0
_FOAM_POISSON = 0.3
_ELEMENT_SIZE, _ELEMENTS_ON_A_SIDE = 25.0, 12
_ELEMENT_LIMIT, _SCREW_LIMIT = 100_000, 5000


@dataclass(frozen=True)
class Core:
    """A foam's two moduli are measured apart, and need not fit one isotropic material."""

    young: float
    shear: float
    poisson: float
    thickness: float

    @classmethod
    def of(cls, materials: Mapping[str, Material], layer: Layer, key: KeyPath) -> "Core":
        use = use_material(materials, layer.material, key, "a core")
        young, shear, poisson = use.given.young, use.given.shear, use.given.poisson
        if young is None or shear is None:
            young, poisson = use.isotropic()
            shear = use.shear_modulus()
        if poisson is None:
            poisson = _FOAM_POISSON
            with suppress(InputError):
                poisson = use.isotropic()[1]
        return cls(young, shear, poisson, layer.thickness)


@dataclass(frozen=True)
class Tube:
    """Outside dimensions. A single panel is bonded to a wall of the given `width`."""

    width: float
    height: float
    wall: float
    young: float
    poisson: float

    @classmethod
    def of(
        cls, materials: Mapping[str, Material], frame: PanelFrame, bond_width: float, key: KeyPath
    ) -> "Tube":
        elasticity = _STEEL
        if frame.material is not None:
            use = use_material(materials, frame.material, (*key, "material"), "a frame member")
            elasticity = use.isotropic()
        if (section := frame.section) is None:
            return cls(max(_LIGHT_TUBE, bond_width), _LIGHT_TUBE, _LIGHT_WALL, *elasticity)
        if section.width < bond_width:
            message = f"the {bond_width:g} mm bond does not fit on a {section.width:g} mm wall"
            raise InputError.at((*key, "section", "width"), message, "Widen the tube.")
        return cls(section.width, section.height, section.thickness, *elasticity)


@dataclass(frozen=True)
class Construction:
    """`size` lies between the joints' centre lines; `young` and `poisson` are the faces'.

    `joints` run: low v, high v (both along u), then low u, high u (both along v).
    """

    size: tuple[float, float]
    young: float
    poisson: float
    face_thickness: float
    core: Core
    joints: "tuple[EdgeJoint, ...]"

    def element_size(self, given: float | None) -> float:
        return given or default_element_size(self.size)

    def check_room(
        self, tube_width: float, size: float | None, key: KeyPath, mesh_key: KeyPath
    ) -> None:
        """Refuse what the detailed model cannot mesh with elements of `size`."""
        taken = max(tube_width, *(joint.width for joint in self.joints))
        if min(self.size) < 1.25 * taken:
            message = (
                f"a side of {min(self.size):g} mm leaves no room for a core between joints "
                f"{taken:g} mm wide"
            )
            raise InputError.at(key, message, "Check its unit: a bare number is in mm.")
        count = self.size[0] * self.size[1] / self.element_size(size) ** 2
        if count > _ELEMENT_LIMIT:
            message = f"gives {count:.2g} elements in a face, over the limit of {_ELEMENT_LIMIT}"
            raise InputError.at(mesh_key, message, "Give a larger size: a bare number is in mm.")
        screws = sum(len(joint.screw_positions) for joint in self.joints)
        if screws > _SCREW_LIMIT:
            message = f"has {screws} screws, over the detailed model's limit of {_SCREW_LIMIT}"
            raise InputError.at(key, message, "Check the pitch, or use the membrane model.")


def default_element_size(sides: tuple[float, float]) -> float:
    return min(_ELEMENT_SIZE, min(sides) / _ELEMENTS_ON_A_SIDE)
