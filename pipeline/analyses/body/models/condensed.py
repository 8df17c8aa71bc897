"""A body's stiffness with its skins condensed onto the frame: K = K_frame + Σ E_i·S_i.

Nothing loads a skin but its edges, so this is exact. A flat skin's stretching and bending do not
couple. The bending is weak and would treble the matrix, so it is left out of the factor and found
by iteration. Where that is slow to settle, it is factorised too.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.fem.assembly import assemble, symmetric_stiffness
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import ALL_COMPONENTS, slots
from pipeline.fem.elements.shell import Shells
from pipeline.fem.matrices.fixed_pattern import WeightedSum
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.reduction import build_reduction
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.conjugate_gradients import conjugate_gradients
from pipeline.fem.solvers.factor import Factor, factorise
from pipeline.fem.structure import Structure

# In a panel's axes: the components that act together, and those of them that the frame holds.
_STRETCHING, _BENDING = ((0, 1, 5), (0, 1)), ((2, 3, 4), (2, 3, 4))


@dataclass(frozen=True)
class _Action:
    """Stretching or bending of all the skins. `motion` gives their edges' from the unknowns."""

    motion: sparse.csr_array
    stiffnesses: list[Floats]

    @property
    def rows(self) -> list[slice]:
        ends = np.cumsum([0, *map(len, self.stiffnesses)]).tolist()
        return list(map(slice, ends[:-1], ends[1:]))

    def forces(self, moduli: Floats, unknowns: Floats) -> Floats:
        moved = self.motion @ unknowns
        for rows, stiffness, modulus in zip(self.rows, self.stiffnesses, moduli, strict=True):
            moved[rows] = stiffness @ (modulus * moved[rows]) if modulus else 0.0
        return moved

    def matrices(self) -> list[sparse.csr_array]:
        return [
            self.motion[rows].T.tocsr() @ sparse.csr_array(stiffness) @ self.motion[rows]
            for rows, stiffness in zip(self.rows, self.stiffnesses, strict=True)
        ]


class CondensedBody:
    """Its unknowns are the frame's, as (size, count)."""

    def __init__(self, model: BodyModel) -> None:
        structure = Structure(model.points, model.frame.blocks, model.frame_constraints)
        reduction = build_reduction(structure)
        self._frame = reduction.reduce_symmetric(symmetric_stiffness(structure)).full()
        self._frame.eliminate_zeros()
        self._dofs = structure.dofs
        self._used, self._basis = np.flatnonzero(structure.dofs.used), reduction.basis
        self._free = reduction.free
        rims = [skin.rim for skin in model.skins]
        axes = [panel.rectangle.axes for panel in model.layout.panels]
        stiffnesses = _condensed_skins(model)
        size = structure.dofs.used.size
        self._stretching, self._bending = (
            _Action(
                _to_panel_axes([line for _, line in rims], axes, held, size)[:, self._used]
                @ reduction.basis,
                [pair[number] for pair in stiffnesses],
            )
            for number, (_, held) in enumerate((_STRETCHING, _BENDING))
        )
        self._onto_skins = _to_panel_axes([own for own, _ in rims], axes, _STRETCHING[1], size).T
        self._factorised_part = WeightedSum([*self._stretching.matrices(), self._frame])
        self._has_bending = False
        self._factor: Factor | None = None
        self._moduli = np.zeros(0)

    def reduce(self, nodal_loads: Floats) -> Floats:
        """(count, nodes, 6) loads as right-hand sides."""
        return self._basis.T @ self._dofs.from_nodes(nodal_loads).T

    def unknowns_of(self, displacements: Floats) -> Floats:
        return self._dofs.from_nodes(displacements)[:, self._free].T

    def displacements(self, unknowns: Floats) -> Floats:
        """(count, nodes, 6). The skins' own nodes are not solved for, and are not a number."""
        nodal = np.full((unknowns.shape[1], *self._dofs.used.shape), np.nan)
        nodal.reshape(len(nodal), -1)[:, self._used] = (self._basis @ unknowns).T
        return nodal

    def edge_forces(self, moduli: Floats, unknowns: Floats) -> Floats:
        """(count, nodes, 6): the forces in their own planes that hold the skins' nodes."""
        forces = self._onto_skins @ self._stretching.forces(moduli, unknowns)
        return forces.T.reshape(-1, *self._dofs.used.shape)

    def skin_forces(self, moduli: Floats, unknowns: Floats) -> Floats:
        """Σ E_i·S_i·u."""
        stretching, bending = (
            action.motion.T @ action.forces(moduli, unknowns)
            for action in (self._stretching, self._bending)
        )
        return stretching + bending

    def forces(self, moduli: Floats, unknowns: Floats) -> Floats:
        """K·u."""
        return self._frame @ unknowns + self.skin_forces(moduli, unknowns)

    def solve(self, moduli: Floats, right: Floats) -> Floats:
        with suppress(SingularMatrixError):
            factor = self._factorise(moduli)
            forces = partial(self.forces, moduli)
            found = conjugate_gradients(forces, factor.solve, right, self._frame.diagonal())
            if found is not None:
                return found
        if self._has_bending:
            raise SolveError("The body could not be solved with these joints: it is too loose.")
        pairs = zip(self._stretching.matrices(), self._bending.matrices(), strict=True)
        self._factorised_part = WeightedSum([*(one + other for one, other in pairs), self._frame])
        self._has_bending, self._factor = True, None
        return self.solve(moduli, right)

    def _factorise(self, moduli: Floats) -> Factor:
        if self._factor is None:
            self._factor = factorise(self._factorised_part(np.append(moduli, 1.0)))
        elif not np.array_equal(moduli, self._moduli):
            self._moduli = np.zeros(0)  # In case it fails.
            self._factor.refactorise(self._factorised_part(np.append(moduli, 1.0)))
        self._moduli = moduli
        return self._factor


