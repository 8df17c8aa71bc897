"""Integrating a quantity that is known at points along an edge and is linear between them."""

from functools import lru_cache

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


def sliding_window_weights(positions: Floats, length: float, share: float = 1.0) -> Floats:
    """(21, points): the central window, then 20 more that cover the middle `share` of the edge."""
    return _sliding(positions.tobytes(), length, share)


@lru_cache(maxsize=2048)
def _sliding(packed: bytes, length: float, share: float) -> Floats:
    positions = np.frombuffer(packed)
    room = max(share * (positions[-1] - positions[0]) - length, 0.0)
    shifts = room * np.array([0, *range(-10, 0), *range(1, 11)]) / 20
    weights = window_weights(
        positions, (positions[0] + positions[-1] - length) / 2 + shifts, length
    )
    weights.flags.writeable = False
    return weights
