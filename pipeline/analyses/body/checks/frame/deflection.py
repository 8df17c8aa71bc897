"""The frame's largest displacement in static cases, less its rigid motion on its supports."""

from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.frame import (
    FrameDemand,
    Spot,
    spot_at,
)
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    limit, static = body.config.limits.deflection, [f for f in body.frames if not f.case.is_fatigue]
    if limit is None or not static:
        reason = "There is no limit to it, or no static case."
        yield NotChecked("deflection", reason, "Give limits.deflection, and a static case.")
        return
    for frame in static:
        spot = spot_at(body.model, *divmod(int(frame.travel.argmax()), 2))
        travel = float(frame.travel[spot.where])
        made = Check("deflection", spot.place, frame.case.name, travel, limit, "mm", spot.point)
        yield Finding(made, partial(_explain, frame, spot, made))


def _explain(frame: FrameDemand, spot: Spot, made: Check, steps: WorkedSteps) -> None:
    whole = float(np.linalg.norm(frame.moved[frame.model.frame.cells[spot.where]]))
    steps.add("displacement", "at that point", "", whole, "mm")
    steps.add("deflection", "less the body's rigid motion on its supports", "", made.demand, "mm")
    steps.add("allowable", "limits.deflection", "", made.allowable, "mm")
