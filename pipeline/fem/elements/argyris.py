"""Argyris's quintic triangle, whose slopes are continuous, as thin-plate theory needs.

scikit-fem's own is built from powers of the global coordinates, and so loses its digits in small
cells far from the origin. This one uses each cell's own centre and size.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.arrays import Floats, Ints

VERTEX_DERIVATIVES = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
_POWERS = np.array([(i, j) for i in range(6) for j in range(6 - i)])


def _monomials(local: Floats, derivative: tuple[int, int]) -> Floats:
    """(..., 21) derivatives of the monomials at (..., 2) places."""
    factors = [math.perm(i, derivative[0]) * math.perm(j, derivative[1]) for i, j in _POWERS]
    left, powers = np.maximum(_POWERS - derivative, 0), local[..., None] ** np.arange(6)
    return np.array(factors) * powers[..., 0, left[:, 0]] * powers[..., 1, left[:, 1]]


def unknown_count(mesh: Any) -> int:
    """Six for each vertex (see VERTEX_DERIVATIVES), then one normal slope for each facet."""
    return int(6 * mesh.nvertices + mesh.nfacets)


def facet_normals(mesh: Any) -> Floats:
    """(facets, 2): the direction of each facet's slope unknown."""
    along = (mesh.p[:, mesh.facets[1]] - mesh.p[:, mesh.facets[0]]).T
    return along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class ArgyrisCells:
    """Some `cells` of a scikit-fem MeshTri."""

    mesh: Any
    cells: Ints

    @cached_property
    def unknowns(self) -> Ints:
        """(cells, 21)."""
        at_vertices = 6 * self.mesh.t.T[self.cells, :, None] + np.arange(6)
        at_facets = 6 * self.mesh.nvertices + self.mesh.t2f.T[self.cells]
        return np.hstack([at_vertices.reshape(-1, 18), at_facets])

    @cached_property
    def _corners(self) -> Floats:
        return self.mesh.p.T[self.mesh.t.T[self.cells]]

    @cached_property
    def _size(self) -> Floats:
        return np.ptp(self._corners, axis=1).max(axis=1)[:, None, None]

    def _local(self, places: Floats) -> Floats:
        return (places - self._corners.mean(axis=1, keepdims=True)) / self._size

    @cached_property
    def _coefficients(self) -> Floats:
        facets, corners = self.mesh.t2f.T[self.cells], self._local(self._corners)
        middles = self._local(self.mesh.p.T[self.mesh.facets.T[facets]].mean(axis=2))
        normals = facet_normals(self.mesh)[facets]
        at_vertices = np.stack([_monomials(corners, one) for one in VERTEX_DERIVATIVES], axis=2)
        slopes = normals[..., :1] * _monomials(middles, (1, 0))
        slopes += normals[..., 1:] * _monomials(middles, (0, 1))
        orders = np.array([*map(sum, VERTEX_DERIVATIVES)] * 3 + [1] * 3)
        conditions = np.concatenate([at_vertices.reshape(-1, 18, 21), slopes], axis=1)
        return np.linalg.inv(conditions) * self._size**orders

    def shapes(self, places: Floats, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """(cells, places, 21) at (cells, places, 2) places, derived so often by x and by y."""
        monomials = _monomials(self._local(places), derivative)
        return monomials @ self._coefficients / self._size ** sum(derivative)
