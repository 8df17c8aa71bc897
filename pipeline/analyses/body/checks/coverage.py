"""Loads that decide real bodies, and that no case of this one holds."""

from pipeline.analyses.body.checks.solved import Outcomes, Solved, without_every_screw
from pipeline.results import NotChecked


def check(body: Solved) -> Outcomes:
    config = body.config
    used = [
        config.loads[name]
        for entry in config.cases.values()
        for name, factor in (*entry.loads.items(), *entry.alternating.items())
        if factor
    ]
    if not any(load.heats for load in used):
        reason = "No case has a temperature. Heat can load screws more than any other load does."
        if body.panels:
            yield NotChecked("temperature", reason, "Add a load with a temperature.")
    elif body.jointed is None:
        yield without_every_screw("temperature")
    if not any(load.pressure for load in used):
        if body.panels:
            reason = "No case has wind, snow or a passing vehicle."
            yield NotChecked("pressure", reason, "Add a load with a pressure.")
    elif body.jointed is None:
        yield without_every_screw("pressure")
    fatigue = [case for case in body.cases if case.is_fatigue]
    if not fatigue:
        yield NotChecked(
            "fatigue", "No case has a load that alternates.", "Add a case with mode: fatigue."
        )
    elif config.limits.mean_load == "ignored":
        reason = "Lives are those under fully reversed load, whatever the steady load beneath it."
        yield NotChecked("mean_load", reason, "Set limits.mean_load: goodman.")
