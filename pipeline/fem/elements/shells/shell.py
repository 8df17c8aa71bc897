"""Flat shells of three or four nodes: a membrane and a plate in each element's own plane."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.axes import axes_from, matrices_to_global, rotate_triples, unit
from pipeline.fem.elements.shells.facet import Facets
from pipeline.fem.elements.shells.membrane import (
    drilling_stiffness,
    enhanced_operator,
    membrane_operator,
)
from pipeline.fem.elements.shells.motion import fine_quadrature, flat_geometric_stiffness, flat_mass
from pipeline.fem.elements.shells.plate import plate_operators
from pipeline.fem.sections.shell import ShellSection
from pipeline.fem.structure import chunk_slices, position_text
from pipeline.fem.voigt import strain_rotation

_SMOOTH_FOLD = np.cos(np.radians(30))


@dataclass(frozen=True, eq=False)
class Shells:
    """Local z follows the node order. Local x is `direction` projected, or else the first side.

    A warped quadrilateral is flattened onto its mean plane and joined to its nodes by rigid arms.
    A `temperature` is the rise above the stress-free state: one number, or one for every node.
    """

    points: Floats
    cells: Ints
    section: ShellSection
    direction: Floats | None = None
    drilling_penalty: float = 1.0
    _bowed: Bools | None = field(default=None, repr=False)

    components = ALL_COMPONENTS
    chunked = True

    def part(self, span: slice | Ints) -> "Shells":
        """Some of the elements, just as they behave in the whole."""
        each = self.direction is not None and np.ndim(self.direction) == 2
        direction = np.asarray(self.direction)[span] if each else self.direction
        return replace(
            self, cells=self.cells[span], direction=direction, _bowed=self._bowed_sides[span]
        )

    def _only(self, span: slice) -> "Shells":
        whole = span.indices(len(self.cells)) == (0, len(self.cells), 1)
        return self if whole else self.part(span)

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
        if self.direction is None and not self.section.is_isotropic:
            self._refuse(~folded, "has a section that depends on direction", "Give its direction.")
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
        if self._bowed is not None:
            return self._bowed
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
        heights = self._local_corners[:, None, :, 2]
        if not heights.any():
            return operator
        nodal = operator.reshape(len(self.cells), -1, self.cells.shape[1], 6).copy()
        nodal[..., 4] -= heights * nodal[..., 0]
        nodal[..., 3] += heights * nodal[..., 1]
        return nodal.reshape(operator.shape)

    def _compatible_strains(self, places: Floats) -> Floats:
        membrane = membrane_operator(self.facets, self._bowed_sides, places)
        return np.concatenate([membrane, *plate_operators(self.facets, self.section, places)], 2)

    def _enhancement(self, resultants: Floats) -> Floats:
        """(elements, 4, k): the enhanced strains that balance (elements, places, 3, k) forces."""
        places, areas = self.facets.quadrature
        enhanced = enhanced_operator(self.facets, places)
        work = areas[..., None, None] * enhanced.mT
        inner = (work @ self.section.abd[:3, :3] @ enhanced).sum(axis=1)
        return -np.linalg.solve(inner, (work @ resultants).sum(axis=1))

    def strain_operator(self, places: Floats) -> Floats:
        """(elements, places, 8, size): membrane strain, curvature and shear from local values."""
        operator = self._compatible_strains(places)
        # The enhanced strains vanish at the centre.
        if self.cell_type == "quad" and (places != self.facets.centre).any():
            own = self.facets.quadrature[0]
            compatible = operator if places is own else self._compatible_strains(own)
            amplitudes = self._enhancement(self.section.abd[:3] @ compatible[:, :, :6])
            operator[:, :, :3] += enhanced_operator(self.facets, places) @ amplitudes[:, None]
        return self._on_nodes(operator)

    @property
    def _rigidity(self) -> Floats:
        rigidity = np.zeros((8, 8))
        rigidity[:6, :6], rigidity[6:, 6:] = self.section.abd, self.section.transverse_shear
        return rigidity

    def stiffness(self, span: slice = slice(None)) -> Floats:
        """K = ∫ Bᵀ·S·B dA, with the drilling stiffness."""
        return self._only(span)._stiffness()

    def _stiffness(self) -> Floats:
        places, areas = self.facets.quadrature
        strains = self.strain_operator(places)
        resultants = areas[..., None, None] * (self._rigidity @ strains)
        stacked = (len(self.cells), -1, strains.shape[-1])
        local = strains.reshape(stacked).mT @ resultants.reshape(stacked)
        drilling = drilling_stiffness(self.facets, self.section.abd[:3, :3], self.drilling_penalty)
        local += self._on_nodes(self._on_nodes(drilling).mT)
        return matrices_to_global(self.axes, local)

    def _to_global(self, flat: Floats) -> Floats:
        return matrices_to_global(self.axes, self._on_nodes(self._on_nodes(flat).mT))

    def mass(self, span: slice = slice(None)) -> Floats:
        part = self._only(span)
        return part._to_global(flat_mass(part.facets, self.section.inertia))

    def geometric_stiffness(
        self, displacements: Floats, temperature: ArrayLike = 0.0, span: slice = slice(None)
    ) -> Floats:
        """From the membrane forces that (nodes, 6) displacements cause."""
        part = self._only(span)
        forces = part.resultants(displacements, fine_quadrature(part.facets)[0], temperature)
        return part._to_global(flat_geometric_stiffness(part.facets, forces[..., :3]))

    def unit_geometric_stiffnesses(self, bow: float) -> Floats:
        """(3, elements, size, size), for a unit of Nxx, Nyy and Nxy all over each element."""
        shape = (*fine_quadrature(self.facets)[1].shape, 3)
        units = (np.broadcast_to(each, shape) for each in np.eye(3))
        flat = [flat_geometric_stiffness(self.facets, each, bow) for each in units]
        return np.array([self._to_global(each) for each in flat])

    def strains(self, displacements: Floats, places: Floats) -> Floats:
        """(..., elements, places, 8) in local axes, for (..., nodes, 6) displacements."""
        chunks = []
        for part in map(self._only, chunk_slices(self)):
            local = rotate_triples(part.axes, displacements[..., part.cells, :])
            flat = local.reshape(*local.shape[:-2], 1, -1, 1)
            chunks.append((part.strain_operator(places) @ flat)[..., 0])
        return np.concatenate(chunks, axis=-3)

    def resultants(
        self, displacements: Floats, places: Floats, temperature: ArrayLike = 0.0
    ) -> Floats:
        """Nxx, Nyy, Nxy, Mxx, Myy, Mxy, Qx, Qy per length, shaped as `strains`."""
        resultants = self.strains(displacements, places) @ self._rigidity
        if np.any(temperature):
            resultants[..., :6] -= self._thermal_resultants(places, temperature)
        return resultants

    def stresses(
        self,
        displacements: Floats,
        places: Floats,
        height: float,
        ply: int | None = None,
        temperature: ArrayLike = 0.0,
    ) -> Floats:
        """(..., elements, places, 6) in global axes, at a height above the mid-surface."""
        resultants = self.resultants(displacements, places, temperature)
        rise = self.temperatures(places, temperature)
        return self.section.stresses(resultants, height, ply, rise) @ strain_rotation(self.axes)

    def temperatures(self, places: Floats, temperature: ArrayLike) -> Floats:
        """(elements, places). A triangle's is constant, as its membrane strain is."""
        nodal = np.broadcast_to(np.asarray(temperature, dtype=float), len(self.points))
        if self.cell_type == "triangle":
            places = np.broadcast_to(self.facets.centre, places.shape)
        return nodal[self.cells] @ self.facets.shapes(places).T

    def _thermal_resultants(self, places: Floats, temperature: ArrayLike) -> Floats:
        """(elements, places, 6): what would undo the temperature if the nodes were held."""
        thermal = self.section.thermal
        resultants = self.temperatures(places, temperature)[..., None] * thermal
        if self.cell_type == "quad":
            rise = self.temperatures(self.facets.quadrature[0], temperature)
            amplitudes = self._enhancement(rise[..., None, None] * thermal[:3, None])
            relief = enhanced_operator(self.facets, places) @ amplitudes[:, None]
            resultants += relief[..., 0] @ self.section.abd[:3]
        return resultants

    def thermal_forces(self, temperature: ArrayLike) -> Floats:
        """The (elements, nodes, 6) nodal loads that stand for a temperature."""
        chunks = []
        for part in map(self._only, chunk_slices(self)):
            places, areas = part.facets.quadrature
            work = self.section.thermal @ part.strain_operator(places)[:, :, :6]
            local = (areas * part.temperatures(places, temperature))[:, None] @ work
            chunks.append(rotate_triples(part.axes.mT, local.reshape(*part.cells.shape, 6)))
        return np.concatenate(chunks)

    def weight_forces(self, acceleration: Floats) -> Floats:
        """(elements, nodes, 6), with the moment of a mass that lies off the mid-surface."""
        mass, offset, _ = self.section.inertia
        moments = self.traction_forces(offset * np.cross(self.axes[:, 2], acceleration))
        return np.concatenate([self.traction_forces(mass * acceleration), moments], axis=2)

    def traction_forces(self, traction: Floats) -> Floats:
        """The (elements, nodes, 3) nodal forces for (3,) or (elements, 3) force per area."""
        places, areas = self.facets.quadrature
        return (areas @ self.facets.shapes(places))[..., None] * traction[..., None, :]
