"""What the bond and each screw of one edge carry, in a model that has them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.joints.profiles import sliding_window_weights, window_weights

_STEPS_IN_A_WINDOW = 2


def edge_axes(panel_axes: Floats, index: int) -> Floats:
    """The rows along, across and pull for an edge, given the panel's u, v and outward normal.

    A force on the panel is positive along the edge as in a positive racking, across it away from
    the panel, and as a pull towards the frame.
    """
    sign = 1.0 if index % 2 else -1.0
    along, across = panel_axes[index // 2], panel_axes[1 - index // 2]
    return np.array([sign * along, sign * across, -panel_axes[2]])


@dataclass(frozen=True, eq=False)
class JointForces:
    """Forces on the panel, in `edge_axes`. Leading axes, if any, run over loads.

    `bond` is (..., positions, 3) in N/mm and linear between `positions`; `screws` is
    (..., screws, 3) in N.
    """

    joint: EdgeJoint
    positions: Floats
    bond: Floats
    screws: Floats

    @cached_property
    def stations(self) -> Floats:
        """The middles of the windows over which force is summed: the screws, if there are any."""
        joint = self.joint
        if joint.pitch:
            return joint.screw_positions
        count = int(_STEPS_IN_A_WINDOW * joint.length / joint.window) + 1
        return np.linspace(joint.window / 2, joint.length - joint.window / 2, count)

    @cached_property
    def of_bond(self) -> Floats:
        """(..., stations, 3): the bond's force in each window."""
        window = self.joint.window
        return window_weights(self.positions, self.stations - window / 2, window) @ self.bond

    @property
    def together(self) -> Floats:
        """(..., stations, 3): the force of bond and screw in each window."""
        return self.of_bond + self.screws if self.joint.pitch else self.of_bond

    @property
    def central(self) -> Floats:
        """(...,): the force along the edge in its central window. Two screws there count half."""
        force = self.bond[..., 0] @ sliding_window_weights(self.positions, self.joint.window)[0]
        if count := self.screws.shape[-2]:
            force = force + self.screws[..., [(count - 1) // 2, count // 2], 0].mean(axis=-1)
        return np.asarray(force)

    @property
    def bond_strain(self) -> Floats:
        """(..., stations): the bond's mean shear strain in each window."""
        return in_plane(self.of_bond) * self.joint.strain_per_force


def in_plane(forces: Floats) -> Floats:
    """The size of the shear, for forces (..., 3) in `edge_axes`."""
    return np.hypot(forces[..., 0], forces[..., 1])
