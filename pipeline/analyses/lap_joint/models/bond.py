"""The bond as one cohesive layer."""

import math

import numpy as np

from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.fem.elements.faces import Faces
from pipeline.fem.nonlinear.cohesive import CohesiveLaw, CohesiveLayer, bulging_bulk


def cohesive_law(config: LapJoint) -> CohesiveLaw:
    (young, poisson), bond = config.bond_material().isotropic(), config.bond
    assert bond is not None
    shear, bulk = young / (2 + 2 * poisson), young / (3 - 6 * poisson)
    half_width = config.overlap * config.width / (2 * (config.overlap + config.width))
    return CohesiveLaw(
        shear,
        bulging_bulk(shear, bulk, bond.thickness, half_width),
        bond.thickness,
        bond.shear_strength or math.inf,
        bond.fracture_energy or math.inf,
        bond.peel_strength,
        bond.peel_fracture_energy,
        bond.mixing_exponent,
    )


def bond_layer(config: LapJoint, facing: tuple[Faces, Faces]) -> CohesiveLayer:
    (lower, upper), law = facing, cohesive_law(config)
    cells = np.hstack([lower.cells, upper.cells])
    return CohesiveLayer(lower.points, cells, lower.cell_type, law, lower.thickness)
