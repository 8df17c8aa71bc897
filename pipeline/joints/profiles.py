"""Integrating a quantity that is known at points along an edge and is linear between them."""

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats


def window_weights(positions: Floats, starts: ArrayLike, length: float) -> Floats:
    """w, shaped (*starts.shape, points), such that w·values is the exact integral over a window.

    A window may be shorter or longer than the spacing of the points.
    """
    first = np.asarray(starts, dtype=float)[..., None]
    spacing = np.diff(positions)
    low, high = (np.clip((end - positions[:-1]) / spacing, 0, 1) for end in (first, first + length))
    to_next = spacing * (high**2 - low**2) / 2
    weights = np.zeros((*first.shape[:-1], len(positions)))
    weights[..., :-1] += spacing * (high - low) - to_next
    weights[..., 1:] += to_next
    return weights


def central_window_weights(positions: Floats, length: float) -> Floats:
    return window_weights(positions, (positions[0] + positions[-1] - length) / 2, length)
