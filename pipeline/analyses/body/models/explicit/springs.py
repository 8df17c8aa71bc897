"""The springs of one line: the bond's, and one for each screw.

The frame slips against the panel along, across and in pull, and turns about the line. All four are
linear between the line's nodes. A screw acts on the mean slip over its footprint, wherever the
nodes are. In the panel's plane the springs are the method's, the same in every direction.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.models.laminates import PanelSection
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.joints.bond_strip import decay, pull_modulus, turn_modulus
from pipeline.joints.profiles import window_weights

# No test gives a screw's stiffness in pull, so it is taken as that in shear. It passes no moment.
SCREW_RATES = np.array([1.0, 1.0, 1.0, 0.0])
_SPRINGS_IN_AN_ELEMENT = 4
_LOG_GAP_STEP = 0.05


@dataclass(frozen=True, eq=False)
class LineForces:
    """Forces on the panel in the line's axes: along, across, pull and the moment about the line.

    `screws` and `together` are (loads, screws, 4), in N: each screw's own force, and that with the
    bond's over its pitch. `patches` (loads, n, 4) is the bond's force per length, as a mean over a
    square at each of `patch_positions`. `central` (loads,) is what the method's F stands for.
    """

    joint: EdgeJoint
    screws: Floats
    together: Floats
    patch_positions: Floats
    patches: Floats
    central: Floats


@dataclass(frozen=True, eq=False)
class LineSprings:
    """Each array acts on one component of the slip at the line's nodes, its last axis.

    `bond` (4, nodes, nodes) is the bond's stiffness. `footprints` (screws, nodes) give each screw's
    slip, and `rates` its C_sc. `pitches` (4, screws + 1, nodes) give the bond's force over each
    screw's pitch and over the central one, and `patches` (4, n, nodes) its mean force per length.
    """

    joint: EdgeJoint
    bond: Floats
    footprints: Floats
    rates: Floats
    pitches: Floats
    patch_positions: Floats
    patches: Floats

    @property
    def stiffness(self) -> Floats:
        """(4, nodes, nodes)."""
        screws = self.footprints.T @ (self.rates[:, None] * self.footprints)
        return self.bond + SCREW_RATES[:, None, None] * screws

    def forces(self, slip: Floats) -> LineForces:
        """For the (4, nodes, loads) slip."""
        screws = (SCREW_RATES[:, None, None] * self.rates[:, None] * (self.footprints @ slip)).T
        bond, count = (self.pitches @ slip).T, len(self.rates)
        central = bond[:, -1, 0]
        if count:  # Two screws at the middle count half.
            central = central + screws[:, [(count - 1) // 2, count // 2], 0].mean(axis=1)
        patches = self.patch_positions, (self.patches @ slip).T
        return LineForces(self.joint, screws, screws + bond[:, :-1], *patches, central)


def line_springs(
    joint: EdgeJoint, nodes: Floats, section: PanelSection | None = None, clearance: float = 0.0
) -> LineSprings:
    """For a line whose nodes lie at these positions, under a panel of this section.

    A sandwich's core begins `clearance` from the line, or else where the bond ends.
    """
    positions = _bond_positions(joint, nodes)
    before = np.searchsorted(nodes, positions, "right").clip(1, len(nodes) - 1) - 1
    onward = (positions - nodes[before]) / np.diff(nodes)[before]
    hats, rows = np.zeros((len(positions), len(nodes))), np.arange(len(positions))
    hats[rows, before], hats[rows, before + 1] = 1 - onward, onward
    rates = bond_rates(joint, gaps := joint.gap_at(positions))
    if section and section.core is not None and joint.is_bonded:
        rates[3] /= 1 + rates[3] * _flange_give(joint, section, clearance, gaps)
    flows = rates[..., None] * hats
    bond = (np.convolve(np.diff(positions), [0.5, 0.5]) * hats.T) @ flows

    at, (starts, lengths) = joint.screw_positions, joint.screw_windows
    holds = np.minimum(lengths, joint.width)
    footprints = window_weights(nodes, at - holds / 2, holds)
    footprints /= footprints.sum(axis=1, keepdims=True)
    starts = np.append(starts, (joint.length - joint.window) / 2)
    side, middles = patch_windows(joint, nodes)
    lengths = np.concatenate([lengths, [joint.window], np.full(len(middles), side)])
    summed = window_weights(positions, np.append(starts, middles - side / 2), lengths) @ flows
    pitches, patches = summed[:, : len(starts)], summed[:, len(starts) :] / side
    return LineSprings(
        joint, bond, footprints, joint.screw_stiffness_at(at), pitches, middles, patches
    )


def bond_rates(joint: EdgeJoint, gaps: Floats) -> Floats:
    """(4, gaps): the bond's stiffness for each mm of the line."""
    width, shear = joint.width, joint.adhesive_modulus
    if not shear:
        return np.zeros((4, len(gaps)))
    strip = shear, joint.adhesive_poisson or 0.0, width, gaps
    pull, turn = pull_modulus(*strip), turn_modulus(*strip) * width**2 / 12
    return width / gaps * np.array([shear + 0 * gaps, shear + 0 * gaps, pull, turn])


def _flange_give(joint: EdgeJoint, section: PanelSection, clearance: float, gaps: Floats) -> Floats:
    """The turn for a unit moment, by the bending of a sandwich's outer face from bond to core."""
    rigidity, strip = section.flange_rigidity, (joint.adhesive_modulus, joint.adhesive_poisson or 0)
    on_bond = np.minimum(1 / decay(*strip, joint.width, gaps, rigidity), 13 / 35 * joint.width)
    bent = on_bond + max(clearance - joint.width / 2, 0.0)
    return np.asarray(bent / rigidity + (2 * rigidity * section.shear_stiffness) ** -0.5)


def patch_windows(joint: EdgeJoint, nodes: Floats) -> tuple[float, Floats]:
    """The side of the squares over which the bond is checked, and their middles."""
    side = min(joint.width, joint.length)
    return side, np.unique(
        np.append(nodes, joint.gap_positions).clip(side / 2, joint.length - side / 2)
    )


def _bond_positions(joint: EdgeJoint, nodes: Floats) -> Floats:
    """Close enough for the trapezoidal rule to follow both the slip and 1/h."""
    steps = np.arange((len(nodes) - 1) * _SPRINGS_IN_AN_ELEMENT + 1) / _SPRINGS_IN_AN_ELEMENT
    even = np.interp(steps, np.arange(len(nodes)), nodes)
    stops, gaps = joint.gap_positions, np.array(joint.gaps)
    growths = np.diff(np.log(gaps))
    counts = np.ceil(np.abs(growths) / _LOG_GAP_STEP).astype(int)
    if not counts.any():
        return even
    # Between two readings, the gap grows by one factor from each position to the next.
    spans = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(spans)) - (counts.cumsum() - counts)[spans]) / counts[spans]
    onward = np.expm1(shares * growths[spans]) / np.expm1(growths[spans])
    graded = np.interp(spans + onward, np.arange(len(stops)), stops)
    return np.unique(np.concatenate([even, stops, graded]).clip(0, nodes[-1]).round(6))
