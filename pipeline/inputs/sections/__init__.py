"""Beam cross-sections as configs give them."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pipeline.inputs.schema import NearMisses, Section
from pipeline.inputs.units import Area, Length, PositiveLength, in_unit

Radius = Annotated[Length, Field(ge=0)]
PositiveArea = Annotated[Area, Field(gt=0)]
SectionModulus = Annotated[float, in_unit("mm**3"), Field(gt=0)]
SecondMoment = Annotated[float, in_unit("mm**4"), Field(gt=0)]
Ring = Annotated[list[tuple[Length, Length]], Field(min_length=3, max_length=2000)]

_PROPERTIES = ("area", "iy", "iz", "j")
_MODULI = ("wy", "wz", "wt")


class RectangularTube(Section):
    shape: Literal["tube"]
    height: PositiveLength
    """Outside, along the beam's `up` direction."""
    width: PositiveLength
    """Outside, across `up`."""
    thickness: PositiveLength
    """Of the wall."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.thickness >= min(self.width, self.height):
            raise ValueError("the walls fill the tube. Make them thinner, or use shape: rectangle")
        return self


class Tube(RectangularTube):
    corner_radius: Radius = 0.0
    """Outside. The inside radius is less by the wall."""

    @model_validator(mode="after")
    def _has_room_for_corners(self) -> Self:
        if 2 * self.corner_radius > min(self.width, self.height):
            raise ValueError("the corners overlap. Make corner_radius at most half the least side")
        return self


class CircularTube(Section):
    shape: Literal["pipe"]
    diameter: PositiveLength
    """Outside."""
    thickness: PositiveLength
    """Of the wall."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.thickness >= self.diameter:
            raise ValueError("the wall fills the pipe. Make it thinner, or use shape: circle")
        return self


class Rectangle(Section):
    shape: Literal["rectangle"]
    height: PositiveLength
    """Along the beam's `up` direction."""
    width: PositiveLength
    """Across `up`."""


class Circle(Section):
    shape: Literal["circle"]
    diameter: PositiveLength
    """Of the solid bar."""


class OpenProfile(Section):
    """A channel's web lies along `up`, and its flanges point along the width. So do the top flange
    of a z and the foot of an angle. A hat's crown is up."""

    shape: Literal["channel", "angle", "z", "hat", "i"]
    height: PositiveLength
    """Outside, along the beam's `up` direction."""
    width: PositiveLength
    """Of one flange, with the web's thickness. Of a hat, over its crown."""
    thickness: PositiveLength
    """Of the wall, or of the web alone if `flange_thickness` is given."""
    flange_thickness: PositiveLength | None = None
    """Of the walls that lie along the width."""
    flange: PositiveLength | None = None
    """How far each brim of a hat stands out from its side."""
    corner_radius: Radius = 0.0
    """Outside each bend."""
    root_radius: Radius | None = None
    """Inside each bend, or between web and flange. By default `corner_radius` less the wall."""
    mirrored: bool = False
    """Whether the flanges point against the width's direction."""

    @property
    def flange_wall(self) -> float:
        return self.flange_thickness or self.thickness

    @property
    def inner_radius(self) -> float:
        bent = max(self.corner_radius - min(self.thickness, self.flange_wall), 0.0)
        return bent if self.root_radius is None else self.root_radius

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        hat = self.shape == "hat"
        if hat and self.flange is None:
            raise ValueError("a hat needs 'flange'. Give how far each brim stands out")
        if not hat and self.flange is not None:
            raise ValueError("only a hat has 'flange'. Give the flanges' size as 'width'")
        if self.shape == "i" and self.corner_radius:
            raise ValueError("an i has no bends. Give its fillets as 'root_radius'")
        clear_width = self.width - self.thickness * (2 if hat else 1)
        clear_height = self.height - self.flange_wall * (1 if self.shape == "angle" else 2)
        if min(clear_width, clear_height) <= 0:
            raise ValueError("the walls fill the section. Make them thinner")
        inner, outer = self.inner_radius, self.corner_radius
        across = 2 if self.shape in ("hat", "i") else 1
        upright = 1 if self.shape == "angle" else 2
        if (
            inner > min(clear_width / across, clear_height / upright, self.flange or inner)
            or outer > min(self.width / across, self.height / upright)
            or (self.flange is not None and outer > self.flange + self.thickness)
        ):
            raise ValueError("the radii do not fit on the walls. Make them smaller")
        if outer > inner + 2 * min(self.thickness, self.flange_wall):
            raise ValueError("corner_radius cuts into the bends. Make root_radius larger")
        return self


