"""Shell sections: what a unit of mid-surface resists."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats

SHEAR_CORRECTION = 5 / 6


@dataclass(frozen=True, eq=False)
class ShellSection:
    """`abd` (6, 6) takes membrane strains and curvatures to forces and moments per length.

    Both run xx, yy, xy, with engineering shear; the strain at height z is ε + z·κ.
    `transverse_shear` (2, 2) takes the strains xz and yz to forces per length.
    """

    thickness: float
    abd: Floats
    transverse_shear: Floats


def plane_stress_matrix(young: float, poisson: float) -> Floats:
    pattern = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    return young / (1 - poisson**2) * pattern


def isotropic_section(young: float, poisson: float, thickness: float) -> ShellSection:
    elastic = plane_stress_matrix(young, poisson)
    abd = np.kron(np.diag([thickness, thickness**3 / 12]), elastic)
    return ShellSection(thickness, abd, SHEAR_CORRECTION * elastic[2, 2] * thickness * np.eye(2))
