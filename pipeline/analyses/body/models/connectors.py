"""The springs between a panel's edge and the frame: the bond's, and one for each screw.

Slip is linear between the edge's nodes. A screw acts on the mean slip over its footprint, wherever
the nodes are. In the panel's plane the springs are the method's, the same in every direction. They
pass no moment.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.models.skins import SkinEdge
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.joint_forces import JointForces
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, TRANSLATIONS
from pipeline.joints.profiles import window_weights

# Over the stiffness in shear, along `edge_axes`. The bond pulls with E = 3·G, as a rubber does.
# No test gives a screw's stiffness in pull, so it is taken as that in shear.
_BOND_RATES, _SCREW_RATES = np.array([1.0, 1.0, 3.0]), np.ones(3)
_SPRINGS_IN_AN_ELEMENT = 4
_LOG_GAP_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Connectors:
    """Each stretches by Σ weight·u, where u is the motion at the tip of each node's arm.

    `cells` list nodes of the frame and then as many of the panel, and `arms` (2, 3) holds the arm
    of each kind. `rates` (connectors, 3) lie along `axes`.
    """

    cells: Ints
    weights: Floats
    rates: Floats
    axes: Floats
    arms: Floats

    cell_type = "line"

    @property
    def components(self) -> tuple[int, ...]:
        return ALL_COMPONENTS if self.arms.any() else TRANSLATIONS

    @cached_property
    def _stretching(self) -> Floats:
        """(connectors, 3, nodes × components)."""
        tips = self.axes @ rigid_motion(self.arms)[:, :3, : len(self.components)]
        per_node = np.repeat(tips, self.cells.shape[1] // 2, axis=0).swapaxes(0, 1)
        size = self.cells.shape[1] * len(self.components)
        return (self.weights[:, None, :, None] * per_node).reshape(len(self.cells), 3, size)

    def stiffness(self) -> Floats:
        return self._stretching.mT @ (self.rates[..., None] * self._stretching)

    def forces(self, displacements: Floats) -> Floats:
        """(..., connectors, 3) on the panel, along `axes`, for (..., nodes, 6) displacements."""
        nodal = displacements[..., self.cells, : len(self.components)]
        flat = nodal.reshape(*nodal.shape[:-2], self._stretching.shape[-1], 1)
        return self.rates * (self._stretching @ flat)[..., 0]


@dataclass(frozen=True, eq=False)
class ExplicitJoint:
    """The bond's springs stand at `positions`, each for a length of `shares`."""

    joint: EdgeJoint
    positions: Floats
    shares: Floats
    bond: Connectors
    screws: Connectors

    @property
    def blocks(self) -> list[Connectors]:
        return [block for block in (self.bond, self.screws) if block.rates.any()]

    def forces(self, displacements: Floats) -> JointForces:
        flow = self.bond.forces(displacements) / self.shares[:, None]
        return JointForces(self.joint, self.positions, flow, self.screws.forces(displacements))


def join_edge(joint: EdgeJoint, edge: SkinEdge, axes: Floats, arms: Floats) -> ExplicitJoint:
    """`arms` (2, 3) lead to the joint from the frame's line and from the panel's mid-surface."""
    positions = _bond_positions(joint, edge.positions)
    shares = np.convolve(np.diff(positions), [0.5, 0.5])
    rates = shares * joint.width * joint.adhesive_modulus / joint.gap_at(positions)
    hats = [np.interp(positions, edge.positions, hat) for hat in np.eye(len(edge.positions))]
    bond = _connectors(edge, np.transpose(hats), np.outer(rates, _BOND_RATES), axes, arms)

    at, length = joint.screw_positions, joint.footprint
    means = window_weights(edge.positions, at - length / 2, length)
    means /= means.sum(axis=1, keepdims=True)
    screws = _connectors(
        edge, means, np.outer(joint.screw_stiffness_at(at), _SCREW_RATES), axes, arms
    )
    return ExplicitJoint(joint, positions, shares, bond, screws)


def _bond_positions(joint: EdgeJoint, nodes: Floats) -> Floats:
    """Close enough for the trapezoidal rule to follow both the slip and 1/h."""
    steps = np.arange((len(nodes) - 1) * _SPRINGS_IN_AN_ELEMENT + 1) / _SPRINGS_IN_AN_ELEMENT
    parts = [np.interp(steps, np.arange(len(nodes)), nodes)]
    stops, gaps = joint.gap_positions, np.array(joint.gaps)
    for index in np.flatnonzero(np.diff(gaps)):
        first, last = gaps[index : index + 2]
        count = int(np.ceil(abs(np.log(last / first)) / _LOG_GAP_STEP))
        shares = (np.geomspace(first, last, count + 1) - first) / (last - first)
        parts.append(stops[index] + shares * (stops[index + 1] - stops[index]))
    return np.unique(np.concatenate(parts).clip(0, nodes[-1]).round(6))


def _connectors(
    edge: SkinEdge, weights: Floats, rates: Floats, axes: Floats, arms: Floats
) -> Connectors:
    """`weights` is (connectors, edge nodes). Each keeps only the few nodes that it reaches."""
    reach = int(np.count_nonzero(weights, axis=1).max(initial=1))
    chosen = np.argsort(-weights, axis=1, kind="stable")[:, :reach]
    kept = np.take_along_axis(weights, chosen, axis=1)
    cells = np.hstack([edge.line[chosen], edge.nodes[chosen]])
    return Connectors(cells, np.hstack([kept, -kept]), rates, axes, arms)
