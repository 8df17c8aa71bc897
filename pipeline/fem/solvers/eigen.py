"""Natural frequencies and linear buckling.

Both are A·x = μ·B·x with B definite and factorised, where the largest μ are wanted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.assembly import pattern_of, sum_kernels, symmetric_stiffness
from pipeline.fem.elements.arms import loaded_arms
from pipeline.fem.matrices.symmetric import SingularMatrixError, SymmetricMatrix
from pipeline.fem.reduction import Reduction, build_reduction
from pipeline.fem.solvers.eigenpairs import dominant_value, largest_pairs
from pipeline.fem.solvers.factor import factorise
from pipeline.fem.solvers.restraint import LooseStructureError, check_supports, factorise_restrained
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import ElementBlock, Structure

# A free structure is shifted by this share of its stiffest motions.
_FREE_SHIFT = 1e-9
# A mode's energy over that of the diagonal alone, below which it is rigid.
_RIGID_ENERGY = 1e-14
# No factor is sought beyond so many times the one at which the reversed load buckles.
_BUCKLING_RANGE = 1e6


class TurningLoad(Protocol):
    """A load that follows the surface, such as a pressure."""

    @property
    def cells(self) -> Ints: ...

    @property
    def components(self) -> tuple[int, ...]: ...

    def derivative(self, points: Floats, /) -> Floats:
        """Of each cell's nodal forces, by its nodes' positions."""


@dataclass(frozen=True)
class Modes:
    """`frequencies` in Hz, rising, exactly 0 for rigid motions and mechanisms.

    `shapes` is (modes, nodes, 6), of unit modal mass. `effective_masses` (modes, 3) and `mass`
    (3,), the whole structure's, are in tonnes along x, y and z.
    """

    frequencies: Floats
    shapes: Floats
    effective_masses: Floats
    mass: Floats
    residual: float


@dataclass(frozen=True)
class Buckling:
    """The smallest positive `factors` on the load, rising: none if it only stretches.

    `shapes` is (modes, nodes, 6), each with a largest entry of 1.
    """

    factors: Floats
    shapes: Floats
    residual: float


def natural_modes(structure: Structure | LinearStatic, count: int) -> Modes:
    """The lowest `count` modes, or all there are. A LinearStatic lends its factorisation."""
    static = structure if isinstance(structure, LinearStatic) else None
    structure = structure.structure if isinstance(structure, LinearStatic) else structure
    reduction = static.reduction if static else build_reduction(structure)
    whole_mass = sum_kernels(pattern_of(structure), structure.blocks, "mass")
    mass = reduction.reduce_symmetric(whole_mass)
    if not mass.diagonal().any():
        raise InputError(Problem("Nothing that can move has mass", "Give the materials a density."))
    shift = 0.0
    if static:
        stiffness = shifted = static.reduced_matrix
        factor = static.factor
    else:
        stiffness = shifted = reduction.reduce_symmetric(symmetric_stiffness(structure))
        try:
            check_supports(structure, reduction)
            factor = factorise_restrained(structure, reduction, stiffness)
        except LooseStructureError:
            moving = np.nonzero(structure.dofs.used)[1][reduction.free] < 3
            ratio = stiffness.diagonal()[moving].sum() / (mass.diagonal()[moving].sum() or np.inf)
            shift = _FREE_SHIFT * ratio or 1.0
            shifted = stiffness.plus(shift, mass)
            factor = factorise_restrained(structure, reduction, shifted)

    values, vectors, residual = largest_pairs(mass, shifted, factor, count, 1e-13)
    vectors /= np.sqrt(values)
    squares = 1 / values - shift
    if shift:
        squares[squares < _RIGID_ENERGY * (stiffness.diagonal() @ vectors**2)] = 0.0
    components = np.nonzero(structure.dofs.used)[1]
    translations = (components[:, None] == np.arange(3)).astype(float)
    inertia = whole_mass @ translations
    motions = (reduction.basis @ vectors).T
    return Modes(
        np.sqrt(squares) / (2 * np.pi),
        structure.dofs.to_nodes(motions),
        (motions @ inertia) ** 2,
        (translations * inertia).sum(axis=0),
        residual,
    )


def buckling_modes(
    static: LinearStatic,
    loads: Floats,
    count: int,
    temperature: ArrayLike = 0.0,
    pressures: Sequence[TurningLoad] = (),
    blocks: Sequence[ElementBlock] | None = None,
) -> Buckling:
    """For one case's (nodes, 6) loads, with the imposed displacements. The factor scales them all.

    `loads` must already hold the nodal loads of `temperature` and of `pressures`. Naming pressures
    here makes them follow the surface as it buckles; all other loads keep their direction. Given
    `blocks`, only their stress destabilises.
    """
    structure, reduction, stiffness = static.structure, static.reduction, static.reduced_matrix
    displacements = static.solve(loads[None]).displacements[0]
    chosen = structure.blocks if blocks is None else blocks
    pattern = pattern_of(structure)
    geometric = sum_kernels(pattern, chosen, "geometric_stiffness", displacements, temperature)
    dofs = structure.dofs
    unbalanced = static.matrix @ dofs.from_nodes(displacements) - dofs.from_nodes(loads)
    arms = loaded_arms(structure.constraints, dofs, reduction.multipliers(unbalanced[None])[0])
    geometric.upper.data += sum_kernels(pattern, arms, "stiffness").upper.data
    for pressure in pressures:
        turning = pressure.derivative(structure.points)
        scatter = pattern.scatter(pressure.cells, pressure.components)
        scatter.add(geometric.upper.data, (turning + turning.mT) / 2)
    geometric = reduction.reduce_symmetric(geometric)
    softening = geometric.with_values(-geometric.upper.data)
    none = Buckling(np.zeros(0), np.zeros((0, *displacements.shape)), 0.0)
    if not softening.upper.data.any():
        return none
    dominant = dominant_value(softening, stiffness, static.factor)
    # Stress that is only round-off would buckle the structure after a motion far beyond its size.
    size = np.linalg.norm(np.ptp(structure.points, axis=0))
    if np.abs(displacements[:, :3]).max() > 1e6 * size * abs(dominant):
        return none
    shift, shifted, factor = 0.0, stiffness, static.factor
    if dominant < 0:
        # The reversed load buckles first, and would hide the wanted modes: move close to them.
        shift = 0.5 / abs(dominant)
        while _is_definite(stiffness.plus(8 * shift, geometric)):
            shift *= 8
            if shift * abs(dominant) > _BUCKLING_RANGE:
                return none
        shifted = stiffness.plus(0.9 * shift, geometric)
        shift, factor = 0.9 * shift, factorise(shifted)
    values, vectors, residual = largest_pairs(
        softening, shifted, factor, count, 1 / _BUCKLING_RANGE
    )
    return Buckling(shift + 1 / values, _unit_shapes(structure, reduction, vectors), residual)


def _is_definite(matrix: SymmetricMatrix) -> bool:
    try:
        return factorise(matrix).negative_pivots == 0
    except SingularMatrixError:
        return False


def _unit_shapes(structure: Structure, reduction: Reduction, vectors: Floats) -> Floats:
    motions = (reduction.basis @ vectors).T
    peaks = np.take_along_axis(motions, np.abs(motions).argmax(axis=1)[:, None], axis=1)
    return structure.dofs.to_nodes(motions / peaks)
