"""Each panel's buckling factor in each case.

No membrane forces are worse than the largest compression acting all over in every direction, and
no joints are softer than their softest bond. That bound is cheap, so an eigenvalue is found only
where the bound leaves doubt, and for the most loaded panels of a report.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from pipeline.analyses.body.checks.demands.panels import PanelState
from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.explicit.buckling import compression

# A bound that gives a lower utilisation than this is left as it is.
_DOUBT = 0.5
_REPORTED = 32


@dataclass(frozen=True)
class Buckled:
    """`factor` may be infinite. `compression` is the largest, in N/mm."""

    factor: float
    is_bound: bool
    compression: float
    point: tuple[float, ...]


def panel_buckling(
    states: Sequence[PanelState], cases: Sequence[Case], required: float, thorough: bool
) -> dict[tuple[int, str], Buckled]:
    """By the panel's number and the case's name."""
    peaks, bounds = {}, {}
    for state in states:
        for case in cases:
            squeezed = compression(combine(case.extremes, state.membrane_forces))
            key = state.number, case.name
            peaks[key] = squeezed.max(axis=1).clip(min=0), state.peak(squeezed)[1]
            bounds[key] = (
                peaks[key][0] * _per_compression(state) if squeezed.max() > 0 else peaks[key][0]
            )
    static = [key for key in bounds if not next(c for c in cases if c.name == key[1]).is_fatigue]
    wanted = set(sorted(static, key=lambda key: -bounds[key].max())[: _REPORTED * thorough])

    found = {}
    for state in states:
        held = cache(partial(state.solution.held, state.number))
        for case in cases:
            key, value, is_bound = (state.number, case.name), 0.0, False
            (largest, point), own = peaks[key], bounds[key]
            for extreme in np.argsort(-own):
                if own[extreme] <= value:
                    break
                if own[extreme] * required < _DOUBT and key not in wanted:
                    value, is_bound = float(own[extreme]), True
                    break
                exact, node = held().eigenvalue(
                    combine(case.extremes[extreme], state.membrane_forces)
                )
                if (exact := max(exact, largest[extreme] * _crimping(state))) > value:
                    value, point = exact, state.node_point(node)
            found[key] = Buckled(
                1 / value if value else math.inf, is_bound, float(largest.max()), point
            )
    return found


def _crimping(state: PanelState) -> float:
    """Waves too short for the mesh tend to the core's crimping load: its shear stiffness."""
    is_sandwich = state.panel.layup.core is not None
    return is_sandwich / state.section.shear_stiffness


def _per_compression(state: PanelState) -> float:
    """A bound on the inverse buckling factor, for a largest compression of 1 N/mm."""
    softest = min(j.width * j.adhesive_modulus / max(j.gaps) for j in state.panel.joints)
    if not softest:
        return 1e30
    # Lumped at the nodes, a third of the bond is softer than the bond. Rounded, it is met again.
    rate = 4.0 ** math.floor(math.log(softest / 3, 4))
    known = state.solution.body.stability(state.own).uniform
    if rate not in known:
        everywhere = np.broadcast_to([-1.0, -1.0, 0.0], (len(state.skin.cells), 3))
        known[rate] = min(
            1.01 * state.solution.held(state.number, rate).eigenvalue(everywhere)[0], 1e30
        )
    return max(known[rate], _crimping(state))
