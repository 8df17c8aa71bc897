"""`kind: model`."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from pipeline.analyses.model.schema.loads import (
    AnalysisEntry,
    CaseEntry,
    LinkEntry,
    LoadEntry,
    MassEntry,
    SpringEntry,
    SupportEntry,
)
from pipeline.analyses.model.schema.regions import DIMENSIONS, Point, RegionEntry
from pipeline.errors import InputError
from pipeline.inputs.materials import Material
from pipeline.inputs.schema import Config, InputFile, Name, OneOrMore, Section
from pipeline.inputs.units import Length, PositiveLength
from pipeline.mesh.suffixes import FORMATS, format_of

MILLIMETRES_IN = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 1e-3, "in": 25.4, "ft": 304.8}
NEWTONS_IN = {"N": 1.0, "mN": 1e-3, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kgf": 9.80665}
NEWTONS_IN |= {"lbf": 4.4482216152605}
TONNES_IN = {"t": 1.0, "kg": 1e-3, "g": 1e-6, "lb": 0.45359237e-3}
TONNES_IN |= {"slug": NEWTONS_IN["lbf"] / 304.8, "slinch": NEWTONS_IN["lbf"] / 25.4}
Span = Annotated[OneOrMore[Length], Field(min_length=1, max_length=2)] | None


class MeshEntry(Section):
    file: InputFile
    """A .geo script, a STEP file, or a .msh, .inp, .bdf, .med, .vtu or .xdmf mesh."""
    order: Literal[1, 2] | None = None
    """Of the elements made from geometry: 2, unless the script sets it."""
    size: PositiveLength | None = None
    """The largest element made from geometry."""
    unit: Literal["mm", "cm", "m", "um", "in", "ft"] | None = None
    """Of the file's coordinates, mm by default. A STEP file states its own."""
    refine: Annotated[int, Field(ge=1, le=1000)] = 1
    """Divide every element's edges into so many parts."""
    force_unit: Literal["N", "mN", "daN", "kN", "MN", "kgf", "lbf"] | None = None
    """Of a deck's springs, N by default."""
    mass_unit: Literal["t", "kg", "g", "lb", "slug", "slinch"] | None = None
    """Of a deck's masses. By default it is the one that suits the others and the second."""
    skip: OneOrMore[Name] = Field(default_factory=list)
    """Kinds of a deck's cards that are left out on purpose."""

    @field_validator("file")
    @classmethod
    def _has_a_known_format(cls, file: Path) -> Path:
        if file.suffix.lower() not in FORMATS:
            raise ValueError(f"'{file.name}' is of no known format. Use {', '.join(FORMATS)}")
        return file

    @property
    def format(self) -> str:
        return format_of(self.file)

    @property
    def millimetres(self) -> float | None:
        """In the file's unit, if that is stated."""
        return MILLIMETRES_IN.get(self.unit or "")


class GroupEntry(Section):
    """What lies in a box: outer faces if there are any, or else edges, or else nodes. Or
    what a deck numbers."""

    x: Span = None
    """One value, or [from, to]. Unbounded if left out."""
    y: Span = None
    """Likewise."""
    z: Span = None
    """Likewise."""
    of: OneOrMore[Name] = Field(default_factory=list)
    """Pick among these groups only, and keep their kind of element."""
    nodes: OneOrMore[Name] = Field(default_factory=list)
    """By a deck's numbers, each as 7, 7..20 or instance.7."""
    elements: OneOrMore[Name] = Field(default_factory=list)
    """Likewise."""
    faces: dict[Literal["S1", "S2", "S3", "S4", "S5", "S6"], OneOrMore[Name]] = Field(
        default_factory=dict
    )
    """Elements, likewise, under Abaqus's name for the face or the plane element's edge."""

    @property
    def is_numbered(self) -> bool:
        return bool(self.nodes or self.elements or self.faces)

    @model_validator(mode="after")
    def _picks_something(self) -> Self:
        ways = [self.x or self.y or self.z or self.of, self.nodes, self.elements or self.faces]
        if not any(ways):
            raise ValueError("picks nothing. Give x, y, z or of")
        if sum(map(bool, ways)) > 1:
            raise ValueError("picks in several ways. Give a position, or nodes, or elements")
        return self


def _as_probe(value: Any) -> Any:
    return {"point": value} if isinstance(value, list | tuple) else value


class ProbeEntry(Section):
    """Written as [x, y, z], or with these keys."""

    point: Point
    """In the undeformed model."""
    region: Name | None = None
    """Whose stress is meant, where regions meet."""


class ModelConfig(Config):
    mesh: MeshEntry
    """The geometry or the mesh."""
    groups: dict[str, GroupEntry] = Field(default_factory=dict)
    """More groups, picked by position or by a deck's numbers."""
    points: dict[str, Point] = Field(default_factory=dict)
    """More nodes, for links and springs. Each is a group of its own."""
    materials: dict[str, Material]
    """By name. With a yield stress, solids and plane regions are plastic."""
    regions: Annotated[dict[str, RegionEntry], Field(min_length=1)]
    """By physical group or element set. `all` stands for the whole mesh."""
    supports: dict[str, SupportEntry] = Field(default_factory=dict)
    """By group."""
    links: list[LinkEntry] = Field(default_factory=list)
    """Ties, and rigid and distributing links."""
    springs: dict[str, SpringEntry] = Field(default_factory=dict)
    """By a name of your choice."""
    loads: list[LoadEntry] = Field(default_factory=list)
    """They act together, unless there are `cases`."""
    masses: dict[str, MassEntry] = Field(default_factory=dict)
    """Point masses, by a name of your choice."""
    cases: dict[str, CaseEntry] = Field(default_factory=dict)
    """Combinations of the loads and supports, each solved by itself."""
    analysis: AnalysisEntry = Field(default_factory=AnalysisEntry)
    """Static by default."""
    probes: dict[str, Annotated[ProbeEntry, BeforeValidator(_as_probe)]] = Field(
        default_factory=dict
    )
    """Points at which to report displacement and stress."""

    @property
    def region_types(self) -> set[str]:
        return {region.type for region in self.regions.values() if region.type != "ignore"}

    @property
    def dimension(self) -> int:
        """Of the highest region."""
        return max(DIMENSIONS[name] for name in self.region_types)

    def refined(self, factor: float) -> Self:
        parts = self.mesh.refine * factor
        if abs(parts - round(parts)) > 1e-9 or parts < 1:
            message = f"elements can be divided only into a whole number of parts, not {parts:g}"
            raise InputError.at(("mesh",), message, "Use whole factors, such as 1,2,3.")
        return self.model_copy(
            update={"mesh": self.mesh.model_copy(update={"refine": round(parts)})}
        )


SCHEMA = ModelConfig
