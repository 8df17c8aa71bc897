"""The geometry of flat three- and four-node shell elements, on scikit-fem's reference elements."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from skfem.element import ElementQuad1, ElementQuadS2, ElementTriP1, ElementTriP2
from skfem.quadrature import get_quadrature

from pipeline.arrays import Floats


def _tabulate(element: Any, functions: range, places: Floats) -> tuple[Floats, Floats]:
    """Values (places, functions) and reference gradients (places, 2, functions)."""
    element_type: type = type(element)
    return _tables(element_type, functions, np.asarray(places, dtype=float).tobytes())


@lru_cache(maxsize=128)
def _tables(element_type: Any, functions: range, packed: bytes) -> tuple[Floats, Floats]:
    element, places = element_type(), np.frombuffer(packed).reshape(-1, 2)
    pairs = zip(*(element.lbasis(places.T, index) for index in functions), strict=True)
    values, gradients = (np.array(table).T.copy() for table in pairs)
    values.flags.writeable = gradients.flags.writeable = False
    return values, gradients


@dataclass(frozen=True, eq=False)
class Facets:
    """`corners` is (elements, nodes, 2) in each element's own plane, anticlockwise.

    Side k runs from node k to the next. A `places` argument is (places, 2) reference coordinates.
    """

    corners: Floats

    @property
    def node_count(self) -> int:
        return self.corners.shape[1]

    @cached_property
    def _reference(self) -> tuple[Any, Any]:
        if self.node_count == 3:
            return ElementTriP1(), ElementTriP2()
        return ElementQuad1(), ElementQuadS2()

    @property
    def node_places(self) -> Floats:
        return self._reference[0].doflocs

    @property
    def centre(self) -> Floats:
        return self.node_places.mean(axis=0, keepdims=True)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """The places, and the (elements, places) area that each stands for."""
        places, weights = get_quadrature(
            self._reference[0].refdom, 2 if self.node_count == 3 else 3
        )
        return places.T, weights * self.determinants(places.T)

    @cached_property
    def areas(self) -> Floats:
        return self.quadrature[1].sum(axis=1)

    @cached_property
    def sides(self) -> Floats:
        return np.roll(self.corners, -1, axis=1) - self.corners

    @cached_property
    def side_lengths(self) -> Floats:
        return np.linalg.norm(self.sides, axis=2)

    @cached_property
    def tangents(self) -> Floats:
        return self.sides / self.side_lengths[..., None]

    def shapes(self, places: Floats) -> Floats:
        return _tabulate(self._reference[0], range(self.node_count), places)[0]

    def jacobians(self, places: Floats) -> Floats:
        """(elements, places, 2, 2): row a is the derivative of position by reference axis a."""
        slopes = _tabulate(self._reference[0], range(self.node_count), places)[1]
        flat = slopes.reshape(-1, self.node_count) @ self.corners
        return flat.reshape(len(flat), len(places), 2, 2)

    def determinants(self, places: Floats) -> Floats:
        """(elements, places), of the Jacobians."""
        (a, b), (c, d) = self.jacobians(places).transpose(2, 3, 0, 1)
        return a * d - b * c

    def inverse_jacobians(self, places: Floats) -> Floats:
        (a, b), (c, d) = self.jacobians(places).transpose(2, 3, 0, 1)
        inverses = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
        return np.ascontiguousarray(inverses.transpose(2, 3, 0, 1))

    def gradients(self, places: Floats) -> Floats:
        """(elements, places, 2, nodes), of the corner functions."""
        slopes = _tabulate(self._reference[0], range(self.node_count), places)[1]
        return self.inverse_jacobians(places) @ slopes

    def side_shapes(self, places: Floats) -> Floats:
        """(places, sides): the quadratic function of each side."""
        return _tabulate(self._reference[1], range(self.node_count, 2 * self.node_count), places)[0]

    def side_gradients(self, places: Floats) -> Floats:
        """(elements, places, 2, sides), of the quadratic function of each side."""
        middles = range(self.node_count, 2 * self.node_count)
        return self.inverse_jacobians(places) @ _tabulate(self._reference[1], middles, places)[1]


def symmetric_gradient(gradients: Floats) -> Floats:
    """(..., 3, functions, 2): strains xx, yy, xy for a unit x or y value of each function."""
    along_x, along_y = gradients[..., 0, :], gradients[..., 1, :]
    operator = np.zeros((*along_x.shape[:-1], 3, along_x.shape[-1], 2))
    operator[..., 0, :, 0] = operator[..., 2, :, 1] = along_x
    operator[..., 1, :, 1] = operator[..., 2, :, 0] = along_y
    return operator


def stretch_along(directions: Floats) -> Floats:
    """(..., 3): the strains xx, yy, xy of a unit stretch along each direction."""
    x, y = directions[..., 0], directions[..., 1]
    return np.stack([x * x, y * y, 2 * x * y], axis=-1)
