"""What a body config says about its panels and their joints."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from pipeline.analyses.body.schema.places import Area, Copied, Corner
from pipeline.analyses.panel.parts import Layer
from pipeline.inputs.schema import Name, NearMisses, OneOrMore, Section
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import Angle, Length, PositiveLength

# For each axis, the edges that face its low and its high end.
EDGE_NAMES = (("rear", "front"), ("right", "left"), ("bottom", "top"))
_MAY_BE_NULL = ("pitch", "end_pitch", "screw")
_STORED_KEYS = {"x", "y", "z", "corners", "faces", "core", "edges"}


class JointChanges(Section):
    """A key that is left out keeps the value from the level above."""

    near_misses: ClassVar[NearMisses] = {
        **dict.fromkeys(("spacing", "screw_pitch", "p"), "pitch"),
        **dict.fromkeys(("bond_thickness", "h"), "gap"),
        **dict.fromkeys(("bond_width", "b"), "width"),
        **dict.fromkeys(("fastener", "rivet"), "screw"),
        "glue": "adhesive",
        "lock": "locked",
    }

    adhesive: Name | None = None
    """A name from `materials`."""
    width: PositiveLength | None = None
    """Of the bond line."""
    gap: Annotated[OneOrMore[PositiveLength], Field(min_length=1)] | None = None
    """The bond's thickness: one value, or several at even steps along the edge."""
    pitch: PositiveLength | None = None
    """The distance between screws; null means no screws."""
    screw: Name | None = None
    """A name from `screws`; null means the config's `screw`."""
    bond_lost: bool | None = None
    """Whether the bond has failed, so that only the screws hold."""
    drill: bool | None = None
    """False where no hole may be drilled, as in glass: no screws, whatever the pitch."""
    end_pitch: PositiveLength | None = None
    """A closer pitch near both ends of the line; null means none."""
    end_length: PositiveLength | None = None
    """How far from each end `end_pitch` is kept at least; 150 mm by default."""
    clear: list[tuple[Length, Length]] | None = None
    """Stretches without screws, each as [from, to] along the line."""
    locked: bool | None = None
    """Whether `design` must keep these screws as they are given."""

    @property
    def changes(self) -> dict[str, Any]:
        given = {key: getattr(self, key) for key in JointChanges.model_fields}
        return {
            key: value
            for key, value in given.items()
            if key in self.model_fields_set and (value is not None or key in _MAY_BE_NULL)
        }

    @property
    def inherited(self) -> set[str]:
        return JointChanges.model_fields.keys() - self.changes.keys()

    @model_serializer(mode="wrap")
    def _leave_out_what_is_inherited(self, handler: SerializerFunctionWrapHandler) -> Any:
        # Written as null, an inherited pitch would read back as "no screws".
        inherited = self.inherited
        return {key: value for key, value in handler(self).items() if key not in inherited}


class Survey(TableFile):
    """Measured gaps: a column `gap`, with `panel`, `edge` and `position`, or with `x`, `y`, `z`."""

    reach: PositiveLength = 30.0
    """A point counts for every panel edge within this distance."""


class EdgeChanges(JointChanges):
    free: bool | None = None
    """Whether the edge is joined to nothing. It then needs no member."""


class PanelJoints(JointChanges):
    edges: dict[Name, EdgeChanges] = Field(default_factory=dict)
    """Changes for single lines: an edge by the way it faces, or a member in `joined_to`."""


class PlyEntry(Layer):
    angle: Angle = 0.0
    """From the panel's first axis (x, where it can be), anticlockwise as seen from outside."""


class Laminate(Section):
    """One material and its thickness, or plies."""

    material: Name | None = None
    """A name from `materials`."""
    thickness: PositiveLength | None = None
    """Of the whole layer."""
    angle: Angle = 0.0
    """Of an orthotropic material, as for a ply."""
    plies: Annotated[list[PlyEntry], Field(min_length=1)] | None = None
    """From the outside in. `faces` are mirrored about the core."""

    @model_validator(mode="after")
    def _is_given_once(self) -> Self:
        whole = [self.material is not None, self.thickness is not None]
        if (any(whole) or self.angle) if self.plies else not all(whole):
            raise ValueError("needs one description. Give 'material' and 'thickness', or 'plies'")
        return self

    @property
    def stack(self) -> list[PlyEntry]:
        return self.plies or [PlyEntry.model_validate(self.model_dump(exclude={"plies"}))]


