"""The frame's buckling in static cases. The allowable is the buckling factor."""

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
    if not body.frame_buckling:
        reason = "It was not asked for, or there is no static case."
        yield NotChecked("frame_buckling", reason, "Set analysis.buckling: true.")
    required, cells = body.config.limits.buckling_factor, body.model.frame.cells
    for case, found in body.frame_buckling.items():
        if found:
            factor, shape = found
            spot = spot_at(body.model, int(np.linalg.norm(shape[cells, :3], axis=-1).sum(axis=1).argmax()), 0)
            made = Check("frame_buckling", spot.member.name, case, required, factor, "", spot.point)
            yield Finding(made, partial(_explain, made))


def _explain(made: Check, steps: WorkedSteps) -> None:
    steps.add("demand", "limits.buckling_factor", "", made.demand)
    steps.add("allowable", "the factor on the case at which the frame buckles", "", made.allowable)
