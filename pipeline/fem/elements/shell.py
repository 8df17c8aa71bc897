"""Flat shells of three or four nodes: a membrane and a plate in each element's own plane."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.axes import axes_from, matrices_to_global, rotate_triples, unit
from pipeline.fem.elements.facet import Facets
from pipeline.fem.elements.membrane import drilling_stiffness, enhanced_operator, membrane_operator
from pipeline.fem.elements.plate import plate_operators
from pipeline.fem.shell_sections import ShellSection
from pipeline.fem.structure import position_text

_SMOOTH_FOLD = np.cos(np.radians(30))


@dataclass(frozen=True, eq=False)
class Shells:
    """Local z follows the node order. Local x is `direction` projected, or else the first side.

    A warped quadrilateral is flattened onto its mean plane and joined to its nodes by rigid arms.
    """

    points: Floats
    cells: Ints
    section: ShellSection
    direction: Floats | None = None
    drilling_penalty: float = 1.0

    components = ALL_COMPONENTS

    @property
    def cell_type(self) -> str:
        return "triangle" if self.cells.shape[1] == 3 else "quad"

    @cached_property
    def axes(self) -> Floats:
        """(elements, 3, 3), with the local axes as rows."""
        corners = self.points[self.cells]
        sides = np.roll(corners, -1, axis=1) - corners
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        turns = (np.cross(sides, np.roll(sides, -1, axis=1)) * normals[:, None]).sum(axis=2)
        folded = turns.min(axis=1) <= 1e-18 * (sides**2).sum(axis=(1, 2)) ** 2
        self._refuse(folded, "is collapsed or not convex", "Repair the mesh there.")
        along = sides[:, 0] if self.direction is None else self.direction
        across = np.cross(unit(normals), unit(along))
        upright = np.linalg.norm(across, axis=1) < 1e-3
        self._refuse(upright, "is square to its material direction", "Give one in its plane.")
        return axes_from(np.cross(across, normals), across)

    def _refuse(self, faulty: Bools, fault: str, remedy: str) -> None:
        if faulty.any():
            place = position_text(self.points[self.cells[np.argmax(faulty)]].mean(axis=0))
            raise InputError(Problem(f"The shell element at {place} {fault}", remedy))

    @cached_property
    def _local_corners(self) -> Floats:
        corners = self.points[self.cells]
        return (corners - corners.mean(axis=1, keepdims=True)) @ self.axes.mT

    @cached_property
    def facets(self) -> Facets:
        return Facets(self._local_corners[..., :2])

    @cached_property
    def _bowed_sides(self) -> Bools:
        """Sides between two triangles of one smooth sheet.

        All others stay straight, so that they fit any neighbour and carry plain nodal forces.
        """
        bowed = np.zeros(self.cells.size, dtype=bool)
        if self.cell_type == "triangle":
            ends = np.sort([self.cells, np.roll(self.cells, -1, axis=1)], axis=0).astype(np.int64)
            keys = (ends[0] * len(self.points) + ends[1]).ravel()
            order = np.argsort(keys, kind="stable")
            _, first, count = np.unique(keys[order], return_index=True, return_counts=True)
            one, other = order[first[count == 2]], order[first[count == 2] + 1]
            fold = (self.axes[one // 3, 2] * self.axes[other // 3, 2]).sum(axis=1)
            bowed[one] = bowed[other] = np.abs(fold) > _SMOOTH_FOLD
        return bowed.reshape(self.cells.shape)

    def _on_nodes(self, operator: Floats) -> Floats:
        """An (elements, ..., size) operator on the flat element, carried over the rigid arms."""
        nodal = operator.reshape(len(self.cells), -1, self.cells.shape[1], 6).copy()
        heights = self._local_corners[:, None, :, 2]
        nodal[..., 4] -= heights * nodal[..., 0]
        nodal[..., 3] += heights * nodal[..., 1]
        return nodal.reshape(operator.shape)

    def _compatible_strains(self, places: Floats) -> Floats:
        membrane = membrane_operator(self.facets, self._bowed_sides, places)
        return np.concatenate([membrane, *plate_operators(self.facets, self.section, places)], 2)

    def _enhancement(self) -> Floats:
        """(elements, 4, size): the enhanced strains that leave each element in equilibrium."""
        places, areas = self.facets.quadrature
        enhanced = enhanced_operator(self.facets, places)
        work = areas[..., None, None] * enhanced.mT @ self.section.abd[:3]
        coupling = (work @ self._compatible_strains(places)[:, :, :6]).sum(axis=1)
        return -np.linalg.solve((work[..., :3] @ enhanced).sum(axis=1), coupling)

    def strain_operator(self, places: Floats) -> Floats:
        """(elements, places, 8, size): membrane strain, curvature and shear from local values."""
        operator = self._compatible_strains(places)
        if self.cell_type == "quad":
            operator[:, :, :3] += (
                enhanced_operator(self.facets, places) @ self._enhancement()[:, None]
            )
        return self._on_nodes(operator)

    @property
    def _rigidity(self) -> Floats:
        rigidity = np.zeros((8, 8))
        rigidity[:6, :6], rigidity[6:, 6:] = self.section.abd, self.section.transverse_shear
        return rigidity

    def stiffness(self) -> Floats:
        """K = ∫ Bᵀ·S·B dA, with the drilling stiffness."""
        places, areas = self.facets.quadrature
        strains = self.strain_operator(places)
        resultants = areas[..., None, None] * (self._rigidity @ strains)
        stacked = (len(self.cells), -1, strains.shape[-1])
        local = strains.reshape(stacked).mT @ resultants.reshape(stacked)
        drilling = drilling_stiffness(self.facets, self.section.abd[:3, :3], self.drilling_penalty)
        local += self._on_nodes(self._on_nodes(drilling).mT)
        return matrices_to_global(self.axes, local)

    def strains(self, displacements: Floats, places: Floats) -> Floats:
        """(..., elements, places, 8) in local axes, for (..., nodes, 6) displacements."""
        local = rotate_triples(self.axes, displacements[..., self.cells, :])
        flat = local.reshape(*local.shape[:-2], 1, -1, 1)
        return (self.strain_operator(places) @ flat)[..., 0]

    def resultants(self, displacements: Floats, places: Floats) -> Floats:
        """Nxx, Nyy, Nxy, Mxx, Myy, Mxy, Qx, Qy per length, shaped as `strains`."""
        return self.strains(displacements, places) @ self._rigidity

    def traction_forces(self, traction: Floats) -> Floats:
        """The (elements, nodes, 3) nodal forces for (3,) or (elements, 3) force per area."""
        places, areas = self.facets.quadrature
        return (areas @ self.facets.shapes(places))[..., None] * traction[..., None, :]
