"""Layouts that need no search: one pitch everywhere, and Shakirov's design loop."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.studies.body_studies import joints_of, rejoined
from pipeline.studies.design.space import Pattern, Plan, Space
from pipeline.studies.design.trials import Trial, Trials

_MOST_ROUNDS = 12
_STIFFENING = 1.3


def uniform_plans(space: Space) -> list[Plan]:
    """Each pitch and screw on all lines, or the nearest that fits. The fewest screws first."""

    def misfit(own: Pattern, pitch: float, screw: int) -> tuple[bool, bool, float]:
        is_odd = own.pitch is None or own.end_pitch is not None
        return is_odd, own.screw != screw, abs((own.pitch or 0) - pitch)

    plans = {
        tuple(
            group.patterns.index(min(group.patterns, key=lambda own: misfit(own, pitch, screw)))
            for group in space.groups
        )
        for pitch in space.settings.pitches
        for screw in range(len(space.settings.screws or [None]))
    }
    return sorted(plans, key=lambda plan: (space.count(plan), plan))


def evened(space: Space, panels: Sequence[Panel]) -> list[Panel]:
    """With these gaps, each line at the pitch that brings its C_l nearest to what all can reach.

    The space has each line to itself.
    """
    options = [
        [replace(own, gap_positions=j.gap_positions, gaps=j.gaps) for (own,) in group.options]
        for group, j in zip(space.groups, joints_of(panels), strict=True)
    ]
    stiffness = [[mean_stiffness(joint) for joint in own] for own in options]
    target = _evening_target(stiffness)
    pairs = zip(options, stiffness, strict=True)
    return rejoined(panels, [own[_nearest(values, target)] for own, values in pairs])


def published_rounds(space: Space, trials: Trials) -> Iterator[tuple[Plan, Trial, float]]:
    """Each round, with the C_l that it aims for.

    Pitches first even out C_l. After that a line that fails gets its next option, and anything else
    that fails gets stiffer joints all over.
    """
    # The paper screws every joint, at one pitch.
    usable = [
        [n for n, own in enumerate(group.patterns) if own.pitch and not own.end_pitch] or [0]
        for group in space.groups
    ]
    stiffness = [
        [min(map(mean_stiffness, group.options[n])) for n in own]
        for group, own in zip(space.groups, usable, strict=True)
    ]
    group_at = {space.places[line]: n for n, g in enumerate(space.groups) for line in g.lines}
    least, target, last = [0] * len(usable), _evening_target(stiffness), None
    for _ in range(_MOST_ROUNDS):
        pairs = zip(stiffness, least, strict=True)
        chosen = [first + _nearest(own[first:], target) for own, first in pairs]
        plan = tuple(own[n] for own, n in zip(usable, chosen, strict=True))
        trial = trials.of(space.panels(plan))
        if plan != last:
            yield plan, trial, target
        if trials.holds(trial):
            return
        failing = {
            group_at.get(key[2]) for key, size in trials.overloads(trial).items() if size > 1
        }
        for number in (each for each in failing if each is not None):
            least[number] = min(chosen[number] + 1, len(usable[number]) - 1)
        target, last = target * (_STIFFENING if None in failing else 1.0), plan


def mean_stiffness(joint: EdgeJoint) -> float:
    """C_l, as a mean along the line. It is never quite zero, so that it has a logarithm."""
    return max(float(joint.stiffness_at(np.linspace(0, joint.length, 9)).mean()), 1e-9)


def _nearest(stiffness: Sequence[float], target: float) -> int:
    return int(np.abs(np.log(np.array(stiffness) / target)).argmin())


def _evening_target(stiffness: Sequence[Sequence[float]]) -> float:
    """The highest C_l that every line with a choice can reach."""
    return min(map(max, [own for own in stiffness if len(own) > 1] or stiffness))
