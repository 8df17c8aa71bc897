"""The distortion of doors and windows in static cases."""

from functools import partial

from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.errors import listed
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    openings, static = body.model.layout.openings, [f for f in body.frames if not f.case.is_fatigue]
    if lacking := sorted(
        {str(each.key[1]) for each in openings if not (each.distortion_limit and static)}
    ):
        reason = f"There is no limit, or no static case, for: {listed(lacking)}."
        yield NotChecked("opening_distortion", reason, "Give each opening a distortion_limit.")
    for frame in static:
        for opening in openings:
            if limit := opening.distortion_limit:
                growth, point = (
                    frame.distortions[opening.name],
                    tuple(opening.shape.middle.tolist()),
                )
                change = abs(growth[0] - growth[1])
                made = Check(
                    "opening_distortion", opening.name, frame.case.name, change, limit, "mm", point
                )
                yield Finding(made, partial(_explain, growth, made))


def _explain(growth: tuple[float, float], made: Check, steps: WorkedSteps) -> None:
    steps.add(
        "distortion",
        "one diagonal's growth less the other's",
        "|{} − {}|",
        made.demand,
        "mm",
        *growth,
    )
    steps.add("allowable", "the opening's distortion_limit", "", made.allowable, "mm")
