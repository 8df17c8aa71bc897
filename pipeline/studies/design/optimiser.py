"""The layout with the fewest screws that meets every check.

Each round models all checks around the latest layout, in terms that are linear in the panels'
choices, and solves that integer programme. Only an exact re-analysis decides what holds.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from pipeline.arrays import Floats
from pipeline.progress import report_progress
from pipeline.studies.design.candidates import Candidates, shortlist
from pipeline.studies.design.space import CheckKey, Plan, Space, Trial

ROUNDS = 8
_PROPOSALS_A_ROUND = 3
# A round that saves less than this share of the screws ends the search.
_WORTH_ANOTHER_ROUND = 0.01
# Up to so many panels, layouts that the model puts just over a limit are tried as well.
_SMALL_BODY, _NEAR_MISS, _SMALL_BODY_PROPOSALS = 8, 0.05, 12
_NUDGE = 0.02  # of a panel's modulus
_OVERLOAD_COST = 1e4  # for a unit of utilisation, in multiples of the most screws possible
_GAP = 1e-2
_NODES = 50


@dataclass(frozen=True)
class _Model:
    """utilisation = `present` + `slopes`·advances. The first rows are the edges, in order."""

    candidates: list[Candidates]
    present: Floats
    slopes: Floats
    keys: list[CheckKey]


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


def _model_around(space: Space, plan: Plan) -> _Model:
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
    return _Model(candidates, np.array([present[key] for key in keys]), np.transpose(slopes), keys)


def _proposals(space: Space, model: _Model, best: Trial) -> list[Trial]:
    """Layouts that should beat the best. Each one that fails tightens the rows that it broke."""
    margins, found = np.zeros(len(model.present)), []
    small = len(model.candidates) <= _SMALL_BODY
    for _ in range(_SMALL_BODY_PROPOSALS if small else _PROPOSALS_A_ROUND):
        tried = [trial.plan for trial in space.trials]
        proposal = _solve(model, margins, best, tried, small * _NEAR_MISS if best.holds else np.inf)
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


def _solve(
    model: _Model, margins: Floats, best: Trial, tried: list[Plan], most_overload: float
) -> tuple[Plan, Floats] | None:
    """A new layout and its expected utilisations. Unknowns: choices, advances, the overload."""
    panels, rows = len(model.candidates), len(model.present)
    starts = np.cumsum([0, *(len(each.choices) for each in model.candidates)])
    screws = np.concatenate([each.screws for each in model.candidates])
    one_each = sparse.block_diag([np.ones((1, len(each.choices))) for each in model.candidates])
    scales = np.array([np.abs(each.advances).max() or 1.0 for each in model.candidates])
    advances = sparse.block_diag(
        [each.advances[None] / scale for each, scale in zip(model.candidates, scales, strict=True)]
    )
    slopes = model.slopes * scales

    # An edge holds if (present + slopes·advances) · own / present ≤ 1, with `own` its choice's.
    room = [
        np.maximum(present, 1e-9)[:, None] / np.maximum(each.utilisations.T, 1e-9)
        for each, present in zip(
            model.candidates, model.present[: 4 * panels].reshape(-1, 4), strict=True
        )
    ]
    limits = sparse.vstack(
        [sparse.block_diag(room), sparse.csr_array((rows - 4 * panels, starts[-1]))]
    ).tocsr()
    fixed = (np.arange(rows) >= 4 * panels).astype(float)
    least = np.concatenate([*(part.min(axis=1) for part in room), fixed[4 * panels :]])
    can_bind = np.flatnonzero(model.present + np.abs(slopes).sum(axis=1) > least * (1 - margins))
    tightened = sparse.diags_array(1 - np.minimum(margins, 0.5)) @ limits
    checks = sparse.hstack([-tightened, slopes, -np.ones((rows, 1))]).tocsr()[can_bind]

    def on_choices(matrix: sparse.csr_array, lower: float, upper: float) -> LinearConstraint:
        padding = sparse.csr_array((matrix.shape[0], panels + 1))
        return LinearConstraint(sparse.hstack([matrix, padding]), lower, upper)

    following = sparse.hstack([advances, -sparse.eye_array(panels, panels + 1)])
    constraints = [
        on_choices(one_each, 1, 1),
        LinearConstraint(following, 0, 0),
        LinearConstraint(checks, -np.inf, (fixed * (1 - margins) - model.present)[can_bind]),
        on_choices(_already_tried(model, tried, starts), 0, panels - 1),
    ]
    if best.holds:
        constraints.append(on_choices(sparse.csr_array(screws[None]), 0, best.screws - 1))
    costs = np.concatenate([screws, np.zeros(panels), [_OVERLOAD_COST * max(screws.max(), 1)]])
    found = milp(
        costs,
        constraints=constraints,
        integrality=np.arange(len(costs)) < starts[-1],
        bounds=Bounds(
            np.concatenate([0 * screws, -np.ones(panels), [0]]),
            np.append(np.ones(len(costs) - 1), most_overload),
        ),
        options={"mip_rel_gap": _GAP, "node_limit": _NODES},
    )
    if found.x is None:
        return None
    chosen = found.x[: starts[-1]].round()
    plan = tuple(
        each.choices[int(part.argmax())]
        for each, part in zip(model.candidates, np.split(chosen, starts[1:-1]), strict=True)
    )
    return plan, (model.present + slopes @ (advances @ chosen)) / (limits @ chosen + fixed)


def _already_tried(model: _Model, tried: list[Plan], starts: np.ndarray) -> sparse.csr_array:
    """A row for each layout, which sums to the number of panels only if it is chosen again."""
    rows = np.zeros((len(tried), starts[-1]))
    for number, each in enumerate(model.candidates):
        columns = {choice: starts[number] + index for index, choice in enumerate(each.choices)}
        for row, plan in zip(rows, tried, strict=True):
            if plan[number] in columns:
                row[columns[plan[number]]] = 1
    return sparse.csr_array(rows)
