"""Stresses and displacements at the nodes of two bonded plates."""

import numpy as np

from pipeline.analyses.bonded_plates.layout.joint import CURVATURE, MEMBRANE, SLIP, STRAINS, Joint
from pipeline.analyses.bonded_plates.models.model import Solution, screw_rates
from pipeline.analyses.bonded_plates.schema import LAYERS
from pipeline.arrays import Floats


def _nodal_means(solution: Solution) -> tuple[Floats, Floats]:
    """(nodes, STRAINS) strains and (nodes, 2, 3) displacements of the layers' mid-planes."""
    space, joint = solution.space, solution.joint
    sums = np.zeros((len(space.nodes), STRAINS + 6))
    for batch in space.batches(at_nodes=True):
        rows = []
        for layer in range(2):
            height = joint.extent(layer, batch.places)[0]
            rows += [
                *(batch.displacement(layer, axis, height) for axis in (0, 1)),
                batch.deflection(),
            ]
        operator = np.concatenate([batch.strains(), np.stack(rows, axis=2)], axis=2)
        found = np.einsum("cpsu,cu->cps", operator, solution.values[batch.unknowns])
        np.add.at(sums, space.cells[batch.cells], found)
    means = sums / np.bincount(space.cells.ravel())[:, None]
    return means[:, :STRAINS], means[:, STRAINS:].reshape(-1, 2, 3)


def _von_mises(stress: Floats) -> Floats:
    xx, yy, xy = stress.T
    return np.sqrt((xx - yy / 2) ** 2 + 0.75 * yy**2 + 3 * xy**2)


def _principal(strain: Floats) -> Floats:
    xx, yy, xy = strain.T
    return (np.abs(xx + yy) + np.hypot(xx - yy, xy)) / 2


def _worst_in_layer(
    joint: Joint, layer: int, nodes: Floats, strains: Floats
) -> tuple[Floats, Floats]:
    """The (nodes, 3) stress and strain on whichever face of whichever ply each is worst."""
    middle, thickness = joint.extent(layer, nodes)
    stresses, elastic = np.zeros((2, len(nodes), 3))
    for ply in joint.plies[layer]:
        for face in ply.faces:
            bending = (middle + face * thickness)[:, None] * strains[:, CURVATURE]
            strain = strains[:, MEMBRANE[layer]] + bending - ply.thermal_strain
            stress = strain @ ply.stiffness
            np.copyto(stresses, stress, where=(_von_mises(stress) > _von_mises(stresses))[:, None])
            np.copyto(elastic, strain, where=(_principal(strain) > _principal(elastic))[:, None])
    return stresses, elastic


def nodal_fields(solution: Solution) -> dict[str, Floats]:
    """By name. The adhesive's shear is what acts on the lower layer, and NaN inside a disbond."""
    space, joint, nodes = solution.space, solution.joint, solution.space.nodes
    strains, displacements = _nodal_means(solution)
    bonded = np.isin(np.arange(len(nodes)), space.cells[space.plan.bonded])
    shear = np.where(bonded, joint.bond_rate(nodes), np.nan)[:, None] * strains[:, SLIP]
    fields = {
        "adhesive_shear": np.hypot(*shear.T),
        "adhesive_shear_x": shear[:, 0],
        "adhesive_shear_y": shear[:, 1],
        "slip_x": strains[:, SLIP.start],
        "slip_y": strains[:, SLIP.start + 1],
        "deflection": displacements[:, 0, 2],
        "displacement": displacements.mean(axis=1),
    }
    for layer, name in enumerate(LAYERS):
        (stretching, coupling, _), (thermal, _) = joint.integrals(layer, nodes)
        forces = (
            stretching @ strains[:, MEMBRANE[layer], None] + coupling @ strains[:, CURVATURE, None]
        )
        along, across, flow = (forces[..., 0] - thermal).T
        stress, strain = _worst_in_layer(joint, layer, nodes, strains)
        fields |= {
            f"{name}_displacement": displacements[:, layer],
            f"{name}_force_x": along,
            f"{name}_force_y": across,
            f"{name}_shear_flow": flow,
            f"{name}_worst_stress": stress,
            f"{name}_worst_strain": strain,
            f"{name}_von_mises": _von_mises(stress),
            f"{name}_strain": _principal(strain),
        }
    return fields


def screw_cell_forces(solution: Solution, fields: dict[str, Floats]) -> Floats:
    """(cells, 2): the force that screws put on the lower layer in each cell."""
    space = solution.space
    slip = np.column_stack([fields["slip_x"], fields["slip_y"]])
    # The mean over the middles of its sides is a quadratic's mean over a triangle.
    means = slip[space.cells[:, 3:]].mean(axis=1)
    return (screw_rates(solution.joint, space) * space.basis.dx.sum(axis=1))[:, None] * means


def bond_force(solution: Solution) -> Floats:
    """The (2,) force that the adhesive puts on the lower layer."""
    space, total = solution.space, np.zeros(2)
    in_plane = solution.values[: space.first_deflection].reshape(2, 2, -1)
    for batch in space.batches():
        slip = (in_plane[1] - in_plane[0])[:, space.cells[batch.cells]]
        rate = solution.joint.bond_rate(batch.places) * space.plan.bonded[batch.cells, None]
        total += np.einsum("cp,cpn,acn->a", rate * batch.weights, batch.shapes, slip, optimize=True)
    return total
