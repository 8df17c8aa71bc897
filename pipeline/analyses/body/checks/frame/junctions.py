"""The give of welded junctions, and the hot spots at their welds."""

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
    if body.model.frame.welded.any():
        reason = "Junctions are taken as rigid, and a weld's stress is the beam's."
        yield NotChecked("junctions", reason, "Give the members end_springs.")
