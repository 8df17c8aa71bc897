"""A panel's shell elements. Panels that differ only in their place share them."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pipeline.analyses.body.models.laminates import PanelSection
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, slots
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.voigt import IN_PLANE


def _free_strains(section: PanelSection, ply: int, height: float) -> Floats:
    """(3, 3): a ply's free strains xx, yy, xy at a height, for a unit of each part of heat."""
    own = section.plies[ply].thermal_strain
    return np.array([own, own * section.warmth(height), [-1.0, -1.0, 0.0]])


@lru_cache(maxsize=1024)
def stress_map(section: PanelSection, ply: int, share: float) -> Floats:
    """(9, 3): stresses in the panel's axes, at a share of a ply's depth from its inside.

    They follow from the membrane strains, the curvatures and the heat.
    """
    layer = section.plies[ply]
    height = section.interfaces[ply] + share * layer.thickness
    strain = np.vstack([np.eye(3), height * np.eye(3), -_free_strains(section, ply, height)])
    return np.asarray(strain @ layer.stiffness)


class PanelShells:
    """`shells` are on the panel's own nodes, of which `rim` lie on its lines.

    Heat is three numbers: the mean rise, the outside's over the inside's, and the frame's growth.
    """

    def __init__(self, shells: Shells, rim: Ints) -> None:
        self.shells, self.rim = shells, rim
        assert isinstance(shells.section, PanelSection)
        self.section: PanelSection = shells.section
        self.stiffness = shells.stiffness()
        self.ply_maps = cache(self._ply_maps)

    def _operator(self, places: Floats) -> Floats:
        """(elements, places, 8, size): strains from the displacements in the body's axes."""
        local = self.shells.strain_operator(places)
        return (local.reshape(len(local), -1, 3) @ self.shells.axes).reshape(local.shape)

    @cached_property
    def _at_corners(self) -> Floats:
        operator = self._operator(self.shells.facets.node_places).swapaxes(1, 2)
        return operator.reshape(len(operator), -1, operator.shape[-1])

    def strains(self, displacements: Floats) -> Floats:
        """(loads, 8, corners, elements), for the (loads, nodes, 6) displacements of its nodes."""
        cells = self.shells.cells
        nodal = displacements.transpose(1, 2, 0)[cells].reshape(len(cells), -1, len(displacements))
        return (self._at_corners @ nodal).T.reshape(-1, 8, *cells.T.shape)

    def _ply_maps(self, ply: int) -> Floats:
        """(2, 9, 3): `stress_map` on both sides of a ply, in its own axes."""
        turn = self.section.plies[ply].turn[np.ix_(IN_PLANE, IN_PLANE)]
        sides = [stress_map(self.section, ply, share) for share in (0, 1)]
        return np.asarray(sides @ np.linalg.inv(turn), dtype=float)

    @cached_property
    def held_resultants(self) -> Floats:
        """(3, 6): the forces and moments that undo a unit of each part of heat."""
        total, interfaces = np.zeros((3, 6)), self.section.interfaces
        for number, ply in enumerate(self.section.plies):
            for share in (0.5 - 12**-0.5, 0.5 + 12**-0.5):
                stress = -stress_map(self.section, number, share)[6:]
                height = interfaces[number] + share * ply.thickness
                total += ply.thickness / 2 * np.hstack([stress, height * stress])
        return total

    @cached_property
    def heat_forces(self) -> Floats:
        """(3, nodes, 6): the nodal loads for a unit of each part of heat."""
        places, areas = self.shells.facets.quadrature
        work = np.einsum("ep,epks->eks", areas, self._operator(places)[:, :, :6])
        return np.array([self._at_nodes(own @ work) for own in self.held_resultants])

    @cached_property
    def pressure_forces(self) -> Floats:
        """(nodes, 6): the nodal loads of a unit pressure on the outside."""
        forces = self.shells.traction_forces(-self.shells.axes[:, 2])
        return self._at_nodes(np.concatenate([forces, 0 * forces], axis=2))

    def _at_nodes(self, values: Floats) -> Floats:
        size = 6 * len(self.shells.points)
        return (
            np.bincount(self.equations.ravel(), values.ravel(), size).reshape(-1, 6).astype(float)
        )

    @cached_property
    def equations(self) -> Ints:
        """(elements, size)."""
        return slots(self.shells.cells, ALL_COMPONENTS).reshape(len(self.shells.cells), -1)

    @cached_property
    def _following(self) -> tuple[Ints, sparse.csr_array, Any]:
        facets, cells = self.shells.facets, self.shells.cells
        places, areas = facets.quadrature
        slopes = facets.gradients(places)
        values = (areas[..., None, None] * slopes.mT @ slopes).sum(axis=1)
        rows, columns = np.broadcast_arrays(cells[:, :, None], cells[:, None])
        laplace = sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())))
        inside = np.setdiff1d(np.arange(laplace.shape[0]), self.rim)
        return inside, laplace[inside][:, self.rim], splu(laplace[inside][:, inside].tocsc())

    def deflections(self, displacements: Floats) -> Floats:
        """(loads, nodes, 3): how far each node moves beyond a soap film spanned over the lines."""
        points = self.shells.points
        motions = rigid_motion(points - points.mean(axis=0))[:, :3]
        moved = displacements[..., :3].transpose(1, 2, 0)
        on_rim = motions[self.rim].reshape(-1, 6), moved[self.rim].reshape(-1, moved.shape[2])
        moved = moved - motions @ np.linalg.lstsq(*on_rim)[0]
        inside, coupling, factor = self._following
        film = -factor.solve(coupling @ moved[self.rim].reshape(len(self.rim), -1))
        beyond = np.zeros_like(moved)
        beyond[inside] = moved[inside] - film.reshape(len(inside), 3, -1)
        return beyond.transpose(2, 0, 1)


@dataclass(frozen=True, eq=False)
class PlacedShells:
    """The element block of one panel, on the body's nodes."""

    own: PanelShells
    cells: Ints

    components = ALL_COMPONENTS

    @property
    def cell_type(self) -> str:
        return self.own.shells.cell_type

    def stiffness(self) -> Floats:
        return self.own.stiffness
