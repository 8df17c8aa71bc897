"""Each member's nominal stress range, against its detail category."""

from functools import partial

from pipeline.analyses.body.checks.demands.frame import (
    FrameDemand,
    Spot,
    worst_of_each_member,
)
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check


def check(body: Solved) -> Outcomes:
    for frame in (each for each in body.frames if each.case.is_fatigue):
        welds = frame.welds
        for spot in worst_of_each_member(body.model, welds.ranges / welds.allowed):
            sizes = float(welds.ranges[spot.where]), float(welds.allowed[spot.where])
            made = Check("weld_fatigue", spot.place, frame.case.name, *sizes, "MPa", spot.point)
            yield Finding(made, partial(_explain, frame, spot, made))


def _explain(frame: FrameDemand, spot: Spot, made: Check, steps: WorkedSteps) -> None:
    duty, category = frame.case.duty, frame.welds.categories[spot.where]
    formula = "the normal range that does as much damage as normal and shear stress together"
    steps.add("Δσ", formula, "", made.demand, "MPa")
    steps.add("Δσ_C", "the detail category", "", category, "MPa")
    share = duty.allowed_ranges[0] * duty.largest_factor
    life = "under the spectrum" if frame.case.entry.spectrum else f"at {duty.cycles:g} cycles"
    steps.add("c", f"the curve's range {life}, over its category", "", share)
    given = category, share, frame.model.config.limits.weld_fatigue_factor
    steps.add("allowable", "Δσ_C·c / γ", "{} × {} / {}", made.allowable, "MPa", *given)
