"""The shear stress across a sandwich's core: in its span, and over a bond that holds it level."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.joints import JointDemand
from pipeline.analyses.body.checks.demands.panels import PanelDemand
from pipeline.analyses.body.checks.panels.fatigue import with_unchecked_fatigue
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.body.layout.layups import Layup
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.errors import listed
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    cores = [panel.layup.core for panel in body.panels if panel.layup.core]
    if cores and body.jointed is None:
        yield without_every_screw("core_shear")
    elif lacking := sorted({core.use.name for core in cores if not core.material.shear_strength}):
        reason = f"The shear strength of {listed(lacking)} is not known."
        yield NotChecked("core_shear", reason, "Give the core a shear_strength.")
    factor = body.config.limits.panel_safety_factor
    findings = [
        _in_span(each, factor) for each in body.panel_demands if _strength(each.state.panel.layup)
    ]
    if findings:
        findings += [each for demand in body.joints for each in _over_bonds(body, demand, factor)]
    yield from with_unchecked_fatigue(body, findings, "cores")


def _strength(layup: Layup) -> float:
    return (layup.core and layup.core.material.shear_strength) or 0.0


def _in_span(demand: PanelDemand, factor: float) -> Finding:
    panel, (stress, point) = demand.state.panel, demand.state.peak(demand.core_shear)
    allowed, depth = _strength(panel.layup) / factor, panel.layup.depth
    made = Check("core_shear", panel.name, demand.case.name, stress, allowed, "MPa", point)
    return Finding(made, partial(_explain, "from the panel's bending", depth, factor, made))


def _over_bonds(body: Solved, demand: JointDemand, factor: float) -> Iterator[Finding]:
    """A moment m, spread linearly over a width b, shears its middle by m / (2b/3)."""
    moments = demand.case.overload.largest(demand.loads.patches[..., 3]) / body.config.k3
    lines = iter(demand.loads.lines)
    for state in body.panel_states:
        panel, own = state.panel, [next(lines) for _ in state.panel.lines]
        if strength := _strength(panel.layup):
            arms = [2 / 3 * line.joint.width + state.section.spread for line in own]
            forces = np.array([moments[line.patches].max(initial=0) for line in own]) / arms
            _, point = own[forces.argmax()].worst_patch(moments)
            sizes = float(forces.max()) / panel.layup.depth, strength / factor
            made = Check("core_shear_at_bond", panel.name, demand.case.name, *sizes, "MPa", point)
            how = "the bond's moment / (2/3 of its width + the faces' spread)"
            yield Finding(made, partial(_explain, how, panel.layup.depth, factor, made))


def _explain(how: str, depth: float, factor: float, made: Check, steps: WorkedSteps) -> None:
    steps.add("Q", f"the shear force: {how}", "", made.demand * depth, "N/mm")
    formula = "Q / the distance between the faces' middles"
    steps.add("τ", formula, "{} / {}", made.demand, "MPa", made.demand * depth, depth)
    given = made.allowable * factor, factor
    steps.add(
        "allowable", "shear strength / safety factor", "{} / {}", made.allowable, "MPa", *given
    )
