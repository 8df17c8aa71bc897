"""Layouts that need no optimiser: one pitch everywhere, and Shakirov's design loop."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.analyses.body.layout.panels import EdgeJoint
from pipeline.studies.design.space import Plan, Space, Trial

_MOST_ROUNDS = 12
_STIFFENING = 1.3


def mean_stiffness(joint: EdgeJoint) -> float:
    return float(joint.stiffness_at(np.linspace(0, joint.length, 9)).mean())


def nearest_stiffness(stiffness: Sequence[float], target: float) -> int:
    return int(np.abs(np.log(np.array(stiffness) / target)).argmin())


def evening_target(stiffness: Sequence[Sequence[float]]) -> float:
    """The highest C_l that every edge can reach, given each edge's choices."""
    return min(max(choices) for choices in stiffness)


def uniform_trials(space: Space) -> Iterator[Trial]:
    """Each pitch and screw on all edges. An edge that it does not fit takes the nearest pitch."""
    settings = space.layout.config.design
    for pitch in sorted(set(settings.pitches), reverse=True):
        for names in ([name] for name in settings.screws) if settings.screws else [None]:

            def misfit(
                joint: EdgeJoint, pitch: float = pitch, names: object = names
            ) -> tuple[bool, bool, float]:
                other_screw = names not in (None, [joint.screw_name])
                return joint.pitch is None, other_screw, abs((joint.pitch or 0) - pitch)

            plan = tuple(
                tuple(edge.index(min(edge, key=misfit)) for edge in panel)
                for panel in space.options
            )
            yield space.trial(_allowed(space, plan))


def published_rounds(space: Space) -> Iterator[tuple[Trial, float]]:
    """Each round, with the C_l that it aims for.

    Pitches first even out C_l. After that an edge that fails gets its next option, and a frame that
    fails gets stiffer joints all over.
    """
    edges = [edge for panel in space.options for edge in panel]
    stiffness = [[mean_stiffness(joint) for joint in edge] for edge in edges]
    # The paper screws every joint.
    least = [int(len(edge) > 1 and edge[0].pitch is None) for edge in edges]
    target, last = evening_target(stiffness), None
    for _ in range(_MOST_ROUNDS):
        chosen = [
            first + nearest_stiffness(choices[first:], target)
            for choices, first in zip(stiffness, least, strict=True)
        ]
        plan = _allowed(space, tuple(zip(*[iter(chosen)] * 4, strict=True)))
        trial = space.trial(plan)
        if plan != last:
            yield trial, target
        if trial.holds:
            return
        usage, last = space.usage(plan), plan
        current = [index for choice in plan for index in choice]
        for number, place in enumerate(space.edge_places):
            if usage.pop(place) > 1:
                least[number] = min(current[number] + 1, len(edges[number]) - 1)
        if max(usage.values(), default=0) > 1:
            target *= _STIFFENING


def _allowed(space: Space, plan: Plan) -> Plan:
    """Where a panel has one pitch for all its edges, the closest of them."""
    if not space.per_panel:
        return plan
    return tuple(
        (min(max(choice), *(len(edge) - 1 for edge in panel)),) * 4
        for choice, panel in zip(plan, space.options, strict=True)
    )
