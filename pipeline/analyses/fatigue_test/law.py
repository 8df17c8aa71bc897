"""The secant law A·F^m of a set of specimens, and the scatter of life about it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.fatigue_test.limit.stages import Stages
from pipeline.analyses.fatigue_test.records.reading import Record
from pipeline.analyses.fatigue_test.regression import Line, fit_line
from pipeline.analyses.fatigue_test.schema import LARGEST_EXPONENT, FatigueTest
from pipeline.arrays import Floats
from pipeline.joints.screw import FatigueLaw

_LEAST_GROWTH = 0.5  # Per cent.


@dataclass(frozen=True)
class Tested:
    """`force` is the amplitude on one screw. A run-out's `cycles` are those it survived."""

    name: str
    force: float
    record: Record
    stages: Stages
    run_out: bool
    cycles: float

    @property
    def secant(self) -> float:
        """In per cent a cycle, from the start to the limit state."""
        return self.stages.growth / self.cycles

    @property
    def has_secant(self) -> bool:
        """False for a run-out, and for a specimen that failed with no growth to measure."""
        return not self.run_out and self.stages.growth > max(2 * self.stages.noise, _LEAST_GROWTH)


class NoLawError(Exception):
    """The specimens do not determine a law. The text says why, and what to do."""


@dataclass(frozen=True)
class FittedLaw:
    """`scatter` is the standard deviation of ln N. `measured_growth` is a geometric mean."""

    law: FatigueLaw
    measured_growth: float
    scatter: float | None
    line: Line
    survival: float

    def band(self, forces: Floats) -> tuple[Floats, Floats, Floats]:
        """The lower, median and upper life. The edges are NaN if the scatter is unknown."""
        law, logarithms = self.law, np.log(forces)
        median = np.log(law.growth / law.coefficient) - law.exponent * logarithms
        width = np.full_like(forces, np.nan)
        if self.scatter is not None:
            width = self.scatter * self.line.prediction_factor(logarithms, self.survival)
        lower, middle, upper = np.exp(np.clip([median - width, median, median + width], -200, 200))
        return lower, middle, upper

    def lower_load(self, cycles: float) -> float | None:
        """The amplitude at which the band's lower edge reaches `cycles`, if it ever does."""
        forces = self.law.amplitude(cycles) * np.geomspace(1, 1e-3, 20_001)
        reached = np.flatnonzero(self.band(forces)[0] >= cycles)
        return float(forces[reached[0]]) if reached.size else None


def fit_law(specimens: Sequence[Tested], config: FatigueTest) -> FittedLaw:
    failed = [specimen for specimen in specimens if not specimen.run_out]
    if not failed:
        raise NoLawError("no specimen reached its limit state. Test longer or at a higher load.")
    forces = [specimen.force for specimen in failed]
    if config.exponent is None and max(forces) < 1.02 * min(forces):
        raise NoLawError(
            "all specimens that failed had one amplitude. Test at another, or give 'exponent'."
        )
    grown = [specimen.stages.growth for specimen in specimens if specimen.has_secant]
    if not grown:
        raise NoLawError(
            "no specimen's compliance grew before it failed, and the law rests on that."
        )
    measured = float(np.exp(np.mean(np.log(grown))))
    x = np.log([specimen.force for specimen in specimens])
    lives = np.log([specimen.cycles for specimen in specimens])
    censored = np.array([specimen.run_out for specimen in specimens])
    # A run-out would have grown as much as the others did, but over more cycles than it ran.
    growths = np.log([one.stages.growth if one.has_secant else measured for one in specimens])
    line = fit_line(x, growths - lives, censored, config.exponent)
    if not 0.01 < line.slope <= LARGEST_EXPONENT:
        raise NoLawError(
            f"the specimens give the exponent {line.slope:.3g}, outside 0 to {LARGEST_EXPONENT}. "
            "Check their amplitudes, or test over a wider range."
        )
    # The secant's scatter alone would miss that of the growth at which specimens fail.
    of_life = fit_line(x, -lives, censored, config.exponent).scatter
    scatter = None if line.scatter is None or of_life is None else max(line.scatter, of_life)
    law = FatigueLaw(float(np.exp(line.intercept)), line.slope, config.growth or measured)
    return FittedLaw(law, measured, scatter, line, config.survival)
