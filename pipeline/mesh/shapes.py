"""The cell shapes that can be solved, in meshio's names and node order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.monomials import NodalFunctions, collapsed_rule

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
    def _functions(self) -> NodalFunctions:
        return NodalFunctions(self.family, self.order, self.nodes)

    def functions(self, places: Floats) -> Floats:
        """(places, nodes) values of the shape functions."""
        return self._functions.values(places)

    def gradients(self, places: Floats) -> Floats:
        """(places, dimension, nodes) reference gradients of the shape functions."""
        return self._functions.slopes(places)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Places and weights."""
        return collapsed_rule(self.family, self.dimension, 3)

    def with_middles(self, corners: Nodes, part: "Shape") -> list[int]:
        """The nodes of a `part` of this cell, such as a face, given the part's corners."""
        if self.order == 1:
            return list(corners)
        middle = {frozenset(edge): len(self.corners) + i for i, edge in enumerate(self.edges)}
        return [*corners, *(middle[frozenset((corners[a], corners[b]))] for a, b in part.edges)]

    def facet(self, side: int) -> tuple["Shape", list[int]]:
        """The shape and the nodes of a face, or of a flat cell's edge."""
        family = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}[len(self.facets[side])]
        shape = shape_of(family, self.order)
        return shape, self.with_middles(self.facets[side], shape)

    @cached_property
    def facet_nodes(self) -> dict[str, Ints]:
        """(facets, nodes), for each type of facet."""
        every = [self.facet(side) for side in range(len(self.facets))]
        return {
            name: np.array([nodes for shape, nodes in every if shape.name == name])
            for name in dict.fromkeys(shape.name for shape, _ in every)
        }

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
    Shape(
        "wedge",
        tuple((*corner, height) for height in (0, 1) for corner in ((0, 0), (1, 0), (0, 1))),
        (*_ring(0, 1, 2), *_ring(3, 4, 5), (0, 3), (1, 4), (2, 5)),
        ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
        (0, 2, 1, 3, 5, 4),
    ),
    Shape(
        "pyramid",
        (*((*corner, 0) for corner in _SQUARE), (0, 0, 1)),
        (*_ring(0, 1, 2, 3), (0, 4), (1, 4), (2, 4), (3, 4)),
        ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
        (0, 3, 2, 1, 4),
    ),
)
_QUADRATIC = [Shape(s.family, s.corners, s.edges, s.facets, s.mirror, 2) for s in _LINEAR]
SHAPES = {
    shape.name: shape for shape in (Shape("vertex", ((),), (), (), (0,)), *_LINEAR, *_QUADRATIC)
}
SOLVABLE = "tetrahedra, hexahedra, wedges and pyramids with nodes at corners and mid-sides only"


def shape_of(family: str, order: int) -> Shape:
    found = (shape for shape in SHAPES.values() if (shape.family, shape.order) == (family, order))
    return next(found, SHAPES[family])
