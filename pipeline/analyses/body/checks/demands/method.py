"""The published method: from τ(x) to the force on the central screw of a straight line.

F0 = t·|∫τ dx| over the central pitch, and F = F0·k2·k3. A spectrum counts as the constant
amplitude that does the same damage.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.demands.joints import endurance, fatigue_law
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.cases import Case, goodman
from pipeline.analyses.body.models.method.condensed import SkinSolution
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.results import Check

_VALUES = (
    *("F0", "k2", "k3", "F", "cycles", "F_alternating", "cycles_alternating"),
    *("F_total", "cycles_total", "F_peak", "shear_flow", "bond_strain", "damage", "utilisation"),
)


@dataclass(frozen=True, eq=False)
class EdgeResult:
    """One line in one case: its row of `results.joints`, and its τ(x).

    `check` is the case's own, and `overload` the static one of a fatigue case's largest cycle.
    Where the method has no meaning there is neither, and no τ(x).
    """

    panel: Panel
    index: int
    case: Case
    row: dict[str, Any]
    positions: Floats
    shear_stress: Floats
    check: Check | None = None
    overload: Check | None = None

    @property
    def joint(self) -> EdgeJoint:
        return self.panel.joints[self.index]


def has_meaning(panel: Panel, index: int) -> bool:
    return panel.shape.surface.is_flat and panel.lines[index].is_straight


def edge_results(
    solution: SkinSolution, panels: Sequence[Panel], cases: Sequence[Case]
) -> Iterator[EdgeResult]:
    """By panel, then line, then case."""
    model = solution.body.model
    config, parts = model.config, (panels, model.skins, solution.equivalents, solution.shear_flows)
    for panel, skin, equivalent, flows in zip(*parts, strict=True):
        for index, (joint, edge, flow) in enumerate(
            zip(panel.joints, skin.edges, flows, strict=True)
        ):
            properties = {
                "gap": float(joint.gap_at(joint.length / 2)),
                "pitch": joint.pitch,
                "skin_thickness": config.skin_thickness,
                "line_stiffness": float(joint.stiffness_at(joint.length / 2)),
                "equivalent_modulus": equivalent.modulus,
                "aspect_ratio": max(panel.shape.size) / min(panel.shape.size),
            }
            windows = flow @ edge.window_weights(joint.window).T
            place, point = f"{panel.name} {joint.name}", panel.lines[index].point(joint.length / 2)
            line = _Line(
                config, joint, place, point, windows, equivalent.k2[index], equivalent.peak[index]
            )
            for case in cases:
                row: dict[str, Any] = {
                    "panel": panel.name,
                    "edge": joint.name,
                    "load_case": case.name,
                }
                row |= properties | dict.fromkeys(_VALUES)
                if not has_meaning(panel, index):
                    yield EdgeResult(panel, index, case, row, *np.zeros((2, 0)))
                    continue
                values, counted, check = line.judged(case)
                overload = line.overloaded(case.overload) if case.is_fatigue else None
                stress = counted @ flow / config.skin_thickness
                yield EdgeResult(
                    panel, index, case, row | values, edge.positions, stress, check, overload
                )


@dataclass(frozen=True, eq=False)
class _Line:
    """`windows` (loads, n) is the skin's force in the central window, and in others along it."""

    config: BodyConfig
    joint: EdgeJoint
    place: str
    point: tuple[float, ...]
    windows: Floats
    k2: float
    peak: float

    def _most_loaded(self, sizes: Floats) -> float:
        """Racking loads a corner most; a shear flow that varies or reverses loads its own crest."""
        return self.config.k3 * max(self.peak * float(sizes[0]), self.k2 * float(sizes.max()))

    def _check(self, name: str, case: Case, demand: float, allowable: float) -> Check:
        unit = "N" if self.joint.pitch else ""
        return Check(name, self.place, case.name, demand, allowable, unit, self.point)

    def overloaded(self, case: Case) -> Check:
        joint, sizes = self.joint, case.largest(self.windows)
        if joint.pitch:
            force = float(sizes[0]) * self.k2 * self.config.k3
            return self._check("screw_strength", case, force, joint.screw.static_strength)
        strain = self._most_loaded(sizes) * joint.strain_per_force
        return self._check("bond_strain", case, strain, self.config.limits.bond_strain)

    def judged(self, case: Case) -> tuple[dict[str, Any], Floats, Check | None]:
        """The row's values, the load factors that count, and the check."""
        joint, limits, central = self.joint, self.config.limits, self.windows[:, 0]
        duty, factor = case.duty, self.k2 * self.config.k3
        scale = (
            duty.screw_factor(joint.screw.fatigue.exponent) if joint.pitch else duty.largest_factor
        )
        swing = scale * case.worst_swing(central)
        if case.ride and joint.pitch and swing @ central:
            weights = case.swings @ central
            mixed = case.ride.mixed.equivalent_amplitude(
                weights, joint.screw.fatigue.exponent, duty.cycles
            )
            swing *= min(float(mixed / abs(swing @ central)), 1.0)
        total = case.steady + math.copysign(1, case.steady @ central) * swing
        counted = total if case.counts_steady else swing
        force, most = (
            abs(float(counted @ central)),
            self._most_loaded(case.largest(self.windows, scale)),
        )
        values: dict[str, Any] = {
            "k2": self.k2,
            "k3": self.config.k3,
            "shear_flow": force / joint.window,
        }
        if joint.pitch:
            values |= {"F0": force, "F": force * factor, "F_peak": most}
        else:
            values["bond_strain"] = most * joint.strain_per_force
        if not case.is_fatigue:
            check = self.overloaded(case)
        elif not joint.pitch:
            check = self._check(
                "bond_fatigue", case, values["bond_strain"], limits.bond_strain_amplitude
            )
        else:
            amplitudes = {"alternating": swing, "total": total}
            values |= {
                f"F_{n}": abs(float(own @ central)) * factor for n, own in amplitudes.items()
            }
            if not joint.screw.has_fatigue_law:
                return values, counted, None
            demand, law = values["F"], fatigue_law(joint)
            if limits.mean_load == "goodman" and not case.counts_steady:
                demand *= float(
                    goodman(abs(case.steady @ central) * factor, joint.screw.static_strength)
                )
            check = self._check("screw_fatigue", case, demand, endurance(self.config, joint, case))
            partial = limits.screw_fatigue_factor
            values |= {f"cycles_{n}": law.cycles(partial * values[f"F_{n}"]) for n in amplitudes}
            values |= {
                "cycles": law.cycles(partial * demand),
                "damage": check.utilisation**law.exponent,
            }
        return values | {"utilisation": check.utilisation}, counted, check
