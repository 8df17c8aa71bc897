"""What to tell the engineer when no layout holds."""

import math
from dataclasses import replace

from pipeline.analyses.body.checks.table import key_of
from pipeline.results import Check
from pipeline.studies.body_studies import joints_of, rejoined
from pipeline.studies.design.space import Space
from pipeline.studies.design.trials import Trial, Trials
from pipeline.studies.design.verification import AS_GIVEN, WORST_GAPS, Proof
from pipeline.studies.design.wishes import WISHES

_SHORTER = "a shorter panel, split at a further member"
# By how a check's name starts. The first that fits counts.
_REMEDIES = {
    "screw_pull": f"a screw with a larger head, a wider bond, or {_SHORTER}",
    "screw": f"a larger screw in design.screws, a closer pitch in design.pitches, or {_SHORTER}",
    "bond": f"a wider bond, a stronger adhesive, or {_SHORTER}",
    "panel": f"a thicker core or sheet, or {_SHORTER}",
    "face": f"thicker faces, a stiffer core, or {_SHORTER}",
    "core": f"a thicker or stronger core, or {_SHORTER}",
    "weld": "a larger section there, a better weld detail, or a brace beside it",
    "chord": "a thicker wall of the chord, or a wider branch",
    "": "a larger section, a brace, or more panels",
}
_THICKER = 1.5
_WORTH_SAYING = 0.02


def blocked(space: Space, trials: Trials, trial: Trial, proof: Proof) -> str:
    check = proof.checks[0]
    excess = f"is {100 * (check.utilisation / proof.limit - 1):.3g} % over its limit"
    if proof.condition != AS_GIVEN:
        excess += f" {'with the' if proof.condition == WORST_GAPS else 'on a'} {proof.condition}"
    elif check.holds:
        excess += f" of design.utilisation, {proof.limit:g}"
    name = check.name.removeprefix("method_")
    remedy = next(text for start, text in _REMEDIES.items() if name.startswith(start))
    sentences = [
        f"No layout was found that holds. In the best one, {check.name} at {check.place} in case "
        f"{check.load_case} {excess}.",
        f"What would help: {remedy}.",
        *_other_bonds(space, trials, trial, check),
    ]
    if check.holds:
        enough = math.ceil(100 * check.utilisation) / 100
        sentences.append(f"With design.utilisation: {enough:g} it would be accepted.")
    if space.wishes:
        wishes = ", ".join(WISHES[name] for name in space.wishes)
        sentences.append(f"The search was held to these wishes: {wishes}.")
    return " ".join([*sentences, "No drawings are made, and the schedule is marked as failing."])


def _other_bonds(space: Space, trials: Trials, trial: Trial, check: Check) -> list[str]:
    """A thicker bond sheds load, and a thinner one draws it off the frame. Both are solved."""
    key = key_of(check)
    if key not in trial.checks:
        return []
    owner = next(
        (n for n, p in enumerate(trial.panels) if check.place in (p.name, *p.places)), None
    )
    where, found = "everywhere" if owner is None else "round that panel", []
    for words, factor in (("half as thick again", _THICKER), ("a third thinner", 1 / _THICKER)):
        joints = [
            replace(joint, gaps=tuple(factor * gap for gap in joint.gaps))
            if owner in (None, own)
            else joint
            for joint, own in zip(joints_of(trial.panels), space.panel_of, strict=True)
        ]
        after = trials.of(rejoined(trial.panels, joints)).checks.get(key)
        if (
            after
            and (fall := 1 - after.utilisation / trial.checks[key].utilisation) > _WORTH_SAYING
        ):
            found.append(f"A bond {words} {where} lowers it by {100 * fall:.0f} %.")
    return found
