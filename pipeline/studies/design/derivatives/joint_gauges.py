"""Gauges on the screws and the patches of bond that come near their limits."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache, partial

import numpy as np
from scipy import sparse

from pipeline.analyses.body.checks.demands.joints import JointDemand, JointLoads
from pipeline.analyses.body.checks.joints.bond_creep import steady_stress
from pipeline.analyses.body.checks.joints.screw_pull import pull_with_shear
from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.checks.table import CheckKey
from pipeline.analyses.body.models.cases import Case
from pipeline.arrays import Floats
from pipeline.studies.design.derivatives.gauges import Gauge, cases_behind, loads_of, separated
from pipeline.studies.design.derivatives.gradients import gradients

# For each check: the forces that it reads, and what its utilisation along a line is in step with.
JOINT_MEASURES: dict[str, tuple[str, Callable[[JointDemand], Floats]]] = {
    "screw_fatigue": ("checked", lambda demand: demand.utilisation),
    "screw_damage": ("checked", lambda demand: demand.damage),
    "screw_strength": ("checked", lambda demand: demand.largest_force / demand.loads.strengths),
    "screw_pull": ("checked", pull_with_shear),
    "bond_fatigue": ("patches", lambda demand: demand.bond_shear),
    "bond_strain": ("patches", lambda demand: demand.largest_bond_shear),
    "bond_strength": ("patches", lambda demand: demand.largest_bond_shear),
    "bond_peel": ("patches", lambda demand: demand.largest_peel),
    "bond_creep": ("patches", steady_stress),
}
# The most by which the gaps elsewhere are taken to raise a force, in choosing what to follow.
_FROM_ELSEWHERE = 1.25
_NEXT_PITCH = 1.15  # A line's worst place is followed sooner, for the forecast of a wider pitch.
_STRETCHES = 3  # The worst place of each is followed, since other gaps may move the worst of all.


def joint_gauges(
    body: Solved, utilisations: Mapping[CheckKey, float], shifted: Sequence[JointLoads], most: float
) -> Iterator[Gauge]:
    """`shifted` are the forces at the body's slip with narrower and wider gaps, or are empty.

    A place is followed if it could come near to `most`.
    """
    assert body.jointed
    loads, jointed = body.joints[0].loads, body.jointed
    number_of = {line.place: number for number, line in enumerate(loads.lines)}
    kinds = defaultdict(list)
    for key in utilisations:
        if key[0] in JOINT_MEASURES and key[2] in number_of and utilisations[key] > 0:
            kinds[key[:2]].append(key)

    @cache
    def per_slip(number: int, part: str) -> Floats:
        """(slips, places, 4): a line's forces for each unit slip."""
        size = len(jointed.body.lines[number].edge.nodes)
        forces = jointed.springs[number].forces(np.eye(4 * size).reshape(4, size, -1))
        checked = forces.screws if loads.checked is loads.screws else forces.together
        return body.config.k3 * (checked if part == "checked" else forces.patches)

    for keys in kinds.values():
        (part, measure), cases = JOINT_MEASURES[keys[0][0]], cases_behind(keys[0], body.cases)
        values, *others = (_summed(measure, cases, each) for each in (loads, *shifted))
        direct = np.log(np.maximum(others or [values] * 2, 1e-300) / np.maximum(values, 1e-300))
        is_damage = keys[0][0] == "screw_damage"
        reach = np.exp(direct.max(axis=0)) * _FROM_ELSEWHERE ** (
            loads.exponents if is_damage else 1
        )
        followed = []
        for key in keys:
            line = loads.lines[number := number_of[key[2]]]
            own = np.arange(len(values))[line.screws if part == "checked" else line.patches]
            scale = utilisations[key] / values[own].max()
            positions = (
                line.joint.screw_positions if part == "checked" else line.forces.patch_positions
            )
            peaks = {
                int(each[values[each].argmax()])
                for each in np.array_split(own, min(_STRETCHES, len(own)))
            }
            top = max(peaks, key=lambda at: values[at])
            followed += [
                (key, number, at, at - own[0], scale, positions[at - own[0]])
                for at in sorted(peaks)
                if scale * values[at] * reach[at] * _NEXT_PITCH ** (at == top) > most
                and values[at] * reach[at] ** 0.5 > values[top]
            ]
        if not followed:
            continue
        places, field = [each[2] for each in followed], getattr(loads, part)
        read = partial(_read, measure, cases, loads, part, places)
        found = gradients(read, field, [[at] for at in places], loads_of(cases))
        for (key, number, at, local, scale, position), (_, slopes) in zip(
            followed, found, strict=True
        ):
            if (size := float(np.vdot(slopes[:, 0], field[:, at]))) > 0:
                factors, weights = separated(slopes[:, 0] / size, field[:, at])
                slips = sparse.csr_array(weights @ per_slip(number, part)[:, local].T)
                probes = slips @ jointed.body.reduced_slip[jointed.body.lines[number].rows]
                sizes = scale * values[at], size / values[at]
                yield Gauge(key, *sizes, factors, probes, number, position, direct[:, at])


def _summed(
    measure: Callable[[JointDemand], Floats], cases: Sequence[Case], loads: JointLoads
) -> Floats:
    return np.asarray(np.sum([measure(JointDemand(loads, case)) for case in cases], axis=0))


def _read(
    measure: Callable[[JointDemand], Floats],
    cases: Sequence[Case],
    loads: JointLoads,
    part: str,
    places: list[int],
    field: Floats,
) -> Floats:
    changed = copy(loads)
    vars(changed).pop("bond_stresses", None)
    setattr(changed, part, field)
    return _summed(measure, cases, changed)[places]
