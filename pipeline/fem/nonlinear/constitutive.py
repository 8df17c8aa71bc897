"""From a batch of elements' strains to their stresses, free of volumetric and shear locking.

Only the projection of the volume strain meets the whole bulk modulus. The fluctuation about it
meets the block's `local_bulk`, as in the linear element. In a plastic material its pressure is
capped too, so that it cannot carry load past the limit.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.integration import Integration
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.kinematics import strain_operator
from pipeline.fem.nonlinear.part import InadmissibleError
from pipeline.fem.voigt import IDENTITY

# Over the yield stress. Plastic bending in plane strain needs 0.58, so real gradients pass.
_PRESSURE_CAP = 0.6
_ITERATIONS, _HALVINGS, _TOLERANCE = 50, 12, 1e-10


@dataclass(frozen=True)
class History:
    """For each point: the material's state, and the fluctuation that slipped past the cap.

    For each element: what its enhanced modes hold beyond their elastic share.
    """

    material: Floats
    slip: Floats | float = 0.0
    modes: Floats | float = 0.0


@dataclass(frozen=True)
class Stressed:
    """`relief` (elements, points, 1) is the bulk modulus that the fluctuation does not meet."""

    stress: Floats
    tangent: Floats
    history: History
    swelling: Floats
    relief: Floats | None = None


@dataclass(frozen=True, eq=False)
class Constitutive:
    block: Continuum
    batch: Integration

    def fresh_history(self) -> History:
        return History(np.zeros((*self.batch.volumes.shape, self.block.law.state_size)))

    def respond(self, strain: Floats, old: History) -> Stressed:
        """For (elements, points, 6) strain less thermal strain."""
        if self.batch.modes is None:
            return self._at_points(strain, old)
        return self._balance_modes(strain, old)

    def stiffness(self, stressed: Stressed, operator: Floats) -> Floats:
        """∫ Bᵀ·D·B dV, with the enhanced modes condensed."""
        if self.batch.modes is None:
            return self._energy(stressed, operator)
        size = operator.shape[-1]
        full = self._energy(stressed, np.concatenate([operator, self._modes], axis=3))
        coupling = full[:, size:, :size]
        return full[:, :size, :size] - coupling.mT @ np.linalg.solve(
            full[:, size:, size:], coupling
        )

    def _energy(self, stressed: Stressed, operator: Floats) -> Floats:
        matrices = self.batch.product(operator, stressed.tangent @ operator)
        if stressed.relief is not None:
            fluctuation = self.batch.fluctuation(IDENTITY @ operator)[:, :, None]
            matrices -= self.batch.product(fluctuation, stressed.relief[..., None] * fluctuation)
        return matrices

    def _at_points(self, strain: Floats, old: History) -> Stressed:
        law, local = self.block.law, self.block.local_bulk
        stress, tangent, state = law.respond(strain, old.material)
        swelling = strain @ IDENTITY
        plain = Stressed(stress, tangent, History(state), swelling)
        if local is None or not isinstance(law, Isotropic):
            return plain
        if local == law.bulk and not isinstance(law, Plastic):
            return plain
        cap = np.inf
        if isinstance(law, Plastic):
            # Cells with a linear pressure need no fluctuation to bend.
            cap = _PRESSURE_CAP * law.yield_stress if self.batch.positions is None else 0.0
        fluctuation = self.batch.fluctuation(swelling[..., None])
        trial = local * (fluctuation - old.slip)
        pressure = trial.clip(-cap, cap)
        stress = stress + (self.batch.fluctuation(pressure) - law.bulk * fluctuation) * IDENTITY
        holding = np.abs(trial) < cap * (1 + 1e-9)
        relief = law.bulk - np.where(holding, local, 1e-7 * law.shear)
        history = History(state, fluctuation - pressure / local)
        swelling = swelling + (pressure / law.bulk - fluctuation)[..., 0]
        return Stressed(stress, tangent, history, swelling, relief if relief.any() else None)

    @cached_property
    def _modes(self) -> Floats:
        assert self.batch.modes is not None
        return strain_operator(self.batch.modes)

    @cached_property
    def _elastic(self) -> tuple[Stressed, Floats, Floats]:
        """The response at rest, and the modes' stiffness and flexibility there."""
        rest = self._at_points(np.zeros((*self.batch.volumes.shape, 6)), self.fresh_history())
        stiffness = self._energy(rest, self._modes)
        return rest, stiffness, np.linalg.inv(stiffness)

    def _balance_modes(self, strain: Floats, old: History) -> Stressed:
        """Newton's method in each element, on a convex energy, until no stress works on a mode."""
        batch, modes = self.batch, self._modes
        rest, stiffness, flexibility = self._elastic
        linear = strain @ self.block.law.elasticity
        if rest.relief is not None:
            linear -= rest.relief * batch.fluctuation(strain @ IDENTITY[:, None]) * IDENTITY
        elastic_share = -flexibility @ batch.product(modes, linear[..., None])
        energy = (batch.volumes * (linear * strain).sum(axis=2)).sum(axis=1)
        # Stress that plastic strain has locked in counts too.
        locked = np.square(old.material).sum(axis=2) * self.block.law.elasticity[3, 3]
        scale = np.abs(energy) + (batch.volumes * locked).sum(axis=1) + 1e-200

        def attempt(amplitudes: Floats) -> tuple[Stressed, Floats]:
            stressed = self._at_points(strain + (modes @ amplitudes[:, None])[..., 0], old)
            return stressed, batch.product(modes, stressed.stress[..., None])

        amplitudes = elastic_share + old.modes
        stressed, unbalanced = attempt(amplitudes)
        for _ in range(_ITERATIONS):
            error = np.sqrt(np.abs(unbalanced.mT @ flexibility @ unbalanced) / scale[:, None, None])
            if not (error > _TOLERANCE).any():
                history = replace(stressed.history, modes=amplitudes - elastic_share)
                return replace(stressed, history=history)
            # The damping bounds the step where perfect plasticity leaves no stiffness.
            damped = self._energy(stressed, modes) + error.clip(max=1) * stiffness
            step = -np.linalg.solve(damped, unbalanced) * (error > _TOLERANCE)
            descent = step.mT @ unbalanced
            for _ in range(_HALVINGS):
                stressed, unbalanced = attempt(amplitudes + step)
                overshot = step.mT @ unbalanced > -0.5 * descent
                if not overshot.any():
                    break
                step, descent = step / (1 + overshot), descent / (1 + overshot)
            else:
                stressed, unbalanced = attempt(amplitudes + step)
            amplitudes = amplitudes + step
        raise InadmissibleError("an element finds no inner balance")
