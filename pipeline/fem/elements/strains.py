"""Small strain at the quadrature points of continuum elements, as (elements, points, 6)."""

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem import voigt
from pipeline.fem.elements.integration import cofactors, jacobians

# (3, 3, 6): what each entry of a displacement gradient adds to the strain.
_PARTS = np.eye(6)[voigt.POSITION]


def from_gradients(gradients: Floats, values: Floats) -> Floats:
    """For the gradients of an `Integration`, and (elements, functions, dimension) values."""
    count, points, size, functions = gradients.shape
    flat = gradients.reshape(count, -1, functions) @ values
    return (flat.reshape(-1, size**2) @ _PARTS[:size, :size].reshape(-1, 6)).reshape(
        count, points, 6
    )


def from_slopes(slopes: Floats, coordinates: Floats, values: Floats) -> Floats:
    """The same by the chain rule, which is quicker where the gradients are not at hand."""
    cofactor, determinant = cofactors(jacobians(slopes, coordinates))
    gradient = np.einsum("epai,epaj->ijpe", jacobians(slopes, values), cofactor) / determinant.T
    size = len(gradient)
    return np.tensordot(gradient, _PARTS[:size, :size], ([0, 1], [0, 1])).swapaxes(0, 1)
