"""The frame's largest displacement in static cases, less its rigid motion on its supports."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.frame import FrameDemand, Spot, spot_at, worst_of_each_member
from pipeline.analyses.body.checks.demands.joints import JointDemand, LoadedLine, fatigue_law
from pipeline.analyses.body.checks.demands.method import EdgeResult, has_meaning
from pipeline.analyses.body.checks.demands.panel_stability import Buckled
from pipeline.analyses.body.checks.demands.panels import PanelDemand, largest_principal
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.body.layout.layups import Stratum
from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.explicit.buckling import compression
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.errors import listed
from pipeline.fem.sections.warping import warping_warning
from pipeline.inputs.sections.outlines import has_stresses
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
