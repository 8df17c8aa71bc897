"""A bond line as one layer of hyperelastic cohesive elements, as thick as the bond.

With F at the layer's middle and J = det F, the neo-Hookean energy for a unit of volume is

    W = G/2·(tr FᵀF − 3) − G·(J − 1) + (λ + G)/2·(J − 1)².

Damage weakens all of it but K/2·(1 − J)² in compression. It starts where that rest reaches its
value in simple shear at the strength, and the stress then falls linearly with the separation.
The work that parts a unit of area is the fracture energy, whatever the elements' size.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.integration import cofactors, jacobians
from pipeline.fem.elements.reference import reference, rule
from pipeline.fem.nonlinear.part import Response

_LEAST_INTEGRITY = 1e-7
# Damage lags by this share of the load factor. That carries a solution through a snap-back.
_LAG = 1e-3
_LEVI_CIVITA = np.cross(np.eye(3)[:, None], np.eye(3))
# From F to the second derivative of J.
_CURVATURE = np.einsum("ikm,jln->mnijkl", _LEVI_CIVITA, _LEVI_CIVITA).reshape(9, 81)


@dataclass(frozen=True)
class CohesiveLaw:
    """`strength` is in simple shear; if infinite, the layer never fails."""

    shear: float
    bulk: float
    thickness: float
    strength: float = math.inf
    fracture_energy: float = math.inf

    @property
    def final_stretch(self) -> float:
        """The separation at which nothing is left, over that at which damage starts."""
        if math.isinf(self.fracture_energy):
            return math.inf
        return 2 * self.fracture_energy * self.shear / (self.strength**2 * self.thickness)

    def integrity(self, reach: Floats) -> Floats:
        """1 − damage, for the greatest separation so far over that at which damage starts."""
        if math.isinf(self.final_stretch):
            return np.ones_like(reach)
        return ((self.final_stretch / reach - 1) / (self.final_stretch - 1)).clip(_LEAST_INTEGRITY)


@dataclass(frozen=True, eq=False)
class CohesiveState:
    """(cells, points) separations over that at which damage starts: the greatest, and the present.

    `tractions` (cells, points, 3) act on the upper face, for a unit of its first area.
    """

    reach: Floats
    stretch: Floats
    tractions: Floats
    factor: float = 0.0


@dataclass(frozen=True, eq=False)
class CohesiveLayer:
    """`cells` lists a lower face and then the one above it, along z (y, for `line` faces).

    A plane layer is in plane strain and `width` wide. The load factor must only rise.
    """

    points: Floats
    cells: Ints
    face_type: str
    law: CohesiveLaw
    width: float = 1.0

    external = False

    @property
    def components(self) -> tuple[int, ...]:
        return tuple(range(reference(self.face_type).dimension + 1))

    @cached_property
    def _geometry(self) -> tuple[Floats, Floats]:
        """(cells, points) areas, and (cells, points, 9, size) from displacements to F − I."""
        quadrature, size = rule(self.face_type, reference(self.face_type).degree), self.components
        plan = self.points[self.cells[:, : self.cells.shape[1] // 2], : size[-1]]
        jacobian = jacobians(quadrature.slopes, plan)
        along = np.linalg.solve(jacobian, quadrature.slopes[None]) / 2
        across = 0 * along[:, :, :1] + quadrature.shapes[:, None] / self.law.thickness
        gradients = np.block([[along, along], [-across, across]])
        padded = np.eye(3)[:, : len(size)]
        operator = np.einsum("ik,jl,epla->epijak", padded, padded, gradients, optimize=True)
        areas = np.abs(np.linalg.det(jacobian)) * quadrature.weights * self.width
        return areas, np.ascontiguousarray(operator.reshape(*areas.shape, 9, -1))

    @property
    def areas(self) -> Floats:
        return self._geometry[0]

    def initial_state(self) -> CohesiveState:
        shape = self.areas.shape
        return CohesiveState(np.ones(shape), np.zeros(shape), np.zeros((*shape, 3)))

    def respond(self, displacements: Floats, factor: float, state: CohesiveState) -> Response:
        law, (areas, operator), size = self.law, self._geometry, len(self.components)
        nodal = displacements[self.cells, :size].reshape(len(areas), 1, -1, 1)
        gradient = (operator @ nodal)[..., 0]
        deformation = gradient + np.eye(3).ravel()
        cofactor, volume = cofactors(deformation.reshape(*areas.shape, 3, 3))
        cofactor, swelling = cofactor.reshape(deformation.shape), volume - 1

        # What damage weakens, with its derivatives by J; the rest is `pressing`.
        squeezed = law.bulk * (swelling < 0)
        stiff, pressing = law.bulk + law.shear / 3 - squeezed, squeezed * swelling
        stretching = gradient[..., ::4].sum(axis=2) + np.square(gradient).sum(axis=2) / 2
        energy = law.shear * (stretching - swelling) + stiff / 2 * swelling**2
        pressure = stiff * swelling - law.shear
        sound = law.shear * deformation + pressure[..., None] * cofactor

        onset = law.strength**2 / (2 * law.shear)
        stretch = np.sqrt(energy.clip(min=0) / onset)
        step = factor - state.factor
        follows = step / (step + _LAG * factor) if step > 0 else 0.0
        reach = state.reach + follows * (stretch - state.reach).clip(min=0)
        integrity = law.integrity(reach)
        stress = integrity[..., None] * sound + pressing[..., None] * cofactor
        weighted = (law.thickness * areas[..., None, None] * operator).reshape(
            len(areas), -1, operator.shape[-1]
        )

        def tangent() -> list[Floats]:
            moduli = (deformation @ _CURVATURE).reshape(*areas.shape, 9, 9)
            moduli *= (integrity * pressure + pressing)[..., None, None]
            moduli += (integrity * law.shear)[..., None, None] * np.eye(9)
            moduli += _outer(integrity * stiff + squeezed, cofactor)
            if math.isfinite(final := law.final_stretch):
                growing = (reach > state.reach) & (reach < final)
                slope = final / (final - 1) * follows / (2 * onset * reach**2 * stretch.clip(1))
                moduli -= _outer(growing * slope, sound)
            return [weighted.mT @ (moduli @ operator).reshape(weighted.shape)]

        forces = (stress.reshape(len(areas), 1, -1) @ weighted).reshape(len(areas), -1, size)
        new = CohesiveState(reach, stretch, stress[..., size - 1 :: 3], factor)
        return Response(self.cells, forces, tangent, new)


def _outer(scale: Floats, vectors: Floats) -> Floats:
    return (scale[..., None] * vectors)[..., :, None] * vectors[..., None, :]


def bulging_bulk(shear: float, bulk: float, thickness: float, half_width: float) -> float:
    """The bulk modulus that makes one layer as soft across as a pad whose edges can bulge.

    From the pressure in a compressible strip between rigid plates. For other plans, `half_width`
    is the area over the perimeter.
    """
    confined, lame = bulk + 4 * shear / 3, bulk - 2 * shear / 3
    span = math.sqrt(12 * shear / confined) * half_width / thickness
    return bulk - lame**2 / confined * math.tanh(span) / span
