"""Each panel's buckling under its own membrane forces. The allowable is the buckling factor."""

import math
from functools import partial

from pipeline.analyses.body.checks.demands.panel_stability import Buckled
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check


def check(body: Solved) -> Outcomes:
    if body.panels and body.jointed is None:
        yield without_every_screw("panel_buckling")
    required = body.config.limits.buckling_factor
    for (number, case), found in body.panel_buckling.items():
        if math.isfinite(found.factor):
            factor = max(found.factor, 1e-9)
            made = Check(
                "panel_buckling", body.panels[number].name, case, required, factor, "", found.point
            )
            yield Finding(made, partial(_explain, found, made))


def _explain(found: Buckled, made: Check, steps: WorkedSteps) -> None:
    steps.add("N", "the panel's largest membrane compression", "", found.compression, "N/mm")
    how = (
        "a safe bound, with N acting all over it"
        if found.is_bound
        else "under its own forces, on its joints"
    )
    steps.add("allowable", f"the factor on the case at which it buckles: {how}", "", made.allowable)
    steps.add("demand", "limits.buckling_factor", "", made.demand)
