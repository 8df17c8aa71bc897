"""Every screw in pull, with its shear: the two shares of their strengths add up.

The pull is set against the weaker of pull-out and pull-through.
"""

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
    if body.jointed is None and any(joint.pitch for panel in body.panels for joint in panel.joints):
        yield without_every_screw("screw_pull")
    for demand in body.joints:
        loads, case = demand.loads, demand.case
        lacking = [line.place for line in loads.screwed if not all(_strengths(line.joint))]
        if lacking and case is body.cases[0]:
            yield NotChecked(
                "screw_pull",
                f"The screw's pull-out or pull-through strength is not known: {listed(lacking)}.",
                "Give the screw pull_out_strength and pull_through_strength.",
            )
        if not (known := [line for line in loads.screwed if any(_strengths(line.joint))]):
            continue
        strengths = loads.of_screws(lambda joint: min(filter(None, _strengths(joint)), default=0))
        pulls, shears = demand.largest_pull, demand.largest_force
        combined = pulls + shears * strengths / loads.strengths
        for line in known:
            at, point = line.worst_screw(combined)
            made = Check("screw_pull", line.place, case.name, float(combined[at]), float(strengths[at]), "N", point)
            yield Finding(made, partial(_explain, line.joint, pulls[at], shears[at], made))


def _strengths(joint: EdgeJoint) -> tuple[float | None, float | None]:
    return joint.screw.pull_out_strength, joint.screw.pull_through_strength


def _explain(joint: EdgeJoint, pull: float, shear: float, made: Check, steps: WorkedSteps) -> None:
    steps.add("P", "the pull at the worst screw, k3 included", "", pull, "N")
    steps.add("F", "its shear, k3 included", "", shear, "N")
    steps.add("allowable P_R", "the lesser of pull-out and pull-through", "", made.allowable, "N")
    given = pull, shear, made.allowable, joint.screw.static_strength
    steps.add("demand", "P + F·P_R / F_static", "{} + {} × {} / {}", made.demand, "N", *given)
