"""The strength of each ply of a panel's faces.

A metal's von Mises stress meets its yield stress, and a brittle material's largest principal stress
its ultimate stress. An orthotropic ply follows Tsai and Hill, each stress against its own sign's
strength.
"""

from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.panels import PanelDemand, largest_principal
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.body.layout.layups import Stratum
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.errors import listed
from pipeline.results import Check, NotChecked


def check(body: Solved) -> Outcomes:
    faces = [each for panel in body.panels for each in panel.layup.faces]
    if faces and body.jointed is None:
        yield without_every_screw("face_strength")
    elif lacking := sorted({each.use.name for each in faces if not _strength(each)}):
        reason = f"The strength of {listed(lacking)} is not known."
        yield NotChecked(
            "face_strength",
            reason,
            "Give each face an ultimate_stress, a yield_stress or orthotropic.strength.",
        )
    for demand in body.panel_demands:
        found = [
            _of_ply(body.config, demand, *each)
            for each in demand.state.plies.items()
            if _strength(each[1])
        ]
        if found:
            yield max(found, key=lambda finding: finding.check.utilisation)


def _strength(stratum: Stratum) -> float | None:
    given = stratum.material
    along = given.orthotropic and given.orthotropic.strength
    return along[0] if along else given.yield_stress or given.ultimate_stress


def _of_ply(config: BodyConfig, demand: PanelDemand, ply: int, stratum: Stratum) -> Finding:
    given, stresses, factor = (
        stratum.material,
        demand.ply_stresses(ply),
        config.limits.panel_safety_factor,
    )
    first, second, shear = np.moveaxis(stresses, -1, 0)
    if given.orthotropic and (strengths := given.orthotropic.strength):
        along, across = np.where(first > 0, *strengths[:2]), np.where(second > 0, *strengths[2:4])
        squares = (
            (first**2 - first * second) / along**2
            + (second / across) ** 2
            + (shear / strengths[4]) ** 2
        )
        # Their criterion can allow more than a single stress's own strength, which is kept too.
        squares = np.maximum(squares, np.maximum((first / along) ** 2, (second / across) ** 2))
        values, measure = (
            strengths[0] * np.sqrt(squares),
            "Tsai-Hill stress, as one along the fibres",
        )
    elif given.yield_stress:
        values, measure = (
            np.sqrt(first**2 - first * second + second**2 + 3 * shear**2),
            "von Mises stress",
        )
        factor = demand.case.entry.safety_factor or config.limits.safety_factor
    else:
        values, measure = largest_principal(stresses), "largest principal stress"
    (stress, point), allowed = demand.state.peak(values), (_strength(stratum) or 0.0) / factor
    made = Check(
        "face_strength", demand.state.panel.name, demand.case.name, stress, allowed, "MPa", point
    )
    parts = stresses.reshape(-1, 3)[values.argmax()].copy()
    which = f"ply {len(demand.state.section.plies) - ply} from outside, {stratum.use.name}"
    return Finding(made, partial(_explain, parts, which, measure, factor, made))


def _explain(
    parts: Floats, which: str, measure: str, factor: float, made: Check, steps: WorkedSteps
) -> None:
    for name, stress in zip(("σ1", "σ2", "τ12"), parts, strict=True):
        steps.add(name, f"in {which}", "", stress, "MPa")
    steps.add("demand", measure, "", made.demand, "MPa")
    steps.add(
        "allowable",
        "strength / safety factor",
        "{} / {}",
        made.allowable,
        "MPa",
        made.allowable * factor,
        factor,
    )
