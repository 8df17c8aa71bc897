"""The geometric stiffness of links' rigid arms: a loaded arm that turns does second-order work."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import DofMap


@dataclass(frozen=True, eq=False)
class LoadedArms:
    """Each arm turns with its node in `cells` (arms, 1), and exerts `forces` at its tip."""

    cells: Ints
    components: tuple[int, ...]
    arms: Floats
    forces: Floats

    cell_type = "vertex"

    def stiffness(self) -> Floats:
        """The second derivative of force · ½·θ × (θ × arm)."""
        outer = self.forces[:, :, None] * self.arms[:, None]
        along = np.trace(outer, axis1=1, axis2=2)[:, None, None]
        axes = [component - 3 for component in self.components]
        return ((outer + outer.mT) / 2 - along * np.eye(3))[:, axes][:, :, axes]


def loaded_arms(constraints: Constraints, dofs: DofMap, multipliers: Floats) -> list[LoadedArms]:
    """`multipliers` has one value for each equation, links first."""
    starts = np.cumsum([0, *(len(link.dependent) for link in constraints.links)])
    blocks = []
    for number, nodes, arms in constraints.arms:
        components = constraints.links[number].dependent.reshape(len(nodes), -1)[0] % 6
        forces = np.zeros((len(nodes), 6))
        forces[:, components] = multipliers[starts[number] : starts[number + 1]].reshape(
            len(nodes), -1
        )
        turning = dofs.used[nodes, 3:]
        for kind in np.unique(turning[turning.any(axis=1)], axis=0):
            chosen, rotations = (
                (turning == kind).all(axis=1),
                tuple((3 + np.flatnonzero(kind)).tolist()),
            )
            blocks.append(
                LoadedArms(nodes[chosen, None], rotations, arms[chosen], forces[chosen, :3])
            )
    return blocks
