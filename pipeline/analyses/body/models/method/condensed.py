"""A body's stiffness with its skins condensed onto the frame: K = K_frame + Σ E_i·S_i.

Nothing loads a skin but its lines, so this is exact. A flat skin's stretching and bending do not
couple. The bending is weak and would treble the matrix, so it is left out of the factor and found
by iteration. Where that is slow to settle, it is factorised too.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.meshed import BodyModel, skin_poisson
from pipeline.analyses.body.models.method.equivalence import Equivalents, EquivalentSkin
from pipeline.analyses.body.models.response import Response, Supported, Ties
from pipeline.analyses.body.models.skins import Skin
from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.fem.assembly import assemble, symmetric_stiffness
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import ALL_COMPONENTS, TRANSLATIONS, slots
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.matrices.fixed_pattern import WeightedSum
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.solvers.conjugate_gradients import conjugate_gradients
from pipeline.fem.solvers.factor import Factor, factorise
from pipeline.fem.solvers.restraint import LooseStructureError, factorise_restrained
from pipeline.fem.structure import Structure

# In a panel's axes: the components that act together, and those of them that the frame holds.
_FLAT = (((0, 1, 5), (0, 1)), ((2, 3, 4), (2, 3, 4)))
_BENT = ((ALL_COMPONENTS, TRANSLATIONS), ((), ()))


@dataclass(frozen=True, eq=False)
class _Condensed:
    """Stretching or bending of one skin, for a unit modulus, in the panel's axes.

    `kept` and `inside` are slots of its own nodes. The inside moves by -`following`·kept.
    """

    kept: Ints
    inside: Ints
    following: Floats
    stiffness: Floats


class _Action:
    """Stretching or bending of all the skins. `motion` gives their rims' from the frame's slots."""

    def __init__(self, model: BodyModel, axes: list[Floats], parts: list[_Condensed]) -> None:
        self.parts = parts
        ends = np.cumsum([0, *(len(part.kept) for part in parts)]).tolist()
        self.rows = list(map(slice, ends[:-1], ends[1:]))
        weights, own, under = [np.zeros((0, 6))], [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        for skin, turn, part in zip(model.skins, axes, parts, strict=True):
            weights.append(np.kron(np.eye(2), turn)[part.kept % 6].reshape(-1, 6).astype(float))
            own.append(skin.nodes[part.kept // 6])
            under.append(skin.rim[1][np.searchsorted(skin.rim[0], own[-1])])
        self.of_skins, self.motion = (
            _rows_over_slots(np.vstack(weights), np.concatenate(nodes), 2 * model.points.size)
            for nodes in (own, under)
        )

    def forces(self, moduli: Floats, moved: Floats) -> Floats:
        """For the rims' (rows, loads) motion."""
        forces = np.empty_like(moved)
        for rows, part, modulus in zip(self.rows, self.parts, moduli, strict=True):
            forces[rows] = part.stiffness @ (modulus * moved[rows])
        return forces


def _rows_over_slots(weights: Floats, nodes: Ints, size: int) -> sparse.csr_array:
    parts = weights.ravel(), slots(nodes, ALL_COMPONENTS).ravel(), 6 * np.arange(len(nodes) + 1)
    matrix = sparse.csr_array(parts, shape=(len(nodes), size), copy=True)
    matrix.eliminate_zeros()
    return matrix


