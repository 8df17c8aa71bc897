"""How a mass swings with the nodes that carry it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.models.frame import Frame
from pipeline.analyses.body.models.loads import lumped, tilting
from pipeline.analyses.body.models.masses import MassSpread
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.inputs.units import TONNES_PER_KG


@dataclass(frozen=True, eq=False)
class CarriedMasses:
    """Elements with `matrices` of mass, in tonnes, and no stiffness."""

    cells: Ints
    matrices: Floats

    cell_type = "vertex"
    components = ALL_COMPONENTS

    def stiffness(self) -> Floats:
        return 0.0 * self.matrices

    def mass(self) -> Floats:
        return self.matrices


def mass_blocks(mass: MassSpread, frame: Frame, points: Floats) -> Iterator[CarriedMasses]:
    at_nodes = TONNES_PER_KG * lumped(mass, frame)
    if len(loaded := np.flatnonzero(at_nodes)) and not mass.by_panel:
        motion = rigid_motion(np.array([0.0, 0.0, mass.height]))[:3]
        yield CarriedMasses(loaded[:, None], at_nodes[loaded, None, None] * (motion.T @ motion))
    for nodes, shares, sway in tilting(mass, frame, points):
        motion = np.zeros((len(nodes), 3, len(nodes), 6))
        motion[..., :3] = sway + np.eye(3 * len(nodes)).reshape(len(nodes), 3, -1, 3)
        rows = np.sqrt(np.repeat(shares, 3))[:, None] * motion.reshape(3 * len(nodes), -1)
        yield CarriedMasses(nodes[None], TONNES_PER_KG * (rows.T @ rows)[None])
