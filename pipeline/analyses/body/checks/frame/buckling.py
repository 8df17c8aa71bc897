"""The frame's buckling in static cases. The allowable is the buckling factor."""

from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.frame import (
    spot_at,
)
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    if not body.frame_buckling:
        reason = "It was not asked for, or there is no static case."
        yield NotChecked("frame_buckling", reason, "Set analysis.buckling: true.")
    required, cells = body.config.limits.buckling_factor, body.model.frame.cells
    for case, found in body.frame_buckling.items():
        if found:
            factor, shape = found.factor, found.shape
            spot = spot_at(
                body.model, int(np.linalg.norm(shape[cells, :3], axis=-1).sum(axis=1).argmax()), 0
            )
            made = Check("frame_buckling", spot.member.name, case, required, factor, "", spot.point)
            yield Finding(made, partial(_explain, made, found.is_bound))


def _explain(made: Check, is_bound: bool, steps: WorkedSteps) -> None:
    steps.add("demand", "limits.buckling_factor", "", made.demand)
    what = "the frame would buckle without its panels" if is_bound else "the frame buckles"
    steps.add("allowable", f"the factor on the case at which {what}", "", made.allowable)
