"""A check at one place, as a linear function of the displacements."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from pipeline.analyses.body.checks.table import CheckKey
from pipeline.analyses.body.models.cases import Case
from pipeline.arrays import Floats, Ints

_NEGLIGIBLE = 1e-3  # of a gauge's largest term


@dataclass(frozen=True, eq=False)
class Gauge:
    """Where displacements u change by du, `utilisation` grows by (1 + x)^`power`.

    x = Σ `factors`[t]·du·`probes`[t], over a few terms t: factors on the loads, and a row over
    the equations. On a joint, the gauge is at a `position` of a `line`, and `direct` are the logs
    of its growth at an unchanged slip when that line's gaps narrow and widen by the tolerance.
    """

    key: CheckKey
    utilisation: float
    power: float
    factors: Floats
    probes: sparse.csr_array
    line: int | None = None
    position: float = 0.0
    direct: Floats = field(default_factory=lambda: np.zeros(2))


def separated(gradient: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A (loads, n) gradient as few products of (terms, loads) and (terms, n): one for each adjoint.

    `values` are those of its variables, which tell what is negligible.
    """
    scales = np.maximum(np.abs(values).max(axis=0), 1e-9 * np.abs(values).max() + 1e-300)
    left, sizes, right = np.linalg.svd(gradient * scales, full_matrices=False)
    kept = sizes > _NEGLIGIBLE * sizes[0]
    return (left * sizes).T[kept], right[kept] / scales


def loads_of(cases: Sequence[Case]) -> Ints:
    return np.flatnonzero(np.vstack([[c.steady, *c.swings] for c in cases]).any(axis=0))


def cases_behind(key: CheckKey, cases: Sequence[Case]) -> list[Case]:
    """A check that names no case sums the damage of several."""
    return [c for c in cases if c.name == key[1]] or [c for c in cases if c.adds_up]