@dataclass(frozen=True, eq=False)
class SkinSolution:
    """`holding` (loads, nodes, 6) are the forces on the skins' rims. `response` moves the frame."""

    body: "SkinBody"
    equivalents: list[EquivalentSkin]
    response: Response
    holding: Floats

    @cached_property
    def shear_flows(self) -> list[list[Floats]]:
        """For each panel and line: (loads, line nodes)."""
        skins = self.body.model.skins
        return [[edge.shear_flow(self.holding) for edge in skin.edges] for skin in skins]

    @property
    def moduli(self) -> Floats:
        return np.array([skin.modulus for skin in self.equivalents])

    @cached_property
    def whole(self) -> Response:
        """With the skins' own nodes moved too."""
        return replace(self.response, displacements=self.body.expanded(self.response.displacements))

    def structure(self) -> Structure:
        return self.body.model.structure(self.moduli)

    def on_frame(self, number: int) -> tuple[Ints, Floats]:
        """The frame's nodes under a panel, and the (loads, nodes, 6) forces that they put on it."""
        own, line = self.body.model.skins[number].rim
        return line, self.holding[:, own]


class SkinBody:
    def __init__(self, model: BodyModel) -> None:
        self.model, self.equivalents = model, Equivalents(model)
        ties = Ties.of([(skin.rim[1][:-1], skin.rim[1][1:]) for skin in model.skins])
        blocks = [*model.frame.blocks, ties]
        structure = Structure(model.points, blocks, model.frame_constraints, model.name_of)
        self.system = system = Supported(structure, model.loads)
        self._frame = symmetric_stiffness(structure).full()
        self._frame.eliminate_zeros()
        self._axes = [_axes(panel) for panel in model.layout.panels]
        condensed = _condensed_skins(model, self._axes)
        self._actions = [
            _Action(model, self._axes, [pair[n] for pair in condensed]) for n in (0, 1)
        ]
        used = np.flatnonzero(structure.dofs.used)
        self._motions = [action.motion[:, used] for action in self._actions]
        self._reduced_frame = system.reduction.reduce(self._frame)
        self._factorised_actions = 1
        self._moduli: Floats = np.zeros(0)
        self._sum: WeightedSum | None = None
        self._factor: Factor | None = None

    @property
    def unknowns(self) -> int:
        inside = sum(len(part.inside) for action in self._actions for part in action.parts)
        return len(self.system.reduction.free) + inside

    def solve(self, panels: Sequence[Panel]) -> SkinSolution:
        """`panels` are the model's, or the same with other joints."""
        system, equivalents = self.system, self.equivalents.of(panels)
        moduli, basis = np.array([skin.modulus for skin in equivalents]), system.reduction.basis
        right = basis.T @ (system.forces - self.forces(moduli, system.imposed))
        unknowns = self.solve_reduced(moduli, right)
        moved = basis @ unknowns + system.imposed
        internal = self.forces(moduli, moved)
        scale = np.abs(self._reduced_frame.diagonal() * unknowns.T).T + np.abs(right)
        misfit = np.linalg.norm(basis.T @ (internal - system.forces), axis=0)
        residual = float(np.max(misfit / np.maximum(np.linalg.norm(scale, axis=0), 1e-300)))
        displacements = system.structure.dofs.to_nodes(moved.T)
        holding = sum(
            action.of_skins.T @ action.forces(moduli, motion @ moved)
            for action, motion in zip(self._actions, self._motions, strict=True)
        )
        assert self._factor is not None
        response = Response(
            system, self.model.frame, displacements, internal, residual, self._factor.name
        )
        return SkinSolution(
            self, equivalents, response, np.transpose(holding).reshape(displacements.shape)
        )

    def forces(self, moduli: Floats, moved: Floats) -> Floats:
        """K·u, both over the frame's (equations, loads)."""
        total = self._frame @ moved
        for action, motion in zip(self._actions, self._motions, strict=True):
            total += motion.T @ action.forces(moduli, motion @ moved)
        return total

    def solve_reduced(self, moduli: Floats, right: Floats) -> Floats:
        basis, is_whole = self.system.reduction.basis, self._factorised_actions == 2

        def product(unknowns: Floats) -> Floats:
            return basis.T @ self.forces(moduli, basis @ unknowns)

        with suppress(*([] if is_whole else [SingularMatrixError, LooseStructureError])):
            solve, diagonal = self._factorise(moduli).solve, self._reduced_frame.diagonal()
            if (found := conjugate_gradients(product, solve, right, diagonal)) is not None:
                return found
        if is_whole:
            raise SolveError("The body could not be solved with these joints: it is too loose.")
        self._factorised_actions, self._sum, self._factor = 2, None, None
        return self.solve_reduced(moduli, right)

    def _factorise(self, moduli: Floats) -> Factor:
        system, weights = self.system, np.append(moduli, 1.0)
        if self._sum is None:
            terms = []
            for action, motion in list(zip(self._actions, self._motions, strict=True))[
                : self._factorised_actions
            ]:
                reduced = (motion @ system.reduction.basis).tocsr()
                terms.append(
                    [
                        reduced[rows].T.tocsr() @ sparse.csr_array(part.stiffness) @ reduced[rows]
                        for rows, part in zip(action.rows, action.parts, strict=True)
                    ]
                )
            own = [sum(both[1:], both[0]) for both in zip(*terms, strict=True)]
            self._sum = WeightedSum([*own, self._reduced_frame])
        if self._factor is None:
            self._factor = factorise_restrained(
                system.structure, system.reduction, self._sum(weights)
            )
        elif not np.array_equal(moduli, self._moduli):
            self._moduli = np.zeros(0)  # In case it fails.
            self._factor.refactorise(self._sum(weights))
        self._moduli = moduli
        return self._factor

    def expanded(self, displacements: Floats) -> Floats:
        whole = displacements.copy()
        rims = [each.motion @ displacements.reshape(len(whole), -1).T for each in self._actions]
        for number, (skin, axes) in enumerate(zip(self.model.skins, self._axes, strict=True)):
            local = np.zeros((6 * len(skin.nodes), len(whole)))
            for action, rim in zip(self._actions, rims, strict=True):
                part, moved = action.parts[number], rim[action.rows[number]]
                local[part.kept], local[part.inside] = moved, -part.following @ moved
            whole[:, skin.nodes] = (local.T.reshape(-1, 3) @ axes).reshape(len(whole), -1, 6)
        return whole


