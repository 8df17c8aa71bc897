"""The shear stress across a sandwich's core."""

from functools import partial

from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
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
    for demand in body.panel_demands:
        panel = demand.state.panel
        if (core := panel.layup.core) and (strength := core.material.shear_strength):
            stress, point = demand.state.peak(demand.core_shear)
            made = Check(
                "core_shear", panel.name, demand.case.name, stress, strength / factor, "MPa", point
            )
            yield Finding(
                made, partial(_explain, (panel.layup.thickness + core.thickness) / 2, factor, made)
            )


def _explain(depth: float, factor: float, made: Check, steps: WorkedSteps) -> None:
    formula = "shear force / the distance between the faces' middles"
    steps.add("τ", formula, "{} / {}", made.demand, "MPa", made.demand * depth, depth)
    given = made.allowable * factor, factor
    steps.add(
        "allowable", "shear strength / safety factor", "{} / {}", made.allowable, "MPa", *given
    )
