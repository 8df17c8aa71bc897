"""The governing joint's calculation, written out from τ to the life."""

import numpy as np

from pipeline.analyses.body.checks.assessment import Assessment
from pipeline.analyses.body.checks.method import EdgeResult, fatigue_law
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Highlight

_MOST_POINTS = 7


def governing_joints(layout: Layout, assessment: Assessment) -> list[Highlight]:
    """The worst edge in each kind of joint check, the worst of all first."""
    joints = {(panel.name, joint.name): joint for panel in layout.panels for joint in panel.joints}
    checks = [(check, edge) for edge in assessment.edges for check in (edge.check, *edge.overloads)]
    worst: dict[str, EdgeResult] = {}
    for check, edge in sorted(checks, key=lambda pair: -pair[0].utilisation):
        worst.setdefault(check.name, edge)
    return [
        _written_out(layout.config, joints[edge.row["panel"], edge.row["edge"]], edge)
        for edge in {id(edge): edge for edge in worst.values()}.values()
    ]


def _written_out(config: BodyConfig, joint: EdgeJoint, edge: EdgeResult) -> Highlight:
    steps, check = WorkedSteps(), edge.check
    _stiffness(steps, config, joint, edge)
    _central_force(steps, config, joint, edge)
    if joint.pitch:
        _screw(steps, config, joint, edge)
    else:
        _bond(steps, joint, edge)
    steps.conclude(check)
    for overload in edge.overloads:
        formula = "the same steps, for the steady loads and the largest cycle together"
        steps.add("static demand", formula, "", overload.demand, overload.unit)
        steps.conclude(overload)
    return steps.highlight(f"{check.name} at {check.place}, case {check.load_case}")


def _stiffness(steps: WorkedSteps, config: BodyConfig, joint: EdgeJoint, edge: EdgeResult) -> None:
    gap, line = edge.row["gap"], edge.row["line_stiffness"]
    bond = (joint.width, joint.adhesive_modulus, gap)
    steps.add("gap h", "at the middle of the edge", "", gap, "mm")
    if joint.pitch:
        law, one = joint.screw.stiffness, float(joint.screw_stiffness_at(joint.length / 2))
        formula, given = "load / (quadratic·h² + constant)", (law.quadratic, gap, law.constant)
        steps.add("C_sc", formula, "{} / ({} × {}² + {})", one, "N/mm", law.load, *given)
        numbers = "{} / {} + {} × {} / {}"
        steps.add("C_l", "C_sc / p + b·G / h", numbers, line, "N/mm²", one, joint.pitch, *bond)
    else:
        steps.add("C_l", "b·G / h", "{} × {} / {}", line, "N/mm²", *bond)
    source = "the table, or else " if config.equivalence.table else ""
    formula = f"from {source}the {config.equivalence.model} model of this panel"
    steps.add(
        "E_eq",
        formula,
        "for t = {} mm",
        edge.row["equivalent_modulus"],
        "MPa",
        config.skin_thickness,
    )


def _screw(steps: WorkedSteps, config: BodyConfig, joint: EdgeJoint, edge: EdgeResult) -> None:
    row, check = edge.row, edge.check
    steps.add("k2", "the panel's central joint force over its skin's", "found with E_eq", row["k2"])
    steps.add("k3", "for heat and moisture", "", row["k3"])
    steps.add("F", "F0·k2·k3", "{} × {} × {}", row["F"], "N", row["F0"], row["k2"], row["k3"])
    _as_checked(steps, edge, "F", row["F"])
    if check.name != "screw_fatigue":
        steps.add("allowable", "the screw's static strength", "", check.allowable, "N")
        return
    law, required = fatigue_law(joint), config.limits.cycles
    given = (law.growth, law.coefficient, check.demand, law.exponent)
    life = law.cycles(check.demand)
    steps.add("N", "growth / (A·F^m)", "{} / ({} × {}^{})", life, "cycles", *given)
    given = (law.growth, law.coefficient, required, law.exponent)
    formula, numbers = "(growth / (A·N_required))^(1/m)", "({} / ({} × {}))^(1/{})"
    steps.add("allowable", formula, numbers, check.allowable, "N", *given)


def _bond(steps: WorkedSteps, joint: EdgeJoint, edge: EdgeResult) -> None:
    row, check, sizes = edge.row, edge.check, (joint.window, joint.width, joint.adhesive_modulus)
    steps.add("k3", "for heat and moisture", "", row["k3"])
    if joint.is_bonded:
        peak = row["bond_strain"] / (row["k3"] * joint.strain_per_force)
        steps.add("F_max", "the largest force in a length w, corners included", "", peak, "N")
        formula, numbers = "F_max·k3 / (w·b·G)", "{} × {} / ({} × {} × {})"
        steps.add("γ", formula, numbers, row["bond_strain"], "", peak, row["k3"], *sizes)
    _as_checked(steps, edge, "γ", row["bond_strain"])
    steps.add("allowable", "the limit on the bond's shear strain", "", check.allowable)


def _as_checked(steps: WorkedSteps, edge: EdgeResult, symbol: str, by_method: float) -> None:
    check, name = edge.check, f"{symbol}, as checked"
    if "F_explicit" in edge.row:
        formula, place = "the largest with explicit joints, k3 included", edge.row["worst_position"]
        steps.add(name, formula, "at x = {} mm", check.demand, check.unit, place)
    elif check.demand != by_method:
        steps.add(name, "on the most loaded screw, k3 included", "", check.demand, check.unit)
