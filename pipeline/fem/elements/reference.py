"""scikit-fem's scalar reference elements, with their functions put in meshio's node order.

It has no pyramid, no quadratic wedge and no sound rule for wedges, so these two families are ours.
Reference coordinates run from 0 to 1. A `places` argument is (places, dimension).
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from skfem import element as elements
from skfem.quadrature import get_quadrature

from pipeline.arrays import Floats, Ints
from pipeline.monomials import NodalFunctions, collapsed_rule

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_CORNERS: dict[str, Any] = {
    "line": [(0,), (1,)],
    "triangle": [(0, 0), (1, 0), (0, 1)],
    "quad": _SQUARE,
    "tetra": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "hexahedron": [(*corner, height) for height in (0, 1) for corner in _SQUARE],
    "wedge": [(*corner, height) for height in (0, 1) for corner in ((0, 0), (1, 0), (0, 1))],
    "pyramid": [*((*corner, 0) for corner in _SQUARE), (0, 0, 1)],
}
# The corners between which each further node lies.
_MIDDLES = {
    "line": "01",
    "triangle": "01 12 20",
    "quad": "01 12 23 30 0123",
    "tetra": "01 12 20 03 13 23",
    "hexahedron": "01 12 23 30 45 56 67 74 04 15 26 37",
    "wedge": "01 12 20 34 45 53 03 14 25",
    "pyramid": "01 12 23 30 04 14 24 34",
}
# Anticlockwise, seen from outside.
_FACES = {
    "triangle": "01 12 20",
    "quad": "01 12 23 30",
    "tetra": "021 013 123 203",
    "hexahedron": "0321 4567 0154 1265 2376 3047",
    # A triangle among quadrilaterals is one of them, collapsed.
    "wedge": "0211 3455 0143 1254 2035",
    "pyramid": "0321 0144 1244 2344 3044",
}
# scikit-fem's element, the degree of the rule for stiffness, and the type of the faces.
_TYPES = {
    "line": ("ElementLineP1", 3, ""),
    "line3": ("ElementLineP2", 5, ""),
    "triangle": ("ElementTriP1", 1, "line"),
    "triangle6": ("ElementTriP2", 2, "line3"),
    "quad": ("ElementQuad1", 3, "line"),
    "quad8": ("ElementQuadS2", 5, "line3"),
    "quad9": ("ElementQuad2", 5, "line3"),
    "tetra": ("ElementTetP1", 1, "triangle"),
    "tetra10": ("ElementTetP2", 2, "triangle6"),
    "hexahedron": ("ElementHex1", 3, "quad"),
    "hexahedron20": ("ElementHexS2", 5, "quad8"),
}
CELL_TYPES = tuple(_TYPES)
# With their orders.
_TAPERED = {"wedge": 1, "wedge15": 2, "pyramid": 1, "pyramid13": 2}


def _numbers(groups: str) -> list[list[int]]:
    return [[int(digit) for digit in group] for group in groups.split()]


def _matching(places: Floats, among: Floats) -> Ints:
    return np.abs(places[:, None] - among).sum(axis=2).argmin(axis=1)


@dataclass(frozen=True, eq=False)
class Reference:
    cell_type: str
    element: Any
    degree: int
    face_type: str

    @property
    def linear(self) -> "Reference":
        """The element of the corners alone."""
        return reference(self.cell_type.rstrip("0123456789"))

    @cached_property
    def nodes(self) -> Floats:
        """(nodes, dimension) reference coordinates."""
        corners = np.array(_CORNERS[self.linear.cell_type], dtype=float)
        middles = [corners[ends].mean(axis=0) for ends in _numbers(_MIDDLES[self.linear.cell_type])]
        return np.vstack([corners, middles])[: self._node_count]

    @property
    def _node_count(self) -> int:
        return len(self.element.doflocs)

    @property
    def dimension(self) -> int:
        return self.nodes.shape[1]

    @property
    def is_simplex(self) -> bool:
        return len(self.linear.nodes) == self.dimension + 1

    @property
    def centre(self) -> Floats:
        return self.linear.nodes.mean(axis=0, keepdims=True)

    @cached_property
    def faces(self) -> Ints:
        """(faces, nodes of a face), ordered so that normals point out. Edges, for plane cells."""
        face = reference(self.face_type)
        spread = face.linear.shapes(face.nodes)
        corners = _numbers(_FACES[self.linear.cell_type])
        return np.array([_matching(spread @ self.nodes[row], self.nodes) for row in corners])

    @cached_property
    def _order(self) -> list[int]:
        return _matching(self.nodes, self.element.doflocs).tolist()

    def shapes(self, places: Floats) -> Floats:
        """(places, nodes)."""
        return np.array([self.element.lbasis(places.T, index)[0] for index in self._order]).T

    def slopes(self, places: Floats) -> Floats:
        """(places, dimension, nodes), by the reference coordinates."""
        slopes = np.array([self.element.lbasis(places.T, index)[1] for index in self._order])
        return np.ascontiguousarray(slopes.T)

    def nearest_inside(self, places: Floats) -> Floats:
        """`places` themselves where they are in the cell, or else close by on its boundary."""
        if not self.is_simplex:
            return places.clip(0, 1)
        places = places.clip(min=0)
        return places / places.sum(axis=-1, keepdims=True).clip(min=1)


class _Tapered(Reference):
    """A wedge or a pyramid. Its `element` is its order."""

    @property
    def _node_count(self) -> int:
        family = self.linear.cell_type
        return int(self.cell_type.removeprefix(family) or len(_CORNERS[family]))

    @cached_property
    def _functions(self) -> NodalFunctions:
        return NodalFunctions(self.linear.cell_type, self.element, self.nodes)

    def shapes(self, places: Floats) -> Floats:
        return self._functions.values(places)

    def slopes(self, places: Floats) -> Floats:
        return self._functions.slopes(places)

    def nearest_inside(self, places: Floats) -> Floats:
        across, height = places[..., :2].clip(min=0), places[..., 2:].clip(0, 1)
        if self.linear.cell_type == "wedge":
            across = across / across.sum(axis=-1, keepdims=True).clip(min=1)
        else:
            across = np.minimum(across, 1 - height)
        return np.concatenate([across, height], axis=-1)


@cache
def reference(cell_type: str) -> Reference:
    if order := _TAPERED.get(cell_type):
        return _Tapered(cell_type, order, 2 * order + 1, "quad" if order == 1 else "quad8")
    name, degree, face_type = _TYPES[cell_type]
    return Reference(cell_type, getattr(elements, name)(), degree, face_type)


@dataclass(frozen=True, eq=False)
class Rule:
    """Quadrature places and weights, with the functions and their slopes there."""

    places: Floats
    weights: Floats
    shapes: Floats
    slopes: Floats


@cache
def rule(cell_type: str, degree: int) -> Rule:
    cell = reference(cell_type)
    if cell_type in _TAPERED:
        places, weights = collapsed_rule(cell.linear.cell_type, 3, degree // 2 + 1)
        return Rule(places, weights, cell.shapes(places), cell.slopes(places))
    places, weights = get_quadrature(cell.element.refdom, degree)
    if degree == 1 and cell.is_simplex:
        places, weights = cell.centre.T, weights.sum(keepdims=True)
    return Rule(places.T, weights, cell.shapes(places.T), cell.slopes(places.T))
