"""Local axes, held as (elements, 3, 3) arrays whose rows are the axes."""

import numpy as np

from pipeline.arrays import Floats


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def axes_from(first: Floats, second: Floats) -> Floats:
    """Right-handed axes from two directions at right angles."""
    x, y = unit(first), unit(second)
    return np.stack([x, y, np.cross(x, y)], axis=-2)


def rotate_triples(axes: Floats, nodal: Floats) -> Floats:
    """(..., elements, nodes, 6) values from global to local axes. Pass `axes.mT` to go back."""
    triples = nodal.reshape(*nodal.shape[:-2], -1, 3)
    return (triples @ axes.mT).reshape(nodal.shape)


def matrices_to_global(axes: Floats, local: Floats) -> Floats:
    """TᵀKT for (elements, size, size) matrices made of 3 × 3 blocks."""
    count, size, _ = local.shape
    columns_turned = (local.reshape(count, -1, 3) @ axes).reshape(count, size // 3, 3, size)
    return (axes.mT[:, None] @ columns_turned).reshape(local.shape)
