"""From a config's material to the elements' law."""

import numpy as np

from pipeline.arrays import Floats
from pipeline.errors import InputError
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.inputs.materials import MaterialUse
from pipeline.inputs.units import TONNES_PER_KG

TONNES_PER_MM3 = TONNES_PER_KG * 1e-9  # in one kg/m³


def elastic_law(use: MaterialUse, axes: Floats | None = None) -> Isotropic | Orthotropic:
    """The law at small strain. The rows of `axes` are an orthotropic material's axes.

    Orthotropic constants that plane stress does not need are filled with neutral ones: check
    `MaterialUse.require_orthotropic` first wherever they count.
    """
    given = use.given
    density, expansion = (given.density or 0.0) * TONNES_PER_MM3, given.expansion or 0.0
    if given.orthotropic is None:
        return Isotropic(*use.isotropic(), density=density, expansion=expansion)
    constants = given.orthotropic
    poisson = constants.poisson if len(constants.young) == 3 else constants.poisson[:1]
    try:
        return Orthotropic(
            _three(constants.young, constants.young[1]),
            _three(poisson, 0.0),
            _three(constants.shear, constants.shear[0]),
            np.eye(3) if axes is None else axes,
            density=density,
            expansion=_three(constants.expansion or [], expansion),
        )
    except InputError as error:
        problem = error.problems[0]
        raise InputError.at((*use.key, "orthotropic"), problem.message, problem.remedy) from None


def material_law(use: MaterialUse, axes: Floats | None = None) -> Isotropic | Orthotropic:
    """With plasticity where there is a yield stress, and hyperelasticity where it is asked for."""
    given, law = use.given, elastic_law(use, axes)
    if isinstance(law, Orthotropic):
        return law
    constants = law.young, law.poisson
    if given.hyperelastic:
        from pipeline.fem.materials.hyperelastic import NeoHookean  # It loads SciPy.

        return NeoHookean(*constants, density=law.density, expansion=law.expansion)
    if given.yield_stress is None:
        return law
    curve = given.yield_stress, tuple(given.hardening or ())
    return Plastic(*constants, *curve, density=law.density, expansion=law.expansion)


def _three(values: list[float], filler: float) -> tuple[float, float, float]:
    first, second, third = [*values, filler, filler, filler][:3]
    return first, second, third
