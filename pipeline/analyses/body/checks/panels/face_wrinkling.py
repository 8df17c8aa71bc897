"""The wrinkling of a sandwich's faces on its core: 0.5·∛(E_face·E_core·G_core)."""

import math
from functools import partial

import numpy as np

from pipeline.analyses.body.checks.demands.panels import PanelDemand
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved, without_every_screw
from pipeline.analyses.body.models.explicit.buckling import compression
from pipeline.analyses.body.models.explicit.shells import PanelShells
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.results import Check

_FACTOR = 0.5


def check(body: Solved) -> Outcomes:
    if body.jointed is None and any(panel.layup.core for panel in body.panels):
        yield without_every_screw("face_wrinkling")
    for demand in body.panel_demands:
        layup = demand.state.panel.layup
        if layup.core:
            core, count = len(layup.inner), len(layup.strata)
            found = [
                _of_face(demand, plies, core) for plies in (range(core), range(core + 1, count))
            ]
            yield max(found, key=lambda finding: finding.check.utilisation)


def _of_face(demand: PanelDemand, plies: range, core: int) -> Finding:
    state = demand.state
    stress_map, moduli = _face(state.own, plies, core)
    allowed = _FACTOR * math.cbrt(math.prod(moduli))
    stress, point = state.peak(compression(demand.stresses(stress_map)))
    made = Check(
        "face_wrinkling",
        state.panel.name,
        demand.case.name,
        max(stress, 0.0),
        allowed,
        "MPa",
        point,
    )
    return Finding(made, partial(_explain, moduli, made))


def _face(own: PanelShells, plies: range, core: int) -> tuple[Floats, tuple[float, float, float]]:
    """The face's mean stress from its causes, and the three moduli in their softer directions."""
    layers = own.section.plies
    shares = [layers[ply].thickness for ply in plies]
    stress_map = np.average([own.stress_map(ply, 0.5) for ply in plies], axis=0, weights=shares)
    face = 1 / np.diag(np.linalg.inv(stress_map[:3]))[:2].max()
    through, *shear = 1 / np.diag(layers[core].compliance([2, 4, 5]))
    return stress_map, (float(face), float(through), float(min(shear)))


def _explain(moduli: tuple[float, float, float], made: Check, steps: WorkedSteps) -> None:
    steps.add("σ", "the largest compression, as a mean through the face", "", made.demand, "MPa")
    numbers = "0.5 × ∛({} × {} × {})"
    steps.add("allowable", "0.5·∛(E_face·E_core·G_core)", numbers, made.allowable, "MPa", *moduli)
