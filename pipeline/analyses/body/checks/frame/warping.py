"""Open sections whose warping, were it restrained, would matter."""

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
    frame, members, found = body.model.frame, body.model.layout.members, {}
    for member, elements in zip(members, frame.elements_of, strict=True):
        section = frame.beams[frame.stocks.index(member.stock)].section
        if section.warping_constant or section.is_tabulated:
            stretch = np.cumsum(frame.welded[elements, 0])
            shortest = min(filter(None, np.bincount(stretch, frame.lengths[elements])))
            if text := warping_warning(section, shortest):
                found.setdefault(member.group, text)
    if found:
        name, text = next(iter(found.items()))
        reason = f"It would matter in {listed(list(found))}. For {name}, {text}"
        yield NotChecked("restrained_warping", reason, "Check open sections in torsion with a shell model.")
