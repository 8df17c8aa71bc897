"""The bond's shear on every line, screwed or not: its largest strain and stress, and its swing.

The limits on strain are a rubber's. A stiff adhesive breaks long before it reaches them.
"""

import math
from collections.abc import Iterator
from functools import partial

from pipeline.analyses.body.checks.demands.joints import JointDemand
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.errors import listed
from pipeline.results import Check, NotChecked

# MPa. No more is taken on trust: elastic adhesives hold 2.5 MPa or more, by their data sheets.
_TRUSTED_STRESS = 1.25


def check(body: Solved) -> Outcomes:
    joints = [joint for panel in body.panels for joint in panel.joints]
    if body.jointed is None and any(joint.pitch and joint.is_bonded for joint in joints):
        yield without_every_screw("bond_beside_screws")
    unknown = {
        joint.adhesive
        for joint in joints
        if joint.adhesive_modulus * body.config.limits.bond_strain > _TRUSTED_STRESS
        and (body.jointed is None or not body.config.materials[joint.adhesive].shear_strength)
    }
    if unknown and body.jointed is None:
        yield without_every_screw("bond_strength")
    elif unknown:
        reason = f"Too stiff for limits.bond_strain to guard it: {listed(sorted(unknown))}."
        yield NotChecked("bond_strength", reason, "Give the adhesive a shear_strength.")
    for demand in body.joints:
        yield from findings(demand)


def findings(demand: JointDemand) -> Iterator[Finding]:
    config, case, largest = demand.loads.config, demand.case, demand.largest_bond_shear
    limits, factor = config.limits, config.limits.panel_safety_factor
    for line in demand.loads.bonded:
        joint, modulus = line.joint, line.joint.adhesive_modulus
        allowed = (config.materials[joint.adhesive].shear_strength or math.inf) / factor
        kinds = [("bond_strain", largest, limits.bond_strain)]
        if case.is_fatigue:
            # Where strength allows less strain than the limit does, the amplitude falls with it.
            share = min(allowed / (modulus * limits.bond_strain), 1.0)
            limit = share * limits.bond_strain_amplitude
            kinds.insert(0, ("bond_fatigue", demand.bond_shear, limit))
        for name, stresses, limit in kinds:
            at, point = line.worst_patch(stresses)
            strain = float(stresses[at]) / modulus
            made = Check(name, line.place, case.name, strain, limit, "", point)
            yield Finding(made, partial(_explain, joint, config.k3, made))
        if math.isfinite(allowed):
            stress = float(largest[at])
            made = Check("bond_strength", line.place, case.name, stress, allowed, "MPa", point)
            yield Finding(made, partial(_explain_strength, factor, made))


def _explain_strength(factor: float, made: Check, steps: WorkedSteps) -> None:
    formula = "the bond's largest shear stress over a length equal to its width, k3 included"
    steps.add("τ", formula, "", made.demand, "MPa")
    given = made.allowable * factor, factor
    steps.add(
        "allowable", "shear strength / safety factor", "{} / {}", made.allowable, "MPa", *given
    )


def _explain(joint: EdgeJoint, k3: float, made: Check, steps: WorkedSteps) -> None:
    flow = made.demand * joint.adhesive_modulus * joint.width / k3
    what = "amplitude of the shear flow" if made.name == "bond_fatigue" else "shear flow"
    steps.add("q", f"the bond's largest {what}, over a length equal to its width", "", flow, "N/mm")
    given = flow, k3, joint.width, joint.adhesive_modulus
    steps.add("γ", "q·k3 / (b·G)", "{} × {} / ({} × {})", made.demand, "", *given)
    steps.add("allowable", "the limit on the bond's shear strain", "", made.allowable)
