"""Pressure that follows the deformed surface."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import cross_matrix
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.nonlinear.part import Response


@dataclass(frozen=True, eq=False)
class FollowerPressure:
    """`pressure` times the load factor pushes against the normals of `faces`.

    On an edge it acts over the first thickness, however much a plane-stress sheet thins.
    """

    faces: Faces
    pressure: float

    external = True

    @property
    def cells(self) -> Ints:
        return self.faces.cells

    @property
    def components(self) -> tuple[int, ...]:
        return tuple(range(reference(self.faces.cell_type).dimension + 1))

    def initial_state(self) -> None:
        return None

    def derivative(self, points: Floats) -> Floats:
        """(faces, size, size), of ∫ N·p·(t1 × t2) by the nodes' positions."""
        rule, size = self.faces.rule, len(self.components)
        # δ(t1 × t2) = t1 × δt2 − t2 × δt1
        turning = cross_matrix(self.faces.tangents(points)[:, :, ::-1] * np.array([[-1.0], [1.0]]))
        weights = np.einsum("q,qa,qdb->qdab", rule.weights, rule.shapes, rule.slopes)
        blocks = np.tensordot(turning[:, :, : size - 1, :size, :size], weights, ([1, 2], [0, 1]))
        count = size * self.cells.shape[1]
        return self.pressure * blocks.transpose(0, 3, 1, 4, 2).reshape(-1, count, count)

    def respond(self, displacements: Floats, factor: float, state: None) -> Response:
        points = self.faces.points + displacements[:, :3]
        forces = -self.faces.pressure_forces(factor * self.pressure, points)
        half = cache(lambda: factor / 2 * self.derivative(points))
        return Response(
            self.cells,
            forces[..., : len(self.components)],
            tangent=lambda: [half() + half().mT],
            skew=lambda: half() - half().mT,
        )
