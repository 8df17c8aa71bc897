"""The buckling of the frame, held by its panels. Their own stress does not destabilise it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.response import Response
from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import ALL_COMPONENTS
from pipeline.fem.elements.beam import Beams
from pipeline.fem.solvers.eigen import buckling_modes
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure


@dataclass(frozen=True, eq=False)
class _Heated:
    """Beams that each have a free strain of their own."""

    beams: Beams
    strains: Floats

    cell_type = "line"
    components = ALL_COMPONENTS

    @property
    def cells(self) -> Ints:
        return self.beams.cells

    def stiffness(self) -> Floats:
        return self.beams.stiffness()

    def geometric_stiffness(self, displacements: Floats, _temperature: float) -> Floats:
        nodes = self.cells.ravel()
        cells = np.arange(len(nodes)).reshape(-1, 2)
        apart = replace(self.beams, points=self.beams.points[nodes], cells=cells, expansion=1.0)
        return apart.geometric_stiffness(displacements[nodes], np.repeat(self.strains, 2))


def frame_buckling(
    structure: Structure, response: Response, cases: Sequence[Case]
) -> dict[str, tuple[float, Floats] | None]:
    """For each static case: its factor and (nodes, 6) shape, if it has one."""
    system, frame, found = response.system, response.frame, dict[str, tuple[float, Floats] | None]()
    unmoved = None
    for case in (each for each in cases if not each.is_fatigue):
        imposed = combine(case.steady, system.loads.imposed).ravel()
        held = [replace(each, values=imposed[each.slots]) for each in structure.constraints.held]
        if any(support.values.any() for support in held):
            static = LinearStatic(
                replace(structure, constraints=replace(structure.constraints, held=held))
            )
        else:
            static = unmoved = unmoved or LinearStatic(structure)
        loads, strains = (
            system.structure.dofs.to_nodes(system.forces @ case.steady),
            case.steady @ system.loads.strains,
        )
        blocks = [
            _Heated(block, strains[part])
            for block, part in zip(frame.beams, frame.ranges, strict=True)
        ]
        modes = buckling_modes(static, loads, count=1, blocks=blocks)
        found[case.name] = (
            (float(modes.factors[0]), modes.shapes[0]) if len(modes.factors) else None
        )
    return found
