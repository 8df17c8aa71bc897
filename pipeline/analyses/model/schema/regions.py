"""What a group of elements is: a solid, a plane sheet, a shell or a beam."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.sections import CrossSection
from pipeline.inputs.units import Angle, Area, Length, Number, PositiveLength, in_unit


def _in_space(value: Any) -> Any:
    """Plane models may leave z out."""
    return [*value, 0.0] if isinstance(value, list | tuple) and len(value) == 2 else value


def _has_length(vector: tuple[float, float, float]) -> tuple[float, float, float]:
    if not math.hypot(*vector):
        raise ValueError("points nowhere. Give a direction such as [0, 0, 1]")
    return vector


IN_SPACE = BeforeValidator(_in_space)
Point = Annotated[tuple[Length, Length, Length], IN_SPACE]
Direction = Annotated[tuple[Number, Number, Number], IN_SPACE, AfterValidator(_has_length)]
Component = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
AddedPerLength = Annotated[float, in_unit("kg/m"), Field(ge=0)]
_DIRECTION: TypeAdapter[Any] = TypeAdapter(Direction)


def _direction_or_deck(value: Any) -> Any:
    """Checked apart, so that a mistake gets one message and not one for each form."""
    if isinstance(value, str) and value != "deck":
        raise ValueError("is no direction. Give one such as [0, 0, 1], or the word deck")
    return value if value == "deck" else _DIRECTION.validate_python(value)


OwnDirection = Annotated[Direction | Literal["deck"], BeforeValidator(_direction_or_deck)]


class SolidRegion(Section):
    type: Literal["solid"]
    """Tetrahedra, hexahedra, wedges or pyramids."""
    material: Name
    """By name."""
    direction: Direction = (1.0, 0.0, 0.0)
    """An orthotropic material's axis 1."""
    normal: Direction = (0.0, 0.0, 1.0)
    """An orthotropic material's axis 3."""
    formulation: Literal["best", "reduced", "plain"] = "best"
    """To match another solver: `reduced` integrates quadratic bricks and quadrilaterals at two
    points each way, and `plain` leaves the bending modes out of linear ones."""


class PlaneRegion(Section):
    type: Literal["plane_stress", "plane_strain"]
    """Triangles or quadrilaterals in the xy plane."""
    material: Name
    """By name."""
    thickness: PositiveLength = 1.0
    """Along z."""
    direction: Direction = (1.0, 0.0, 0.0)
    """An orthotropic material's axis 1. Its axis 3 is z."""
    formulation: Literal["best", "reduced", "plain"] = "best"
    """As for a solid."""


class PlyEntry(Section):
    material: Name
    """By name."""
    thickness: PositiveLength
    """Of this layer."""
    angle: Angle = 0.0
    """From the shell's `direction` to the material's axis 1, anticlockwise about the normal."""


class ShellRegion(Section):
    """Give `material` and `thickness`, or `plies`, or `faces` and `core`."""

    type: Literal["shell"]
    """Triangles or quadrilaterals on the mid-surface."""
    material: Name | None = None
    """Of a plain shell."""
    thickness: PositiveLength | None = None
    """Of a plain shell."""
    plies: Annotated[list[PlyEntry], Field(min_length=1, max_length=500)] | None = None
    """A laminate, from the back to the side that the normal points to."""
    faces: PlyEntry | None = None
    """Each of a sandwich's two faces."""
    core: PlyEntry | None = None
    """A sandwich's core."""
    direction: OwnDirection | None = None
    """Projected on each element, it is the angle 0; `deck` is each element's own. Orthotropic
    layers need it."""
    offset: Length = 0.0
    """From the nodes to the mid-surface, along the normal. It adds to a deck's."""
    added_mass: Annotated[float, in_unit("kg/m**2"), Field(ge=0)] = 0.0
    """Of what it carries."""

    @model_validator(mode="after")
    def _has_one_section(self) -> Self:
        given = {key for key, value in self if value is not None}
        given -= {"type", "direction", "offset", "added_mass"}
        if given not in ({"material", "thickness"}, {"plies"}, {"faces", "core"}):
            raise ValueError(
                "a shell needs one section. Give material and thickness, or plies, or faces and "
                "core"
            )
        return self

    def layers(self) -> list[tuple[tuple[str | int, ...], PlyEntry]]:
        """From back to front, each with its key inside the region."""
        if self.plies is not None:
            return [(("plies", index), ply) for index, ply in enumerate(self.plies)]
        if self.faces is not None and self.core is not None:
            return [(("faces",), self.faces), (("core",), self.core), (("faces",), self.faces)]
        return [
            ((), PlyEntry.model_validate({"material": self.material, "thickness": self.thickness}))
        ]


class BeamRegion(Section):
    type: Literal["beam"]
    """Lines on the centre line."""
    material: Name
    """By name."""
    section: CrossSection
    """The cross-section."""
    up: OwnDirection | None = None
    """The direction of the section's height, or `deck` for each element's own. A round section
    needs none."""
    offset: tuple[Length, Length, Length] = (0.0, 0.0, 0.0)
    """From the nodes to the centroid, in global axes. It adds to a deck's."""
    pins: dict[str, OneOrMore[Component]] = Field(default_factory=dict)
    """By a group of nodes: the components, in their own axes, in which beams end freely there."""
    added_mass: AddedPerLength = 0.0
    """Of what it carries."""

    @model_validator(mode="after")
    def _is_oriented(self) -> Self:
        if self.up is None and self.section.shape not in ("circle", "pipe"):
            raise ValueError("this section needs 'up'. Give the direction of its height")
        return self


class RodRegion(Section):
    type: Literal["rod"]
    """Lines that do not bend."""
    material: Name
    """By name."""
    area: Annotated[Area, Field(gt=0)]
    """Of the cross-section."""
    j: Annotated[float, in_unit("mm**4"), Field(ge=0)] = 0.0
    """The torsion constant, if it carries torque."""
    added_mass: AddedPerLength = 0.0
    """Of what it carries."""


class IgnoredRegion(Section):
    type: Literal["ignore"]
    """Elements that are left out on purpose."""


RegionEntry = Annotated[
    SolidRegion | PlaneRegion | ShellRegion | BeamRegion | RodRegion | IgnoredRegion,
    Field(discriminator="type"),
]
DIMENSIONS = {"solid": 3, "plane_stress": 2, "plane_strain": 2, "shell": 2, "beam": 1, "rod": 1}
PLANE = ("plane_stress", "plane_strain")
CONTINUUM = ("solid", *PLANE)
