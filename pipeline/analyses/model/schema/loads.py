"""A model's supports, links, springs, loads and analysis."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pipeline.analyses.model.schema.regions import IN_SPACE
from pipeline.inputs.schema import Name, OneOrMore, Section
from pipeline.inputs.units import (
    Acceleration,
    Angle,
    Force,
    ForcePerLength,
    Length,
    Mass,
    Moment,
    Number,
    PositiveLength,
    PositiveNumber,
    RotationalStiffness,
    Stress,
    TemperatureChange,
)

COMPONENT_KEYS = ("ux", "uy", "uz", "rx", "ry", "rz")
Rate = Annotated[ForcePerLength, Field(gt=0)] | None
TurningRate = Annotated[RotationalStiffness, Field(gt=0)] | None
Steps = Annotated[int, Field(ge=1, le=10_000)] | None


def components_of(entry: Section) -> dict[int, float]:
    """The values given for ux to rz, by their position."""
    values = (getattr(entry, key) for key in COMPONENT_KEYS)
    return {index: value for index, value in enumerate(values) if value is not None}


class SupportEntry(Section):
    """A component that is left out is free. A value other than 0 is imposed."""

    ux: Length | None = None
    """Displacement along x."""
    uy: Length | None = None
    """Displacement along y."""
    uz: Length | None = None
    """Displacement along z."""
    rx: Angle | None = None
    """Rotation about x, of beams, shells and linked points."""
    ry: Angle | None = None
    """Rotation about y."""
    rz: Angle | None = None
    """Rotation about z."""
    local: bool = False
    """Whether the components are in the nodes' own axes, where the deck gives them some."""

    @property
    def imposed(self) -> dict[int, float]:
        """In mm and radians."""
        return {c: math.radians(v) if c > 2 else v for c, v in components_of(self).items()}

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not components_of(self):
            raise ValueError("holds nothing. Give components, as in {ux: 0, uz: 0}")
        return self


class SpringEntry(Section):
    group: Name
    """Springs to the ground share their stiffness over this group."""
    to: Name | None = None
    """A point, for a spring between two points."""
    axial: Rate = None
    """Along the line between two points that lie apart."""
    ux: Rate = None
    """Along x. Between two points, only if they coincide."""
    uy: Rate = None
    """Along y."""
    uz: Rate = None
    """Along z."""
    rx: TurningRate = None
    """About x."""
    ry: TurningRate = None
    """About y."""
    rz: TurningRate = None
    """About z."""

    @model_validator(mode="after")
    def _has_a_rate(self) -> Self:
        if self.axial is not None and self.to is None:
            raise ValueError("'axial' needs a second point. Give 'to'")
        if self.axial is None and not components_of(self):
            raise ValueError("has no stiffness. Give one, as in uz: 500")
        return self


class TieEntry(Section):
    type: Literal["tie"]
    """Joins meshes that share no nodes."""
    group: Name
    """The nodes that follow: those of the finer side."""
    to: Name
    """The region that they follow."""
    reach: PositiveLength | None = None
    """The largest gap to bridge. By default a tenth of an element's diameter."""


class PointLinkEntry(Section):
    type: Literal["rigid", "distributing"]
    """The group moves rigidly with the point, or the point follows the group's mean motion."""
    group: Name
    """Faces, edges or nodes."""
    to: Name
    """One of `points`, or a group of one node."""


LinkEntry = Annotated[TieEntry | PointLinkEntry, Field(discriminator="type")]


class MassEntry(Section):
    group: Name
    """Its nodes share the mass equally."""
    mass: Annotated[Mass, Field(gt=0)]
    """The total."""


def _with_moments(value: Any) -> Any:
    return [*value, 0, 0, 0] if isinstance(value, list | tuple) and len(value) == 3 else value


NodalLoad = Annotated[
    tuple[Force, Force, Force, Moment, Moment, Moment], BeforeValidator(_with_moments)
]


