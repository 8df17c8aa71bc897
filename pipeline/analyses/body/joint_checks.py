"""From τ(x) to the force on a screw, and its checks.

F0 = t·|∫τ dx| over the central pitch, and F = F0·k2·k3.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.analyses.body.equivalence import EquivalentSkin
from pipeline.analyses.body.panels import EdgeJoint, Panel
from pipeline.analyses.body.response import Case
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.skins import Skin
from pipeline.arrays import Floats
from pipeline.joints.profiles import central_window_weights
from pipeline.joints.screw import FatigueLaw
from pipeline.results import Check, Row


@dataclass(frozen=True)
class EdgeResult:
    """One panel edge in one case: its row of `results.joints`, its check, and its τ(x)."""

    row: Row
    check: Check
    positions: Floats
    shear_stress: Floats


def assess_panel(
    config: BodyConfig,
    panel: Panel,
    skin: Skin,
    equivalent: EquivalentSkin,
    flows: list[Floats],
    cases: list[Case],
) -> Iterator[EdgeResult]:
    for index, (joint, edge, flow) in enumerate(zip(panel.joints, skin.edges, flows, strict=True)):
        window_forces = flow @ central_window_weights(edge.positions, joint.window)
        k2, peak = equivalent.k2[index], equivalent.peak[index]
        properties = {
            "gap": float(joint.gap_at(joint.length / 2)),
            "pitch": joint.pitch,
            "skin_thickness": config.skin_thickness,
            "line_stiffness": float(joint.stiffness_at(joint.length / 2)),
            "equivalent_modulus": equivalent.modulus,
            "aspect_ratio": max(panel.rectangle.size) / min(panel.rectangle.size),
        }
        place = f"{panel.name} {joint.name}"
        for case in cases:
            swing = case.worst_swing(window_forces)
            total = case.steady + math.copysign(1, case.steady @ window_forces) * swing
            only_swing = case.is_fatigue and case.entry.amplitude == "alternating"
            counted = swing if only_swing else total
            force, swinging, whole = (
                abs(float(factors @ window_forces)) for factors in (counted, swing, total)
            )
            values = dict.fromkeys(_VALUES) | {
                "k2": k2,
                "k3": config.k3,
                "shear_flow": force / joint.window,
            }
            if joint.pitch is None:
                check = _bond_check(config, joint, force * peak, place, case)
                values["bond_strain"] = check.demand
            else:
                design = force * k2 * config.k3
                values |= {"F0": force, "F": design, "F_peak": force * peak * config.k3}
                check = screw_check(config, joint, design, place, case)
                if case.is_fatigue:
                    values |= _lives(
                        joint, design, *(f * k2 * config.k3 for f in (swinging, whole))
                    )
            names = {"panel": panel.name, "edge": joint.name, "load_case": case.name}
            row = names | properties | values | {"utilisation": check.utilisation}
            yield EdgeResult(row, check, edge.positions, counted @ flow / config.skin_thickness)


_VALUES = (
    *("F0", "k2", "k3", "F", "cycles", "F_alternating", "cycles_alternating"),
    *("F_total", "cycles_total", "F_peak", "shear_flow", "bond_strain"),
)


def fatigue_law(joint: EdgeJoint) -> FatigueLaw:
    return FatigueLaw(**vars(joint.screw.fatigue))


def screw_check(
    config: BodyConfig, joint: EdgeJoint, force: float, place: str, case: Case
) -> Check:
    if case.is_fatigue:
        endurance = fatigue_law(joint).amplitude(config.limits.cycles)
        return Check("screw_fatigue", place, case.name, force, endurance, "N")
    return Check("screw_strength", place, case.name, force, joint.screw.static_strength, "N")


def _lives(joint: EdgeJoint, counted: float, alternating: float, total: float) -> dict[str, float]:
    law = fatigue_law(joint)
    return {
        "cycles": law.cycles(counted),
        "F_alternating": alternating,
        "cycles_alternating": law.cycles(alternating),
        "F_total": total,
        "cycles_total": law.cycles(total),
    }


def _bond_check(
    config: BodyConfig, joint: EdgeJoint, force: float, place: str, case: Case
) -> Check:
    """For the largest force over the joint's window."""
    strain = config.k3 * force / (joint.window * joint.width * joint.adhesive_modulus)
    if case.is_fatigue:
        return Check("bond_fatigue", place, case.name, strain, config.limits.bond_strain_amplitude)
    return Check("bond_strain", place, case.name, strain, config.limits.bond_strain)
