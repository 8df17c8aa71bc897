"""From a junction's arms to the tubes that are cut and welded there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeline.analyses.junction.arms import Arm
from pipeline.arrays import Floats
from pipeline.fem.elements.axes import axes_from, unit
from pipeline.inputs.sections import CircularTube

# Two arms within this of a straight line are one tube, as on an arc made of chords.
STRAIGHT = np.cos(np.radians(16))
# Smaller skews and twists would only leave slivers between walls.
_SKEW, _TWIST = np.sin(np.radians(4)), np.cos(np.radians(12))
# A tube that ends runs through one that passes only if it is this much larger.
PASSING_BONUS = 1.5


@dataclass(frozen=True, eq=False)
class Tube:
    """`axes` are right-handed, and `half` is the mid-surface's half size along the last two.

    `arms` are its numbers among the junction's: the one along `axes[0]`, then any opposite one.
    `centre` is the point of its axis nearest to the junction's. A tube of lower `rank` is kept
    whole, and the others are cut to fit it.
    """

    axes: Floats
    centre: Floats
    half: Floats
    is_round: bool
    wall: float
    young: float
    poisson: float
    arms: tuple[int, ...]
    rank: tuple[float, ...] = ()
    mitred: bool = False

    @property
    def through(self) -> bool:
        return len(self.arms) == 2

    def extent(self, direction: Floats) -> float:
        """Half the size of its cross-section along a unit vector."""
        across = self.half * (self.axes[1:] @ direction)
        return float(np.linalg.norm(across) if self.is_round else np.abs(across).sum())


def tubes_of(arms: Sequence[Arm]) -> list[Tube]:
    """In order of rank. Of equal tubes that cross, the one given first runs through."""
    groups: list[tuple[int, ...]] = []
    pairs = [
        pair for pair in combinations(range(len(arms)), 2) if _in_line(*(arms[i] for i in pair))
    ]
    pairs.sort(key=lambda pair: round(arms[pair[0]].axes[0] @ arms[pair[1]].axes[0], 6))
    for group in [*pairs, *((index,) for index in range(len(arms)))]:
        if not any(index in taken for taken in groups for index in group):
            groups.append(group)
    tubes = []
    for group in sorted(groups):
        tube = tube_of(arms, group)
        size = (tube.half.sum() + tube.wall) * (PASSING_BONUS if tube.through else 1)
        precedence = max(arms[index].precedence for index in group)
        rank = (-precedence, -round(size, 6), -tube.wall, group[0] if tube.through else -1)
        tubes.append(replace(tube, rank=rank))
    return sorted(tubes, key=lambda tube: tube.rank)


def _in_line(one: Arm, other: Arm) -> bool:
    if one.axes[0] @ other.axes[0] > -STRAIGHT or one.young != other.young:
        return False
    first, second = tube_of([one]), tube_of([other])
    overlap = np.abs(first.axes[1:] @ second.axes[1:].T)
    return bool(
        (first.is_round, first.wall) == (second.is_round, second.wall)
        and np.linalg.norm(one.offset - other.offset) < first.wall
        and np.allclose(first.half, second.half[overlap.argmax(axis=1)])
        and (first.is_round or overlap.max(axis=1).min() > STRAIGHT)
    )


def tube_of(arms: Sequence[Arm], group: tuple[int, ...] = (0,)) -> Tube:
    first = arms[group[0]]
    along = unit(first.axes[0] - sum(arms[index].axes[0] for index in group[1:]))
    shape, offset = first.shape, np.mean([arms[index].offset for index in group], axis=0)
    is_round = isinstance(shape, CircularTube)
    return Tube(
        _turned_to(along, first.axes[1]),
        offset - (offset @ along) * along,
        np.array(first.half),
        is_round,
        shape.thickness,
        first.young,
        first.poisson,
        group,
    )


def _turned_to(along: Floats, across: Floats) -> Floats:
    along = unit(along)
    return axes_from(along, across - (across @ along) * along)


def arm_axes(arm: Arm, tube: Tube) -> Floats:
    """The arm's own axes, straightened as its tube is."""
    along = np.sign(arm.axes[0] @ tube.axes[0]) * tube.axes[0]
    if tube.is_round:
        return _turned_to(along, arm.axes[1])
    sides = np.vstack([tube.axes[1:], -tube.axes[1:]])
    return axes_from(along, sides[np.argmax(sides @ arm.axes[1])])


