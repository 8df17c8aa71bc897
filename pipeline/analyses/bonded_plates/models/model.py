"""Assembly and solution, from the energy ½∫ strain·C·strain dA of the layers and the bond."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.layout.meshing import mesh_plan
from pipeline.analyses.bonded_plates.models.boundary import edge_forces, free_motions, held_unknowns
from pipeline.analyses.bonded_plates.models.space import Space
from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.solvers.factor import factorise
from pipeline.fem.solvers.static import EQUILIBRIUM_TOLERANCE, solve_checked
from pipeline.progress import report_progress


@dataclass(frozen=True, eq=False)
class Solution:
    joint: Joint
    space: Space
    values: Floats
    solver: str
    equilibrium_error: float


def screw_rates(joint: Joint, space: Space) -> Floats:
    """What screws add to each cell's ξ. A disc's own meshed area keeps its stiffness exact."""
    screws, owner = joint.config.screws, space.plan.screw
    rates = np.full(len(owner), joint.spread_screws)
    if screws and screws.positions:
        areas = np.bincount(owner + 1, space.basis.dx.sum(axis=1))
        rates[owner >= 0] = screws.stiffness / areas[owner[owner >= 0] + 1]
    return rates


def assemble(joint: Joint, space: Space) -> tuple[sparse.csr_array, Floats]:
    """The stiffness, and the forces of temperature, pressure and edge loads."""
    forces, screws = edge_forces(joint, space), screw_rates(joint, space)
    parts: list[sparse.csr_array] = []
    for batch in space.batches():
        report_progress("Assembling", batch.cells[0], len(space.cells))
        bond = joint.bond_rate(batch.places) * space.plan.bonded[batch.cells, None]
        moduli, thermal = joint.law(batch.places, bond + screws[batch.cells, None])
        strains, (count, size) = batch.strains(), batch.unknowns.shape
        weighted = (strains * batch.weights[..., None, None]).reshape(count, -1, size).mT
        matrices = weighted @ (moduli @ strains).reshape(count, -1, size)
        loads = (weighted @ thermal.reshape(count, -1, 1))[..., 0]
        loads -= joint.config.pressure * np.einsum("cp,cpu->cu", batch.weights, batch.deflection())
        np.add.at(forces, batch.unknowns, loads)
        unknowns = batch.unknowns.astype(np.int32)
        places = (unknowns.repeat(size, axis=1).ravel(), np.tile(unknowns, size).ravel())
        parts.append(sparse.csr_array((matrices.ravel(), places), shape=(space.count,) * 2))
    while len(parts) > 1:
        parts = [*parts[2:], parts[0] + parts[1]]
    return parts[0], forces


def solve_joint(joint: Joint) -> Solution:
    space = Space(mesh_plan(joint), joint.config.deflection)
    stiffness, forces = assemble(joint, space)
    held = held_unknowns(joint.config, space)
    motions = free_motions(joint.config, space, held)
    # One unknown is pinned for each free motion. Balanced loads put no force on those.
    pinned = qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]] if motions.size else []
    free = np.setdiff1d(np.arange(space.count), np.append(held, pinned))
    reduced = stiffness[free][:, free]
    factor, values = factorise(reduced), np.zeros(space.count)
    values[free] = solve_checked(factor, reduced, forces[free])[0]

    # Lengths only: slopes and curvatures have other units.
    is_length = np.arange(space.count) < space.first_deflection
    is_length[space.first_deflection : space.first_deflection + 6 * space.mesh.nvertices : 6] = True
    stray = np.abs((stiffness @ values - forces)[np.array(pinned, dtype=int)]).max(initial=0.0)
    error = float(stray / (np.abs(forces[is_length]).sum() or np.abs(forces).sum() or 1.0))
    if not error <= EQUILIBRIUM_TOLERANCE:
        raise SolveError(
            f"The loads are out of balance by {error:.1e} of their size. "
            "Look for stiffnesses that differ by many orders of magnitude."
        )
    if motions.size:
        values -= motions @ np.linalg.lstsq(motions[is_length], values[is_length])[0]
    return Solution(joint, space, values, factor.name, error)
