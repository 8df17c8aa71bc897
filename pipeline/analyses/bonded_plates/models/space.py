"""The unknowns of two bonded plates, and their strains.

Four quadratic fields come first (x and y of the lower layer, then of the upper), and then the
deflection's Argyris unknowns, if the plates bend.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from skfem import Basis, ElementTriP2, MeshTri

from pipeline.analyses.bonded_plates.layout.joint import CURVATURE, SLIP, STRAINS
from pipeline.analyses.bonded_plates.layout.meshing import PlanMesh
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.argyris import ArgyrisCells, unknown_count

_CELLS_AT_ONCE = 500
_DEGREE = 6


@dataclass(frozen=True, eq=False)
class Batch:
    """Some cells at some places in each: `places` is (cells, places, 2), `weights` their areas."""

    cells: Ints
    unknowns: Ints
    places: Floats
    weights: Floats
    shapes: Floats
    slopes: Floats
    bending: ArgyrisCells | None

    def strains(self) -> Floats:
        """(cells, places, STRAINS, unknowns)."""
        operator = np.zeros((*self.weights.shape, STRAINS, self.unknowns.shape[1]))
        for layer in range(2):
            for axis in range(2):
                own = _field(layer, axis)
                operator[..., 3 * layer + axis, own] = self.slopes[axis]
                operator[..., 3 * layer + 2, own] = self.slopes[1 - axis]
                operator[..., SLIP.start + axis, own] = (2 * layer - 1) * self.shapes
        if self.bending:
            for row, (derivative, factor) in enumerate((((2, 0), -1), ((0, 2), -1), ((1, 1), -2))):
                curvature = factor * self.bending.shapes(self.places, derivative)
                operator[..., CURVATURE.start + row, 24:] = curvature
        return operator

    def deflection(self, derivative: tuple[int, int] = (0, 0)) -> Floats:
        """(cells, places, unknowns)."""
        operator = np.zeros((*self.weights.shape, self.unknowns.shape[1]))
        if self.bending:
            operator[..., 24:] = self.bending.shapes(self.places, derivative)
        return operator

    def displacement(self, layer: int, axis: int, height: Floats) -> Floats:
        """(cells, places, unknowns): along x or y, at (cells, places) heights in a layer."""
        operator = -height[..., None] * self.deflection((1 - axis, axis))
        operator[..., _field(layer, axis)] = self.shapes
        return operator


def _field(layer: int, axis: int) -> slice:
    return slice(6 * (2 * layer + axis), 6 * (2 * layer + axis + 1))


@dataclass(frozen=True, eq=False)
class Space:
    plan: PlanMesh
    bends: bool

    @cached_property
    def mesh(self) -> Any:
        return MeshTri(self.plan.points.T.copy(), self.plan.cells.T.copy())

    @cached_property
    def basis(self) -> Any:
        """Of one quadratic field."""
        return Basis(self.mesh, ElementTriP2(), intorder=2)

    @property
    def nodes(self) -> Floats:
        return self.basis.doflocs.T

    @property
    def cells(self) -> Ints:
        """(cells, 6), in meshio's order."""
        return self.basis.element_dofs.T

    @property
    def first_deflection(self) -> int:
        return 4 * len(self.nodes)

    @property
    def count(self) -> int:
        return self.first_deflection + self.bends * unknown_count(self.mesh)

    def batch(self, basis: Any) -> Batch:
        """For a cell or facet basis of the quadratic element."""
        unknowns = [basis.element_dofs.T + field * len(self.nodes) for field in range(4)]
        bending = ArgyrisCells(self.mesh, basis.tind) if self.bends else None
        if bending:
            unknowns.append(self.first_deflection + bending.unknowns)
        return Batch(
            basis.tind,
            np.hstack(unknowns),
            np.moveaxis(np.array(basis.global_coordinates()), 0, -1),
            basis.dx,
            np.stack([np.array(function) for (function,) in basis.basis], axis=-1),
            np.stack([function.grad for (function,) in basis.basis], axis=-1),
            bending,
        )

    def batches(self, *, at_nodes: bool = False) -> Iterator[Batch]:
        """All cells, at their quadrature points or at their six nodes."""
        element, count = ElementTriP2(), len(self.cells)
        rule = (
            {"quadrature": (element.doflocs.T, np.ones(6))} if at_nodes else {"intorder": _DEGREE}
        )
        for cells in np.array_split(np.arange(count), count // _CELLS_AT_ONCE + 1):
            options = {"elements": cells, "dofs": self.basis.dofs, "disable_doflocs": True}
            yield self.batch(Basis(self.mesh, element, **options, **rule))
