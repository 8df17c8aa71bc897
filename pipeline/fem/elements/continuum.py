"""Isoparametric solids, and plane-stress and plane-strain sheets, under small linear strain.

Against volumetric locking, above ν = 0.406 most of the bulk modulus acts only on the projection of
the volume strain: constant in triangles and tetrahedra, linear in the rest. Against
shear locking, `quad` and `hexahedron` have the incompatible modes of Wilson and Taylor.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem import voigt
from pipeline.fem.elements import strains
from pipeline.fem.elements.integration import (
    Integration,
    determinants,
    jacobians,
    on_each_component,
)
from pipeline.fem.elements.reference import Reference, Rule, reference, rule
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.law import Material
from pipeline.fem.materials.plane_stress import PlaneStress
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.structure import chunk_slices, position_text

Behaviour = Literal["solid", "plane_stress", "plane_strain"]
# Over the shear modulus. Up to the first, the element is the plain one. Beyond it, what acts point
# by point falls to the second: enough to bend with, and too little to lock or to roughen stress.
_PLAIN_BULK, _LEAST_LOCAL_BULK = 5.0, 2.0
# Integrates a product of two functions exactly on a straight-sided cell.
_MASS_DEGREE = 5
# Elements whose Jacobians stay in the cache.
_GEOMETRY_BATCH = 256


@dataclass(frozen=True, eq=False)
class Continuum:
    """`points` is (nodes, 3); `cell_type` and the node order are meshio's.

    Plane cells lie parallel to xy, all anticlockwise or all clockwise, and have a `thickness`.
    `enhanced=False` drops the incompatible modes. `degree` overrides the quadrature's.
    A `temperature` is the rise above the stress-free state: one number, or one for every node.
    """

    points: Floats
    cells: Ints
    cell_type: str
    material: Material
    behaviour: Behaviour = "solid"
    thickness: float = 1.0
    enhanced: bool = True
    degree: int | None = None

    chunked = True

    def __post_init__(self) -> None:
        if self.reference.dimension != self.dimension:
            message = f"Cells of type {self.cell_type} cannot be {self.behaviour} elements"
            raise InputError(
                Problem(message, "Solids need volume cells, and sheets surface cells.")
            )

    @property
    def reference(self) -> Reference:
        return reference(self.cell_type)

    @property
    def dimension(self) -> int:
        return 3 if self.behaviour == "solid" else 2

    @property
    def components(self) -> tuple[int, ...]:
        return tuple(range(self.dimension))

    @cached_property
    def law(self) -> Material:
        """The material as the elements see it."""
        return PlaneStress(self.material) if self.behaviour == "plane_stress" else self.material

    @cached_property
    def rule(self) -> Rule:
        degree = self.degree or self.reference.degree
        if self.cell_type == "tetra10" and self.degree is None:
            # Four points pass the patch test only if the edges are straight.
            nodes = self._coordinates(self.cells)
            straight = self.reference.linear.shapes(self.reference.nodes) @ nodes[:, :4]
            bow = np.abs(nodes - straight).max(axis=(1, 2)) / np.ptp(nodes, axis=1).max(axis=1)
            degree = _MASS_DEGREE if (bow > 1e-5).any() else degree
        return rule(self.cell_type, degree)

    @property
    def local_bulk(self) -> float | None:
        """The bulk modulus that acts point by point; None where nothing is ever projected."""
        if not isinstance(self.law, Isotropic) or self.cell_type in ("triangle", "tetra"):
            return None
        bulk, shear = self.law.bulk, self.law.shear
        return min(bulk, max((_PLAIN_BULK * shear) ** 2 / bulk, _LEAST_LOCAL_BULK * shear))

    @property
    def _excess_bulk(self) -> float:
        if self.local_bulk is None or not isinstance(self.law, Isotropic):
            return 0.0
        return self.law.bulk - self.local_bulk

    @property
    def may_lock(self) -> bool:
        """Constant-strain cells cannot follow plastic flow or a nearly incompressible material."""
        if self.cell_type not in ("triangle", "tetra", "wedge", "pyramid") or not isinstance(
            self.law, Isotropic
        ):
            return False
        return isinstance(self.law, Plastic) or self.law.poisson > 0.45

    @property
    def _has_modes(self) -> bool:
        return self.enhanced and self.cell_type in ("quad", "hexahedron")

    @property
    def _batches(self) -> list[Ints]:
        return np.array_split(self.cells, 1 + len(self.cells) // _GEOMETRY_BATCH)

    def _coordinates(self, cells: Ints) -> Floats:
        return self.points[cells][..., : self.dimension].astype(float, copy=False)

    @cached_property
    def orientation(self) -> float:
        """-1 for clockwise plane cells, or else 1. Refuses inverted and tilted elements."""
        slopes = np.concatenate([self.rule.slopes, self.reference.slopes(self.reference.nodes)])
        batches = map(self._coordinates, self._batches)
        sizes = np.hstack([determinants(jacobians(slopes, batch)).T for batch in batches])
        sign = -1.0 if self.dimension == 2 and np.median(sizes) < 0 else 1.0
        sizes *= sign
        largest = np.maximum(sizes.max(axis=0), -sizes.min(axis=0))
        # At a node the Jacobian may be zero, as in a collapsed or quarter-point element.
        faulty = sizes[: len(self.rule.weights)].min(axis=0) <= 1e-9 * largest
        faulty |= sizes.min(axis=0) < -1e-6 * largest
        fault, remedy = "is inverted or collapsed", "Repair or refine the mesh there."
        if self.dimension == 2:
            extent = np.ptp(self.points[self.cells], axis=1)
            tilted = extent[:, 2] > 1e-5 * extent.max(axis=1)
            if tilted.any():
                faulty, fault, remedy = tilted, "is not parallel to xy", "Draw the model in xy."
        if faulty.any():
            place = position_text(self.points[self.cells[np.argmax(faulty)]].mean(axis=0))
            others = f" ({faulty.sum()} such in all)" if faulty.sum() > 1 else ""
            message = f"The {self.cell_type} element at {place} {fault}{others}"
            raise InputError(Problem(message, remedy))
        return sign

    def integration(self, span: slice = slice(None), degree: int | None = None) -> Integration:
        """The geometry of some of the elements, once all have been found sound."""
        _ = self.orientation
        return Integration.of(
            self.reference,
            rule(self.cell_type, degree) if degree else self.rule,
            self._coordinates(self.cells[span]),
            self.thickness if self.dimension == 2 else 1.0,
            self._has_modes,
        )

    def integrations(self, degree: int | None = None) -> Iterator[tuple[slice, Integration]]:
        return ((span, self.integration(span, degree)) for span in chunk_slices(self))

    def volumes(self) -> Floats:
        """(elements,)."""
        return np.concatenate([batch.volumes.sum(axis=1) for _, batch in self.integrations()])

    def _full_stiffness(self, batch: Integration) -> Floats:
        """K[ai, bk] = C[ijkl]·∫ ∂jNa·∂lNb dV, over the nodes and then the modes."""
        gradients, size = _with_modes(batch), self.dimension
        count, points, _, functions = gradients.shape
        flat = gradients.reshape(count, points, 1, -1)
        pairs = batch.product(flat, flat).reshape(count, size, functions, size, functions)
        position = voigt.POSITION[:size, :size]
        moduli = self.law.elasticity[position[:, None, :, None], position[None, :, None, :]]
        blocks = moduli.reshape(size**2, -1) @ pairs.swapaxes(2, 3).reshape(count, size**2, -1)
        blocks = blocks.reshape(count, size, size, functions, functions)
        # Column by column, since NumPy is slow to copy along so short a last axis.
        matrices = np.empty((count, size * functions, size * functions))
        columns = matrices.reshape(count, functions, size, functions, size)
        for k in range(size):
            columns[..., k] = blocks[:, :, k].swapaxes(1, 2)
        if self._excess_bulk:
            swelling = batch.fluctuation(gradients.mT.reshape(count, points, -1))[:, :, None]
            matrices = matrices - self._excess_bulk * batch.product(swelling, swelling)
        return matrices

    def stiffness(self, span: slice = slice(None)) -> Floats:
        batch, size = self.integration(span), self.cells.shape[1] * self.dimension
        full = self._full_stiffness(batch)
        if batch.modes is None:
            return full
        coupling = full[:, size:, :size]
        return full[:, :size, :size] - coupling.mT @ np.linalg.solve(
            full[:, size:, size:], coupling
        )

    def mass(self, span: slice = slice(None)) -> Floats:
        """Consistent, (elements, size, size)."""
        shapes = rule(self.cell_type, _MASS_DEGREE).shapes
        masses = self.material.density * self.integration(span, _MASS_DEGREE).volumes
        return on_each_component((shapes.T * masses[:, None]) @ shapes, self.dimension)

    def geometric_stiffness(
        self, displacements: Floats, temperature: ArrayLike = 0.0, span: slice = slice(None)
    ) -> Floats:
        """∫ ∇Nᵀ·σ·∇N dV, for the stress that (nodes, 6) displacements cause."""
        batch, size = self.integration(span), self.dimension
        stress = voigt.stress_tensor(self._stresses(span, batch, displacements, temperature))
        scalar = batch.product(batch.gradients, stress[..., :size, :size] @ batch.gradients)
        return on_each_component(scalar, size)

    def body_forces(self, force_per_volume: Floats) -> Floats:
        """(elements, nodes, 3) for a (3,) force per volume."""
        shapes = rule(self.cell_type, _MASS_DEGREE).shapes
        shares = [batch.volumes @ shapes for _, batch in self.integrations(_MASS_DEGREE)]
        return np.concatenate(shares)[..., None] * force_per_volume

    def weight_forces(self, acceleration: Floats) -> Floats:
        return self.body_forces(self.material.density * acceleration)

    def thermal_strains(self, temperature: ArrayLike, span: slice) -> Floats:
        """(elements, points, 6)."""
        nodal = np.broadcast_to(np.asarray(temperature, dtype=float), len(self.points))
        return (nodal[self.cells[span]] @ self.rule.shapes.T)[..., None] * self.law.thermal_strain

    def thermal_forces(self, temperature: ArrayLike) -> Floats:
        """The (elements, nodes, dimension) nodal loads that stand for a temperature."""
        rest = np.zeros((len(self.points), 6))
        return -np.concatenate(
            [
                self._forces(batch, batch.gradients, self._stresses(span, batch, rest, temperature))
                for span, batch in self.integrations()
            ]
        )

    def stresses(self, displacements: Floats, temperature: ArrayLike = 0.0) -> Floats:
        """(elements, points, 6) at the quadrature points, for (nodes, 6) displacements."""
        if self._has_modes or self._excess_bulk:
            return np.concatenate(
                [
                    self._stresses(*chunk, displacements, temperature)
                    for chunk in self.integrations()
                ]
            )
        _ = self.orientation
        slopes, moved = self.rule.slopes, displacements[:, : self.dimension]
        strain = np.concatenate(
            [strains.from_slopes(slopes, self._coordinates(c), moved[c]) for c in self._batches]
        )
        if np.any(temperature):
            strain -= self.thermal_strains(temperature, slice(None))
        return (strain.reshape(-1, 6) @ self.law.elasticity).reshape(strain.shape)

    def _stresses(
        self, span: slice, batch: Integration, displacements: Floats, temperature: ArrayLike
    ) -> Floats:
        moved = displacements[self.cells[span], : self.dimension]
        strain = strains.from_gradients(batch.gradients, moved)
        stress = self._hooke(batch, strain - self.thermal_strains(temperature, span))
        if batch.modes is not None:
            size = self.dimension
            inner = self._full_stiffness(replace(batch, gradients=batch.modes, modes=None))
            unbalanced = self._forces(batch, batch.modes, stress).reshape(-1, size**2, 1)
            amplitudes = -np.linalg.solve(inner, unbalanced).reshape(-1, size, size)
            stress += self._hooke(
                batch, strains.from_gradients(batch.modes, amplitudes.astype(float))
            )
        return stress

    def _hooke(self, batch: Integration, strain: Floats) -> Floats:
        stress = strain @ self.law.elasticity
        if self._excess_bulk:
            swelling = batch.fluctuation(strain @ voigt.IDENTITY[:, None])
            stress -= self._excess_bulk * swelling * voigt.IDENTITY
        return stress

    def _forces(self, batch: Integration, gradients: Floats, stress: Floats) -> Floats:
        size = self.dimension
        return batch.product(gradients, voigt.stress_tensor(stress)[..., :size, :size])


def _with_modes(batch: Integration) -> Floats:
    if batch.modes is None:
        return batch.gradients
    return np.concatenate([batch.gradients, batch.modes], axis=3)


def displacement_gradient(gradients: Floats, values: Floats) -> Floats:
    """(elements, points, 3, 3) ∂ui/∂Xj, for (elements, functions, dimension) values."""
    count, points, size, functions = gradients.shape
    result = np.zeros((count, points, 3, 3))
    flat = gradients.reshape(count, -1, functions) @ values
    result[..., :size, :size] = flat.reshape(count, points, size, size).mT
    return result
