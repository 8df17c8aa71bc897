"""A body with every screw, in the elements that other solvers have.

They have no spring that acts on several nodes of a line. So each node gets one bush, with its share
of the screws and the bond. It joins a rigid arm from the frame to one from the panel.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pipeline.analyses.body.models.explicit.jointed import JointedSolution
from pipeline.analyses.exported import Exported, ExportedStep
from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.elements.spring import Springs
from pipeline.fem.sections.shell import SHEAR_CORRECTION, ShellSection
from pipeline.fem.structure import Structure


class Joined:
    """`holders` and `tips` (bushes, 2) are the two ends of each bush's two arms.

    `rates` (bushes, 4) act along, across and in pull, which are its `axes`, and about the line.
    """

    def __init__(self, solution: JointedSolution) -> None:
        body = solution.body
        self.model, lines = body.model, body.lines
        self.holders = np.vstack([np.column_stack([n.edge.line, n.edge.nodes]) for n in lines])
        self.tips = len(body.points) + np.arange(self.holders.size).reshape(-1, 2)
        places = body.points[self.holders[:, 0]] + np.vstack([line.arms[0] for line in lines])
        self.points = np.vstack([body.points, np.repeat(places, 2, axis=0)])
        self.axes = np.vstack([line.edge.axes for line in lines])
        self.rates = np.vstack([own.stiffness.sum(axis=2).T for own in solution.springs])
        self.shells = [
            Shells(self.points, skin.cells, own.section, panel.shape.surface.ruling)
            for skin, own, panel in zip(
                self.model.skins, body.shells, self.model.layout.panels, strict=True
            )
        ]
        # Heat, and the moved feet of springs, are among these nodal forces.
        loads = body.system.structure.dofs.to_nodes(body.system.forces.T)
        self.loads = np.pad(loads, ((0, 0), (0, self.tips.size), (0, 0)))

    def exported(self, loads: Sequence[int]) -> Exported:
        """For CalculiX, whose equations cannot turn a shell. So its bushes join the mid-plane."""
        own, points = self.model.frame_constraints, self.points.copy()
        (frame, panel), tips = self.holders.T, self.tips[:, 0]
        points[tips] = points[panel]
        constraints = replace(own, links=list(own.links), arms=list(own.arms))
        constraints.rigid_link(points, tips, frame, TRANSLATIONS)
        rates = self.axes.mT @ (self.rates[:, :3, None] * self.axes)
        bushes = Springs(np.column_stack([tips, panel]), TRANSLATIONS, rates)
        blocks = [*self.model.frame.blocks, *self.shells, bushes]
        steps = [ExportedStep(f"load {load}", self.loads[load]) for load in loads]
        return Exported(Structure(points, blocks, constraints), steps)

    def write_arrays(self, path: Path) -> None:
        """For peers/opensees_body.py. The frame's own links must be rigid arms or ties."""
        beams, constraints = self.model.frame.beams, self.model.frame_constraints
        pairs: dict[int, list[Ints]] = {1: [np.zeros((0, 2), int)], 6: [np.zeros((0, 2), int)]}
        for link in constraints.links:
            pairs[link.masters.shape[1]].append(
                np.column_stack([link.masters[:, 0], link.dependent])
            )
        arms = np.column_stack([self.holders.ravel(), self.tips.ravel()])
        held = np.zeros((len(self.points), 6), dtype=int)
        for support in constraints.held:
            held.flat[support.slots] = 1
        supported = np.flatnonzero(held.any(axis=1))
        counts = [len(block.cells) for block in beams]
        np.savez(
            path,
            points=self.points,
            held=np.column_stack([supported, held[supported]]),
            sprung=[slot for each in constraints.springs for slot in each.slots],
            spring_rates=[rate for each in constraints.springs for rate in each.values],
            arms=np.vstack([np.unique(np.vstack(pairs[6]) // 6, axis=0), arms]),
            ties=np.vstack(pairs[1]),
            beams=np.vstack([block.cells for block in beams]),
            beam_properties=np.repeat(list(map(_beam_properties, beams)), counts, axis=0),
            up=np.vstack([block.axes[:, 2] for block in beams]),
            plates=[_plate(block.section) for block in self.shells],
            shells=np.vstack([np.insert(b.cells, 4, n, axis=1) for n, b in enumerate(self.shells)]),
            bushes=self.tips,
            bush_axes=self.axes[:, :2].reshape(-1, 6),
            bush_rates=self.rates,
            loads=self.loads,
        )


def _beam_properties(block: Beams) -> list[float]:
    section = block.section
    inertias = section.torsion_constant, section.inertia_y, section.inertia_z
    shear_areas = section.shear_area_y, section.shear_area_z
    return [block.young, block.shear_modulus, section.area, *inertias, *shear_areas]


def _plate(section: ShellSection) -> Floats:
    """E, ν, thickness, density and a factor on bending, for a symmetric, isotropic sandwich."""
    stretching, bending = section.abd[0, 0], section.abd[3, 3]
    poisson, shear = section.abd[0, 1] / stretching, section.transverse_shear[0, 0]
    thickness = np.sqrt(6 * SHEAR_CORRECTION * (1 - poisson) * bending / shear)
    young = stretching * (1 - poisson**2) / thickness
    return np.array([young, poisson, thickness, 0.0, 12 * bending / (stretching * thickness**2)])
