"""A lap joint's finite-element model, plane or solid. Its last axis runs through the thickness."""

import math
from dataclasses import dataclass, field

import numpy as np

from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.nonlinear.breakable import Breakable
from pipeline.fem.nonlinear.cohesive import CohesiveLaw, CohesiveLayer, bulging_bulk
from pipeline.fem.nonlinear.contact import Contact
from pipeline.fem.nonlinear.part import Part
from pipeline.fem.nonlinear.quick_brick import QuickBricks
from pipeline.fem.nonlinear.solid import SolidPart

ZONE = "damaged zone"


@dataclass(frozen=True, eq=False)
class Member:
    name: str
    block: Continuum


@dataclass(frozen=True, eq=False)
class Shank:
    """`layers` is each element's layer between `levels`, or -1 in a head.

    For each adherend, `inside` lists the shank's nodes in it and `around` its own nodes far out.
    """

    member: Member
    levels: Floats
    layers: Ints
    inside: tuple[Ints, Ints]
    around: tuple[Ints, Ints]
    own: Bools


@dataclass(frozen=True, eq=False)
class Fastener:
    """`share` is how many real ones it holds, in one shear plane. `ties` are contacts or a row."""

    name: str
    share: float
    ties: list[Part]
    shank: Shank | None = None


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

    def __post_init__(self) -> None:
        shanks = [fastener.shank for fastener in self.fasteners if fastener.shank]
        self.solids = [*(shank.member for shank in shanks), *self.members]
        self.solid_parts = [
            QuickBricks(member.block) if self.dimension == 3 else SolidPart(member.block, True)
            for member in self.solids
        ]
        self.parts, self.spans = [*self.solid_parts, *self.contacts], []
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


def cohesive_law(config: LapJoint) -> CohesiveLaw:
    (young, poisson), bond = config.bond_material().isotropic(), config.bond
    assert bond is not None
    shear, bulk = young / (2 + 2 * poisson), young / (3 - 6 * poisson)
    half_width = config.overlap * config.width / (2 * (config.overlap + config.width))
    return CohesiveLaw(
        shear,
        bulging_bulk(shear, bulk, bond.thickness, half_width),
        bond.thickness,
        bond.shear_strength or math.inf,
        bond.fracture_energy or math.inf,
    )


def bond_layer(config: LapJoint, facing: tuple[Faces, Faces]) -> CohesiveLayer:
    (lower, upper), law = facing, cohesive_law(config)
    cells = np.hstack([lower.cells, upper.cells])
    return CohesiveLayer(lower.points, cells, lower.cell_type, law, lower.thickness)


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
