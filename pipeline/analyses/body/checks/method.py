"""From τ(x) to the force on a screw, and its checks.

F0 = t·|∫τ dx| over the central pitch, and F = F0·k2·k3. A spectrum counts as the constant
amplitude that does the same damage.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pipeline.analyses.body.layout.panels import EdgeJoint, Panel
from pipeline.analyses.body.models.equivalence import EquivalentSkin
from pipeline.analyses.body.models.response import Case
from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.body.schema import BodyConfig
from pipeline.arrays import Floats
from pipeline.joints.screw import FatigueLaw
from pipeline.results import Check, Row

_VALUES = (
    *("F0", "k2", "k3", "F", "cycles", "F_alternating", "cycles_alternating"),
    *("F_total", "cycles_total", "F_peak", "shear_flow", "bond_strain", "damage"),
)


@dataclass(frozen=True)
class EdgeResult:
    """One panel edge in one case: its row of `results.joints`, its check, and its τ(x).

    `overloads` holds the static check of a fatigue case's largest cycle.
    """

    row: Row
    check: Check
    positions: Floats
    shear_stress: Floats
    overloads: list[Check]
    exponent: float

    def at_peak(self) -> "EdgeResult":
        """Judged by its most loaded screw instead of its central one."""
        if self.row["F_peak"] is None:
            return self
        check, row = replace(self.check, demand=self.row["F_peak"]), dict(self.row)
        if row["damage"] is not None:
            row["damage"] = check.utilisation**self.exponent
        return replace(self, check=check, row=row)


def assess_panel(
    config: BodyConfig,
    panel: Panel,
    skin: Skin,
    equivalent: EquivalentSkin,
    flows: list[Floats],
    cases: list[Case],
) -> Iterator[EdgeResult]:
    for index, (joint, edge, flow) in enumerate(zip(panel.joints, skin.edges, flows, strict=True)):
        along_edge = flow @ edge.window_weights(joint.window).T
        window_forces = along_edge[:, 0]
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
            counted, swing, total = counted_factors(joint, case, window_forces)
            force = abs(float(counted @ window_forces))
            sizes = case.largest(along_edge, swing_scale(joint, case))
            most = _most_loaded(sizes, k2, peak)
            values: dict[str, Any] = dict.fromkeys(_VALUES)
            values |= {"k2": k2, "k3": config.k3, "shear_flow": force / joint.window}
            if joint.pitch is None:
                check = bond_check(config, joint, most, place, case)
                values["bond_strain"] = check.demand
            else:
                factor = k2 * config.k3
                values |= {"F0": force, "F": force * factor, "F_peak": most * config.k3}
                check = screw_check(config, joint, force * factor, place, case)
                if case.is_fatigue:
                    law = fatigue_law(joint)
                    values["cycles"] = law.cycles(check.demand)
                    values["damage"] = check.utilisation**law.exponent
                    for name, factors in (("alternating", swing), ("total", total)):
                        values[f"F_{name}"] = amplitude = (
                            abs(float(factors @ window_forces)) * factor
                        )
                        values[f"cycles_{name}"] = law.cycles(amplitude)
            names = {"panel": panel.name, "edge": joint.name, "load_case": case.name}
            row = names | properties | values | {"utilisation": check.utilisation}
            overloads = []
            if case.is_fatigue:
                sizes = case.overload.largest(along_edge)
                overloads.append(
                    screw_check(
                        config, joint, float(sizes[0]) * k2 * config.k3, place, case.overload
                    )
                    if joint.pitch
                    else bond_check(
                        config, joint, _most_loaded(sizes, k2, peak), place, case.overload
                    )
                )
            stress, exponent = counted @ flow / config.skin_thickness, joint.screw.fatigue.exponent
            yield EdgeResult(row, check, edge.positions, stress, overloads, exponent)


def _most_loaded(window_forces: Floats, k2: float, peak: float) -> float:
    """Racking loads a corner most; a shear flow that varies or reverses loads its own crest."""
    return max(peak * float(window_forces[0]), k2 * float(window_forces.max()))


def swing_scale(joint: EdgeJoint, case: Case) -> float:
    """The multiple of a case's alternating loads at which a joint is checked."""
    if not case.is_fatigue:
        return 1.0
    if joint.pitch:
        return case.duty.screw_factor(joint.screw.fatigue.exponent)
    return case.duty.largest_factor


def counted_factors(joint: EdgeJoint, case: Case, effects: Floats) -> tuple[Floats, Floats, Floats]:
    """The load factors that are checked, those of the swing, and those of the total.

    `effects` is the joint's force under each basic load.
    """
    if not case.is_fatigue:
        return case.steady, 0 * case.steady, case.steady
    swing = swing_scale(joint, case) * case.worst_swing(effects)
    total = case.steady + math.copysign(1, case.steady @ effects) * swing
    return (swing if case.entry.amplitude == "alternating" else total), swing, total


def fatigue_law(joint: EdgeJoint) -> FatigueLaw:
    law = FatigueLaw(**vars(joint.screw.fatigue))
    return law.through(joint.screw.plain_endurance_load) if joint.screw.hole == "plain" else law


def screw_check(
    config: BodyConfig, joint: EdgeJoint, force: float, place: str, case: Case
) -> Check:
    if case.is_fatigue:
        endurance = fatigue_law(joint).amplitude(config.limits.cycles)
        return Check("screw_fatigue", place, case.name, force, endurance, "N")
    return Check("screw_strength", place, case.name, force, joint.screw.static_strength, "N")


def bond_check(config: BodyConfig, joint: EdgeJoint, force: float, place: str, case: Case) -> Check:
    """For the largest force over the joint's window, before k3."""
    strain = config.k3 * force * joint.strain_per_force
    if case.is_fatigue:
        return Check("bond_fatigue", place, case.name, strain, config.limits.bond_strain_amplitude)
    return Check("bond_strain", place, case.name, strain, config.limits.bond_strain)
