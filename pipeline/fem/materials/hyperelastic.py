"""A nearly incompressible rubber law, for polyurethane."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from pipeline.arrays import Floats
from pipeline.fem import voigt
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.law import MaterialResponse


@dataclass(frozen=True, eq=False)
class NeoHookean(Isotropic):
    """W = G/2·(Ī1 − 3) + K/2·(ln J)², where `young` and `poisson` fix G and K at no strain.

    Without large displacement, analyses treat it as linear.
    """

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        # With e the deviator of logarithmic strain, Ī1 = tr exp(2e).
        values, vectors = np.linalg.eigh(voigt.stress_tensor(strain @ voigt.DEVIATORIC))
        turn = voigt.strain_rotation(vectors.mT)
        isochoric = (self.shear * np.expm1(2 * values)[..., None, :] @ turn[..., :3, :])[..., 0, :]
        stress = voigt.deviator(isochoric) + self.bulk * strain @ voigt.VOLUMETRIC
        one, other = 2 * values[..., voigt.FIRST], 2 * values[..., voigt.SECOND]
        slopes = 2 * self.shear * np.exp(other) * exprel(one - other) / voigt.ENGINEERING
        turn = turn @ (np.eye(6) - voigt.VOLUMETRIC / 3)
        tangent = turn.mT @ (slopes[..., None] * turn) + self.bulk * voigt.VOLUMETRIC
        return MaterialResponse(stress, tangent, state)
