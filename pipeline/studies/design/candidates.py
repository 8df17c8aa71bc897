"""The few choices of each panel that are worth weighing, out of the thousands that it has."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pipeline.analyses.body.checks.life import screw_damage
from pipeline.analyses.body.checks.method import assess_panel
from pipeline.analyses.body.models.equivalence import EquivalentSkin
from pipeline.analyses.body.reanalysis import State, Trend
from pipeline.arrays import Floats, Ints
from pipeline.studies.design.space import Choice, Space

_ALL_ARE_WEIGHED = 100
_POINTS_ON_A_FRONT = 12
# The neighbours change too, so choices with a little room and a little overload are both kept.
_UTILISATION_LEVELS = (0.85, 1.0, 1.1)


@dataclass(frozen=True)
class Candidates:
    """`utilisations` (choices, 4) are the edges' if the frame's displacements stay as they are."""

    choices: list[Choice]
    screws: Ints
    advances: Floats
    utilisations: Floats


def shortlist(space: Space, number: int, current: Choice, state: State, trend: Trend) -> Candidates:
    sizes = [len(edge) for edge in space.options[number]]
    every = (
        np.repeat(np.arange(min(sizes))[:, None], 4, axis=1)
        if space.per_panel
        else np.array(list(product(*map(range, sizes))))
    )
    units = [_unit_utilisations(space, number, state, *factors) for factors in ((1, 0), (0, 1))]
    modulus = state.equivalents[number].modulus
    screws = np.sum([counts[every[:, e]] for e, counts in enumerate(space.counts[number])], axis=0)

    def edge_utilisations(choices: Ints, moduli: Floats, factors: Floats) -> Floats:
        base = np.column_stack(
            [unit[edge][choices[:, edge]] for unit in units for edge in range(4)]
        )
        return (base * factors).reshape(-1, 2, 4).max(axis=1) * (moduli / modulus)[:, None]

    kept = np.arange(len(every))
    if len(every) > _ALL_ARE_WEIGHED:
        moduli, factors = _estimates(space, number, current, every)
        relief = 1 + trend.saturation * (moduli - modulus)
        worst = edge_utilisations(every, moduli, factors).max(axis=1) / relief
        steps = np.abs(every - current).sum(axis=1)
        fronts = [_front(screws, moduli, worst <= level) for level in _UTILISATION_LEVELS]
        kept = np.unique(np.concatenate([*fronts, np.flatnonzero(steps <= 1), [worst.argmin()]]))

    choices = [tuple(row) for row in every[kept].tolist()]
    moduli = np.array([space.skin(number, choice).modulus for choice in choices])
    factors = np.array([_factors(space.skin(number, choice)) for choice in choices])
    utilisations = edge_utilisations(every[kept], moduli, factors)
    return Candidates(choices, screws[kept], trend.advance(moduli - modulus), utilisations)


def _factors(skin: EquivalentSkin) -> tuple[float, ...]:
    """An edge's checks are each in proportion to its k2 or to its peak factor."""
    return *skin.k2, *skin.peak


def _unit_utilisations(
    space: Space, number: int, state: State, k2: float, peak: float
) -> list[Floats]:
    """For each edge and option, under the present shear flow and with the given factors."""
    options, cases = space.options[number], state.assessment.cases
    plain = EquivalentSkin(1.0, (k2,) * 4, (peak,) * 4)
    skin, flows = space.body.model.skins[number], state.response.shear_flows[number]
    rows = []
    for index in range(max(map(len, options))):
        joints = tuple(edge[min(index, len(edge) - 1)] for edge in options)
        panel = replace(state.panels[number], joints=joints)
        edges = list(assess_panel(space.layout.config, panel, skin, plain, flows, cases))
        edges = [edge.at_peak() for edge in edges] if space.most_loaded else edges
        checks = [check for edge in edges for check in (edge.check, *edge.overloads)]
        checks += screw_damage(edges, cases)
        usage = space.corrected(space.utilisations(checks, [panel]))
        rows.append([usage[f"{panel.name} {joint.name}"] for joint in joints])
    return list(np.transpose(rows))


def _estimates(space: Space, number: int, current: Choice, every: Ints) -> tuple[Floats, Floats]:
    """The moduli and factors of all choices, from changing one edge at a time.

    The edges' compliances add exactly where the joints act along the edges only.
    """

    def terms(choice: Choice) -> Floats:
        factors = np.log(np.maximum(_factors(space.skin(number, choice)), 1e-3))
        return np.append(1 / space.skin(number, choice).modulus, factors)

    present = terms(current)
    total = np.tile(present, (len(every), 1))
    for edge, options in enumerate(space.options[number]):
        changed = [(*current[:edge], index, *current[edge + 1 :]) for index in range(len(options))]
        total += (np.array([terms(choice) for choice in changed]) - present)[every[:, edge]]
    return 1 / np.maximum(total[:, 0], 0.05 * present[0]), np.exp(total[:, 1:])


def _front(screws: Ints, moduli: Floats, allowed: np.ndarray) -> Ints:
    """Some of the allowed choices that are stiffer than all cheaper ones."""
    order = np.flatnonzero(allowed)
    order = order[np.lexsort((-moduli[order], screws[order]))]
    front = order[np.diff(np.maximum.accumulate(moduli[order]), prepend=0) > 0]
    if len(front) <= _POINTS_ON_A_FRONT:
        return front
    return front[np.linspace(0, len(front) - 1, _POINTS_ON_A_FRONT).round().astype(int)]
