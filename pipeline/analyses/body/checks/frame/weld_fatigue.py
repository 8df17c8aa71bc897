"""Each member's nominal stress range, against its detail category."""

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
    for frame in (each for each in body.frames if each.case.is_fatigue):
        welds = frame.welds
        for spot in worst_of_each_member(body.model, welds.ranges / welds.allowed):
            sizes = float(welds.ranges[spot.where]), float(welds.allowed[spot.where])
            made = Check("weld_fatigue", spot.place, frame.case.name, *sizes, "MPa", spot.point)
            yield Finding(made, partial(_explain, frame, spot, made))


def _explain(frame: FrameDemand, spot: Spot, made: Check, steps: WorkedSteps) -> None:
    duty, category = frame.case.duty, frame.welds.categories[spot.where]
    formula = "the normal range that does as much damage as normal and shear stress together"
    steps.add("Δσ", formula, "", made.demand, "MPa")
    steps.add("Δσ_C", "the detail category", "", category, "MPa")
    share = duty.allowed_ranges[0] * duty.largest_factor
    life = "under the spectrum" if frame.case.entry.spectrum else f"at {duty.cycles:g} cycles"
    steps.add("c", f"the curve's range {life}, over its category", "", share)
    given = category, share, frame.model.config.limits.weld_fatigue_factor
    steps.add("allowable", "Δσ_C·c / γ", "{} × {} / {}", made.allowable, "MPa", *given)
