"""Linear static solution: one factorisation for any number of load cases, each one checked."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, SolveError
from pipeline.fem.assembly import symmetric_stiffness
from pipeline.fem.dofs import COMPONENTS
from pipeline.fem.matrices.symmetric import AnyMatrix
from pipeline.fem.reduction import Reduction, build_reduction
from pipeline.fem.solvers.factor import Factor
from pipeline.fem.solvers.restraint import check_supports, factorise_restrained
from pipeline.fem.structure import Structure, position_text

RESIDUAL_TOLERANCE = 1e-9
EQUILIBRIUM_TOLERANCE = 1e-4


@dataclass(frozen=True)
class StaticSolution:
    """`displacements` is (cases, nodes, 6). Both errors are relative, for the worst case.

    `reactions` holds each support's (cases, 6) force, and moment about the origin.
    `internal_forces` is K·u, (equations, cases).
    """

    displacements: Floats
    reactions: dict[str, Floats]
    residual: float
    equilibrium_error: float
    internal_forces: Floats


class LinearStatic:
    """A structure that has been checked for loose parts and factorised.

    `matrix` and `reduced_matrix` are the stiffness before and after constraints, as upper
    triangles. Set `few_solves` if the factor is for one set of loads, and not for modes.
    `supported` is the structure's reduction, if its supports have been checked already.
    """

    def __init__(
        self,
        structure: Structure,
        *,
        few_solves: bool = False,
        supported: Reduction | None = None,
    ) -> None:
        self.structure = structure
        self.reduction = supported or build_reduction(structure)
        if not supported:
            check_supports(structure, self.reduction)
        self.matrix = symmetric_stiffness(structure)
        self.reduced_matrix = self.reduction.reduce_symmetric(self.matrix)
        self.factor = factorise_restrained(
            structure, self.reduction, self.reduced_matrix, few_solves=few_solves
        )

    def solve(self, loads: Floats) -> StaticSolution:
        """For (cases, nodes, 6) nodal forces and moments. Imposed displacements act in all."""
        structure, reduction = self.structure, self.reduction
        refuse_lost_loads(structure, loads)
        forces = structure.dofs.from_nodes(loads).T
        imposed = reduction.imposed[:, None]
        imposing = self.matrix @ imposed if imposed.any() else imposed
        right = reduction.basis.T @ (forces - imposing)
        unknowns, residual = solve_checked(self.factor, self.reduced_matrix, right)
        vectors = reduction.basis @ unknowns + imposed
        displacements = structure.dofs.to_nodes(vectors.T)
        internal = self.matrix @ vectors
        reactions = support_forces(structure, reduction, (internal - forces).T, displacements)
        # Imposed displacements that strain nothing leave only round-off to compare with.
        floor = 1e-6 * np.abs(imposing).sum()
        error = equilibrium_error(
            structure.points, loads, sum(reactions.values(), 0 * loads), floor
        )
        if not error <= EQUILIBRIUM_TOLERANCE:
            raise SolveError(
                f"The loads and reactions are out of balance by {error:.1e} of their size. "
                "Look for stiffnesses that differ by many orders of magnitude."
            )
        totals = {name: resultant(structure.points, nodal) for name, nodal in reactions.items()}
        return StaticSolution(displacements, totals, residual, error, internal)


def solve_checked(factor: Factor, matrix: AnyMatrix, right: Floats) -> tuple[Floats, float]:
    """The solution, and its residual over the size of the loads and of the diagonal's terms."""
    solution = np.ascontiguousarray(factor.solve(right))
    terms = np.linalg.norm(np.abs(matrix.diagonal() * solution.T).T + np.abs(right), axis=0)
    misfit = np.linalg.norm(matrix @ solution - right, axis=0)
    residual = float(np.max(misfit / np.maximum(terms, np.finfo(float).tiny)))
    if not residual <= RESIDUAL_TOLERANCE:
        raise SolveError(f"The equations were not solved: the relative residual is {residual:.1e}.")
    return solution, residual


def refuse_lost_loads(structure: Structure, loads: Floats) -> None:
    lost = np.argwhere(loads.any(axis=0) & ~structure.dofs.used)
    if len(lost):
        node, component = lost[0]
        message = (
            f"A load acts on {COMPONENTS[component]} at {position_text(structure.points[node])}, "
            "where no element can carry it"
        )
        raise InputError(Problem(message, "Change its direction or its place."))


def support_forces(
    structure: Structure, reduction: Reduction, constraint_forces: Floats, displacements: Floats
) -> dict[str, Floats]:
    """Each support's (cases, nodes, 6) forces on the structure.

    `constraint_forces` is internal less external force, (cases, equations). A displacement held
    by two supports counts for the first.
    """
    constraints, equations = structure.constraints, reduction.equations
    names = [support.name for support in (*constraints.held, *constraints.springs)]
    cases = len(displacements)
    forces = {name: np.zeros((cases, structure.dofs.used.size)) for name in names}
    multipliers = reduction.multipliers(constraint_forces)
    slot_of = np.flatnonzero(structure.dofs.used)
    for number, support in enumerate(constraints.held):
        rows = equations.owner == number
        np.add.at(forces[support.name].T, slot_of[equations.leading[rows]], multipliers[:, rows].T)
    for spring in constraints.springs:
        stretch = displacements.reshape(cases, -1)[:, spring.slots]
        np.add.at(forces[spring.name].T, spring.slots, (-spring.values * stretch).T)
    return {name: values.reshape(displacements.shape) for name, values in forces.items()}


def resultant(points: Floats, nodal: Floats) -> Floats:
    """(..., nodes, 6) forces and moments as one force, and one moment about the origin."""
    total = np.ones(len(points)) @ nodal
    # Σ x_i·f_j, whose skew part is the forces' moment.
    products = points.T @ nodal
    total[..., 3:] += products[..., [1, 2, 0], [2, 0, 1]] - products[..., [2, 0, 1], [1, 2, 0]]
    return total


def equilibrium_error(points: Floats, loads: Floats, reactions: Floats, floor: float = 0) -> float:
    """The unbalanced resultant over the sum of all magnitudes; moments count over the radius."""
    arms = points - points.mean(axis=0)
    weights = np.repeat([1.0, 1.0 / (np.linalg.norm(arms, axis=1).max() or 1.0)], 3)
    unbalanced = np.linalg.norm(resultant(arms, loads + reactions) * weights, axis=-1)
    sizes = sum(np.sqrt(part**2 @ weights**2).sum(axis=-1) for part in (loads, reactions))
    return float(np.max(unbalanced / np.maximum(sizes, floor or np.finfo(float).tiny)))
