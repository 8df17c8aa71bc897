"""Miner's sum over all the cases that have a spectrum, and the life that follows from it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.frame import FrameResult, worst_of_each_member
from pipeline.analyses.body.checks.method import EdgeResult
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Case
from pipeline.analyses.body.schema.loads import Limits
from pipeline.results import Check

_ALL = "all spectra"


@dataclass(frozen=True)
class Damage:
    """Each check's demand is a Miner's sum over the required life."""

    screws: list[Check]
    welds: list[Check]

    def life(self, limits: Limits) -> dict[str, Any]:
        assert limits.life is not None
        required, unit = limits.life
        values: dict[str, Any] = {"unit": unit, "required": required}
        for name, checks in (("screws", self.screws), ("welds", self.welds)):
            worst = max(checks, key=lambda check: check.demand, default=None)
            values[name] = worst and (required / worst.demand if worst.demand else math.inf)
            values[f"{name}_place"] = worst and worst.place
        return values


def screw_damage(edges: Iterable[EdgeResult], cases: Sequence[Case]) -> list[Check]:
    variable = {case.name for case in cases if case.entry.spectrum}
    sums: dict[str, float] = defaultdict(float)
    for edge in edges if variable else ():
        if edge.row["load_case"] in variable and edge.row["pitch"]:
            sums[edge.check.place] += edge.row["damage"]
    return [Check("screw_damage", place, _ALL, total, 1.0) for place, total in sums.items()]


def weld_damage(
    model: BodyModel, frames: Sequence[FrameResult], cases: Sequence[Case]
) -> list[Check]:
    """The worst points of a weld are added, even if they differ between the cases."""
    parts = [frame.damage for frame, case in zip(frames, cases, strict=True) if case.entry.spectrum]
    if not parts:
        return []
    total = np.sum(parts, axis=0)
    return [
        Check("weld_damage", place, _ALL, float(total[where]), 1.0)
        for where, place in worst_of_each_member(model, total)
    ]
