"""One detailed panel on four tubes, racked by γ = 1.

Each tube's far wall follows a rigid bar, and the bars are pinned to each other where their centre
lines meet. So the tubes' walls give, but the tubes neither stretch nor bend: in a body, the beams
do that.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.panel.construction import Construction, Tube
from pipeline.analyses.panel.detailed.assembly import Assembly, Placement
from pipeline.analyses.panel.detailed.joints import JointMesh, Seat, add_joint
from pipeline.analyses.panel.detailed.sandwich import SandwichMesh, add_sandwich
from pipeline.analyses.panel.detailed.tubes import TubeMesh, add_tube
from pipeline.analyses.panel.joint_forces import JointForces
from pipeline.arrays import Floats
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.solvers.static import LinearStatic, StaticSolution


@dataclass(frozen=True, eq=False)
class RackedPanel:
    """`stiffness` is q/γ in N/mm. `displacements` and `forces` are for a shear flow of 1 N/mm."""

    sandwich: SandwichMesh
    joints: list[JointMesh]
    tubes: list[TubeMesh]
    system: LinearStatic
    solution: StaticSolution
    stiffness: float
    displacements: Floats
    forces: list[JointForces]


def rack_in_detail(construction: Construction, tube: Tube, size: float) -> RackedPanel:
    assembly = Assembly()
    placement = Placement(np.array([*construction.size, 0.0]) / -2, np.eye(3))
    sandwich = add_sandwich(assembly, construction, placement, [tube.width / 2] * 4, size)
    tubes, joints = [], []
    for index, joint in enumerate(construction.joints):
        edge = sandwich.edge_placement(index)
        axis = Placement(
            edge.place(np.array([0, 0, -max(joint.gaps) - tube.height / 2])), edge.axes
        )
        tubes.append(add_tube(assembly, tube, axis, sandwich.edge_stations(index), size))
        _drive(assembly, tubes[-1], axis, index)
        seat = Seat(joint.length, tubes[-1].wall_facing(edge.axes[2]))
        joints.append(add_joint(assembly, sandwich, index, [seat], size))

    system = LinearStatic(assembly.structure())
    solution = system.solve(np.zeros((1, len(assembly.points), 6)))
    moved = solution.displacements[0]
    internal = internal_forces(system, moved)
    stiffness = float((moved * internal).sum()) / (construction.size[0] * construction.size[1])
    forces = [joint.forces(internal / stiffness) for joint in joints]
    return RackedPanel(
        sandwich, joints, tubes, system, solution, stiffness, moved / stiffness, forces
    )


def internal_forces(system: LinearStatic, displacements: Floats) -> Floats:
    """K·u, shaped as the (nodes, 6) or (loads, nodes, 6) displacements."""
    dofs = system.structure.dofs
    return dofs.to_nodes((system.matrix @ dofs.from_nodes(displacements).T).T)


def _drive(assembly: Assembly, tube: TubeMesh, axis: Placement, index: int) -> None:
    nodes = np.unique(tube.wall_facing(-axis.axes[2]).cells)
    turn = np.array([0, 0, 0.5 if index < 2 else -0.5])
    start = np.array([axis.origin[1], axis.origin[0], 0.0]) / 2
    shifts = start + np.cross(turn, assembly.points[nodes] - axis.origin)
    values = np.hstack([shifts, np.tile(turn, (len(nodes), 1))])
    assembly.constraints.hold(f"bar {index}", nodes, ALL_COMPONENTS, values)