def _to_panel_axes(
    nodes: Sequence[Ints], axes: Sequence[Floats], components: Sequence[int], size: int
) -> sparse.csr_array:
    """From all `size` slots to some components of each panel's nodes, in that panel's axes."""
    parts = [sparse.csr_array((0, size))]
    for own, rows in zip(nodes, axes, strict=True):
        turning = sparse.kron(np.eye(len(own)), np.kron(np.eye(2), rows)[list(components)], "coo")
        places = turning.row, slots(own, ALL_COMPONENTS).ravel()[turning.col]
        parts.append(sparse.csr_array((turning.data, places), shape=(turning.shape[0], size)))
    return sparse.vstack(parts, format="csr")


def _condensed_skins(model: BodyModel) -> list[list[Floats]]:
    """Each skin's stretching and bending stiffness for a unit modulus. Equal skins share them."""
    known: dict[tuple[bytes | float, ...], list[Floats]] = {}
    found = []
    for panel, skin in zip(model.layout.panels, model.skins, strict=True):
        points, poisson = panel.rectangle.local(model.points[skin.nodes]), panel.sandwich.poisson
        cells, edge = (np.searchsorted(skin.nodes, own) for own in (skin.cells, skin.rim[0]))
        key = (points.round(6) + 0.0).tobytes(), cells.tobytes(), edge.tobytes(), poisson
        if key not in known:
            section = isotropic_section(1.0, poisson, model.layout.config.skin_thickness)
            shells = Shells(points, cells, section, direction=np.eye(3)[0])
            dofs = Structure(points, [shells], Constraints()).dofs
            matrix = assemble(dofs, [(shells, shells.stiffness())])
            known[key] = [
                _condense(matrix, dofs.index[:, list(acting)], dofs.index[edge][:, list(held)])
                for acting, held in (_STRETCHING, _BENDING)
            ]
        found.append(known[key])
    return found


def _condense(matrix: sparse.csr_array, acting: Ints, held: Ints) -> Floats:
    kept, inside = held.ravel(), np.setdiff1d(acting, held)
    coupling = matrix[inside][:, kept]
    following = factorise(matrix[inside][:, inside]).solve(coupling.toarray())
    condensed = matrix[kept][:, kept].toarray() - coupling.T @ following
    return (condensed + condensed.T) / 2
