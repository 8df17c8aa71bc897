"""A panel's deflection against its joints, in static cases."""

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
    has_static = not all(case.is_fatigue for case in body.cases)
    if body.panels and body.jointed is None:
        yield without_every_screw("panel_deflection")
    elif lacking := sorted({each.group for each in body.panels if not (each.deflection_limit and has_static)}):
        reason = f"There is no limit, or no static case, for: {listed(lacking)}."
        yield NotChecked("panel_deflection", reason, "Give limits.panel_deflection.")
    for demand in body.panel_demands:
        panel = demand.state.panel
        if panel.deflection_limit and not demand.case.is_fatigue:
            size, point = demand.deflection
            made = Check("panel_deflection", panel.name, demand.case.name, size, panel.deflection_limit, "mm", point)
            yield Finding(made, partial(_explain, made))


def _explain(made: Check, steps: WorkedSteps) -> None:
    steps.add("w", "the panel's largest deflection, less that of its joints", "", made.demand, "mm")
    steps.add("allowable", "the limit on it", "", made.allowable, "mm")
