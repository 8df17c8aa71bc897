"""Steps that several of the screws' checks write out alike."""

from pipeline.analyses.body.checks.demands.joints import fatigue_law
from pipeline.analyses.body.models.cases import Case
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check


def add_stiffness(steps: WorkedSteps, joint: EdgeJoint, position: float) -> None:
    gap, line = float(joint.gap_at(position)), float(joint.stiffness_at(position))
    bond = (joint.width, joint.adhesive_modulus, gap)
    steps.add("gap h", "on the line", "at x = {} mm", gap, "mm", position)
    if not joint.pitch:
        steps.add("C_l", "b·G / h", "{} × {} / {}", line, "N/mm²", *bond)
        return
    law, one = joint.screw.stiffness, float(joint.screw_stiffness_at(position))
    powers = {"cubic": "³", "quadratic": "²", "linear": ""}
    terms = {name: power for name, power in powers.items() if getattr(law, name)}
    formula = "".join(f"{name}·h{power} + " for name, power in terms.items())
    numbers = "".join(f"{{}} × {{}}{power} + " for power in terms.values())
    given = [value for name in terms for value in (getattr(law, name), gap)]
    numbers = f"{{}} / ({numbers}{{}})"
    steps.add(
        "C_sc", f"load / ({formula}constant)", numbers, one, "N/mm", law.load, *given, law.constant
    )
    numbers = "{} / {} + {} × {} / {}"
    steps.add("C_l", "C_sc / p + b·G / h", numbers, line, "N/mm²", one, joint.pitch, *bond)


def add_life(
    steps: WorkedSteps, config: BodyConfig, joint: EdgeJoint, case: Case, force: float, check: Check
) -> None:
    """From the amplitude `force` to the allowable."""
    law, factor = fatigue_law(joint), config.limits.screw_fatigue_factor
    if check.demand != force:
        strength = joint.screw.static_strength
        given = force, strength * (1 - force / check.demand), strength
        formula = "F / (1 − F_mean / F_static), after Goodman"
        steps.add("F, fully reversed", formula, "{} / (1 − {} / {})", check.demand, "N", *given)
    life, numbers = law.cycles(factor * check.demand), "{} / ({} × ({} × {})^{})"
    constants = law.growth, law.coefficient
    steps.add(
        "N",
        "growth / (A·(γ·F)^m)",
        numbers,
        life,
        "cycles",
        *constants,
        factor,
        check.demand,
        law.exponent,
    )
    formula, numbers = "(growth / (A·N_required))^(1/m) / γ", "({} / ({} × {}))^(1/{}) / {}"
    steps.add(
        "allowable",
        formula,
        numbers,
        check.allowable,
        "N",
        *constants,
        case.duty.cycles,
        law.exponent,
        factor,
    )
