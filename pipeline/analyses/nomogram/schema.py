"""`kind: nomogram`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field

from pipeline.analyses.panel.parts import (
    EQUIVALENT_SKIN_THICKNESS,
    Joint,
    Layer,
    PanelFrame,
)
from pipeline.analyses.panel.schema import PanelConfig, PanelMesh, PanelModel
from pipeline.inputs.materials import Material
from pipeline.inputs.schema import Config, Name, OneOrMore, Section
from pipeline.inputs.screws import Screw
from pipeline.inputs.units import Number, PositiveLength, PositiveStress

PrintFormat = Literal["pdf", "svg"]
_PDF: PrintFormat = "pdf"


def _rising(values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise ValueError("lists a value twice. Remove one")
    return sorted(values, key=lambda value: (value is None, value))


_AXIS = (Field(min_length=1, max_length=24), AfterValidator(_rising))
Gaps = Annotated[OneOrMore[PositiveLength], *_AXIS]
Pitches = Annotated[OneOrMore[PositiveLength | None], *_AXIS]
AspectRatios = Annotated[OneOrMore[Annotated[Number, Field(ge=1, le=20)]], *_AXIS]


class Bond(Section):
    adhesive: Name
    """A name from `materials`."""
    width: PositiveLength
    """Of the bond line."""


class Wanted(Section):
    line_stiffness: PositiveStress
    """C_l, in N/mm²."""
    gap: Gaps | None = None
    """One gap or several; by default all of `gaps`."""


class NomogramConfig(Config):
    model: PanelModel = "membrane"
    """The panel model that gives E_eq and k2."""
    materials: dict[str, Material]
    """By name."""
    faces: Layer
    """Each of the two faces."""
    core: Layer
    """Between the faces."""
    joint: Bond
    """The bond, the same on all four edges."""
    short_side: PositiveLength = 500.0
    """Of the panel."""
    aspect_ratios: AspectRatios = Field(default_factory=lambda: [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0])
    """d, the long side over the short one."""
    gaps: Gaps = Field(default_factory=lambda: [1.0, 2.0, 3.0, 4.0, 5.0, 6.0])
    """h, the thickness of the bond line."""
    pitches: Pitches = Field(default_factory=lambda: [25.0, 35.0, 50.0, 75.0, 100.0, None])
    """p, the distance between screws; null means no screws."""
    wanted: OneOrMore[Wanted] = Field(default_factory=list)
    """Line stiffnesses for which the pitch is sought."""
    screw: Screw = Field(default_factory=Screw)
    """The screw's laws."""
    skin_thickness: PositiveLength = EQUIVALENT_SKIN_THICKNESS
    """The thickness of the equivalent skin."""
    frame: PanelFrame = Field(default_factory=PanelFrame)
    """The tubes, for the detailed model and for a predicted screw."""
    mesh: PanelMesh = Field(default_factory=PanelMesh)
    """The panels' mesh."""
    print_formats: OneOrMore[PrintFormat] = Field(default_factory=lambda: [_PDF])
    """The vector files in which each chart is also written; [] for none."""

    def panel(self, aspect_ratio: float, gap: float, pitch: float | None) -> PanelConfig:
        shared = "model materials faces core screw skin_thickness frame mesh"
        return PanelConfig(
            kind="panel",
            size=(aspect_ratio * self.short_side, self.short_side),
            joint=Joint(**dict(self.joint), gap=gap, pitch=pitch),
            **{key: getattr(self, key) for key in shared.split()},
        )

    def refined(self, factor: float) -> Self:
        sides = (self.short_side, self.short_side)
        return self.model_copy(update={"mesh": self.mesh.refined(self.model, sides, factor)})


SCHEMA = NomogramConfig
