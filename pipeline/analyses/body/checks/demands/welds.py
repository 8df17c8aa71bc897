"""The frame's fatigue: nominal stress along its members, and hot spots at their junctions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.models.cases import Case, goodman
from pipeline.analyses.body.models.junctions import FrameJunction
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.arrays import Bools, Floats, Ints

# The EN 1993-1-9 categories of a rolled section away from any weld.
_PLAIN_TUBE, _PLAIN_TUBE_IN_SHEAR = 160.0, 100.0


@dataclass(frozen=True, eq=False)
class HotSpot:
    """The worst point of the weld of one arm, which is the `end` of an element.

    `swings` is the normal stress there from each swing. It has no `toe` of the junction's model if
    its stress factors are given.
    """

    junction: FrameJunction
    end: tuple[int, int]
    toe: int | None
    swings: Floats
    usage: float
    damage: float


@dataclass(frozen=True)
class WeldDemand:
    """Arrays are (elements, 2). `ranges` is the normal range that does as much damage as normal and
    shear stress together; under a spectrum, at its largest cycle. `damage` is over the life.
    """

    ranges: Floats
    allowed: Floats
    categories: Floats
    damage: Floats
    hot_spots: dict[tuple[int, int], HotSpot]


def weld_demand(
    model: BodyModel, case: Case, forces: Floats, nominal: Sequence[tuple[Floats, Floats]]
) -> WeldDemand:
    """`forces` and each beam block's stresses are the steady ones, then each swing's."""
    frame, duty, config = model.frame, case.duty, model.config
    hot_spots = {spot.end: spot for spot in _hot_spots(model, case, forces)}
    is_weld = frame.welded.copy()
    for junction in model.junctions:
        is_weld[*junction.modelled.T] &= junction.unfit is not None
    for end in hot_spots:
        is_weld[end] = False
    is_weld |= frame.attached
    given = np.array([member.weld_category for member in model.layout.members])
    categories = np.where(is_weld, given[frame.member_of, None], _PLAIN_TUBE)
    in_shear = np.where(is_weld, config.frame.weld_shear_category, _PLAIN_TUBE_IN_SHEAR)
    is_flat = is_weld & (config.frame.weld_slope == 5)
    usage, damage = np.zeros((2, *is_weld.shape))
    for part, stock, stresses in zip(frame.ranges, frame.stocks, nominal, strict=True):
        limits = categories[part, :, None], in_shear[part, :, None]
        strength = stock.ultimate_stress or stock.yield_stress
        swings = _relative_swings(model, *stresses, *limits, strength)
        usage[part], damage[part] = _used(case, *swings, is_flat[part]).max(axis=-1)
    shares = np.where(is_flat, *duty.allowed_ranges[::-1])
    for end, spot in hot_spots.items():
        damage[end] = max(damage[end], spot.damage)
        if spot.usage >= usage[end]:
            usage[end], shares[end] = spot.usage, duty.allowed_ranges[0]
            categories[end] = config.frame.hot_spot_category
    allowed = categories / config.limits.weld_fatigue_factor * shares * duty.largest_factor
    return WeldDemand(usage * allowed, allowed, categories, damage, hot_spots)


def _relative_swings(
    model: BodyModel,
    normal: Floats,
    shear: Floats,
    category: Floats | float,
    in_shear: Floats | float,
    strength: Floats | float,
) -> tuple[Floats, Floats]:
    """Each swing's stresses over their categories, raised for the partial factor and the mean."""
    limits = model.config.limits
    swings = normal[1:] * (limits.weld_fatigue_factor / category)
    if limits.mean_load == "goodman":
        swings *= goodman(normal[0], strength)
    return swings, shear[1:] * (limits.weld_fatigue_factor / in_shear)


def _used(case: Case, normal: Floats, shear: Floats, is_flat: Bools) -> Floats:
    """Where `is_flat`, normal stress has the one slope of 5 that shear stress has."""
    found = np.array(weld_usage(case, normal, shear))
    if is_flat.any():
        both = np.stack([normal[:, is_flat], shear[:, is_flat]], axis=1)
        usage, damage = weld_usage(case, 0 * both, both)
        found[:, is_flat] = (usage**5).sum(axis=0) ** (1 / 5), damage.sum(axis=0)
    return found


def weld_usage(case: Case, normal: Floats, shear: Floats) -> tuple[Floats, Floats]:
    """Utilisation and Miner's sum, for each swing's (swings, ...) stresses over their category."""
    duty, power = case.duty, case.duty.interaction
    ranges = [2 * np.abs(stress).sum(axis=0) for stress in (normal, shear)]
    parts = zip(ranges, duty.allowed_ranges, strict=True)
    usage = np.sum([(own / allowed) ** power for own, allowed in parts], axis=0) ** (1 / power)
    damage = duty.weld_damage(*ranges)
    if case.ride:
        # Only where the envelope of the axes does damage can the axes themselves do any.
        mixed, near = case.ride.mixed, damage > 0
        own = mixed.weld_damage(normal[:, near].T, 1.0) + mixed.weld_shear_damage(
            shear[:, near].T, 1.0
        )
        damage[near] = own = np.minimum(damage[near], own)
        usage[near] = np.minimum(usage[near], np.maximum(own ** (1 / 3), own ** (1 / 5)))
    return usage, damage


def _hot_spots(model: BodyModel, case: Case, forces: Floats) -> Iterator[HotSpot]:
    welds = list(_welds(model, forces))
    if not welds:
        return
    junctions, ends, toes, stresses = zip(*welds, strict=True)
    counts, settings = [own.shape[-1] for own in stresses], model.config.frame
    stocks = [model.layout.members[model.frame.member_of[element]].stock for element, _ in ends]
    strengths = np.repeat([own.ultimate_stress or own.yield_stress for own in stocks], counts)
    normal, shear = np.concatenate(stresses, axis=-1)
    # A mean stress beyond yield is shaken out of so small a spot.
    normal[0] = np.minimum(normal[0], np.repeat([own.yield_stress for own in stocks], counts))
    limits = settings.hot_spot_category, settings.weld_shear_category
    usage, damage = weld_usage(case, *_relative_swings(model, normal, shear, *limits, strengths))
    stops = np.cumsum(counts).tolist()
    for junction, end, own, start, stop in zip(
        junctions, ends, toes, [0, *stops], stops, strict=False
    ):
        worst = start + int(usage[start:stop].argmax())
        toe = None if own is None else int(own[worst - start])
        used = float(usage[worst]), float(damage[start:stop].max())
        yield HotSpot(junction, end, toe, normal[1:, worst].copy(), *used)


def _welds(
    model: BodyModel, forces: Floats
) -> Iterator[tuple[FrameJunction, tuple[int, int], Ints | None, Floats]]:
    """Each with its toes, and the (2, loads, points) normal and shear stress at them.

    With given stress factors, the points are those of the section's outline.
    """
    frame = model.frame
    for junction in model.junctions:
        given, ends = junction.meeting.stress_factors, junction.ends.tolist()
        for element, side in ends if given else ():
            if factors := given.get(frame.member_of[element]):
                raised = forces[:, element, side] * [factors.axial, 1, 1, 1, factors.my, factors.mz]
                stresses = np.array(frame.block_of(element).section.stresses(raised))
                yield junction, (element, side), None, stresses
        if junction.model:
            acting = junction.forces(forces).reshape(len(forces), -1)
            stresses = junction.model.hot_spot_stresses(acting)
            for (element, side), toes in zip(ends, junction.model.welds, strict=False):
                if len(toes) and frame.member_of[element] not in given:
                    yield junction, (element, side), toes, stresses[..., toes]
