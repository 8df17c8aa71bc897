"""Any material, with no stress on the planes normal to z."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.materials.law import Material, MaterialResponse
from pipeline.fem.voigt import OUT_OF_PLANE

_ITERATIONS, _TOLERANCE = 60, 1e-11


def _condense(tangent: Floats) -> Floats:
    coupling = tangent[..., OUT_OF_PLANE, :]
    condensed = tangent - coupling.mT @ np.linalg.solve(coupling[..., OUT_OF_PLANE], coupling)
    condensed[..., OUT_OF_PLANE, :] = condensed[..., OUT_OF_PLANE] = 0.0
    return condensed


@dataclass(frozen=True, eq=False)
class PlaneStress:
    """The state is the material's own, then the inelastic part and the whole of the strain zz.

    A nonlinear material must be isotropic. Where no strain zz is found the stress is NaN.
    """

    material: Material

    @property
    def density(self) -> float:
        return self.material.density

    @property
    def state_size(self) -> int:
        return self.material.state_size + 2

    @cached_property
    def elasticity(self) -> Floats:
        return _condense(self.material.elasticity)

    @property
    def thermal_strain(self) -> Floats:
        return self.material.thermal_strain

    def respond(self, strain: Floats, state: Floats) -> MaterialResponse:
        strain = strain @ np.linalg.solve(self.material.elasticity, self.elasticity).T
        elastic = strain[..., 2].copy()
        strain[..., 2] += state[..., -2]
        below, above = np.full(elastic.shape, -np.inf), np.full(elastic.shape, np.inf)
        for _ in range(_ITERATIONS):
            stress, tangent, new = self.material.respond(strain, state[..., :-2])
            now, step = strain[..., 2], -stress[..., 2] / tangent[..., 2, 2]
            open_ = np.abs(step) > _TOLERANCE * np.abs(strain).max(axis=-1) + 1e-18
            if not open_.any():
                break
            # Newton's method, kept inside the bracket found so far.
            below, above = np.where(step > 0, now, below), np.where(step < 0, now, above)
            guess = now + step
            outside = open_ & ((guess <= below) | (guess >= above))
            guess[outside] = (below[outside] + above[outside]) / 2
            strain[..., 2] = guess
        stress += step[..., None] * tangent[..., 2]
        stress[..., OUT_OF_PLANE] = 0.0
        stress[open_] = np.nan
        thinning = np.stack([strain[..., 2] - elastic, strain[..., 2]], axis=-1)
        return MaterialResponse(stress, _condense(tangent), np.concatenate([new, thinning], -1))
