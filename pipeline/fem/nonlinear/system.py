"""The sum of all parts: the residual, and the tangent on a pattern that is built once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from pipeline.arrays import Floats, Ints
from pipeline.fem.assembly import assemble, sum_kernels, support_springs
from pipeline.fem.matrices.fixed_pattern import Congruence
from pipeline.fem.matrices.pattern import Pattern, Scatter
from pipeline.fem.matrices.symmetric import SingularMatrixError, SymmetricMatrix
from pipeline.fem.nonlinear.part import InadmissibleError, Part, Response
from pipeline.fem.reduction import Reduction
from pipeline.fem.solvers.factor import Factor, factorise
from pipeline.fem.solvers.restraint import factorise_restrained
from pipeline.fem.structure import ElementBlock, Structure


@dataclass(frozen=True)
class Level:
    """The load factor, with the nodal loads and imposed displacements of every equation."""

    factor: float
    loads: Floats
    imposed: Floats

    def towards(self, other: "Level", share: float) -> "Level":
        return Level(
            (1 - share) * self.factor + share * other.factor,
            (1 - share) * self.loads + share * other.loads,
            (1 - share) * self.imposed + share * other.imposed,
        )


@dataclass(frozen=True)
class Trial:
    """A guess at the unknowns. `unbalanced` is internal less `applied` force, by equation.

    `residual` is the part of it that no constraint takes.
    """

    unknowns: Floats
    level: Level
    displacements: Floats
    responses: list[Response]
    applied: Floats
    unbalanced: Floats
    residual: Floats


@dataclass(frozen=True)
class Footprint:
    """The nodes and components of a part, as a block that has no stiffness of its own."""

    cells: Ints
    components: tuple[int, ...]

    cell_type = "vertex"

    def stiffness(self) -> Floats:
        size = self.cells.shape[1] * len(self.components)
        return np.zeros((len(self.cells), size, size))


class System:
    """`thermal` is the equations' loads that stand for the linear blocks' temperature."""

    def __init__(
        self,
        structure: Structure,
        reduction: Reduction,
        linear: Sequence[ElementBlock],
        parts: Sequence[Part],
        thermal: Floats,
    ) -> None:
        self.structure, self.reduction, self.parts = structure, reduction, parts
        self._linear_blocks, self._thermal = linear, thermal
        self._transposed = reduction.basis.T.tocsr()
        self._factor: Factor | None = None
        self._skew: sparse.csr_array | None = None
        self._definite = True
        self._lay_out([part.cells for part in parts])

    def _lay_out(self, cell_lists: list[Ints]) -> None:
        blocks = self._linear_blocks
        self._cell_lists = cell_lists
        self._pattern = Pattern(self.structure.dofs, [*(b.cells for b in blocks), *cell_lists])
        self._scatters: list[list[Scatter]] = [[] for _ in cell_lists]
        springs = support_springs(self.structure)
        self._linear = sum_kernels(self._pattern, blocks, "stiffness").plus_diagonal(springs)
        self._any_linear = bool(blocks) or springs.any()
        self._reduce = Congruence(self._linear, self.reduction.basis)
        self.tangent = self._linear

    def reduce(self, forces: Floats) -> Floats:
        return self._transposed @ forces

    def evaluate(self, unknowns: Floats, level: Level, states: Sequence[Any]) -> Trial:
        dofs = self.structure.dofs
        vector = self.reduction.basis @ unknowns + level.imposed
        displacements = dofs.to_nodes(vector)
        internal, applied = -level.factor * self._thermal, level.loads.copy()
        if self._any_linear:
            internal += self._linear @ vector
        responses = []
        for part, state in zip(self.parts, states, strict=True):
            # A wild guess may overflow; the forces then show it.
            with np.errstate(all="ignore"):
                try:
                    response = part.respond(displacements, level.factor, state)
                except np.linalg.LinAlgError:
                    raise InadmissibleError("an element has lost all stiffness") from None
            responses.append(response)
            if len(response.cells):
                equations = dofs.of_cells(response.cells, part.components).ravel()
                forces = np.bincount(equations, response.forces.ravel(), dofs.count)
                if part.external:
                    applied -= forces
                else:
                    internal += forces
        unbalanced = internal - applied
        if not np.abs(unbalanced).max() < 1e100:
            raise InadmissibleError("the forces are no longer finite")
        residual = self.reduce(unbalanced)
        return Trial(unknowns, level, displacements, responses, applied, unbalanced, residual)

    def _assemble(self, trial: Trial) -> SymmetricMatrix:
        cell_lists = [response.cells for response in trial.responses]
        if not all(map(np.array_equal, cell_lists, self._cell_lists)):
            self._lay_out(cell_lists)
        values, skews = self._linear.upper.data.copy(), []
        for part, response, known in zip(self.parts, trial.responses, self._scatters, strict=True):
            chunks = (matrices for matrices in response.tangent() if len(matrices))
            if known:
                for scatter, matrices in zip(known, chunks, strict=True):
                    scatter.add(values, matrices)
            else:
                found = []
                for scatter, matrices in self._pattern.scatters(
                    response.cells, part.components, chunks
                ):
                    scatter.add(values, matrices)
                    found.append(scatter)
                known.extend(found)
            if response.skew is not None and len(response.cells):
                skews.append((Footprint(response.cells, part.components), response.skew()))
        if not np.isfinite(values).all():
            raise InadmissibleError("the stiffness is no longer finite")
        self._skew = self.reduction.reduce(assemble(self.structure.dofs, skews)) if skews else None
        self.tangent = self._linear.with_values(values)
        return self._reduce(self.tangent)

    def factorise_at_rest(self, trial: Trial) -> None:
        """Refuses a mechanism."""
        self._factor, self._definite = None, True
        self._factor = factorise_restrained(self.structure, self.reduction, self._assemble(trial))

    def factorise(self, trial: Trial) -> None:
        """Keeps the ordering. Cholesky's method serves until a tangent is not definite."""
        assert self._factor is not None
        reduced = self._assemble(trial)
        try:
            self._factor.refactorise(reduced)
        except SingularMatrixError:
            if not self._definite:
                raise
            self._factor = factorise(reduced, definite=False)
            self._definite = False

    @property
    def stable(self) -> bool:
        """Whether the last tangent was positive definite."""
        return self._factor is not None and self._factor.negative_pivots == 0

    def solve(self, right: Floats) -> Floats:
        """With the last tangent. Its skew part, small and of low rank, is found by iteration."""
        assert self._factor is not None
        factor, skew = self._factor, self._skew
        first = factor.solve(right)
        if skew is None or not np.linalg.norm(skew @ first) > 1e-8 * np.linalg.norm(right):
            return first
        operator = LinearOperator(skew.shape, lambda x: x + factor.solve(skew @ x), dtype=float)
        return gmres(operator, first, rtol=1e-8, restart=20, maxiter=1)[0]
