"""Shells whose nodes do not lie on their mid-surface."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.shells.shell import Shells


@dataclass(frozen=True, eq=False)
class OffsetShells(Shells):
    """The mid-surface lies `offset` along the normal, on the arms that flatten a warped shell."""

    offset: float = 0.0

    @cached_property
    def _local_corners(self) -> Floats:
        corners = self.points[self.cells]
        return (corners - corners.mean(axis=1, keepdims=True)) @ self.axes.mT - [0, 0, self.offset]

    def weight_forces(self, acceleration: Floats) -> Floats:
        forces = super().weight_forces(acceleration)
        forces[..., 3:] += np.cross(self.offset * self.axes[:, None, 2], forces[..., :3])
        return forces
