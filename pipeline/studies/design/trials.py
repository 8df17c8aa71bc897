"""Layouts that were solved and judged as `run` does, and whether they keep the margin."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pipeline.analyses.body.checks.table import CheckKey, Verdict, key_of
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.results import Check
from pipeline.studies.body_studies import frame_figures, joints_of, screw_count


@dataclass(eq=False)
class Trial:
    panels: Sequence[Panel]
    checks: dict[CheckKey, Check]
    figures: dict[str, float | None]

    @cached_property
    def screws(self) -> int:
        return screw_count(self.panels)

    @property
    def governing(self) -> Check:
        return max(self.checks.values(), key=lambda check: check.utilisation)


class Trials:
    def __init__(self, layout: Layout) -> None:
        self.body, self.settings = Reanalysis(layout), layout.config.design
        self._known: dict[object, Trial] = {}

    def of(self, panels: Sequence[Panel]) -> Trial:
        key = tuple(joints_of(panels))
        if key not in self._known:
            verdict: Verdict = self.body.judge(panels)
            checks = {key_of(check): check for check in verdict.checks}
            self._known[key] = Trial(panels, checks, frame_figures(verdict))
        return self._known[key]

    def overloads(self, trial: Trial) -> dict[CheckKey, float]:
        most = self.settings.utilisation
        return {key: check.utilisation / most for key, check in trial.checks.items()}

    def holds(self, trial: Trial) -> bool:
        return max(self.overloads(trial).values()) <= 1

    def rank(self, trial: Trial) -> tuple[float, int]:
        return max(1.0, *self.overloads(trial).values()), trial.screws
