"""The layout with the fewest screws that meets every check.

Each round models all checks around the latest layout, in terms that are linear in the panels'
choices, and solves that integer programme. Only an exact re-analysis decides what holds.
"""

import numpy as np

from pipeline.progress import report_progress
from pipeline.studies.design.candidates import shortlist
from pipeline.studies.design.programme import LinearModel, propose
from pipeline.studies.design.space import CheckKey, Plan, Space, Trial

ROUNDS = 8
_PROPOSALS_A_ROUND = 3
# A round that saves less than this share of the screws ends the search.
_WORTH_ANOTHER_ROUND = 0.01
# Up to so many panels, layouts that the model puts just over a limit are tried as well.
_SMALL_BODY, _NEAR_MISS, _SMALL_BODY_PROPOSALS = 8, 0.05, 12
_NUDGE = 0.02  # of a panel's modulus


def optimise(space: Space, rounds: int = ROUNDS, start: Trial | None = None) -> Trial:
    """Never worse than the best layout that the space has tried, which is the usual start."""
    best = min(space.trials, key=lambda trial: trial.rank)
    around = start or best
    modelled: set[Plan] = set()
    for number in range(rounds):
        report_progress("Optimising the screws", number, rounds)
        modelled.add(around.plan)
        found = _proposals(space, _model_around(space, around.plan), best)
        earlier, best = best, min([best, *found], key=lambda trial: trial.rank)
        saved = 1 - best.screws / max(earlier.screws, 1)
        if around is earlier and earlier.holds and number > 0 and saved < _WORTH_ANOTHER_ROUND:
            break
        unexplored = [trial for trial in (best, *found[::-1]) if trial.plan not in modelled]
        if not unexplored:
            break
        around = unexplored[0]
    report_progress("Optimising the screws", rounds, rounds)
    return best


def _model_around(space: Space, plan: Plan) -> LinearModel:
    state = space.state(plan)
    trends = space.body.trends(state)
    present = space.usage(plan)
    keys: list[CheckKey] = [
        *space.edge_places,
        *(key for key in present if not isinstance(key, str)),
    ]
    slopes = []
    for number, (trend, modulus) in enumerate(zip(trends, state.moduli, strict=True)):
        checks = space.body.nudged(state, number, trend, _NUDGE * modulus).checks(space.most_loaded)
        nudged = space.corrected(space.utilisations(checks, state.panels))
        slopes.append([(nudged[key] - present[key]) / (_NUDGE * modulus) for key in keys])
    candidates = [
        shortlist(space, number, choice, state, trend)
        for number, (choice, trend) in enumerate(zip(plan, trends, strict=True))
    ]
    return LinearModel(
        candidates, np.array([present[key] for key in keys]), np.transpose(slopes), keys
    )


def _proposals(space: Space, model: LinearModel, best: Trial) -> list[Trial]:
    """Layouts that should beat the best. Each one that fails tightens the rows that it broke."""
    margins, found = np.zeros(len(model.present)), []
    small = len(model.candidates) <= _SMALL_BODY
    for _ in range(_SMALL_BODY_PROPOSALS if small else _PROPOSALS_A_ROUND):
        tried = [trial.plan for trial in space.trials]
        proposal = propose(
            model, margins, best, tried, small * _NEAR_MISS if best.holds else np.inf
        )
        if proposal is None:
            break
        plan, expected = proposal
        found.append(space.trial(plan))
        best = min(best, found[-1], key=lambda trial: trial.rank)
        if found[-1].holds and not small:
            break
        usage = space.usage(plan)
        actual = np.array([usage[key] for key in model.keys])
        margins = np.where(actual > 1, np.maximum(margins, actual - expected + 1e-4), margins)
    return found
