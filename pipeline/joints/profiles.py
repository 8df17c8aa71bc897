"""Integrating a quantity that is known at points along an edge and is linear between them."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats

_SHIFTS = np.array([0, *range(-10, 0), *range(1, 11)]) / 20


def window_weights(positions: Floats, starts: ArrayLike, length: ArrayLike) -> Floats:
    """w, shaped (*starts.shape, points), such that w·values is the exact integral over a window.

    `length` is one, or one for each. A window may be shorter or longer than the points' spacing.
    """
    first = np.asarray(starts, dtype=float)[..., None]
    spacing = positions[1:] - positions[:-1]
    # How far each end of the window lies into each interval.
    low, high = (
        np.minimum(np.maximum(end - positions[:-1], 0.0), spacing)
        for end in (first, first + np.asarray(length)[..., None])
    )
    covered = high - low
    to_next = covered * (high + low) / (2 * spacing)
    weights = np.zeros((*first.shape[:-1], len(positions)))
    weights[..., :-1] = covered - to_next
    weights[..., 1:] += to_next
    return weights


def sliding_window_weights(positions: Floats, length: float, share: float = 1.0) -> Floats:
    """(21, points): the central window, then 20 more that cover the middle `share` of the edge."""
    return _sliding(positions.tobytes(), length, share)


@lru_cache(maxsize=2048)
def _sliding(packed: bytes, length: float, share: float) -> Floats:
    positions = np.frombuffer(packed)
    room = max(share * (positions[-1] - positions[0]) - length, 0.0)
    weights = window_weights(
        positions, (positions[0] + positions[-1] - length) / 2 + room * _SHIFTS, length
    )
    weights.flags.writeable = False
    return weights