class LoadEntry(Section):
    name: Name | None = None
    """For `cases` and `analysis.path`. Several loads may share one."""
    group: Name | None = None
    """Where it acts. Gravity and temperature act on whole regions, by default on all."""
    force: Annotated[tuple[Force, Force, Force], IN_SPACE] | None = None
    """A total: consistent over edges, faces or volumes, and equal over nodes."""
    moment: tuple[Moment, Moment, Moment] | None = None
    """A total, spread as a linear traction."""
    pressure: Stress | None = None
    """Positive pushes on a solid's face, a plane region's edge, or a shell against its normal."""
    gravity: Annotated[tuple[Acceleration, Acceleration, Acceleration], IN_SPACE] | None = None
    """The way the masses pull, as in [0, 0, -1]."""
    temperature: TemperatureChange | None = None
    """The rise above the stress-free state."""
    nodal: dict[str, NodalLoad] = Field(default_factory=dict)
    """By a deck's node number: a force, or a force and a moment as six numbers."""

    def times(self, factor: float) -> Self:
        def scaled(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: scaled(item) for key, item in value.items()}
            if isinstance(value, tuple):
                return tuple(factor * item for item in value)
            return factor * value if isinstance(value, float) else value

        return self.model_copy(update=scaled(dict(self)))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        local = (self.force, self.moment, self.pressure) != (None, None, None)
        if not local and self.gravity is None and self.temperature is None and not self.nodal:
            raise ValueError("is empty. Give force, moment, pressure, gravity or temperature")
        if local and self.group is None:
            raise ValueError("has no place. Give 'group'")
        return self


class CaseEntry(Section):
    loads: dict[str, Number] = Field(default_factory=dict)
    """A factor for each load that acts, by its `name`."""
    supports: OneOrMore[Name] | None = None
    """Those that act, by their groups; all by default."""


class StageEntry(Section):
    """The state at the end of one straight leg of the load path."""

    factor: Number = 1.0
    """On every load and imposed displacement that is not named below."""
    loads: dict[str, Number] = Field(default_factory=dict)
    """Factors on named forces, moments and, under small displacement, pressures."""
    supports: dict[str, Number] = Field(default_factory=dict)
    """Factors on imposed displacements."""
    steps: Steps = None
    """In place of `analysis.steps`."""


class AnalysisEntry(Section):
    type: Literal["static", "limit_load", "modal", "buckling"] = "static"
    """`limit_load` is static, with loads that are meant to exceed the strength."""
    steps: Steps = None
    """Equal load steps of a nonlinear solution, 10 by default. Failed ones are cut back."""
    large_displacement: bool = False
    """Large rotation and strain, with pressure that follows. For solids and plane regions."""
    path: Annotated[list[StageEntry], Field(min_length=1)] | None = None
    """Stages of loading and unloading. By default the loads rise once from 0."""
    modes: Annotated[int, Field(ge=1, le=200)] | None = None
    """How many: 6 frequencies or 3 buckling factors by default."""
    required_factor: PositiveNumber | None = None
    """The least buckling factor that passes, 1 by default."""

    @model_validator(mode="after")
    def _keys_suit_the_type(self) -> Self:
        if self.required_factor is not None and self.type != "buckling":
            raise ValueError("'required_factor' is for buckling. Remove it, or set 'type'")
        if self.type in ("static", "limit_load"):
            if self.modes is not None:
                raise ValueError("'modes' is for modal and buckling. Remove it, or set 'type'")
        elif self.large_displacement or self.path or (self.steps or 1) > 1:
            raise ValueError(
                f"a {self.type} analysis is linear. Remove steps, path and large_displacement"
            )
        return self

    @property
    def mode_count(self) -> int:
        return self.modes or (6 if self.type == "modal" else 3)

    @property
    def stages(self) -> list[tuple[StageEntry, int]]:
        """Each with its number of steps."""
        return [(stage, stage.steps or self.steps or 10) for stage in self.path or [StageEntry()]]
