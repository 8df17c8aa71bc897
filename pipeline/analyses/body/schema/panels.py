"""What a body config says about its panels and their joints."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from pipeline.analyses.body.schema.places import Coordinate, Coordinates
from pipeline.analyses.panel.parts import Layer
from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.tables.reading import TableFile
from pipeline.inputs.units import PositiveLength

# For each axis, the edges that face its low and its high end.
EDGE_NAMES = (("rear", "front"), ("right", "left"), ("bottom", "top"))
EdgeName = Literal["rear", "front", "right", "left", "bottom", "top"]
Corner = tuple[Coordinate, Coordinate, Coordinate]


class JointChanges(Section):
    """A key that is left out keeps the value from the level above."""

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

    @property
    def changes(self) -> dict[str, Any]:
        given = {key: getattr(self, key) for key in JointChanges.model_fields}
        return {
            key: value
            for key, value in given.items()
            if key in self.model_fields_set and (value is not None or key in ("pitch", "screw"))
        }

    @model_serializer(mode="wrap")
    def _leave_out_what_is_inherited(self, handler: SerializerFunctionWrapHandler) -> Any:
        # Written as null, an inherited pitch would read back as "no screws".
        inherited = JointChanges.model_fields.keys() - self.changes.keys()
        return {key: value for key, value in handler(self).items() if key not in inherited}


class Survey(TableFile):
    """Measured gaps: a column `gap`, with `panel`, `edge` and `position`, or with `x`, `y`, `z`."""

    reach: PositiveLength = 30.0
    """A point counts for every panel edge within this distance."""


class PanelJoints(JointChanges):
    edges: dict[EdgeName, JointChanges] = Field(default_factory=dict)
    """Changes for single edges, each named after the way it faces."""


class PanelEntry(PanelJoints):
    """A rectangle of two spans, or of four corners, with members under all its edges."""

    x: Coordinates | None = None
    """A grid line or coordinate, a span such as A..B, or a list of them."""
    y: Coordinates | None = None
    """Likewise."""
    z: Coordinates | None = None
    """Likewise."""
    corners: tuple[Corner, Corner, Corner, Corner] | None = None
    """In order round a sloping panel, in place of x, y and z."""
    faces: Layer | None = None
    """In place of the config's `faces`."""
    core: Layer | None = None
    """In place of the config's `core`."""

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        given = [value is not None for value in (self.x, self.y, self.z)]
        if any(given) if self.corners else not all(given):
            raise ValueError("must be placed in one way. Give x, y and z, or else corners")
        return self
