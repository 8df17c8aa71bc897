"""Newton's method with a line search, for one load step."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.nonlinear.part import InadmissibleError
from pipeline.fem.nonlinear.system import Level, System, Trial

_ITERATIONS, _PATIENCE, _SEARCHES = 30, 7, 6
# A step is shortened if the energy rises at its end more steeply than this share of its fall.
_OVERSHOOT = 0.5
# Over the displacement so far. A mechanism would otherwise throw an iterate absurdly far.
_REACH = 2.0
# Of the terms that are summed into a force.
_ROUND_OFF = 2e-15


@dataclass
class Attempt:
    """`trial` is the solution, if one was found; otherwise `fault` says why not.

    `compliance` is the greatest met along the load, if that was asked for.
    """

    trial: Trial | None = None
    fault: str = "the residual does not fall"
    iterations: int = 0
    residual: float = np.inf
    stable: bool = True
    met_instability: bool = False
    compliance: float = 0.0


@dataclass
class Newton:
    """`searching` suits forces with kinks. Smooth large rotations converge faster without it.

    With `watching`, every step factorises at least once, to tell whether it is stable.
    `patience` is how many iterations may pass with no fall of the residual.
    """

    system: System
    tolerance: float
    searching: bool
    watching: bool
    patience: int = _PATIENCE
    _weights: Floats = field(init=False)

    def __post_init__(self) -> None:
        structure = self.system.structure
        size = np.linalg.norm(np.ptp(structure.points, axis=0)) or 1.0
        # Moments count as forces on an arm of a tenth of the model.
        self._weights = np.where(np.nonzero(structure.dofs.used)[1] < 3, 1.0, 10 / size)

    def force_scale(self, trial: Trial) -> float:
        """The size of the loads and reactions."""
        forces = trial.applied, trial.unbalanced + trial.applied
        return max(float(np.linalg.norm(self._weights * force)) for force in forces)

    def round_off(self, trial: Trial) -> Floats:
        """The force in each equation that cannot be told from zero."""
        vector = self.system.structure.dofs.from_nodes(trial.displacements)
        return _ROUND_OFF * np.abs(self.system.tangent.diagonal()) * np.abs(vector)

    def _error(self, trial: Trial, floor: float) -> tuple[float, bool]:
        """The relative residual, and whether it is small enough."""
        misfit = np.linalg.norm(self._weights[self.system.reduction.free] * trial.residual)
        scale = max(self.force_scale(trial), floor)
        noise = 5 * np.linalg.norm(self._weights * self.round_off(trial))
        # A runaway displacement has a large round-off too, but then loads go unbalanced.
        load = np.linalg.norm(self._weights * trial.applied)
        noise = min(noise, 1e-4 * scale) if load else noise
        allowed = max(self.tolerance * scale, noise, np.finfo(float).tiny)
        return float(misfit / allowed * self.tolerance), bool(misfit <= allowed)

    def solve(
        self,
        guess: Floats,
        level: Level,
        states: Sequence[Any],
        floor: float,
        load: Floats | None = None,
    ) -> Attempt:
        """`floor` is the least force scale. Given a reduced `load`, its compliance is followed."""
        system, attempt = self.system, Attempt()
        best, best_at = np.inf, 0
        try:
            trial = system.evaluate(guess, level, states)
            while True:
                attempt.residual, converged = self._error(trial, floor)
                if converged and (attempt.iterations or not self.watching):
                    attempt.trial = trial
                    break
                misfit = float(np.linalg.norm(trial.residual))
                if misfit < 0.9 * best:
                    best, best_at = misfit, attempt.iterations
                if attempt.iterations >= min(_ITERATIONS - _PATIENCE, best_at) + self.patience:
                    break
                attempt.iterations += 1
                system.factorise(trial)
                attempt.stable = not self.watching or system.stable
                attempt.met_instability |= not attempt.stable
                if load is not None:
                    compliance = abs(float(load @ system.solve(load)))
                    attempt.compliance = max(attempt.compliance, compliance)
                if not converged:
                    trial = self._search(trial, -system.solve(trial.residual), states)
        except InadmissibleError as error:
            attempt.fault = str(error)
        except SingularMatrixError:
            attempt.fault, attempt.compliance = "the stiffness vanishes", np.inf
        return attempt

    def _search(self, start: Trial, direction: Floats, states: Sequence[Any]) -> Trial:
        """Towards where the residual does no work along `direction`, by false position."""
        fall = -float(direction @ start.residual)
        low, low_slope, high, high_slope = 0.0, -fall, 1.0, None
        reach = _REACH * float(np.linalg.norm(start.unknowns))
        stride = float(np.linalg.norm(direction))
        length = reach / stride if self.searching and 0 < reach < stride else 1.0
        for search in range(_SEARCHES):
            try:
                unknowns = start.unknowns + length * direction
                trial = self.system.evaluate(unknowns, start.level, states)
            except InadmissibleError:
                if search == _SEARCHES - 1:
                    raise
                length = low + (length - low) / 4
                continue
            slope = float(direction @ trial.residual)
            if not self.searching or fall <= 0 or abs(slope) <= _OVERSHOOT * fall:
                break
            if slope > 0:
                high, high_slope = length, slope
            elif high_slope is None:
                break
            else:
                low, low_slope = length, slope
            share = low_slope / (low_slope - high_slope)
            length = low + (high - low) * min(max(share, 0.1), 0.9)
        return trial
