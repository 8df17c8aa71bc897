"""Von Mises plasticity with isotropic hardening, by radial return."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.law import MaterialResponse
from pipeline.fem.voigt import DEVIATORIC, ENGINEERING, deviator, von_mises

# A point left on the yield surface by the last step counts as elastic until it is pushed further.
_YIELD_MARGIN = 1 + 1e-10
# Over the shear modulus. It keeps the tangent regular in perfect plasticity; stresses ignore it.
_LEAST_SLOPE = 1e-7


@dataclass(frozen=True, eq=False)
class Plastic(Isotropic):
    """`hardening` holds (plastic strain, stress) pairs that follow (0, `yield_stress`).

    Both are true values. The stress is linear between pairs and constant after the last; with no
    pairs the material is perfectly plastic. The state is the plastic strain, then its equivalent.
    """

    yield_stress: float
    hardening: tuple[tuple[float, float], ...] = ()

    state_size: ClassVar[int] = 7

    def __post_init__(self) -> None:
        strains, stresses = self.curve.T
        if (np.diff(strains) <= 0).any() or (np.diff(stresses) < 0).any():
            message = "The hardening curve must rise in plastic strain, and never fall in stress"
            raise InputError(Problem(message, "Give true stress against true plastic strain."))

    @cached_property
    def curve(self) -> Floats:
        """(pairs, 2) plastic strain and stress, from first yield."""
        pairs = [(0.0, self.yield_stress), *map(tuple, self.hardening)]
        return np.array(list(dict.fromkeys(pairs)), dtype=float)

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        strains, stresses = self.curve.T
        stress = (strain - state[..., :6]) @ self.elasticity
        tangent = np.broadcast_to(self.elasticity, (*strain.shape, 6))
        trial = von_mises(stress)
        yielding = trial > _YIELD_MARGIN * np.interp(state[..., 6], strains, stresses)
        if not yielding.any():
            return MaterialResponse(stress, tangent, state)

        # trial − 3G·(new − old) = flow stress(new) is piecewise linear, and is solved exactly.
        triple, trial, old = 3 * self.shear, trial[yielding], state[yielding, 6]
        total, knots = trial + triple * old, stresses + triple * strains
        ratio = np.interp(total, knots, stresses) / trial
        slopes = np.append(np.diff(stresses) / np.diff(strains), 0.0)
        slope = slopes[np.searchsorted(knots, total) - 1].clip(min=_LEAST_SLOPE * self.shear)
        step = trial * (1 - ratio) / triple
        direction = deviator(stress[yielding]) / trial[:, None]

        stress[yielding] -= (triple * step)[:, None] * direction
        state, tangent = state.copy(), tangent.copy()
        state[yielding] += step[:, None] * np.c_[1.5 * ENGINEERING * direction, np.ones(len(step))]
        along = (triple * (ratio - slope / (triple + slope)))[:, None] * direction
        across = (2 * self.shear * (1 - ratio))[:, None, None] * DEVIATORIC
        tangent[yielding] -= across + along[:, :, None] * direction[:, None]
        return MaterialResponse(stress, tangent, state)
