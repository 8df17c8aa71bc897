"""Linear elasticity."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem
from pipeline.fem.materials.law import MaterialResponse
from pipeline.fem.voigt import DEVIATORIC, IDENTITY, VOLUMETRIC, strain_rotation


def _hooke(elasticity: Floats, strain: Floats, state: Floats) -> MaterialResponse:
    tangent = np.broadcast_to(elasticity, (*strain.shape, 6))
    return MaterialResponse(strain @ elasticity, tangent, state)


@dataclass(frozen=True, eq=False)
class Isotropic:
    """Also the base of the plastic and hyperelastic laws. `density` is in tonnes per mm³."""

    young: float
    poisson: float
    _: KW_ONLY
    density: float = 0.0
    expansion: float = 0.0

    state_size: ClassVar[int] = 0

    @property
    def shear(self) -> float:
        return self.young / (2 * (1 + self.poisson))

    @property
    def bulk(self) -> float:
        return self.young / (3 * (1 - 2 * self.poisson))

    @cached_property
    def elasticity(self) -> Floats:
        return self.bulk * VOLUMETRIC + 2 * self.shear * DEVIATORIC

    @property
    def thermal_strain(self) -> Floats:
        return self.expansion * IDENTITY

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        return _hooke(self.elasticity, strain, state)


@dataclass(frozen=True, eq=False)
class Orthotropic:
    """`young` is E1, E2, E3; `poisson` is ν12, ν13, ν23; `shear` is G12, G13, G23.

    νij is the contraction along j under a stress along i. The rows of `axes` are the material's
    unit axes 1, 2, 3, and `expansion` runs along them.
    """

    young: tuple[float, float, float]
    poisson: tuple[float, float, float]
    shear: tuple[float, float, float]
    axes: Floats = field(default_factory=lambda: np.eye(3))
    _: KW_ONLY
    density: float = 0.0
    expansion: tuple[float, float, float] = (0.0, 0.0, 0.0)

    state_size: ClassVar[int] = 0

    def __post_init__(self) -> None:
        if np.linalg.eigvalsh(self.compliance).min() <= 0:
            message = "These orthotropic constants describe a material that is not stable"
            raise InputError(Problem(message, "Check that each νij is well below √(Ei/Ej)."))
        if not np.allclose(self.axes @ self.axes.T, np.eye(3), atol=1e-6):
            message = "The material axes are not unit vectors at right angles"
            raise InputError(Problem(message, "Give three that are."))

    @property
    def compliance(self) -> Floats:
        """(6, 6) in the material's own axes."""
        compliance = np.diag(1 / np.array([*self.young, *np.take(self.shear, [0, 2, 1])]))
        for (i, j), ratio in zip(((0, 1), (0, 2), (1, 2)), self.poisson, strict=True):
            compliance[i, j] = compliance[j, i] = -ratio / self.young[i]
        return compliance

    @cached_property
    def elasticity(self) -> Floats:
        turn = strain_rotation(self.axes)
        return turn.T @ np.linalg.solve(self.compliance, turn)

    @property
    def thermal_strain(self) -> Floats:
        return strain_rotation(self.axes.T)[:, :3] @ self.expansion

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        return _hooke(self.elasticity, strain, state)
