"""A quick eight-node brick for large displacement, with the kinematics of one point.

The strain at a quadrature point is the logarithmic strain of the element's mean deformation F,
plus a fixed linear function of its four hourglass vectors q, pulled back as F⁻¹·q. That function
has the incompatible modes condensed into it once, so nothing iterates within an element. An
elastic brick is the enhanced `Continuum` at small strain. In a plastic one the function keeps the
volume, which is exact in plastic bending; in elastic bending, n layers are up to 15/n² % stiff.

After each step the element's mean plastic strain is moved into a plastic deformation Fp, and the
next step takes the logarithm of F·Fp⁻¹. Summed logarithms would lose strength in large shear.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.continuum import Continuum, displacement_gradient
from pipeline.fem.elements.integration import Integration, cofactors
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.constitutive import History
from pipeline.fem.nonlinear.kinematics import LogarithmicStrain, strain_operator
from pipeline.fem.nonlinear.part import Response
from pipeline.fem.nonlinear.solid import SolidState
from pipeline.fem.voigt import DEVIATORIC, ENGINEERING, IDENTITY, VOLUMETRIC, stress_tensor

# Bulk over shear modulus, for modes that keep the volume.
_INCOMPRESSIBLE = 1e3
# A matrix that runs component by component, flattened, into one that runs node by node.
_BY_NODE = np.arange(24 * 24).reshape(3, 8, 3, 8).transpose(1, 0, 3, 2).ravel()


@dataclass(frozen=True)
class BrickState(SolidState):
    """`unflow` is the Fp⁻¹ (elements, 3, 3) that the history's plastic strain is measured from.

    `shares` (elements, 1, points) are the points' shares of each element's volume.
    """

    unflow: Floats
    shares: Floats

    @cached_property
    def restart(self) -> tuple[Floats, Floats]:
        """The next step's Fp⁻¹, and the material's state less its mean plastic strain."""
        material = self.histories[0].material
        if not material.any():
            return self.unflow, material
        mean = self.shares @ material[..., :6]
        values, axes = np.linalg.eigh(stress_tensor(mean[:, 0] / ENGINEERING))
        unflow = self.unflow @ (axes * np.exp(-values)[:, None]) @ axes.mT
        return unflow, np.concatenate([material[..., :6] - mean, material[..., 6:]], axis=2)


class QuickBricks:
    """For a `hexahedron` block of a linear or plastic material.

    The state's stresses are those conjugate to the strain: they turn with the material.
    `prestrain` (elements, 6) is free of stress at load factor 1.
    """

    external = False

    def __init__(self, block: Continuum, prestrain: Floats | None = None) -> None:
        self._prestrain = 0.0 if prestrain is None else prestrain[:, None]
        self.block, self.cells, self.components = block, block.cells, block.components
        self._points = batch = block.integration()
        volumes = batch.volumes.sum(axis=1, keepdims=True)
        mean = np.einsum("ep,epia->eia", batch.volumes / volumes, batch.gradients)
        self._centre = Integration(mean[:, None], volumes, None, None)

        x, y, z = (2 * block.reference.nodes - 1).T
        waves = np.stack([x * y, y * z, z * x, x * y * z], axis=1)
        corners = block.points[block.cells] - block.points[block.cells[:, :1]]
        waves = waves - corners @ (mean @ waves)
        basis = np.concatenate([np.ones_like(corners[..., :1]), corners, waves], axis=2)
        self._hourglass = np.linalg.inv(basis)[:, 4:]

        bending = self._condensed(strain_operator(batch.gradients @ waves[:, None]))
        uniform = np.broadcast_to(np.eye(6), (*batch.volumes.shape, 6, 6))
        # From the 6 mean strains and the 12 hourglass amplitudes to the strain at each point.
        self._spread = np.concatenate([uniform, bending], axis=3)
        self._weighted = (batch.volumes[..., None, None] * self._spread).reshape(-1, 48, 18).mT
        self._elastic = self._weighted @ (block.law.elasticity @ self._spread).reshape(-1, 48, 18)

    def _condensed(self, operator: Floats) -> Floats:
        batch, plastic = self._points, isinstance(self.block.law, Plastic)
        assert batch.modes is not None
        both = np.concatenate([operator, strain_operator(batch.modes)], axis=3)
        energy = batch.product(both, (DEVIATORIC if plastic else self.block.law.elasticity) @ both)
        if plastic:
            swelling = IDENTITY @ both
            linear = (swelling - batch.fluctuation(swelling))[:, :, None]
            energy += _INCOMPRESSIBLE * batch.product(linear, linear)
        amplitudes = np.linalg.solve(energy[:, 12:, 12:], energy[:, 12:, :12])
        condensed = operator - both[..., 12:] @ amplitudes[:, None]
        return condensed - plastic * VOLUMETRIC / 3 @ condensed

    def initial_state(self) -> BrickState:
        shape, shares = self._points.volumes.shape, self._points.volumes / self._centre.volumes
        history = History(np.zeros((*shape, self.block.law.state_size)))
        unflow = np.broadcast_to(np.eye(3), (len(self.cells), 3, 3))
        return BrickState((history,), (np.zeros((*shape, 6)),), unflow, shares[:, None])

    def plastic_strains(self, state: SolidState) -> Floats:
        """(elements, points), equivalent."""
        return state.histories[0].material[..., 6:7].sum(axis=2)

    def respond(self, displacements: Floats, factor: float, state: BrickState) -> Response:
        centre, nodal, count = self._centre, displacements[self.cells, :3], len(self.cells)
        gradient = displacement_gradient(centre.gradients, nodal)
        unflow, old = state.restart
        relaxed = Integration(unflow.mT[:, None] @ centre.gradients, centre.volumes, None, None)
        elastic = gradient[:, 0] @ unflow + (unflow - np.eye(3))
        motion = LogarithmicStrain(relaxed, elastic[:, None])
        cofactor, determinant = cofactors(gradient[:, 0] + np.eye(3))
        inverse = cofactor.mT / determinant[:, None, None]
        amplitudes = inverse @ (self._hourglass @ nodal).mT
        measures = np.hstack([motion.strain[:, 0], amplitudes.reshape(count, 12)])
        strain = (self._spread.reshape(count, 48, 18) @ measures[..., None]).reshape(count, 8, 6)
        stress, moduli, new = self.block.law.respond(strain - factor * self._prestrain, old)

        conjugate = (self._weighted @ stress.reshape(count, 48, 1))[..., 0]
        mean_stress = (conjugate[:, :6] / centre.volumes)[:, None]
        waves = self._hourglass - amplitudes.mT @ centre.gradients[:, 0]
        on_waves = inverse.mT @ conjugate[:, 6:].reshape(count, 3, 4) @ waves
        forces = centre.product(relaxed.gradients, motion.nominal_stress(mean_stress).mT)

        def tangent() -> list[Floats]:
            stiffness, flowing = (
                self._elastic.copy(),
                (new[..., 6:] > old[..., 6:]).any(axis=(1, 2)),
            )
            spread = (moduli[flowing] @ self._spread[flowing]).reshape(-1, 48, 18)
            stiffness[flowing] = self._weighted[flowing] @ spread
            of_mean, from_stress = motion.linearise(mean_stress)
            of_waves = (inverse[:, :, None, :, None] * waves[:, None, :, None]).reshape(-1, 12, 24)
            operator = np.concatenate([of_mean[:, 0], of_waves], axis=1)
            # The forces on the waves turn with the element: a term -(AᵀB + BᵀA) of rank nine.
            spatial = inverse.mT @ centre.gradients[:, 0]
            one, other = np.zeros((2, count, 3, 3, 3, 8))
            for axis in range(3):
                one[:, axis, :, axis], other[:, :, axis, axis] = spatial, on_waves
            one, other = one.reshape(count, 9, 24), other.reshape(count, 9, 24)
            left = np.concatenate([operator, one, other], axis=1)
            from_stress += left.mT @ np.concatenate([stiffness @ operator, -other, -one], axis=1)
            return [from_stress.reshape(count, -1).take(_BY_NODE, axis=1).reshape(count, 24, 24)]

        state = BrickState((History(new),), (stress,), unflow, state.shares)
        return Response(self.cells, forces + on_waves.mT, tangent, state)