class CoreEntry(PlyEntry):
    @model_validator(mode="before")
    @classmethod
    def _has_thickness(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("thickness") == 0:
            raise ValueError("has no thickness. For a panel without a core, give it a 'sheet'")
        return data


class Cutout(Area):
    """A circle, corners, or two spans. It is laid onto the panel along the third axis."""

    near_misses: ClassVar[NearMisses] = {"center": "centre", "radius": "diameter"}

    centre: Corner | None = None
    """Of a round hole."""
    diameter: PositiveLength | None = None
    """Of a round hole."""
    corner_radius: PositiveLength | None = None
    """Rounds its corners."""

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        spans = sum(value is not None for value in (self.x, self.y, self.z))
        ways = [spans > 0, self.corners is not None, self.centre is not None]
        if sum(ways) != 1 or spans == 1 or (self.centre is None) != (self.diameter is None):
            raise ValueError(
                "must be placed in one way. Give centre and diameter, corners or spans"
            )
        if self.centre and self.corner_radius:
            raise ValueError("a round hole has no corners. Remove 'corner_radius'")
        return self


class PanelEntry(PanelJoints, Copied, Area):
    """Two spans, or corners. An edge follows a curved or kinked member between its corners."""

    near_misses: ClassVar[NearMisses] = {
        **dict.fromkeys(("holes", "hole", "openings", "cut_outs"), "cutouts"),
        **dict.fromkeys(("outline", "points", "polygon"), "corners"),
        **dict.fromkeys(("radius", "fillet"), "corner_radius"),
        **dict.fromkeys(("material", "thickness", "skin", "plies", "layup"), "sheet"),
        **dict.fromkeys(("rise", "curvature"), "Curve its members: a panel follows them."),
        **dict.fromkeys(("free_edge", "free_edges"), "Write edges: {top: {free: true}}."),
    }

    inside: bool = False
    """Whether it lies on the inner side of its members, as a floor does, and faces inwards."""
    corner_radius: PositiveLength | None = None
    """Rounds its corners, which are then joined to nothing."""
    cutouts: OneOrMore[Cutout] = Field(default_factory=list)
    """Holes inside its outline. Their edges are free unless a member in `joined_to` runs there."""
    joined_to: OneOrMore[Name] = Field(default_factory=list)
    """Members behind it that it is bonded and screwed to, as at its edges."""
    clear_of: OneOrMore[Name] = Field(default_factory=list)
    """Members behind it that it is meant not to touch."""
    faces: Laminate | None = None
    """In place of the config's `faces`."""
    inner_face: Laminate | None = None
    """Where it differs from the outer one."""
    core: CoreEntry | None = None
    """In place of the config's `core`. Null means none: `faces` is then a single sheet."""
    sheet: Laminate | None = None
    """A single sheet, in place of faces and core."""
    deflection_limit: PositiveLength | None = None
    """In place of `limits.panel_deflection`."""

    @model_validator(mode="before")
    @classmethod
    def _as_stored_in_format_1(cls, data: Any) -> Any:
        """A resolved config of format 1 spells every key out, with null for an inherited core."""
        if isinstance(data, dict) and data.keys() >= _STORED_KEYS and "sheet" not in data:
            return {key: value for key, value in data.items() if (key, value) != ("core", None)}
        return data

    @model_validator(mode="after")
    def _is_placed_and_built_once(self) -> Self:
        self.require_spans_or("corners")
        if self.sheet and (self.faces or self.inner_face or self.core):
            raise ValueError("is both a sheet and a sandwich. Keep 'sheet', or faces and core")
        if self.has_no_core and self.inner_face:
            raise ValueError("has no core, and so no inner face. Give its plies under 'sheet'")
        return self

    @property
    def has_no_core(self) -> bool:
        return self.core is None and "core" in self.model_fields_set

    @property
    def inherited(self) -> set[str]:
        return super().inherited | ({"core"} - self.model_fields_set)
