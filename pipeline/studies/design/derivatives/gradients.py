"""Differentiating many checks at once, each of which reads a field at a few sites."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count, product

import numpy as np

from pipeline.arrays import Floats, Ints

# Sites that carry the same value are first told apart, by much more than a step.
_STEP, _TIE_BREAK = 1e-8, 1e-5


def coloured(groups: Iterable[Sequence[int]]) -> list[list[int]]:
    """Few batches of the groups' members, with no two of one group in the same batch."""
    rivals: dict[int, set[int]] = defaultdict(set)
    for group in groups:
        for member in group:
            rivals[member].update(group)
    colour: dict[int, int] = {}
    batches: dict[int, list[int]] = defaultdict(list)
    for member in sorted(rivals):
        taken = {colour.get(other) for other in rivals[member]}
        colour[member] = next(each for each in count() if each not in taken)
        batches[colour[member]].append(member)
    return list(batches.values())


def gradients(
    values: Callable[[Floats], Floats], field: Floats, sites: list[list[int]], loads: Ints
) -> list[tuple[list[int], Floats]]:
    """For each value, the sites that it reads and its (loads, sites, components) gradient there.

    `field` is (loads, all sites, components). A value reads no more than its own `sites` and these
    `loads`, so one evaluation moves a site of every value.
    """
    field, batches = field.copy(), coloured(sites)
    for number, batch in enumerate(batches):
        field[:, batch] *= 1 + number * _TIE_BREAK
    base = values(field)

    def change(where: tuple[object, ...], by: Floats | float) -> Floats:
        moved = field.copy()
        moved[where] += by  # type: ignore[index]
        return values(moved) - base

    if len(batches) > 1:
        read: list[list[int]] = [[] for _ in sites]
        for batch in batches:
            moves = change((slice(None), batch), _STEP * field[:, batch]) != 0
            for row in np.flatnonzero(moves):
                read[row] += set(batch).intersection(sites[row])
        sites, batches = read, coloured(read)
    found = [np.zeros((len(field), len(own), field.shape[2])) for own in sites]
    steps = _STEP * np.abs(field).max(axis=(0, 1))
    for batch in batches:
        slopes = np.zeros((len(sites), len(field), field.shape[2]))
        for load, component in product(loads, np.flatnonzero(steps)):
            step = steps[component]
            slopes[:, load, component] = change((load, batch, component), step) / step
        members = set(batch)
        for gradient, own, slope in zip(found, sites, slopes, strict=True):
            gradient[:, [site in members for site in own]] = slope[:, None]
    return list(zip(sites, found, strict=True))
