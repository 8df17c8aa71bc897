"""A body that has been solved and checked, by either model."""

from dataclasses import dataclass

from pipeline.analyses.body.checks.assessment import Assessment, assess
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.models.equivalence import equivalent_skins
from pipeline.analyses.body.models.meshed import BodyModel, build_model
from pipeline.analyses.body.models.response import Response, recover
from pipeline.fem.elements.shell import Shells
from pipeline.fem.solvers.static import LinearStatic, StaticSolution


@dataclass(frozen=True, eq=False)
class SolvedBody:
    model: BodyModel
    system: LinearStatic
    solution: StaticSolution
    response: Response
    assessment: Assessment

    @property
    def shells(self) -> list[Shells]:
        """One block for each panel."""
        return [block for block in self.system.structure.blocks if isinstance(block, Shells)]


def solve_with_skins(layout: Layout) -> SolvedBody:
    model = build_model(layout)
    equivalents = equivalent_skins(layout.config, layout.panels)
    system = LinearStatic(model.structure([skin.modulus for skin in equivalents]))
    solution = system.solve(model.loads.nodal)
    internal_forces = system.structure.dofs.to_nodes(solution.internal_forces.T)
    response = recover(model, solution.displacements, internal_forces)
    assessment = assess(model, layout.panels, equivalents, response)
    return SolvedBody(model, system, solution, response, assessment)
