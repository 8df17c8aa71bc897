"""One-dimensional theory: a flat, soundly bonded strip along x that is free to narrow."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.schema import LAYERS, BondedPlates
from pipeline.arrays import Floats
from pipeline.joints.shear_lag import ShearLag, solve_shear_lag

_STRETCHES = 400


@dataclass(frozen=True, eq=False)
class Strip:
    """`end_forces` is (2, 2): on the left and the right end, in the lower and the upper layer."""

    joint: Joint
    y: float
    end_forces: Floats
    lag: ShearLag

    def shear(self, x: Floats) -> Floats:
        places = np.column_stack([x, np.full(len(x), self.y)])
        return self.joint.bond_rate(places) * self.lag.at(x)[0]


def _end_forces(config: BondedPlates) -> Floats | None:
    forces, unknown = np.zeros((2, 2)), np.zeros((2, 2), dtype=bool)
    ends = ("left", "right")
    for load in config.edge_loads:
        if load.edge in ends:
            forces[ends.index(load.edge), LAYERS.index(load.layer)] += load.normal
    for support in config.supports:
        if support.type == "fixed":
            if support.edge not in ends:
                return None
            unknown[ends.index(support.edge)] |= [support.layer in (None, one) for one in LAYERS]
    excess = forces[1].sum() - forces[0].sum()
    if unknown.sum() == 1:
        return forces + unknown * np.array([[excess], [-excess]])
    return None if unknown.any() or abs(excess) > 1e-6 * np.abs(forces).sum() else forces


def solve_strip(joint: Joint, y: float) -> Strip | None:
    """None if statics alone does not give the forces on the strip's ends."""
    forces = _end_forces(joint.config)
    if forces is None:
        return None
    nodes = np.array([0.0, joint.config.size[0]])
    if any(one.x for one in joint.maps):
        nodes = nodes[1] * (1 - np.cos(np.linspace(0, np.pi, _STRETCHES + 1))) / 2
    places = np.column_stack([(nodes[1:] + nodes[:-1]) / 2, np.full(len(nodes) - 1, y)])
    compliances, free_strains = [], []
    for layer in range(2):
        (stretching, *_), (thermal, _) = joint.integrals(layer, places)
        along_x = np.linalg.inv(stretching)[:, 0]
        compliances.append(along_x[:, 0])
        free_strains.append((along_x * thermal).sum(axis=1))
    mismatch = forces[0].sum() * compliances[0] + free_strains[0] - free_strains[1]
    rate, ends = joint.bond_rate(places) + joint.spread_screws, (forces[0, 1], forces[1, 1])
    lag = solve_shear_lag(nodes, rate, compliances[0] + compliances[1], mismatch, end_forces=ends)
    return Strip(joint, y, forces, lag)
