"""A lap joint's finite-element model, plane or solid. Its last axis runs through the thickness."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.nonlinear.breakable import Breakable
from pipeline.fem.nonlinear.cohesive import CohesiveLayer
from pipeline.fem.nonlinear.contact import Contact
from pipeline.fem.nonlinear.newton import Newton
from pipeline.fem.nonlinear.part import Part, Response
from pipeline.fem.nonlinear.quick_brick import QuickBricks
from pipeline.fem.nonlinear.solid import SolidPart

ZONE = "damaged zone"
_PATIENCE = 25


@dataclass(frozen=True, eq=False)
class Member:
    """`prestrain` (elements, 6) is what heat and preload would make of it, were it free."""

    name: str
    block: Continuum
    prestrain: Floats | None = None


@dataclass(frozen=True, eq=False)
class Shank:
    """`layers` is each element's layer between `levels`, or -1 in a head.

    For each adherend, `inside` lists the shank's nodes in it and `around` its own nodes far out.
    `thread` is the position, among the fastener's ties, of a thread that can slip.
    """

    member: Member
    levels: Floats
    layers: Ints
    inside: tuple[Ints, Ints]
    around: tuple[Ints, Ints]
    own: Bools
    thread: int | None = None


@dataclass(frozen=True, eq=False)
class Fastener:
    """`share` is how many real ones it holds, in one shear plane. `ties` are contacts or a row."""

    name: str
    share: float
    ties: list[Part]
    shank: Shank | None = None


@dataclass(frozen=True, eq=False)
class Prestrained:
    """A solid that has its whole prestrain, whatever the grips' travel."""

    part: Part

    external = False

    @property
    def cells(self) -> Ints:
        return self.part.cells

    @property
    def components(self) -> tuple[int, ...]:
        return self.part.components

    def initial_state(self) -> Any:
        return self.part.initial_state()

    def respond(self, displacements: Floats, factor: float, state: Any) -> Response:
        return self.part.respond(displacements, 1.0, state)


@dataclass(eq=False)
class Model:
    """`scale` takes its force to the joint's. `second` marks the second adherend's nodes.

    `facing` holds the two faces of the overlap, node against node. `parts` starts with one for
    each of `solids`, and `spans` gives each fastener's positions in it.
    """

    points: Floats
    dimension: int
    scale: float
    members: list[Member]
    bond: CohesiveLayer | None
    fasteners: list[Fastener]
    contacts: list[Contact]
    constraints: Constraints
    second: Bools
    facing: tuple[Faces, Faces]
    solids: list[Member] = field(init=False)
    solid_parts: list[SolidPart | QuickBricks] = field(init=False)
    parts: list[Part] = field(init=False)
    spans: list[list[int]] = field(init=False)

    @property
    def patience(self) -> int:
        """Newton's method needs many iterations to find where loose parts touch and stick."""
        ties = [*self.contacts, *(tie for one in self.fasteners for tie in one.ties)]
        rubbing = any(isinstance(tie, Contact) and tie.sliding for tie in ties)
        thin = any(math.isfinite(contact.largest_area) for contact in self.contacts)
        return _PATIENCE if rubbing or thin else Newton.patience

    def __post_init__(self) -> None:
        shanks = [fastener.shank for fastener in self.fasteners if fastener.shank]
        self.solids = [*(shank.member for shank in shanks), *self.members]
        self.solid_parts = [
            QuickBricks(member.block, member.prestrain)
            if self.dimension == 3
            else SolidPart(member.block, True, prestrain=member.prestrain)
            for member in self.solids
        ]
        self.parts, self.spans = [*self.solid_parts, *self.contacts], []
        for index, member in enumerate(self.solids):
            if member.prestrain is not None:
                self.parts[index] = Prestrained(self.parts[index])
        for index, fastener in enumerate(self.fasteners):
            span = [len(self.parts) + number for number in range(len(fastener.ties))]
            self.parts += fastener.ties
            if fastener.shank:
                span.insert(0, index)
                for position in span:
                    part, own = self.parts[position], fastener.shank.own
                    self.parts[position] = Breakable(part, own, stubs=position == index)
            self.spans.append(span)
        if self.bond:
            self.parts.append(self.bond)


def divisions(config: LapJoint, count: float) -> int:
    return max(1, math.floor(count * config.mesh.refinement + 0.5))


def grips(config: LapJoint, points: Floats, dimension: int) -> Constraints:
    """Both ends are clamped where they stand, and the second moves by one unit along x."""
    constraints, others = Constraints(), list(range(1, dimension))

    def at(axis: int, value: float) -> Ints:
        return np.flatnonzero(np.abs(points[:, axis] - value) < 1e-7)

    held, pulled = at(0, -config.arm), at(0, config.overlap + config.arm)
    constraints.hold("held grip", held, [0, *others])
    constraints.hold("pulled grip", pulled, [0, *others], [1.0, *[0.0] * len(others)])
    if dimension == 3:
        constraints.hold("symmetry", at(1, 0.0), [1])
    if config.lap == "double":
        constraints.hold("middle", at(others[-1], points[:, others[-1]].min()), others[-1:])
    return constraints
