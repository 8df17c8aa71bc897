"""The cell shapes that can be solved, in meshio's names and node order."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from pipeline.arrays import Floats, Ints

Nodes = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """`corners` lie on the unit simplex or cube. A quadratic shape adds a node on each edge.

    `facets` lists corners so that a face's normal, or an edge's right-hand side, points outward.
    `mirror` is the order of corners that turns the cell over.
    """

    family: str
    corners: tuple[Nodes, ...]
    edges: tuple[Nodes, ...]
    facets: tuple[Nodes, ...]
    mirror: Nodes
    order: int = 1

    @property
    def dimension(self) -> int:
        return len(self.corners[0])

    @property
    def is_simplex(self) -> bool:
        return len(self.corners) == self.dimension + 1

    @property
    def name(self) -> str:
        return self.family if self.order == 1 else f"{self.family}{len(self.nodes)}"

    @cached_property
    def nodes(self) -> Floats:
        """(nodes, dimension) reference coordinates."""
        corners = np.array(self.corners, dtype=float)
        if self.order == 1:
            return corners
        return np.vstack([corners, corners[np.array(self.edges)].mean(axis=1)])

    @cached_property
    def _powers(self) -> Ints:
        every = product(range(self.order + 1), repeat=self.dimension)
        if self.is_simplex:
            return np.array([powers for powers in every if sum(powers) <= self.order])
        return np.array([powers for powers in every if powers.count(2) <= 1])

    @cached_property
    def _coefficients(self) -> Floats:
        return np.linalg.inv((self.nodes[:, None] ** self._powers).prod(axis=2))

    def functions(self, places: Floats) -> Floats:
        """(places, nodes) values of the shape functions."""
        return (places[:, None] ** self._powers).prod(axis=2) @ self._coefficients

    def gradients(self, places: Floats) -> Floats:
        """(places, dimension, nodes) reference gradients of the shape functions."""
        lowered = np.maximum(self._powers - np.eye(self.dimension, dtype=int)[:, None], 0)
        slopes = self._powers.T * (places[:, None, None] ** lowered).prod(axis=3)
        return slopes @ self._coefficients

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Places and weights: three Gauss points each way, collapsed onto a simplex."""
        roots, weights = np.polynomial.legendre.leggauss(3)
        picks = np.array(list(product(range(3), repeat=self.dimension)))
        places, weights = (roots[picks] + 1) / 2, (weights[picks] / 2).prod(axis=1)
        for axis in range(1, self.dimension if self.is_simplex else 0):
            room = 1 - places[:, :axis].sum(axis=1)
            places[:, axis] *= room
            weights = weights * room
        return places, weights

    def with_middles(self, corners: Nodes, part: "Shape") -> list[int]:
        """The nodes of a `part` of this cell, such as a face, given the part's corners."""
        if self.order == 1:
            return list(corners)
        middle = {frozenset(edge): len(self.corners) + i for i, edge in enumerate(self.edges)}
        return [*corners, *(middle[frozenset((corners[a], corners[b]))] for a, b in part.edges)]

    @property
    def facet_shape(self) -> "Shape":
        family = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}[len(self.facets[0])]
        return shape_of(family, self.order)

    @property
    def facet_nodes(self) -> Ints:
        """(facets, nodes)."""
        return np.array([self.with_middles(facet, self.facet_shape) for facet in self.facets])

    @property
    def turned_over(self) -> list[int]:
        return self.with_middles(self.mirror, self)


def _ring(*corners: int) -> tuple[Nodes, ...]:
    return tuple(zip(corners, (*corners[1:], corners[0]), strict=True))


_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
# Faces are in the order of Abaqus and CalculiX: S1, S2 and so on.
_LINEAR = (
    Shape("line", ((0,), (1,)), ((0, 1),), ((0,), (1,)), (1, 0)),
    Shape("triangle", ((0, 0), (1, 0), (0, 1)), _ring(0, 1, 2), _ring(0, 1, 2), (0, 2, 1)),
    Shape("quad", _SQUARE, _ring(0, 1, 2, 3), _ring(0, 1, 2, 3), (0, 3, 2, 1)),
    Shape(
        "tetra",
        ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)),
        (*_ring(0, 1, 2), (0, 3), (1, 3), (2, 3)),
        ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)),
        (0, 2, 1, 3),
    ),
    Shape(
        "hexahedron",
        tuple((*corner, height) for height in (0, 1) for corner in _SQUARE),
        (*_ring(0, 1, 2, 3), *_ring(4, 5, 6, 7), (0, 4), (1, 5), (2, 6), (3, 7)),
        ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
        (0, 3, 2, 1, 4, 7, 6, 5),
    ),
)
_QUADRATIC = [Shape(s.family, s.corners, s.edges, s.facets, s.mirror, 2) for s in _LINEAR]
SHAPES = {
    shape.name: shape for shape in (Shape("vertex", ((),), (), (), (0,)), *_LINEAR, *_QUADRATIC)
}
SOLVABLE = "4- and 10-node tetrahedra and 8- and 20-node hexahedra, with their faces and edges"


def shape_of(family: str, order: int) -> Shape:
    found = (shape for shape in SHAPES.values() if (shape.family, shape.order) == (family, order))
    return next(found, SHAPES[family])
