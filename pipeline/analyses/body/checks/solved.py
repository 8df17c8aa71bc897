"""A solved body, as every check is given it, and what a check gives back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pipeline.analyses.body.checks.demands.frame import FrameDemand
from pipeline.analyses.body.checks.demands.frame_stability import FrameMode, frame_buckling
from pipeline.analyses.body.checks.demands.joints import JointDemand, JointLoads
from pipeline.analyses.body.checks.demands.method import EdgeResult, edge_results
from pipeline.analyses.body.checks.demands.panel_stability import Buckled, panel_buckling
from pipeline.analyses.body.checks.demands.panels import PanelDemand, PanelState
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.cases import Case
from pipeline.analyses.body.models.explicit.jointed import JointedSolution
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.method.condensed import SkinSolution
from pipeline.analyses.body.models.response import Response
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check, NotChecked


@dataclass(frozen=True, eq=False)
class Finding:
    """A check, and how to write out the steps that lead to its demand and its allowable."""

    check: Check
    explain: Callable[[WorkedSteps], None]


Outcomes = Iterator[Finding | NotChecked]


def without_every_screw(subject: str) -> NotChecked:
    reason = "The published method alone was solved, and it does not find this."
    return NotChecked(subject, reason, "Use model: both.")


@dataclass(frozen=True, eq=False)
class Solved:
    """`panels` have the joints that were solved. Lists of demands follow `cases`.

    Unless it is `thorough`, a quantity that is far from its limit may be given as a safe bound.
    """

    model: BodyModel
    panels: Sequence[Panel]
    cases: list[Case]
    method: SkinSolution | None
    jointed: JointedSolution | None
    thorough: bool

    @property
    def config(self) -> BodyConfig:
        return self.model.config

    @property
    def deciding(self) -> SkinSolution | JointedSolution:
        """The model whose frame counts."""
        solution = self.jointed or self.method
        assert solution is not None
        return solution

    @property
    def response(self) -> Response:
        return self.deciding.response

    @cached_property
    def frames(self) -> list[FrameDemand]:
        return [FrameDemand(self.model, self.response, case) for case in self.cases]

    @cached_property
    def edges(self) -> list[EdgeResult]:
        """By the published method."""
        return list(edge_results(self.method, self.panels, self.cases)) if self.method else []

    @cached_property
    def joints(self) -> list[JointDemand]:
        """With every screw."""
        if self.jointed is None:
            return []
        loads = JointLoads(self.config, self.panels, self.jointed.forces)
        return [JointDemand(loads, case) for case in self.cases]

    @cached_property
    def panel_states(self) -> list[PanelState]:
        jointed = self.jointed
        return [PanelState(jointed, *each) for each in enumerate(self.panels)] if jointed else []

    @cached_property
    def panel_demands(self) -> list[PanelDemand]:
        """By panel, then case."""
        return [PanelDemand(state, case) for state in self.panel_states for case in self.cases]

    @cached_property
    def panel_buckling(self) -> dict[tuple[int, str], Buckled]:
        required = self.config.limits.buckling_factor
        return panel_buckling(self.panel_states, self.cases, required, self.thorough)

    @cached_property
    def frame_buckling(self) -> dict[str, FrameMode | None]:
        if not self.config.analysis.buckling:
            return {}
        return frame_buckling(self.deciding, self.cases, self.config.limits.buckling_factor)
