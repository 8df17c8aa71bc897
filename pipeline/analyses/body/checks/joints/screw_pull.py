"""Every screw in pull, with its shear: the two shares of their strengths add up.

The pull is set against the weaker of pull-out and pull-through. In a fatigue case the head holds
half as much, after the rule of EN 1993-1-3 for repeated wind.
"""

from functools import partial

from pipeline.analyses.body.checks.demands.joints import JointDemand
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.errors import listed
from pipeline.results import Check, NotChecked

_REPEATED = 0.5


def check(body: Solved) -> Outcomes:
    if body.jointed is None and any(joint.pitch for panel in body.panels for joint in panel.joints):
        yield without_every_screw("screw_pull")
    if shaken := [place for demand in body.joints for place in _shaken(demand)]:
        yield NotChecked(
            "screw_pull_fatigue",
            "A screw's life is known in shear only, and its pull swings by more than the shear "
            f"that it endures: {listed(list(dict.fromkeys(shaken)))}.",
            "Test it in repeated pull, or lessen the pull with a closer pitch or a wider bond.",
        )
    for demand in body.joints:
        loads, case = demand.loads, demand.case
        lacking = [line.place for line in loads.screwed if not all(_strengths(line.joint))]
        if lacking and case is body.cases[0]:
            yield NotChecked(
                "screw_pull",
                f"The screw's pull-out or pull-through strength is not known: {listed(lacking)}.",
                "Give the screw pull_out_strength and pull_through_strength.",
            )
        if not (known := [line for line in loads.screwed if any(_strengths(line.joint))]):
            continue
        strengths = loads.of_screws(partial(_allowed, is_repeated=case.is_fatigue))
        pulls, shears = demand.largest_pull, demand.largest_force
        combined = pulls + shears * strengths / loads.strengths
        for line in known:
            at, point = line.worst_screw(combined)
            made = Check(
                "screw_pull",
                line.place,
                case.name,
                float(combined[at]),
                float(strengths[at]),
                "N",
                point,
            )
            yield Finding(made, partial(_explain, line.joint, pulls[at], shears[at], made))


def _shaken(demand: JointDemand) -> list[str]:
    if not demand.case.is_fatigue:
        return []
    beyond = demand.pull_amplitude > demand.endurance
    return [line.place for line in demand.loads.screwed if beyond[line.screws].any()]


def _allowed(joint: EdgeJoint, is_repeated: bool) -> float:
    out, through = _strengths(joint)
    return min(filter(None, (out, through and through * _REPEATED**is_repeated)), default=0.0)


def _strengths(joint: EdgeJoint) -> tuple[float | None, float | None]:
    return joint.screw.pull_out_strength, joint.screw.pull_through_strength


def _explain(joint: EdgeJoint, pull: float, shear: float, made: Check, steps: WorkedSteps) -> None:
    steps.add("P", "the pull at the worst screw, k3 included", "", pull, "N")
    steps.add("F", "its shear, k3 included", "", shear, "N")
    formula = "the lesser of pull-out and pull-through, the latter halved in a fatigue case"
    steps.add("allowable P_R", formula, "", made.allowable, "N")
    given = pull, shear, made.allowable, joint.screw.static_strength
    steps.add("demand", "P + F·P_R / F_static", "{} + {} × {} / {}", made.demand, "N", *given)
