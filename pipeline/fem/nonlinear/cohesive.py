"""A bond line as one layer of hyperelastic cohesive elements, as thick as the bond.

With F at the layer's middle and J = det F, the neo-Hookean energy for a unit of volume is

    W = G/2·(tr FᵀF − 3) − G·(J − 1) + (λ + G)/2·(J − 1)².

Damage weakens all of it but K/2·(1 − J)² in compression. It starts where that rest reaches its
value in simple shear at the strength, and the stress then falls linearly with the separation.
The work that parts a unit of area is the fracture energy, whatever the elements' size.

With values of its own for peel, the share of W that is σ²/2M, for the pull σ across the layer and
its confined modulus M, is the mix of the modes. Damage starts by the quadratic rule of stresses,
and the fracture energy follows Benzeggagh and Kenane's rule.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.integration import cofactors, jacobians
from pipeline.fem.elements.reference import reference, rule
from pipeline.fem.nonlinear.part import Response

_LEAST_INTEGRITY, _LEAST_FINAL = 1e-11, 1.005
# Damage lags by this share of the load factor. That carries a solution through a snap-back.
# Ten times as much would overrate a brittle crack's load by 5 %.
_LAG = 1e-4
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
    peel_strength: float | None = None
    peel_energy: float | None = None
    exponent: float = 2.0

    @property
    def confined(self) -> float:
        return self.bulk + 4 * self.shear / 3

    @property
    def onsets(self) -> tuple[float, float]:
        """The energy in a unit of volume at which damage starts: in shear, and in peel."""
        shear = self.strength**2 / (2 * self.shear)
        return shear, self.peel_strength**2 / (2 * self.confined) if self.peel_strength else shear

    @property
    def is_mixed(self) -> bool:
        return math.isfinite(self.strength) and bool(self.peel_strength or self.peel_energy)

    def mixed_final(self, peel: Floats) -> tuple[Floats, Floats]:
        """`final_stretch` where a share `peel` of the energy is in peel, and its slope by that."""
        in_shear, in_peel = (1 / (onset * self.thickness) for onset in self.onsets)
        excess = self.fracture_energy - (self.peel_energy or self.fracture_energy)
        energy = self.fracture_energy - excess * (1 - (1 - peel) ** self.exponent)
        rise = -excess * self.exponent * (1 - peel) ** (self.exponent - 1)
        weight = in_shear + peel * (in_peel - in_shear)
        final = energy * weight
        slope = (rise * weight + energy * (in_peel - in_shear)) * (final > _LEAST_FINAL)
        return final.clip(_LEAST_FINAL), slope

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

    Under mixed modes, `reach` is that which would do the same damage in shear.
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

        step = factor - state.factor
        follows = step / (step + _LAG * factor) if step > 0 else 0.0
        peel, by_peel = self._peel(deformation, cofactor, swelling)
        stretch, reach, rates = _damage(law, energy.clip(min=0), peel, state.reach, follows)
        integrity = law.integrity(reach)
        # The integrity's derivative by F, besides the part along the sound stress.
        aside = rates[1][..., None] * by_peel
        stress = integrity[..., None] * sound + pressing[..., None] * cofactor
        weighted = (law.thickness * areas[..., None, None] * operator).reshape(
            len(areas), -1, operator.shape[-1]
        )

        def nodal_matrices(moduli: Floats) -> Floats:
            return weighted.mT @ (moduli @ operator).reshape(weighted.shape)

        def coupling(sign: int) -> Floats:
            product = sound[..., :, None] * aside[..., None, :] / 2
            return product + sign * product.mT

        def tangent() -> list[Floats]:
            moduli = (deformation @ _CURVATURE).reshape(*areas.shape, 9, 9)
            moduli *= (integrity * pressure + pressing)[..., None, None]
            moduli += (integrity * law.shear)[..., None, None] * np.eye(9)
            moduli += _outer(integrity * stiff + squeezed, cofactor)
            moduli += _outer(rates[0], sound)
            return [nodal_matrices(moduli + coupling(1) if aside.any() else moduli)]

        forces = (stress.reshape(len(areas), 1, -1) @ weighted).reshape(len(areas), -1, size)
        new = CohesiveState(reach, stretch, stress[..., size - 1 :: 3], factor)
        skew = (lambda: nodal_matrices(coupling(-1))) if aside.any() else None
        return Response(self.cells, forces, tangent, new, skew)

    def _peel(
        self, deformation: Floats, cofactor: Floats, swelling: Floats
    ) -> tuple[Floats, Floats]:
        """The energy σ²/2M of the pull across the layer, and its derivative by F."""
        law, across = self.law, self.components[-1]
        if not law.is_mixed:
            return np.zeros_like(swelling), np.zeros_like(cofactor)
        normal = cofactor[..., across::3]
        area = np.linalg.norm(normal, axis=2)
        normal, by_area = normal / area[..., None], np.zeros_like(cofactor)
        one, other = (across + 1) % 3, (across + 2) % 3
        by_area[..., one::3] = np.cross(deformation[..., other::3], normal)
        by_area[..., other::3] = np.cross(normal, deformation[..., one::3])
        pull = (law.confined * swelling - 2 * law.shear * (area - 1)).clip(min=0)
        slope = pull[..., None] * (cofactor - 2 * law.shear / law.confined * by_area)
        return pull**2 / (2 * law.confined), slope


def _damage(
    law: CohesiveLaw, energy: Floats, peel: Floats, reached: Floats, follows: float
) -> tuple[Floats, Floats, Floats]:
    """The stretch, the new reach, and the integrity's derivatives by `energy` and by `peel`."""
    in_shear, in_peel = (1 / onset for onset in law.onsets)
    pure, total = peel >= energy, energy.clip(min=1e-100)
    share = np.minimum(peel / total, 1.0)
    stretch = np.sqrt(energy * (in_shear + share * (in_peel - in_shear)))
    if math.isinf(last := law.final_stretch):
        return stretch, reached, np.zeros((2, *energy.shape))

    final, by_share = law.mixed_final(share)
    left = law.integrity(reached)
    start = final / (1 + left * (final - 1))
    reach = start + follows * (stretch - start).clip(min=0)
    integrity = ((final / reach - 1) / (final - 1)).clip(min=0)
    by_reach = -final / (final - 1) / reach**2
    by_final = (1 - 1 / reach) / (final - 1) ** 2
    by_final += by_reach * (1 - follows) * (1 - left) * (start / final) ** 2
    by_square = by_reach * follows / (2 * stretch.clip(1))
    by_mix = ~pure * (by_square * (in_peel - in_shear) + by_final * by_share / total)
    by_energy = by_square * stretch**2 / total - share * by_mix
    growing = reach > start
    rates = np.array([by_energy, by_mix]) * (growing & (reach < final))
    return stretch, np.where(growing, last / (1 + integrity * (last - 1)), reached), rates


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
