"""Symmetric tensors as six numbers: xx, yy, zz, xy, yz, zx. Strains hold engineering shear."""

import numpy as np

from pipeline.arrays import Floats

FIRST, SECOND = np.array([0, 1, 2, 0, 1, 2]), np.array([0, 1, 2, 1, 2, 0])
POSITION = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
IDENTITY = np.array([1.0, 1, 1, 0, 0, 0])
ENGINEERING = np.array([1.0, 1, 1, 2, 2, 2])
IN_PLANE, OUT_OF_PLANE = [0, 1, 3], [2, 4, 5]
VOLUMETRIC = np.outer(IDENTITY, IDENTITY)
# Takes a strain to the tensor components of its deviator.
DEVIATORIC = np.diag(1 / ENGINEERING) - VOLUMETRIC / 3


def stress_tensor(stress: Floats) -> Floats:
    return stress[..., POSITION]


def stress_vector(tensor: Floats) -> Floats:
    return tensor[..., FIRST, SECOND]


def strain_vector(gradient: Floats) -> Floats:
    """The symmetric part of (..., 3, 3) tensors."""
    return (gradient[..., FIRST, SECOND] + gradient[..., SECOND, FIRST]) * (ENGINEERING / 2)


def strain_rotation(axes: Floats) -> Floats:
    """(..., 6, 6), taking a strain into the axes that are the rows of (..., 3, 3) `axes`.

    Its transpose takes a stress back.
    """
    one, other = axes[..., FIRST, :], axes[..., SECOND, :]
    products = one[..., FIRST] * other[..., SECOND] + one[..., SECOND] * other[..., FIRST]
    return products * (ENGINEERING[:, None] / 2)


def deviator(stress: Floats) -> Floats:
    return stress - (stress @ IDENTITY)[..., None] * (IDENTITY / 3)


def von_mises(stress: Floats) -> Floats:
    return np.sqrt(1.5 * deviator(stress) ** 2 @ ENGINEERING)
