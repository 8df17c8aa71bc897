"""The rainflow counts of very many linear combinations of a few signals.

For a repeated history, the sum of the r largest ranges is a norm of the combination's weights. So
a combination that lies between counted directions, w = Σ λ·d with λ ≥ 0, does no more damage under
any convex law than ranges Σ λ·ranges(d) do, taken rank by rank.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.joints import weld
from pipeline.joints.spectrum import count_cycles

MOST_SIGNALS = 4
# By the number of independent signals: the steps from one axis to the next.
_STEPS = {2: 16, 3: 8, 4: 6}
_BINS = 120
# A bin of ranks stands at this power mean of its ranges, which is safe for any flatter law.
_BIN_POWER = 12
_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class MixedSpectra:
    """Each method takes `weights` (..., signals): a quantity for a unit of each signal."""

    counts: Floats
    """(bins,): the cycles in each bin of ranks, the largest cycle first."""
    _whitening: Floats
    _ranges: Floats
    _corners: Ints
    _shares: Floats

    @classmethod
    def of(cls, signals: Floats, passes: float = 1.0) -> "MixedSpectra":
        """For `signals` (samples, signals) that repeat end to end `passes` times."""
        # In uncorrelated signals of one size, even directions leave an even error.
        left, sizes, right = np.linalg.svd(signals - signals.mean(axis=0), full_matrices=False)
        rank = max(int((sizes > 1e-9 * sizes[0]).sum()), 1)
        if rank > MOST_SIGNALS:
            raise ValueError(f"at most {MOST_SIGNALS} independent signals can be mixed")
        plain, whitening = np.ascontiguousarray(left[:, :rank].T), right[:rank].T * sizes[:rank]
        directions, corners = _directions(whitening)
        edges = np.unique(np.geomspace(1, len(signals) // 2 + 2, _BINS).round().astype(int)) - 1
        half = [_ranked(direction @ plain, edges) for direction in np.split(directions, 2)[0]]
        ranges = np.array(half + half)
        used = ranges.any(axis=0) | (edges[:-1] == 0)
        shares = np.asarray(np.linalg.inv(directions[corners]), dtype=float)
        return cls(passes * np.diff(edges)[used], whitening, ranges[:, used], corners, shares)

    def ranges(self, weights: ArrayLike) -> Floats:
        """(..., bins): the range in each bin of `counts`, falling."""
        points = np.asarray(weights, dtype=float) @ self._whitening
        flat = points.reshape(-1, points.shape[-1])
        found = np.empty((len(flat), len(self.counts)))
        normals = self._shares.sum(axis=2)
        for start in range(0, len(flat), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            # A ray leaves a convex hull through the facet whose plane it meets first.
            facets = (flat[part] @ normals.T).argmax(axis=1)
            shares = np.abs(np.einsum("pk,pkc->pc", flat[part], self._shares[facets]))
            found[part] = np.einsum("pc,pcb->pb", shares, self._ranges[self._corners[facets]])
        return found.reshape(*points.shape[:-1], len(self.counts))

    def equivalent_amplitude(self, weights: ArrayLike, exponent: float, cycles: float) -> Floats:
        """The constant amplitudes that do the same damage in `cycles` under a power law."""
        ranges = self.ranges(weights)
        largest = np.maximum(ranges[..., 0], 1e-300)
        weighted = (ranges / largest[..., None]) ** exponent @ self.counts
        return np.asarray(largest / 2 * (weighted / cycles) ** (1 / exponent))

    def weld_damage(self, weights: ArrayLike, category: float) -> Floats:
        """Miner's sum for normal stress in MPa."""
        return weld.damage_per_cycle(self.ranges(weights), category) @ self.counts

    def weld_shear_damage(self, weights: ArrayLike, category: float) -> Floats:
        return weld.shear_damage_per_cycle(self.ranges(weights), category) @ self.counts


def _directions(axes: Floats) -> tuple[Floats, Ints]:
    """Unit vectors, among them the signals' own `axes`, followed by their opposites; and which of
    them are the corners of each facet of their hull."""
    from scipy.spatial import ConvexHull

    rank = axes.shape[1]
    if rank == 1:
        return np.array([[1.0], [-1.0]]), np.array([[0], [1]])
    steps = _STEPS[rank]
    whole = product(range(-steps, steps + 1), repeat=rank)
    lattice = np.array([z for z in whole if sum(map(abs, z)) == steps and z > (0,) * rank])
    # Shaken, so that no two facets lie in one plane.
    shaken = lattice + np.random.default_rng(0).uniform(-0.02, 0.02, lattice.shape)
    half = np.vstack([shaken, axes[axes.any(axis=1)]])
    half /= np.linalg.norm(half, axis=1, keepdims=True)
    both = np.vstack([half, -half])
    return both, ConvexHull(both).simplices


def _ranked(history: Floats, edges: Ints) -> Floats:
    """The range that stands for the cycles of each bin of ranks."""
    spectrum = count_cycles(history, repeated=True)
    halves = np.sort(np.repeat(spectrum.ranges, (2 * spectrum.counts).astype(int)))[::-1]
    powers = np.zeros(edges[-1])
    # Repeated, a history's half cycles come in equal pairs.
    powers[: len(halves[::2])] = halves[::2] ** _BIN_POWER
    return np.asarray((np.add.reduceat(powers, edges[:-1]) / np.diff(edges)) ** (1 / _BIN_POWER))
