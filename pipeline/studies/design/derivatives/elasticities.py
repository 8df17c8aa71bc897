"""Derivatives of the checks that have no adjoint, by solving again with some gaps wider.

Those are the published method's, the panels' and the frame's buckling. A check of a panel or its
lines is taken to answer to that panel's lines alone, so panels that are apart are changed at once.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pipeline.analyses.body.checks import damage
from pipeline.analyses.body.checks.joints import central_screw
from pipeline.analyses.body.checks.solved import Finding, Solved
from pipeline.analyses.body.checks.table import CheckKey, key_of
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.arrays import Floats
from pipeline.progress import report_progress
from pipeline.studies.body_studies import joints_of, rejoined
from pipeline.studies.design.derivatives.gradients import coloured

_WIDER = 1.2
_FEW_LINES = 16  # Up to so many, each is changed alone.


def log_stiffness(joint: EdgeJoint) -> float:
    """Of C_l, as a mean along the line."""
    return float(np.log(joint.stiffness_at(np.linspace(0, joint.length, 9)).mean() + 1e-9))


def batches_apart(model: BodyModel) -> list[list[int]]:
    """Of all lines, with no two in a batch whose panels touch."""
    ends = np.cumsum([0, *(len(skin.edges) for skin in model.skins)])
    if ends[-1] <= _FEW_LINES:
        return [[line] for line in range(ends[-1])]
    panels_at = defaultdict(list)
    for number, skin in enumerate(model.skins):
        for node in skin.rim[1].tolist():
            panels_at[node].append(number)
    meetings = set(map(tuple, panels_at.values()))
    return coloured([n for p in own for n in range(ends[p], ends[p + 1])] for own in meetings)


def elasticities(
    body: Reanalysis, ends: Sequence[Solved], panels: Sequence[Panel], keys: Collection[CheckKey]
) -> dict[CheckKey, Floats]:
    """For these checks, and any that come free: d log(utilisation) / d log(C_l) of each line."""
    joints, batches = joints_of(panels), batches_apart(body.model)
    panel_of = np.repeat(np.arange(len(panels)), [len(panel.joints) for panel in panels])
    owners = {name: n for n, panel in enumerate(panels) for name in (panel.name, *panel.places)}
    method_alone = all(key[0].startswith("method_") for key in keys)
    local = [batch for batch in batches if len(batch) > 1 or len(joints) > _FEW_LINES]
    whole = [batch for batch in batches if batch not in local]
    if local and any(key[2] not in owners for key in keys):
        whole = [np.flatnonzero(panel_of == n).tolist() for n in range(len(panels))]
    if not any(key[2] in owners for key in keys):
        local = []

    def logs(changed: Sequence[EdgeJoint]) -> dict[CheckKey, float]:
        own = rejoined(panels, changed)
        found = _method(body, ends, own) if method_alone else _all(body, own)
        return {key: float(np.log(max(value, 1e-12))) for key, value in found.items()}

    base = logs(joints)
    wider = [replace(joint, gaps=tuple(_WIDER * gap for gap in joint.gaps)) for joint in joints]
    steps = np.array(
        [log_stiffness(b) - log_stiffness(a) for a, b in zip(joints, wider, strict=True)]
    )
    found: dict[CheckKey, Floats] = defaultdict(lambda: np.zeros(len(joints)))
    for done, batch in enumerate([*local, *whole]):
        report_progress("Measuring the lines' effects", done, len(local) + len(whole))
        after = logs([wider[n] if n in batch else joint for n, joint in enumerate(joints)])
        of_panel = {panel_of[line]: [line] for line in batch}
        for key in base.keys() & after.keys():
            if done < len(local):
                lines = of_panel.get(owners.get(key[2]), [])
            else:
                lines = [] if local and key[2] in owners else batch
            if lines and (step := steps[lines].sum()):
                found[key][lines] = (after[key] - base[key]) / step
    report_progress("Measuring the lines' effects", 1, 1)
    return {key: found[key] for key in (*found, *keys)}


def _all(body: Reanalysis, panels: Sequence[Panel]) -> dict[CheckKey, float]:
    return {key_of(check): check.utilisation for check in body.judge(panels).checks}


def _method(
    body: Reanalysis, ends: Sequence[Solved], panels: Sequence[Panel]
) -> dict[CheckKey, float]:
    assert body.skins
    found: dict[CheckKey, float] = defaultdict(float)
    for end, own in zip(ends, body.ends(panels), strict=True):
        changed = replace(end, panels=own, method=body.skins.solve(own))
        vars(changed).update(joints=[], frames=[])
        for outcome in (*central_screw.check(changed), *damage.check(changed)):
            if isinstance(outcome, Finding):
                key = key_of(outcome.check)
                found[key] = max(found[key], outcome.check.utilisation)
    return found
