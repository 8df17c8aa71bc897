"""What either model of the body answers to each basic load, and what both need to find it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.models.frame import Frame
from pipeline.analyses.body.models.loads import BasicLoads
from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.fem.assembly import support_springs
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.reduction import build_reduction
from pipeline.fem.solvers.restraint import check_supports
from pipeline.fem.solvers.static import (
    EQUILIBRIUM_TOLERANCE,
    equilibrium_error,
    resultant,
    support_forces,
)
from pipeline.fem.structure import Structure


@dataclass(frozen=True, eq=False)
class Ties:
    """No stiffness: it only tells the solver which nodes a panel joins."""

    cells: Ints

    cell_type = "line"
    components = ALL_COMPONENTS

    @classmethod
    def of(cls, pairs: Sequence[tuple[Ints, Ints]]) -> "Ties":
        return cls(np.vstack([np.zeros((0, 2), dtype=int), *map(np.column_stack, pairs)]))

    def stiffness(self) -> Floats:
        return np.zeros((len(self.cells), 12, 12))


class Supported:
    """A structure on its supports, under the basic loads. Arrays are (equations, loads).

    Its displacements are `reduction.basis`·q + `imposed`. `forces` include those that stand for
    the moved feet of springs.
    """

    def __init__(self, structure: Structure, loads: BasicLoads) -> None:
        self.structure, self.loads = structure, loads
        self.reduction = build_reduction(structure)
        check_supports(structure, self.reduction)
        wanted = structure.dofs.from_nodes(loads.imposed).T
        self.imposed = self.reduction.imposing(wanted)
        self.forces = structure.dofs.from_nodes(loads.nodal).T
        self.forces += support_springs(structure)[:, None] * wanted


@dataclass(frozen=True, eq=False)
class Response:
    """The first axis of each array runs over the basic loads.

    `displacements` (loads, nodes, 6) leave out the frame's free growth in heat. `internal` is K·u,
    (equations, loads), and `residual` that of the equations, relative.
    """

    system: Supported
    frame: Frame
    displacements: Floats
    internal: Floats
    residual: float
    solver: str

    @cached_property
    def section_forces(self) -> Floats:
        """(loads, elements, 2, 6)."""
        loads = self.system.loads
        return self.frame.section_forces(self.displacements, loads.line, loads.strains)

    @cached_property
    def balance(self) -> tuple[dict[str, Floats], float]:
        """Each support's (loads, 6) force and moment, and how far they miss the loads, relative."""
        system, structure, loads = self.system, self.system.structure, self.system.loads
        totals: dict[str, list[Floats]] = {}
        error = 0.0
        for index, applied in enumerate(loads.nodal[:, None]):
            unbalanced = (self.internal - system.forces)[None, :, index]
            stretch = (self.displacements[index] - loads.imposed[index])[None]
            held = support_forces(structure, system.reduction, unbalanced, stretch)
            # Supports that move and strain nothing leave only round-off to compare with.
            moved = np.abs(system.imposed[:, index]).max() + np.abs(stretch).max()
            floor = 1e-6 * moved * (self.frame.axial_rigidities / self.frame.lengths).max()
            reactions = sum(held.values(), 0 * applied)
            error = max(error, equilibrium_error(structure.points, applied, reactions, floor))
            for name, forces in held.items():
                totals.setdefault(name, []).append(resultant(structure.points, forces[0]))
        if not error <= EQUILIBRIUM_TOLERANCE:
            raise SolveError(
                f"The loads and reactions are out of balance by {error:.1e} of their size. "
                "Look for stiffnesses that differ by many orders of magnitude."
            )
        return {name: np.array(rows) for name, rows in totals.items()}, error
