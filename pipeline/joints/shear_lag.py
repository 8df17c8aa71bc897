"""Two strips joined by a layer in shear and by rows of fasteners, solved exactly.

For a unit of width, with T the force in the second strip and s its slip along the first:
T' = ξ·s, s' = γ·T − Δ, and a row of fasteners of stiffness K adds K·s to T.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats

# A stretch with no bond is the limit of a very soft one.
_LEAST_DECAY = 1e-6


@dataclass(frozen=True, eq=False)
class ShearLag:
    """Arrays are over the stretches between `nodes`, but `slips` is at the nodes."""

    nodes: Floats
    decay: Floats
    flexibility: Floats
    mismatch: Floats
    slips: Floats

    def at(self, places: Floats) -> tuple[Floats, Floats]:
        """The slip in mm and the force T in N/mm. At a node, T is the value just after it."""
        which = np.searchsorted(self.nodes[1:-1], places, side="right")
        decay, start, end = self.decay[which], self.nodes[which], self.nodes[which + 1]
        first, second = self.slips[which], self.slips[which + 1]
        rising, rising_slope = _hyperbolic(decay * (places - start), decay * (end - start))
        falling, falling_slope = _hyperbolic(decay * (end - places), decay * (end - start))
        slope = decay * (second * rising_slope - first * falling_slope)
        force = (slope + self.mismatch[which]) / self.flexibility[which]
        return first * falling + second * rising, force


def _hyperbolic(part: Floats, whole: Floats) -> tuple[Floats, Floats]:
    """sinh(part)/sinh(whole) and cosh(part)/sinh(whole), without overflow."""
    scale = np.exp(part - whole) / -np.expm1(-2 * whole)
    return -scale * np.expm1(-2 * part), scale * (1 + np.exp(-2 * part))


def solve_shear_lag(
    nodes: Floats,
    bond: ArrayLike,
    flexibility: ArrayLike,
    mismatch: ArrayLike,
    *,
    fasteners: ArrayLike = 0.0,
    end_forces: tuple[float, float] = (0.0, 0.0),
) -> ShearLag:
    """ξ (`bond`, N/mm³), γ (`flexibility`, mm/N) and Δ (`mismatch`) are constant between nodes.

    K (`fasteners`, N/mm²) is at the nodes, and `end_forces` are T at the first and the last.
    """
    lengths = np.diff(nodes)
    rate, gamma, delta = (lengths * 0 + np.asarray(part) for part in (bond, flexibility, mismatch))
    decay = np.maximum(np.sqrt(rate * gamma), _LEAST_DECAY / lengths.sum())
    own = decay / gamma * _hyperbolic(decay * lengths, decay * lengths)[1]
    mutual = decay / gamma * _hyperbolic(0 * lengths, decay * lengths)[1]
    diagonal = np.append(own, 0.0) + np.append(0.0, own) + np.asarray(fasteners)
    loads = np.diff(delta / gamma, prepend=end_forces[0], append=end_forces[1])
    from scipy.linalg import solveh_banded  # Here, so that `check` does not wait for SciPy.

    slips = solveh_banded([np.append(0.0, -mutual), diagonal], loads)
    return ShearLag(nodes, decay, gamma, delta, slips)
