"""The geometry of a batch of continuum elements at their quadrature points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.reference import Reference, Rule


def cofactors(matrices: Floats) -> tuple[Floats, Floats]:
    """The cofactors and determinants of (..., 2, 2) or (..., 3, 3) matrices."""
    if matrices.shape[-1] == 2:
        result = matrices[..., ::-1, ::-1] * np.array([[1.0, -1.0], [-1.0, 1.0]])
    else:
        result = np.empty_like(matrices)
        for i, j in np.ndindex(3, 3):
            result[..., i, j] = (
                matrices[..., i - 2, j - 2] * matrices[..., i - 1, j - 1]
                - matrices[..., i - 2, j - 1] * matrices[..., i - 1, j - 2]
            )
    return result, np.einsum("...j,...j", matrices[..., 0, :], result[..., 0, :])


def determinants(matrices: Floats) -> Floats:
    """As `cofactors` gives them, for a third of the work."""
    if matrices.shape[-1] == 2:
        return cofactors(matrices)[1]
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(matrices, (-2, -1), (0, 1))
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


def jacobians(slopes: Floats, coordinates: Floats) -> Floats:
    """(elements, places, dimension, k): row a is the derivative by reference axis a.

    `slopes` is (places, dimension, nodes) and `coordinates` is (elements, nodes, k). In memory
    the elements run fastest, which makes this one product, and the entries quick to work with.
    """
    relative = np.ascontiguousarray((coordinates - coordinates[:, :1]).T)
    by_axis = np.ascontiguousarray(slopes.swapaxes(0, 1))
    return (by_axis[:, None] @ relative).transpose(3, 2, 0, 1)


@dataclass(frozen=True, eq=False)
class Integration:
    """`gradients` is (elements, points, dimension, nodes) and `volumes` (elements, points).

    `modes` holds the gradients of the enhanced modes, if any, which have zero mean.
    `positions` (elements, points, dimension) is given where the pressure may vary linearly.
    """

    gradients: Floats
    volumes: Floats
    modes: Floats | None
    positions: Floats | None

    @classmethod
    def of(
        cls, cell: Reference, rule: Rule, coordinates: Floats, thickness: float, enhanced: bool
    ) -> "Integration":
        cofactor, determinant = cofactors(jacobians(rule.slopes, coordinates))
        inverse = (cofactor / determinant[..., None, None]).transpose(1, 3, 0, 2)
        gradients = np.empty((len(coordinates), *rule.slopes.shape))
        # One product over all elements for each point and axis, not a tiny one for each element.
        np.matmul(
            np.ascontiguousarray(inverse), rule.slopes[:, None], out=gradients.transpose(1, 2, 0, 3)
        )
        determinant = np.ascontiguousarray(determinant)
        modes = None
        if enhanced:
            central = cofactors(jacobians(cell.slopes(cell.centre), coordinates))[0].mT
            modes = (
                np.ascontiguousarray(central)
                * (rule.places - cell.centre)[:, None]
                / determinant[..., None, None]
            )
        constant_pressure = cell.is_simplex or (cell.linear is cell and not enhanced)
        positions = None if constant_pressure else rule.shapes @ coordinates
        return cls(gradients, np.abs(determinant) * rule.weights * thickness, modes, positions)

    def subset(self, elements: Ints) -> "Integration":
        arrays = self.gradients, self.volumes, self.modes, self.positions
        chosen: list[Any] = [None if array is None else array[elements] for array in arrays]
        return Integration(*chosen)

    @cached_property
    def _pressure_space(self) -> tuple[Floats, Floats]:
        """An orthonormal basis (elements, points, functions), and its dual."""
        roots = np.sqrt(self.volumes)[..., None]
        functions = np.ones_like(roots)
        if self.positions is not None:
            functions = np.concatenate([functions, self.positions - self.positions[:, :1]], axis=2)
        basis = np.linalg.qr(roots * functions)[0]
        return basis / roots, np.ascontiguousarray((basis * roots).mT)

    def fluctuation(self, values: Floats) -> Floats:
        """What is left of (elements, points, k) values after projection on the pressure space."""
        basis, dual = self._pressure_space
        return values - basis @ (dual @ values)

    def product(self, left: Floats, right: Floats) -> Floats:
        """∫ leftᵀ·right dV, for (elements, points, k, m) and (elements, points, k, n)."""
        count = len(self.volumes)
        weighted = (self.volumes[..., None, None] * right).reshape(count, -1, right.shape[-1])
        return left.reshape(count, -1, left.shape[-1]).mT @ weighted


def on_each_component(scalar: Floats, count: int) -> Floats:
    """(elements, nodes, nodes) matrices as (elements, size, size), alike in `count` components."""
    elements, nodes, _ = scalar.shape
    matrices = np.zeros((elements, nodes, count, nodes, count))
    for component in range(count):
        matrices[:, :, component, :, component] = scalar
    return matrices.reshape(elements, nodes * count, -1)
