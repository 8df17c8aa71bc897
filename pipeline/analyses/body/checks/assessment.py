"""Every check of a solved body."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.analyses.body.checks.frame import FrameResult, assess_frame
from pipeline.analyses.body.checks.life import Damage, screw_damage, weld_damage
from pipeline.analyses.body.checks.method import EdgeResult, assess_panel
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.models.equivalence import EquivalentSkin
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Case, Response, cases_of
from pipeline.results import Check


@dataclass(frozen=True)
class Assessment:
    """`frames` follows `cases`."""

    cases: list[Case]
    edges: list[EdgeResult]
    frames: list[FrameResult]
    damage: Damage

    @property
    def checks(self) -> list[Check]:
        of_frame = [check for frame in self.frames for check in frame.checks]
        # The sum over a single spectrum says nothing that its own checks do not.
        several = sum(case.entry.spectrum is not None for case in self.cases) > 1
        summed = [*self.damage.screws, *self.damage.welds] if several else []
        of_edges = [check for edge in self.edges for check in (edge.check, *edge.overloads)]
        return [*of_edges, *of_frame, *summed]

    def at_peak(self) -> "Assessment":
        """With every edge judged by its most loaded screw instead of its central one."""
        edges = [edge.at_peak() for edge in self.edges]
        damage = replace(self.damage, screws=screw_damage(edges, self.cases))
        return replace(self, edges=edges, damage=damage)


def assess(
    model: BodyModel,
    panels: Sequence[Panel],
    equivalents: Sequence[EquivalentSkin],
    response: Response,
) -> Assessment:
    """`panels` are the model's, or the same with other joints."""
    config, cases = model.layout.config, cases_of(model)
    per_panel = zip(panels, model.skins, equivalents, response.shear_flows, strict=True)
    edges = [edge for parts in per_panel for edge in assess_panel(config, *parts, cases)]
    frames = [
        assess_frame(model, response.displacements, response.section_forces, case) for case in cases
    ]
    damage = Damage(screw_damage(edges, cases), weld_damage(model, frames, cases))
    return Assessment(cases, edges, frames, damage)
