"""The meshed body: all that stays the same when a gap or a pitch changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.frame import Frame, add_supports, build_frame
from pipeline.analyses.body.models.junctions import FrameJunction, add_junctions
from pipeline.analyses.body.models.loads import BasicLoads, build_loads
from pipeline.analyses.body.models.masses import MassSpread, spread_masses
from pipeline.analyses.body.models.nodes import Nodes
from pipeline.analyses.body.models.skins import Skin, mesh_skins, tie_skin
from pipeline.analyses.body.schema import BodyConfig
from pipeline.arrays import Floats, Ints
from pipeline.errors import listed
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.sections.shell import ShellSection, isotropic_section
from pipeline.fem.structure import Structure

_USUAL_POISSON = 0.3


@dataclass(frozen=True, eq=False)
class BodyModel:
    """`skins` follow `layout.panels`, and lie on the members' lines.

    The first nodes are the lattice's stations. `masses` and `loads` are the published method's:
    they lie on the frame alone, and hold no heat or pressure.
    """

    config: BodyConfig
    layout: Layout
    points: Floats
    frame: Frame
    skins: list[Skin]
    frame_constraints: Constraints
    junctions: list[FrameJunction]

    @cached_property
    def masses(self) -> dict[str, MassSpread]:
        return spread_masses(self.layout, self.frame, self.skins, self.points, on_panels=False)

    @cached_property
    def loads(self) -> BasicLoads:
        return build_loads(self.layout, self.frame, self.masses, self.points, with_heat=False)

    @cached_property
    def constraints(self) -> Constraints:
        """The frame's, with the ties of the equivalent skins."""
        own = self.frame_constraints
        tied = replace(own, links=list(own.links), arms=list(own.arms))
        for panel, skin in zip(self.layout.panels, self.skins, strict=True):
            tie_skin(panel, skin, tied)
        return tied

    def skin_section(self, panel: Panel, modulus: float) -> ShellSection:
        return isotropic_section(modulus, skin_poisson(panel), self.config.skin_thickness)

    def shells(self, moduli: Sequence[float] | Floats) -> list[Shells]:
        """One block for each panel, given its equivalent modulus."""
        return [
            Shells(
                self.points,
                skin.cells,
                self.skin_section(panel, modulus),
                panel.shape.surface.ruling,
            )
            for panel, skin, modulus in zip(self.layout.panels, self.skins, moduli, strict=True)
        ]

    def structure(self, moduli: Sequence[float] | Floats) -> Structure:
        blocks = [*self.frame.blocks, *self.shells(moduli)]
        return Structure(self.points, blocks, self.constraints, self.name_of)

    def name_of(self, nodes: Ints) -> str:
        frame, members = self.frame, self.layout.members
        touched = np.isin(frame.cells, nodes) | np.isin(frame.line_cells, nodes)
        counts = np.bincount(frame.member_of, touched.any(axis=1), minlength=len(members))
        if np.isin(frame.cells, nodes).all():
            return "the whole body"
        # The members that move most come first: others may only be touched at an end.
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        return listed([f"'{members[index].name}'" for index in order]) or "a panel"


def skin_poisson(panel: Panel) -> float:
    faces = panel.layup.isotropic_faces
    return faces[1] if faces else _USUAL_POISSON


def build_model(layout: Layout, *, rigid: bool = False) -> BodyModel:
    """`rigid` leaves the junctions unsolved, whatever the config says."""
    nodes, constraints = Nodes(layout), Constraints()
    frame = build_frame(layout, nodes, constraints)
    frame, junctions = (frame, []) if rigid else add_junctions(layout, frame, nodes, constraints)
    skins = mesh_skins(layout, nodes)
    add_supports(layout, constraints)
    return BodyModel(layout.config, layout, nodes.points, frame, skins, constraints, junctions)