def fitted(tubes: Sequence[Tube]) -> list[Tube]:
    """Square to each other where they nearly are, and flush where their walls nearly are."""
    first, second, *rest = tubes
    if first.is_round:
        # Its seam is turned away from the next tube.
        across = [-tube.axes[0] for tube in tubes if abs(tube.axes[0] @ first.axes[0]) < STRAIGHT]
        first = replace(first, axes=_turned_to(first.axes[0], [*across, first.axes[1]][0]))
    second = _squared(second, [first])
    done = _mitred(first, second) or [first, _flush(second, [first])]
    for tube in rest:
        done.append(_flush(_squared(tube, done), done))
    return done


def _squared(tube: Tube, hosts: Sequence[Tube]) -> Tube:
    shares = hosts[0].axes @ tube.axes[0]
    along = unit(np.where(np.abs(shares) < _SKEW, 0, shares) @ hosts[0].axes)
    axes = _turned_to(along, tube.axes[1])
    for normal in np.vstack([host.axes for host in hosts]):
        facing = axes[1:] @ normal
        if abs(normal @ along) < 1e-6 and (tube.is_round or np.abs(facing).max() > _TWIST):
            side = int(np.argmax(np.abs(facing)))
            normal = np.sign(facing[side]) * normal
            axes = _turned_to(along, np.cross(normal, along) if side else normal)
            break
    return replace(tube, axes=axes, centre=tube.centre - (tube.centre @ along) * along)


def _mitred(first: Tube, second: Tube) -> list[Tube] | None:
    """Two like tubes that end, and of which neither is said to run through."""
    if first.through or second.through or first.rank != second.rank:
        return None
    if abs(first.axes[0] @ second.axes[0]) > STRAIGHT:
        return None
    normal = unit(first.axes[0] - second.axes[0])
    mirror = np.eye(3) - 2 * np.outer(normal, normal)
    image = replace(
        second, axes=axes_from(*(first.axes[:2] @ mirror)), half=first.half, mitred=True
    )
    sides = [*image.axes[1:], *second.axes[1:]]
    same = all(abs(image.extent(side) / second.extent(side) - 1) < 0.02 for side in sides)
    apart = np.linalg.norm(first.centre @ mirror - second.centre)
    if not same or first.is_round != second.is_round or apart > first.wall / 2:
        return None
    return [replace(first, mitred=True), replace(image, centre=first.centre @ mirror)]


def _flush(tube: Tube, hosts: Sequence[Tube]) -> Tube:
    """Flat walls that nearly line up are made to. One that grazes a round wall is moved in."""
    half, centre = tube.half.copy(), tube.centre.copy()
    for side, sign in ((0, 1), (0, -1), (1, 1), (1, -1)):
        normal = sign * tube.axes[1 + side]
        for host in hosts:
            flat = not (host.is_round or tube.is_round)
            aligned = host.is_round or np.abs(host.axes[1:] @ normal).max() > 1 - 1e-9
            gap = (host.centre - centre) @ normal + host.extent(normal) - half[side]
            near = min(max(host.wall, tube.wall) / 2, 0.12 * half[side])
            if abs(host.axes[0] @ normal) > 1e-6 or not aligned or abs(gap) > near + 1e-6:
                continue
            move = gap if flat else min(gap - 0.03 * half[side], 0.0)
            if tube.is_round:
                half += move
            else:
                half[side] += move / 2
                centre += move / 2 * normal
            break
    return replace(tube, half=half, centre=centre)


def kind_of(tubes: Sequence[Tube]) -> str:
    """T, Y, X, K or corner if all lie in one plane, and otherwise space."""
    along = np.array([tube.axes[0] for tube in tubes])
    if np.linalg.matrix_rank(along, tol=_SKEW) == 3:
        return "space"
    branches = np.array([sign * t.axes[0] for t in tubes[1:] for sign in (1, -1)[: len(t.arms)]])
    sideways = branches - np.outer(branches @ along[0], along[0])
    if (sideways @ sideways.T).min() < -_SKEW:
        return "X"
    if not tubes[0].through:
        return "corner"
    if len(branches) > 1:
        return "K"
    return "T" if abs(branches[0] @ along[0]) < _SKEW else "Y"
