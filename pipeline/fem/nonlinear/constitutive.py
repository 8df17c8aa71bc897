"""From a batch of elements' strains to their stresses, free of volumetric and shear locking.

Only the projection of the volume strain meets the whole bulk modulus. The fluctuation about it
meets the block's `local_bulk`, as in the linear element. In a plastic material its pressure is
capped too, so that it cannot carry load past the limit.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.integration import Integration
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.kinematics import strain_operator
from pipeline.fem.nonlinear.part import InadmissibleError
from pipeline.fem.voigt import IDENTITY

# Over the yield stress. Plastic bending in plane strain needs 0.58, so real gradients pass.
_PRESSURE_CAP = 0.6
_ITERATIONS, _TOLERANCE = 80, 1e-10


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
        return rest, stiffness, np.linalg.inv(stiffness).astype(float)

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

        amplitudes = elastic_share + old.modes
        stressed, unbalanced = self._try_modes(strain, old, amplitudes)
        inner = _Inner(strain, old, stiffness, flexibility / scale[:, None, None])
        if (inner.error(unbalanced) > _TOLERANCE).any():
            amplitudes = self._iterate(inner, amplitudes, stressed, unbalanced, _ITERATIONS)
            stressed = self._try_modes(strain, old, amplitudes)[0]
        history = replace(stressed.history, modes=amplitudes - elastic_share)
        return replace(stressed, history=history)

    def _try_modes(
        self, strain: Floats, old: History, amplitudes: Floats
    ) -> tuple[Stressed, Floats]:
        stressed = self._at_points(strain + (self._modes @ amplitudes[:, None])[..., 0], old)
        return stressed, self.batch.product(self._modes, stressed.stress[..., None])

    def _iterate(
        self, inner: "_Inner", amplitudes: Floats, stressed: Stressed, unbalanced: Floats, left: int
    ) -> Floats:
        lengths = np.ones((len(amplitudes), 1, 1))
        for iteration in range(left):
            error = inner.error(unbalanced)
            busy = np.flatnonzero(error > _TOLERANCE)
            if not len(busy):
                return amplitudes
            if len(busy) < len(amplitudes) / 3:
                fewer, inner = Constitutive(self.block, self.batch.subset(busy)), inner.subset(busy)
                start = fewer._try_modes(inner.strain, inner.old, amplitudes[busy])
                amplitudes = amplitudes.copy()
                amplitudes[busy] = fewer._iterate(inner, amplitudes[busy], *start, left - iteration)
                return amplitudes
            # The damping bounds the step where perfect plasticity leaves no stiffness.
            damped = self._energy(stressed, self._modes) + error.clip(max=1) * inner.stiffness
            step = -np.linalg.solve(damped, unbalanced) * (error > _TOLERANCE) * lengths
            after, slope = self._try_modes(inner.strain, inner.old, amplitudes + step)
            # An element that overshoots stays where it was, and tries a shorter step next time.
            fall, rise = -step.mT @ unbalanced, step.mT @ slope
            overshot = rise > 0.5 * fall
            shorter = fall / np.where(overshot, fall + rise, 1.0)
            lengths = np.where(
                overshot, lengths * shorter.clip(0.1, 0.6), (4 * lengths).clip(max=1)
            )
            amplitudes = amplitudes + step * ~overshot
            stressed, unbalanced = after, slope
            if overshot.any():
                stressed, unbalanced = self._try_modes(inner.strain, inner.old, amplitudes)
        raise InadmissibleError("an element finds no inner balance")


@dataclass(frozen=True)
class _Inner:
    """What stays fixed while the enhanced modes are sought. `metric` measures their forces."""

    strain: Floats
    old: History
    stiffness: Floats
    metric: Floats

    def error(self, unbalanced: Floats) -> Floats:
        return np.sqrt(np.abs(unbalanced.mT @ self.metric @ unbalanced))

    def subset(self, elements: Ints) -> "_Inner":
        slip = self.old.slip[elements] if isinstance(self.old.slip, np.ndarray) else 0.0
        old = History(self.old.material[elements], slip)
        return _Inner(self.strain[elements], old, self.stiffness[elements], self.metric[elements])
