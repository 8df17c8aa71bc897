"""The fatigue curve of a welded detail."""

from collections.abc import Iterator

from benchmarks.verification import Comparison
from pipeline.joints.weld import damage_per_cycle


def weld_fatigue() -> Iterator[Comparison]:
    cycles = 1 / float(damage_per_cycle(100.0, 71.0))
    yield Comparison("weld, category 71", "cycles at a range of 100 MPa", 715_822, cycles, 1e-6)


CASES = (weld_fatigue,)
