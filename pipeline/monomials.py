"""Shape functions as sums of monomials, and Gauss rules, for the mesh and the elements alike."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from pipeline.arrays import Floats, Ints

# At a pyramid's apex the slopes have no one value. This picks those along an edge.
_BELOW_THE_APEX = 1e-12


@dataclass(frozen=True, eq=False)
class NodalFunctions:
    """Each is 1 at one of the (nodes, dimension) `nodes` of a `family` such as 'wedge'.

    A pyramid has its apex above the origin, and the rational functions of Bedrosian (1992).
    """

    family: str
    order: int
    nodes: Floats

    @cached_property
    def _powers(self) -> Ints:
        every = product(range(self.order + 1), repeat=self.nodes.shape[1])
        if self.family in ("triangle", "tetra", "pyramid"):
            return np.array([powers for powers in every if sum(powers) <= self.order])
        if self.family == "wedge":
            return np.array([(x, y, z) for x, y, z in every if x + y <= self.order - (z == 2)])
        return np.array([powers for powers in every if powers.count(2) <= 1])

    def _terms(self, places: Floats) -> tuple[Floats, Floats]:
        """(places, terms) values and (places, dimension, terms) slopes."""
        values, slopes = _monomials(self._powers, places)
        if self.family != "pyramid":
            return values, slopes
        powers = np.array([(1, 1, 0), (2, 1, 0), (1, 2, 0)][: 2 * self.order - 1])
        room = (1 - places[:, 2:]).clip(min=_BELOW_THE_APEX)
        above, rates = _monomials(powers, places)
        rates[:, 2] = above / room
        return np.hstack([values, above / room]), np.dstack([slopes, rates / room[:, None]])

    @cached_property
    def _coefficients(self) -> Floats:
        return np.linalg.inv(self._terms(self.nodes)[0]).astype(float)

    def values(self, places: Floats) -> Floats:
        """(places, nodes)."""
        return self._terms(places)[0] @ self._coefficients

    def slopes(self, places: Floats) -> Floats:
        """(places, dimension, nodes)."""
        return self._terms(places)[1] @ self._coefficients


def _monomials(powers: Ints, places: Floats) -> tuple[Floats, Floats]:
    lowered = np.maximum(powers - np.eye(places.shape[1], dtype=int)[:, None], 0)
    slopes = powers.T * (places[:, None, None] ** lowered).prod(axis=3)
    return (places[:, None] ** powers).prod(axis=2), slopes


# For each axis that is shortened, the axes whose coordinates take up its room.
_TAPERS = {
    "triangle": {1: [0]},
    "tetra": {1: [0], 2: [0, 1]},
    "wedge": {1: [0]},
    "pyramid": {0: [2], 1: [2]},
}


def collapsed_rule(family: str, dimension: int, count: int) -> tuple[Floats, Floats]:
    """Places and weights: `count` Gauss points each way in a cube, collapsed onto the cell."""
    roots, weights = np.polynomial.legendre.leggauss(count)
    picks = np.array(list(product(range(count), repeat=dimension)))
    places, weights = (roots[picks] + 1) / 2, (weights[picks] / 2).prod(axis=1)
    for axis, others in _TAPERS.get(family, {}).items():
        room = 1 - places[:, others].sum(axis=1)
        places[:, axis] *= room
        weights = weights * room
    return places, weights
