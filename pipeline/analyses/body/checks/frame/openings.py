"""The distortion of doors and windows in static cases."""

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
    openings, static = body.model.layout.openings, [f for f in body.frames if not f.case.is_fatigue]
    if lacking := sorted({str(each.key[1]) for each in openings if not (each.distortion_limit and static)}):
        reason = f"There is no limit, or no static case, for: {listed(lacking)}."
        yield NotChecked("opening_distortion", reason, "Give each opening a distortion_limit.")
    for frame in static:
        for opening in openings:
            if limit := opening.distortion_limit:
                growth, point = frame.distortions[opening.name], tuple(opening.shape.middle.tolist())
                change = abs(growth[0] - growth[1])
                made = Check("opening_distortion", opening.name, frame.case.name, change, limit, "mm", point)
                yield Finding(made, partial(_explain, growth, made))


def _explain(growth: tuple[float, float], made: Check, steps: WorkedSteps) -> None:
    steps.add("distortion", "one diagonal's growth less the other's", "|{} − {}|", made.demand, "mm", *growth)
    steps.add("allowable", "the opening's distortion_limit", "", made.allowable, "mm")
