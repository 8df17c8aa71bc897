"""Screws that follow their curves: the factor on a static case at which the first one breaks.

Such a screw may stand at its highest force without harm. So this check takes the place of that of
its force, and its pull is added to no more than the share of this factor that the loads use.
"""

from collections.abc import Callable
from functools import partial

from pipeline.analyses.body.checks.demands.joints import JointDemand, LoadedLine
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.body.models.explicit.yielding import Breaking, YieldedSolution
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Check


def breakings(body: Solved) -> list[tuple[Breaking, JointDemand]]:
    found = body.jointed.breakings if isinstance(body.jointed, YieldedSolution) else []
    return [(one, body.joints[body.cases.index(one.case)]) for one in found]


def _followed(body: Solved, demand: JointDemand) -> list[LoadedLine]:
    assert isinstance(body.jointed, YieldedSolution)
    return [demand.loads.lines[number] for number in body.jointed.followed]


def unless_followed(way: Callable[[Solved], Outcomes]) -> Callable[[Solved], Outcomes]:
    """A check of screws by their force, less what this one covers."""

    def others(body: Solved) -> Outcomes:
        covered = {
            (breaking.case.name, line.place)
            for breaking, demand in breakings(body)
            for line in _followed(body, demand)
        }
        for outcome in way(body):
            made = outcome.check if isinstance(outcome, Finding) else None
            if made is None or (made.load_case, made.place) not in covered:
                yield outcome

    return others


def check(body: Solved) -> Outcomes:
    for breaking, demand in breakings(body):
        line = demand.loads.lines[breaking.line]
        point = line.panel.lines[line.index].point(line.joint.screw_positions[breaking.screw])
        made = Check("screw_break", line.place, breaking.case.name, 1, breaking.factor, "", point)
        yield Finding(made, partial(_explain, breaking, line, body.config.k3))
        pulls = demand.largest_pull
        shears = (demand.largest_force / demand.loads.strengths).clip(max=made.utilisation)
        for line in _followed(body, demand):
            screw = line.joint.screw
            if known := [*filter(None, (screw.pull_out_strength, screw.pull_through_strength))]:
                at, point = line.worst_screw(combined := pulls + shears * min(known))
                sizes = float(combined[at]), min(known)
                pulled = Check("screw_pull", line.place, made.load_case, *sizes, "N", point)
                yield Finding(pulled, partial(_explain_pull, pulls[at], shears[at], pulled))


def _explain(breaking: Breaking, line: LoadedLine, k3: float, steps: WorkedSteps) -> None:
    count, share = len(line.joint.screw_positions), line.joint.screw.curve_factor
    what = "the first to break, counted from the line's start"
    steps.add("screw", what, "of {}", breaking.screw + 1, "", count)
    what = "curve_factor / k3, on the curve's forces and slips"
    steps.add("scale", what, "{} / {}", share / k3, "", share, k3)
    steps.add(
        "s_break", "the last slip at the design curve's highest force", "", breaking.slip, "mm"
    )
    what = "the factor on the loads at which a linear screw would reach that force"
    steps.add("λ_linear", what, "", breaking.linear_factor)
    what = "the factor on the loads at which this screw reaches s_break, as all follow their curves"
    steps.add("allowable λ", what, "", breaking.factor)


def _explain_pull(pull: float, shear: float, made: Check, steps: WorkedSteps) -> None:
    steps.add("P", "the pull at the worst screw, k3 included", "", pull, "N")
    steps.add("u", "the lesser of F / F_static and 1 / λ of the first break", "", shear)
    steps.add("allowable P_R", "the lesser of pull-out and pull-through", "", made.allowable, "N")
    steps.add("demand", "P + u·P_R", "{} + {} × {}", made.demand, "N", pull, shear, made.allowable)