class General(Section):
    """Any section: give its `outline`, or else `area`, `iy`, `iz` and `j`."""

    near_misses: ClassVar[NearMisses] = {
        **dict.fromkeys(("points", "corners", "polygon", "vertices"), "outline"),
        **dict.fromkeys(("it", "ip", "k", "torsion_constant"), "j"),
        **dict.fromkeys(("ix", "ixx"), "Give 'iy' about the width's axis, and 'iz' about 'up'."),
        **dict.fromkeys(("iyz", "ixy"), "Give principal values and turn 'up', or an 'outline'."),
        "a": "area",
        "iyy": "iy",
        "izz": "iz",
        "cutouts": "holes",
    }

    shape: Literal["general"]
    outline: Ring | None = None
    """Corners in order, as [along the width, along `up`] from any origin."""
    holes: list[Ring] = Field(default_factory=list)
    """The corners of each hollow in the `outline`."""
    area: PositiveArea | None = None
    """Of the material."""
    iy: SecondMoment | None = None
    """About the width's axis, which must be a principal one. It resists loads along `up`."""
    iz: SecondMoment | None = None
    """About `up`."""
    j: SecondMoment | None = None
    """Saint-Venant's torsion constant."""
    shear_areas: tuple[PositiveArea, PositiveArea] | Literal["rigid"] | None = None
    """Along the width and along `up`, or `rigid`. By default each is a third of the area."""
    shear_centre: tuple[Length, Length] | None = None
    """From the centroid, along the width and along `up`. By default it is the centroid."""
    wy: SectionModulus | None = None
    """The least elastic section modulus that goes with `iy`. Stresses need all three moduli."""
    wz: SectionModulus | None = None
    """The least that goes with `iz`."""
    wt: SectionModulus | None = None
    """Torque over the largest shear stress that it causes."""
    height: PositiveLength | None = None
    """Outside, along `up`, with the centroid halfway."""
    width: PositiveLength | None = None
    """Outside, across `up`, with the centroid halfway."""

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        given = [key for key, value in self if value and key != "shape"]
        if self.outline is not None:
            if extra := [key for key in given if key not in ("outline", "holes")]:
                raise ValueError(f"'{extra[0]}' is worked out from the outline. Remove one of them")
            _refuse_bad_outline(self.outline, self.holes)
            return self
        if self.holes:
            raise ValueError("'holes' lie in an 'outline'. Add it")
        for keys in (_PROPERTIES, _MODULI, ("height", "width")):
            missing = [key for key in keys if key not in given]
            if missing and (keys is _PROPERTIES or len(missing) < len(keys)):
                raise ValueError(f"needs '{missing[0]}'. Give {', '.join(keys)}, or an outline")
        self._refuse_impossible_properties()
        return self

    def _refuse_impossible_properties(self) -> None:
        """Each bound holds for any shape, so it catches a wrong unit or exchanged axes."""
        assert self.area and self.iy and self.iz and self.j
        remedy = "Check the units, and that iy resists loads along the height"
        if self.iy * self.iz < 0.9 * (self.area**2 / 12.57) ** 2:
            raise ValueError(f"iy and iz are less than a solid bar of this area has. {remedy}")
        if self.j > 1.05 * (self.iy + self.iz):
            raise ValueError(f"j is more than iy + iz, which no section has. {remedy}")
        if isinstance(self.shear_areas, tuple) and max(self.shear_areas) > self.area:
            raise ValueError("a shear area is more than the area. Check the units")
        for axis, inertia, size, modulus in (
            ("y", self.iy, self.height, self.wy),
            ("z", self.iz, self.width, self.wz),
        ):
            if size and inertia > self.area * size**2 / 4:
                raise ValueError(f"i{axis} is too large for the outer sizes. {remedy}")
            if modulus and modulus**2 > inertia * self.area:
                raise ValueError(f"w{axis} is too large for i{axis} and the area. {remedy}")


def _refuse_bad_outline(outline: Ring, holes: list[Ring]) -> None:
    import shapely

    polygon = shapely.Polygon(outline, holes)
    if not polygon.is_valid:
        cause, _, place = shapely.is_valid_reason(polygon).rstrip("]").partition("[")
        raise ValueError(
            f"the outline does not bound one piece: {cause.lower()} at [{', '.join(place.split())}]"
            ". List the corners in order, and keep each hole inside and clear of the others"
        )
    if not polygon.boundary.is_simple:
        raise ValueError("a hole touches the outline or another hole. Leave a wall between them")
    if polygon.area < 1e-5 * polygon.length**2:
        raise ValueError("the outline has next to no area. Go round both faces of each wall")


CrossSection = Annotated[
    Tube | CircularTube | Rectangle | Circle | OpenProfile | General, Field(discriminator="shape")
]
