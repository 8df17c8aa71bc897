"""The integer programme that picks one choice for each panel.

Its unknowns are a 0 or 1 for each choice, each panel's advance along its trend, and the overload
by which all checks may be exceeded, at a cost that no number of screws outweighs.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from pipeline.arrays import Floats, Ints
from pipeline.studies.design.candidates import Candidates
from pipeline.studies.design.quiet import native_output_discarded
from pipeline.studies.design.space import CheckKey, Plan, Trial

_OVERLOAD_COST = 1e4  # for a unit of utilisation, in multiples of a panel's most screws
_GAP, _NODES = 5e-3, 50
# Of more choices than this in all, only those that look best without the integer rule are kept.
_MOST_CHOICES, _LEAST_A_PANEL = 360, 8


@dataclass(frozen=True)
class LinearModel:
    """utilisation = `present` + `slopes`·advances. The first rows are the edges, in order."""

    candidates: list[Candidates]
    present: Floats
    slopes: Floats
    keys: list[CheckKey]

    @property
    def starts(self) -> Ints:
        """Where each panel's choices begin among all of them, and where they end."""
        return np.cumsum([0, *(len(each.choices) for each in self.candidates)])


def propose(
    model: LinearModel, margins: Floats, best: Trial, tried: list[Plan], most_overload: float
) -> tuple[Plan, Floats] | None:
    """A layout that is new and should beat the best, and its expected utilisations."""
    panels, starts = len(model.candidates), model.starts
    screws = np.concatenate([each.screws for each in model.candidates])
    one_each = sparse.block_diag([np.ones((1, len(each.choices))) for each in model.candidates])
    scales = np.array([np.abs(each.advances).max() or 1.0 for each in model.candidates])
    advances = sparse.block_diag(
        [each.advances[None] / scale for each, scale in zip(model.candidates, scales, strict=True)]
    )
    slopes, limits = model.slopes * scales, _limits(model)
    tightened = sparse.diags_array(1 - np.minimum(margins, 0.5)) @ limits
    least = sum(part.min(axis=1) for part in np.split(tightened.toarray(), starts[1:-1], axis=1))
    can_bind = np.flatnonzero(model.present + np.abs(slopes).sum(axis=1) > least)

    checks = sparse.hstack([-tightened, slopes, -np.ones((len(slopes), 1))]).tocsr()[can_bind]
    novelty = sparse.vstack([_already_tried(model, tried), screws[None]])
    padding = sparse.csr_array((novelty.shape[0], panels + 1))
    most_screws = best.screws - 1 if best.holds else screws.sum()
    at_most = (
        sparse.vstack([checks, sparse.hstack([novelty, padding])]),
        np.concatenate([-model.present[can_bind], [panels - 1] * len(tried), [most_screws]]),
    )
    equal = (
        sparse.block_array([[one_each, None], [advances, -sparse.eye_array(panels, panels + 1)]]),
        np.repeat([1.0, 0.0], panels),
    )
    costs = np.concatenate([screws, np.zeros(panels), [_OVERLOAD_COST * max(screws.max(), 1)]])
    bounds = np.array([[0, 1]] * len(screws) + [[-1, 1]] * panels + [[0, most_overload]], float)
    with native_output_discarded():
        chosen = _solve(costs, at_most, equal, bounds, starts)
    if chosen is None:
        return None
    parts = zip(model.candidates, np.split(chosen, starts[1:-1]), strict=True)
    plan = tuple(each.choices[int(part.argmax())] for each, part in parts)
    return plan, (model.present + slopes @ (advances @ chosen)) / (limits @ chosen)


def _limits(model: LinearModel) -> sparse.csr_array:
    """(rows, choices): summed over the chosen ones, what present + slopes·advances may reach.

    For an edge that is present / own, with `own` its utilisation in its panel's choice. For any
    other row it is 1, which is written on the first panel's choices.
    """
    edges = 4 * len(model.candidates)
    room = [
        np.maximum(present, 1e-9)[:, None] / np.maximum(each.utilisations.T, 1e-9)
        for each, present in zip(
            model.candidates, model.present[:edges].reshape(-1, 4), strict=True
        )
    ]
    others = np.zeros((len(model.present) - edges, model.starts[-1]))
    others[:, : model.starts[1]] = 1.0
    return sparse.vstack([sparse.block_diag(room), others]).tocsr()


def _already_tried(model: LinearModel, tried: list[Plan]) -> sparse.csr_array:
    """A row for each layout, which sums to the number of panels only if it is chosen again."""
    rows = np.zeros((len(tried), model.starts[-1]))
    for number, (each, start) in enumerate(zip(model.candidates, model.starts, strict=False)):
        columns = {choice: start + index for index, choice in enumerate(each.choices)}
        for row, plan in zip(rows, tried, strict=True):
            if plan[number] in columns:
                row[columns[plan[number]]] = 1
    return sparse.csr_array(rows)


def _solve(costs: Floats, at_most: Any, equal: Any, bounds: Floats, starts: Ints) -> Floats | None:
    if starts[-1] > _MOST_CHOICES:
        relaxed = linprog(costs, *at_most, *equal, bounds)
        if relaxed.x is None:
            return None
        kept = max(_MOST_CHOICES // (len(starts) - 1), _LEAST_A_PANEL)
        regret = relaxed.lower.marginals - relaxed.x
        for start, end in pairwise(starts):
            bounds[start + np.argsort(regret[start:end], kind="stable")[kept:], 1] = 0
    found = milp(
        costs,
        constraints=[
            LinearConstraint(at_most[0], ub=at_most[1]),
            LinearConstraint(equal[0], equal[1], equal[1]),
        ],
        integrality=np.arange(len(costs)) < starts[-1],
        bounds=Bounds(*bounds.T),
        options={"mip_rel_gap": _GAP, "node_limit": _NODES},
    )
    return None if found.x is None else found.x[: starts[-1]].round()
