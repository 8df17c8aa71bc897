"""The shapes that bedding-in and runaway may have, over a record scaled to run from 0 to 1."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from pipeline.arrays import Floats


@dataclass(frozen=True, eq=False)
class Family:
    """`formula(u, *parameters)`, tried for every combination of `grids`, each in rising order.

    `prior` is the weight of the whole family before the record is seen.
    """

    formula: Callable[..., Floats]
    grids: tuple[Sequence[float] | Floats, ...]
    prior: float = 1.0


@dataclass(frozen=True)
class Shape:
    family: Family
    parameters: tuple[float, ...]

    def __call__(self, u: Floats) -> Floats:
        return self.family.formula(u, *self.parameters)


def _beyond(u: Floats, onset: float) -> Floats:
    return np.maximum(u - onset, 0.0)


def _exponential_from_rest(u: Floats, onset: float, length: float) -> Floats:
    scaled = _beyond(u, onset) / length
    return np.expm1(scaled) - scaled


_ONSETS = np.concatenate([np.linspace(0.2, 0.9, 100, endpoint=False), np.linspace(0.9, 0.998, 35)])
_LENGTHS = np.geomspace(0.01, 0.4, 9)

_BEDDING = (
    Family(lambda u, length: -np.expm1(-u / length), (np.geomspace(2e-4, 0.2, 45),), 3.0),
    Family(lambda u, end: -_beyond(-u, -end), (np.geomspace(0.01, 0.35, 20),), 0.5),
    Family(lambda u, end: -(_beyond(-u, -end) ** 2), (np.geomspace(0.01, 0.45, 20),)),
    Family(lambda u, length: -np.expm1(-np.sqrt(u / length)), (np.geomspace(5e-4, 0.05, 12),), 0.5),
    Family(lambda u, length: u / (u + length), (np.geomspace(2e-4, 0.05, 15),), 0.5),
    Family(lambda u, length: np.log1p(u / length), (np.geomspace(1e-6, 0.01, 8),), 0.25),
    Family(lambda u, power: u**power, (np.linspace(0.1, 0.5, 9),), 0.25),
)
_RUNAWAY = (
    # From a definite onset, with a kink or ever more gently.
    Family(_beyond, (_ONSETS,)),
    Family(lambda u, onset: _beyond(u, onset) ** 2, (_ONSETS,)),
    Family(lambda u, onset: _beyond(u, onset) ** 3, (_ONSETS,)),
    Family(lambda u, onset, power: _beyond(u, onset) ** power, (_ONSETS, (1.5, 2.5, 4, 6))),
    Family(lambda u, onset, length: np.expm1(_beyond(u, onset) / length), (_ONSETS, _LENGTHS)),
    Family(_exponential_from_rest, (_ONSETS, _LENGTHS)),
    # A rounded knee between two straight lines.
    Family(
        lambda u, knee, length: np.logaddexp(0, (u - knee) / length),
        (_ONSETS, np.geomspace(0.004, 0.05, 7)),
        0.5,
    ),
    # Present from the start, and too small to see until late.
    Family(lambda u, length: np.exp((u - 1) / length), (np.geomspace(0.002, 0.25, 200),)),
    Family(lambda u, power: u**power, (np.geomspace(3, 60, 150),)),
    # Unbounded just after the record ends, as a growing crack makes it.
    Family(
        lambda u, margin, power: (1 + margin - u) ** -power / power,
        (np.geomspace(1e-3, 1, 80), (0.01, 0.25, 0.5, 1, 2)),
        0.25,
    ),
    # The same, for a crack that starts at a definite onset.
    Family(
        lambda u, onset, margin, power: _beyond(u, onset) ** power / (1 + margin - u),
        (_ONSETS, np.geomspace(0.003, 0.3, 6), (1, 2, 3)),
    ),
)


@dataclass(frozen=True)
class Catalogue:
    shapes: list[Shape]
    log_priors: Floats


@cache
def catalogues() -> tuple[Catalogue, Catalogue]:
    """Every bedding-in shape, and every runaway shape. The priors of each sum to one."""
    return _catalogue(_BEDDING), _catalogue(_RUNAWAY)


def _catalogue(families: Sequence[Family]) -> Catalogue:
    shapes: list[Shape] = []
    priors: list[float] = []
    for family in families:
        members = [Shape(family, values) for values in itertools.product(*family.grids)]
        shapes += members
        priors += [family.prior / len(members)] * len(members)
    return Catalogue(shapes, np.log(np.array(priors) / sum(priors)))
