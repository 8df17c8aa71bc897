"""An edge's joint in detail: a solid bond, and a solid cylinder for each screw.

The bond hangs from the flat outer face, as thick as the gap at each place, and rides on the frame
below it. It runs from corner to corner, so it has the area that C_l counts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.analyses.panel.detailed.assembly import Assembly, Placement, right_way_out
from pipeline.analyses.panel.detailed.meshing import FINE_SHARE, divided, mesh_grid, unit_cylinder
from pipeline.analyses.panel.detailed.sandwich import SandwichMesh
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.joint_forces import JointForces, edge_axes
from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.materials.elastic import Isotropic

_SCREW_POISSON = 0.3
_LEAST_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class Seat:
    """What lies under an edge, from the end of the seat before it up to `end`."""

    end: float
    block: Shells | Beams


@dataclass(frozen=True, eq=False)
class JointMesh:
    """`bond_tops` is (stations, nodes across), and `screw_nodes` (screws, nodes of one)."""

    joint: EdgeJoint
    axes: Floats
    stations: Floats
    bond: Continuum | None
    bond_tops: Ints
    screws: list[Continuum]
    screw_nodes: Ints

    def forces(self, internal_forces: Floats) -> JointForces:
        """For K·u as (..., nodes, 6). What holds a top node is what the joint puts on the face."""

        def on_face(tops: Ints) -> Floats:
            return -internal_forces[..., tops, :3].sum(axis=-2) @ self.axes.T

        shares = np.convolve(np.diff(self.stations), [0.5, 0.5])
        bond = on_face(self.bond_tops) / shares[:, None]
        screws = on_face(self.screw_nodes[:, np.isclose(unit_cylinder()[0][:, 2], 1)])
        return JointForces(self.joint, self.stations, bond, screws)


def add_joint(
    assembly: Assembly, sandwich: SandwichMesh, index: int, seats: Sequence[Seat], size: float
) -> JointMesh:
    joint, stations = sandwich.construction.joints[index], sandwich.edge_stations(index)
    placement = sandwich.edge_placement(index)
    bond, bond_tops = None, np.zeros((len(stations), 0), dtype=int)
    if joint.is_bonded:
        bond, nodes = _add_bond(assembly, joint, placement, stations, size)
        bond_tops = nodes[..., -1]
        assembly.glue(bond_tops.ravel(), sandwich.outer)
        for seat, over in _shared_out(seats, stations):
            assembly.glue(nodes[over, :, 0].ravel(), seat.block)
    screws: list[Continuum] = []
    screw_nodes = np.zeros((0, len(unit_cylinder()[0])), dtype=int)
    if joint.pitch:
        screws, screw_nodes, heads, feet = _add_screws(assembly, joint, placement)
        samples = _footprint(joint, placement, size)
        assembly.spread(heads, assembly.points[heads, None] + samples, sandwich.outer)
        for seat, over in _shared_out(seats, joint.screw_positions):
            assembly.spread(feet[over], assembly.points[feet[over], None] + samples, seat.block)
    axes = edge_axes(sandwich.placement.axes, index)
    return JointMesh(joint, axes, stations, bond, bond_tops, screws, screw_nodes)


def _shared_out(seats: Sequence[Seat], positions: Floats) -> Iterator[tuple[Seat, Bools]]:
    under = np.searchsorted([seat.end for seat in seats[:-1]], positions)
    return ((seats[number], under == number) for number in np.unique(under))


def _add_bond(
    assembly: Assembly, joint: EdgeJoint, placement: Placement, stations: Floats, size: float
) -> tuple[Continuum, Ints]:
    across = divided([-joint.width / 2, 0.0, joint.width / 2], FINE_SHARE * size)
    # With two layers or more, a nearly incompressible bond can bulge.
    layers = max(2, int(np.ceil(max(joint.gaps) / (FINE_SHARE * size))))
    grid = mesh_grid(stations, across, np.linspace(-1, 0, layers + 1))
    grid.points[..., 2] *= joint.gap_at(stations)[:, None, None]
    nodes, cells = assembly.add_grid(grid, placement)
    assert joint.adhesive_poisson is not None
    young = 2 * joint.adhesive_modulus * (1 + joint.adhesive_poisson)
    bond = Continuum(assembly.points, cells, "hexahedron", Isotropic(young, joint.adhesive_poisson))
    assembly.blocks.append(bond)
    return bond, nodes


def _add_screws(
    assembly: Assembly, joint: EdgeJoint, placement: Placement
) -> tuple[list[Continuum], Ints, Ints, Ints]:
    """The cylinders, their nodes, and the nodes that carry their two flat ends."""
    points, cells = unit_cylinder()
    positions, diameter = joint.screw_positions, joint.screw.diameter
    gaps, stiffnesses = joint.gap_at(positions), joint.screw_stiffness_at(positions)
    tops = np.outer(positions, [1.0, 0, 0])
    bottoms = tops - np.outer(gaps, [0, 0, 1.0])
    scales = np.column_stack([np.full((len(gaps), 2), diameter), gaps])
    nodes = assembly.add_nodes(placement.place(bottoms[:, None] + points * scales[:, None]))
    heads, feet = (assembly.add_nodes(placement.place(ends)) for ends in (tops, bottoms))
    at_top, at_bottom = (np.isclose(points[:, 2], height) for height in (1, 0))
    for carriers, end in ((heads, at_top), (feet, at_bottom)):
        masters = np.repeat(carriers, np.count_nonzero(end))
        assembly.constraints.rigid_link(
            assembly.points, nodes[:, end].ravel(), masters, TRANSLATIONS
        )
    blocks = []
    for gap, first in zip(*np.unique(gaps, return_index=True), strict=True):
        law = Isotropic(stiffnesses[first] / _shear_stiffness(diameter, gap), _SCREW_POISSON)
        own = right_way_out(nodes[gaps == gap][:, cells].reshape(-1, 8), placement)
        blocks.append(Continuum(assembly.points, own, "hexahedron", law))
    assembly.blocks += blocks
    return blocks, nodes, heads, feet


@lru_cache(maxsize=1024)
def _shear_stiffness(diameter: float, length: float) -> float:
    """Of the meshed cylinder with a unit modulus, when one end slides and neither turns."""
    points, cells = unit_cylinder()
    law = Isotropic(1.0, _SCREW_POISSON)
    block = Continuum(points * [diameter, diameter, length], cells, "hexahedron", law)
    equations = (3 * cells[..., None] + np.arange(3)).reshape(len(cells), -1)
    matrix = np.zeros((points.size, points.size))
    np.add.at(matrix, (equations[:, :, None], equations[:, None]), block.stiffness())
    motion = np.outer(np.isclose(points[:, 2], 1), [1.0, 0, 0]).ravel()
    free = np.repeat(np.abs(points[:, 2] - 0.5) < 0.499, 3)
    motion[free] = np.linalg.solve(matrix[free][:, free], -matrix[free] @ motion)
    return float(motion @ matrix @ motion)


def _footprint(joint: EdgeJoint, placement: Placement, size: float) -> Floats:
    """(samples, 3): even points in the square that a screw holds, from its centre."""
    count = max(_LEAST_SAMPLES, int(np.ceil(2 * joint.footprint / (FINE_SHARE * size))))
    offsets = joint.footprint * ((np.arange(count) + 0.5) / count - 0.5)
    return np.stack(np.meshgrid(offsets, offsets), axis=-1).reshape(-1, 2) @ placement.axes[:2]
