"""Loads that decide real bodies, and that no case of this one holds."""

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
    config = body.config
    used = [
        config.loads[name]
        for entry in config.cases.values()
        for name, factor in (*entry.loads.items(), *entry.alternating.items())
        if factor
    ]
    if not any(load.heats for load in used):
        reason = "No case has a temperature. Heat can load screws more than any other load does."
        if body.panels:
            yield NotChecked("temperature", reason, "Add a load with a temperature.")
    elif body.jointed is None:
        yield without_every_screw("temperature")
    if not any(load.pressure for load in used):
        if body.panels:
            reason = "No case has wind, snow or a passing vehicle."
            yield NotChecked("pressure", reason, "Add a load with a pressure.")
    elif body.jointed is None:
        yield without_every_screw("pressure")
    fatigue = [case for case in body.cases if case.is_fatigue]
    if not fatigue:
        yield NotChecked("fatigue", "No case has a load that alternates.", "Add a case with mode: fatigue.")
    elif config.limits.mean_load == "ignored":
        reason = "Lives are those under fully reversed load, whatever the steady load beneath it."
        yield NotChecked("mean_load", reason, "Set limits.mean_load: goodman.")
