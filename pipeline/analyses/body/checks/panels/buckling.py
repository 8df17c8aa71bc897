"""Each panel's buckling under its own membrane forces. The allowable is the buckling factor."""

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
    if body.panels and body.jointed is None:
        yield without_every_screw("panel_buckling")
    required = body.config.limits.buckling_factor
    for (number, case), found in body.panel_buckling.items():
        if math.isfinite(found.factor):
            factor = max(found.factor, 1e-9)
            made = Check("panel_buckling", body.panels[number].name, case, required, factor, "", found.point)
            yield Finding(made, partial(_explain, found, made))


def _explain(found: Buckled, made: Check, steps: WorkedSteps) -> None:
    steps.add("N", "the panel's largest membrane compression", "", found.compression, "N/mm")
    how = "a safe bound, with N acting all over it" if found.is_bound else "under its own forces, on its joints"
    steps.add("allowable", f"the factor on the case at which it buckles: {how}", "", made.allowable)
    steps.add("demand", "limits.buckling_factor", "", made.demand)
