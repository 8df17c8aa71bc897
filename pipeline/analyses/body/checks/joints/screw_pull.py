"""Every screw in pull, with its shear: the two shares of their strengths add up.

The pull is set against the weaker of pull-out and pull-through.
"""

from functools import partial

from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.errors import listed
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    if body.jointed is None and any(joint.pitch for panel in body.panels for joint in panel.joints):
        yield without_every_screw("screw_pull")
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
        strengths = loads.of_screws(lambda joint: min(filter(None, _strengths(joint)), default=0))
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


def _strengths(joint: EdgeJoint) -> tuple[float | None, float | None]:
    return joint.screw.pull_out_strength, joint.screw.pull_through_strength


def _explain(joint: EdgeJoint, pull: float, shear: float, made: Check, steps: WorkedSteps) -> None:
    steps.add("P", "the pull at the worst screw, k3 included", "", pull, "N")
    steps.add("F", "its shear, k3 included", "", shear, "N")
    steps.add("allowable P_R", "the lesser of pull-out and pull-through", "", made.allowable, "N")
    given = pull, shear, made.allowable, joint.screw.static_strength
    steps.add("demand", "P + F·P_R / F_static", "{} + {} × {} / {}", made.demand, "N", *given)
