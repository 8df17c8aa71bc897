"""Faces and edges that carry distributed loads. Add the results with `assembly.add_at_nodes`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.integration import jacobians
from pipeline.fem.elements.reference import Rule, reference, rule


@dataclass(frozen=True, eq=False)
class Faces:
    """Surface or line cells of any order. A line stands for a strip `thickness` wide.

    Tractions need no orientation. For a pressure they must face outwards: the normal
    follows the node order by the right hand, and lies to the right of a line in the xy plane.
    """

    points: Floats
    cells: Ints
    cell_type: str
    thickness: float = 1.0

    @property
    def rule(self) -> Rule:
        return rule(self.cell_type, 5)

    def tangents(self, points: Floats) -> Floats:
        """(faces, places, 2, 3), whose cross product is the normal times the area's scale."""
        tangents = jacobians(self.rule.slopes, points[self.cells])
        if tangents.shape[2] == 2:
            return tangents
        depth = np.broadcast_to([0.0, 0.0, self.thickness], tangents.shape)
        return np.concatenate([tangents, depth], axis=2)

    def area_vectors(self, points: Floats) -> Floats:
        """(faces, places, 3): the normal times the area that each quadrature point stands for."""
        tangents = self.tangents(points)
        return np.cross(tangents[:, :, 0], tangents[:, :, 1]) * self.rule.weights[:, None]

    @cached_property
    def areas(self) -> Floats:
        """(faces, places) that each quadrature point stands for."""
        if reference(self.cell_type).dimension == 2:
            return np.linalg.norm(self.area_vectors(self.points), axis=2)
        lengths = np.linalg.norm(self.tangents(self.points)[:, :, 0], axis=2)
        return self.thickness * lengths * self.rule.weights

    @cached_property
    def shares(self) -> Floats:
        """(faces, nodes) ∫ N dA. They sum to the area; a quadratic face's may be negative."""
        return self.areas @ self.rule.shapes

    def traction_forces(self, traction: ArrayLike) -> Floats:
        """(faces, nodes, 3) for (3,) or (faces, 3) force per area."""
        return self.shares[..., None] * np.asarray(traction, dtype=float)[..., None, :]

    def pressure_forces(self, pressure: ArrayLike, points: Floats | None = None) -> Floats:
        """(faces, nodes, 3) for one pressure or (faces,), pushing against the normal."""
        areas = self.area_vectors(self.points if points is None else points)
        return -np.asarray(pressure, dtype=float)[..., None, None] * (self.rule.shapes.T @ areas)
