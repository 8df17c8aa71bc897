"""What the method takes from a racked panel, by either model."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.joint_forces import JointForces, in_plane
from pipeline.analyses.panel.membrane import Racking, Sheet, shared_sheet


@dataclass(frozen=True)
class Equivalence:
    """`stiffness` is q/γ in N/mm.

    For each edge, `central` is the force along it in its central window, and `peak` the largest
    force in any window. Both count bond and screw together, over the mean shear flow's share.
    """

    stiffness: float
    central: tuple[float, ...]
    peak: tuple[float, ...]

    def modulus(self, poisson: float, skin_thickness: float) -> float:
        """E_eq."""
        return 2 * (1 + poisson) * self.stiffness / skin_thickness


def rack_sheet(sheet: Sheet, joints: Sequence[EdgeJoint]) -> Racking:
    sheet = shared_sheet(sheet)
    pairs = zip(joints, sheet.edge_positions, strict=True)
    return sheet.rack([joint.stiffness_at(positions) for joint, positions in pairs])


def from_racking(racking: Racking, joints: Sequence[EdgeJoint]) -> Equivalence:
    pairs = list(zip(joints, racking.edges, strict=True))
    return Equivalence(
        racking.stiffness,
        tuple(flow.central(joint.window) for joint, flow in pairs),
        tuple(flow.peak(joint.window) for joint, flow in pairs),
    )


def from_joint_forces(stiffness: float, forces: Sequence[JointForces]) -> Equivalence:
    """For the forces at a shear flow of 1 N/mm."""
    central = tuple(float(edge.central) / edge.joint.window for edge in forces)
    peaks = (float(in_plane(edge.together).max()) / edge.joint.window for edge in forces)
    # With an even count of screws, the central window is not one of theirs.
    return Equivalence(stiffness, central, tuple(map(max, peaks, central)))


def membrane_equivalence(sheet: Sheet, joints: Sequence[EdgeJoint]) -> Equivalence:
    return from_racking(rack_sheet(sheet, joints), joints)
