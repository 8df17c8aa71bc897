"""The bond's shear strain on every line, screwed or not: its largest, and its amplitude."""

from collections.abc import Iterator
from functools import partial

from pipeline.analyses.body.checks.demands.joints import JointDemand
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check


def check(body: Solved) -> Outcomes:
    joints = [joint for panel in body.panels for joint in panel.joints]
    if body.jointed is None and any(joint.pitch and joint.is_bonded for joint in joints):
        yield without_every_screw("bond_beside_screws")
    for demand in body.joints:
        yield from findings(demand)


def findings(demand: JointDemand) -> Iterator[Finding]:
    limits, case = demand.loads.config.limits, demand.case
    kinds = [("bond_strain", demand.largest_bond_shear, limits.bond_strain)]
    if case.is_fatigue:
        kinds.insert(0, ("bond_fatigue", demand.bond_shear, limits.bond_strain_amplitude))
    for line in demand.loads.bonded:
        for name, stresses, limit in kinds:
            at, point = line.worst_patch(stresses)
            strain = float(stresses[at]) / line.joint.adhesive_modulus
            made = Check(name, line.place, case.name, strain, limit, "", point)
            yield Finding(made, partial(_explain, line.joint, demand.loads.config.k3, made))


def _explain(joint: EdgeJoint, k3: float, made: Check, steps: WorkedSteps) -> None:
    flow = made.demand * joint.adhesive_modulus * joint.width / k3
    what = "amplitude of the shear flow" if made.name == "bond_fatigue" else "shear flow"
    steps.add("q", f"the bond's largest {what}, over a length equal to its width", "", flow, "N/mm")
    given = flow, k3, joint.width, joint.adhesive_modulus
    steps.add("γ", "q·k3 / (b·G)", "{} × {} / ({} × {})", made.demand, "", *given)
    steps.add("allowable", "the limit on the bond's shear strain", "", made.allowable)
