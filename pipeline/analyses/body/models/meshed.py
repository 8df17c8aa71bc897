"""The meshed body: all that stays the same when a gap or a pitch changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.models.frame import Frame, add_supports, build_frame
from pipeline.analyses.body.models.loads import BasicLoads, MassSpread, build_loads, spread_masses
from pipeline.analyses.body.models.nodes import Nodes
from pipeline.analyses.body.models.skins import Skin, copy_skin, tie_skin
from pipeline.arrays import Floats, Ints
from pipeline.errors import listed
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.shell import Shells
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.structure import Structure
from pipeline.mesh.gmsh.lattice import mesh_lattice


@dataclass(frozen=True, eq=False)
class BodyModel:
    """`skins` follow `layout.panels`. The first nodes are the lattice's stations."""

    layout: Layout
    points: Floats
    frame: Frame
    skins: list[Skin]
    frame_constraints: Constraints
    masses: dict[str, MassSpread]
    loads: BasicLoads

    @cached_property
    def constraints(self) -> Constraints:
        """The frame's, with the ties of the equivalent skins."""
        own = self.frame_constraints
        tied = replace(own, links=list(own.links), arms=list(own.arms))
        for panel, skin in zip(self.layout.panels, self.skins, strict=True):
            tie_skin(panel, skin, tied)
        return tied

    def shells(self, moduli: Sequence[float] | Floats) -> list[Shells]:
        """One block for each panel, given its equivalent modulus."""
        thickness = self.layout.config.skin_thickness
        return [
            Shells(
                self.points,
                skin.cells,
                isotropic_section(modulus, panel.sandwich.poisson, thickness),
                direction=panel.rectangle.axes[0],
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


def build_model(layout: Layout) -> BodyModel:
    lattice = layout.lattice
    mesh = mesh_lattice(
        lattice.stations, lattice.member_paths, lattice.edge_paths, layout.mesh_size
    )
    nodes, constraints = Nodes(mesh.points), Constraints()
    patches = zip(layout.panels, mesh.patch_cells, mesh.patch_sides, strict=True)
    skins = [copy_skin(*patch, nodes) for patch in patches]
    frame = build_frame(layout, mesh, nodes, constraints)
    add_supports(layout, constraints)
    masses = spread_masses(layout, frame, skins, len(nodes.points))
    loads = build_loads(layout, frame, masses, len(nodes.points))
    return BodyModel(layout, nodes.points, frame, skins, constraints, masses, loads)