def _axes(panel: Panel) -> Floats:
    surface = panel.shape.surface
    return np.array([surface.ruling, surface.tangents[0], surface.normals[0]])


def _condensed_skins(model: BodyModel, axes: list[Floats]) -> list[list[_Condensed]]:
    """Equal skins share theirs."""
    known: dict[object, list[_Condensed]] = {}
    found = []
    for panel, skin, turn in zip(model.layout.panels, model.skins, axes, strict=True):
        points = model.points[skin.nodes] @ turn.T
        if panel.shape.surface.is_flat:
            points[:, 2] = 0.0
        if (key := (skin.key(points), skin_poisson(panel))) not in known:
            shells = Shells(points, skin.own_cells, model.skin_section(panel, 1.0), np.eye(3)[0])
            dofs = Structure(points, [shells], Constraints()).dofs
            matrix = assemble(dofs, [(shells, shells.stiffness())])
            actions = _FLAT if panel.shape.surface.is_flat else _BENT
            known[key] = [_condense(matrix, skin, *components) for components in actions]
        found.append(known[key])
    return found


def _condense(
    matrix: sparse.csr_array, skin: Skin, acting: Sequence[int], held: Sequence[int]
) -> _Condensed:
    kept = slots(skin.rim[0] - skin.nodes[0], held).ravel()
    inside = np.setdiff1d(slots(np.arange(len(skin.nodes)), acting), kept)
    if not len(kept):
        return _Condensed(kept, inside, *np.zeros((2, 0, 0)))
    coupling = matrix[inside][:, kept]
    following = factorise(matrix[inside][:, inside]).solve(coupling.toarray())
    stiffness = matrix[kept][:, kept].toarray() - coupling.T @ following
    return _Condensed(kept, inside, following, (stiffness + stiffness.T) / 2)
