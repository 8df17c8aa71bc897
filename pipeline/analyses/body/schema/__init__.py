"""`kind: body`."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from pipeline.analyses.body.schema.frame import (
    CouplingEntry,
    FrameDefaults,
    MemberEntry,
    OpeningEntry,
    SupportEntry,
)
from pipeline.analyses.body.schema.junctions import JunctionEntry
from pipeline.analyses.body.schema.loads import Analysis, CaseEntry, Limits, LoadEntry, MassEntry
from pipeline.analyses.body.schema.models import EquivalenceSource, ExplicitSettings, Submodel
from pipeline.analyses.body.schema.panels import (
    CoreEntry,
    JointChanges,
    Laminate,
    PanelEntry,
    PanelJoints,
    Survey,
)
from pipeline.analyses.body.schema.places import Grid, ModuleEntry
from pipeline.analyses.body.schema.studies import DesignSettings, ScatterSettings
from pipeline.analyses.panel.parts import EQUIVALENT_SKIN_THICKNESS
from pipeline.inputs.materials import Material
from pipeline.inputs.schema import Config, NearMisses, Section
from pipeline.inputs.screws import Screw
from pipeline.inputs.sections import CrossSection
from pipeline.inputs.units import Number, PositiveLength, PositiveNumber


class BodyMesh(Section):
    size: PositiveLength = 62.5
    """The longest element. A panel gets four or more on each line, and smaller ones if narrow."""
    refinement: PositiveNumber = 1.0
    """Divides the size that follows from that."""


class BodyConfig(Config):
    near_misses: ClassVar[NearMisses] = {
        **dict.fromkeys(("beams", "bars", "tubes"), "members"),
        **dict.fromkeys(("load_cases", "combinations"), "cases"),
        **dict.fromkeys(("constraints", "boundary_conditions", "restraints"), "supports"),
        **dict.fromkeys(("fastener", "rivet"), "screw"),
        "fasteners": "screws",
        "profiles": "Give 'profiles' under 'grid'.",
    }

    model: Literal["both", "equivalent", "explicit"] = "both"
    """Whose checks count: the published method's, those of the model with every screw, or both."""
    materials: dict[str, Material]
    """By name."""
    sections: dict[str, CrossSection]
    """Cross-sections, by name."""
    grid: Grid = Field(default_factory=lambda: Grid.model_validate({}))
    """Named coordinates."""
    frame: FrameDefaults
    """What all members share."""
    members: Annotated[dict[str, MemberEntry], Field(min_length=1)]
    """Bars, welded wherever they meet or cross."""
    modules: dict[str, ModuleEntry] = Field(default_factory=dict)
    """The parts of an articulated vehicle. Each has every entry that names no `modules`."""
    couplings: dict[str, CouplingEntry] = Field(default_factory=dict)
    """Joints between modules."""
    junctions: dict[str, JunctionEntry] = Field(default_factory=dict)
    """Single junctions whose chord, springs or stress factors are known."""
    openings: dict[str, OpeningEntry] = Field(default_factory=dict)
    """Doors and windows."""
    faces: Laminate | None = None
    """Each of a panel's two faces."""
    core: CoreEntry | None = None
    """A panel's core."""
    joint: JointChanges = Field(default_factory=JointChanges)
    """What all panel edges share."""
    panels: dict[str, PanelEntry] = Field(default_factory=dict)
    """Sandwiches and sheets, bonded to the frame."""
    joints: dict[str, PanelJoints] = Field(default_factory=dict)
    """Last changes to joints, by the name of a panel or of its entry."""
    survey: Survey | None = None
    """Measured gaps, which replace those of the config."""
    screw: Screw = Field(default_factory=Screw)
    """The screw that joints use unless they name another."""
    screws: dict[str, Screw] = Field(default_factory=dict)
    """Other screws, by name."""
    k3: Annotated[Number, Field(ge=1)] = 1.42
    """The factor on joint forces for heat and moisture."""
    skin_thickness: PositiveLength = EQUIVALENT_SKIN_THICKNESS
    """The thickness of the equivalent skin."""
    equivalence: EquivalenceSource = Field(default_factory=EquivalenceSource)
    """Where E_eq and k2 come from."""
    explicit: ExplicitSettings = Field(default_factory=ExplicitSettings)
    """How panels lie and single screws are checked, in the explicit model and in submodels."""
    submodels: dict[str, Submodel] = Field(default_factory=dict)
    """Regions that are solved again in detail, by name."""
    supports: dict[str, SupportEntry]
    """Bogies, articulations and jacks, at points of the frame."""
    masses: dict[str, MassEntry] = Field(default_factory=dict)
    """Passengers and equipment. The frame's and panels' own mass is added."""
    loads: Annotated[dict[str, LoadEntry], Field(min_length=1)]
    """Basic loads, by name."""
    cases: Annotated[dict[str, CaseEntry], Field(min_length=1)]
    """The combinations of loads that are checked."""
    limits: Limits = Field(default_factory=Limits)
    """What the checks allow."""
    analysis: Analysis = Field(default_factory=Analysis)
    """What is found besides the static solution."""
    design: DesignSettings = Field(default_factory=DesignSettings)
    """The choices open to `design`."""
    scatter: ScatterSettings = Field(default_factory=ScatterSettings)
    """The random gaps of `scatter`."""
    mesh: BodyMesh = Field(default_factory=BodyMesh)
    """The mesh."""

    def refined(self, factor: float) -> Self:
        mesh = BodyMesh(size=self.mesh.size, refinement=self.mesh.refinement * factor)
        finer = {
            name: entry.model_copy(update={"mesh_size": entry.mesh_size / factor})
            for name, entry in self.submodels.items()
        }
        return self.model_copy(update={"mesh": mesh, "submodels": finer})


SCHEMA = BodyConfig
