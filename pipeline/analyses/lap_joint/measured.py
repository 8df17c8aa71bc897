"""The user's force-displacement curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipeline.analyses.lap_joint.parts import MeasuredCurve
from pipeline.errors import ProblemCollector
from pipeline.inputs.screw_data import read_curve

if TYPE_CHECKING:
    from pipeline.arrays import Floats

# Shares of the highest force between which the first slope is read, and of the travel over it.
_STRAIGHT, _OFFSET = (0.05, 0.5), 0.08


@dataclass(frozen=True, eq=False)
class Measurement:
    """In the file's order, with the zero offset and the machine's travel taken off."""

    source: MeasuredCurve
    label: str
    displacement: "Floats"
    force: "Floats"
    warnings: list[str]

    @property
    def offset(self) -> float | None:
        """Where the first slope meets zero force, if that is clearly not at zero displacement."""
        import numpy as np

        peak = self.force.max()
        rise = slice(int(np.argmax(self.force > _STRAIGHT[1] * peak)))
        travel, force = self.displacement[rise], self.force[rise]
        kept = force > _STRAIGHT[0] * peak
        if len(np.unique(force[kept])) < 2:
            return None
        slope, start = np.polyfit(force[kept], travel[kept], 1)
        span = slope * _STRAIGHT[1] * peak
        # A curve that softens early also cuts the axis below zero, but is not loaded at zero.
        preloaded = np.interp(0, np.maximum.accumulate(travel), force, left=0.0) > 0.02 * peak
        late, early = start > _OFFSET * span, start < -2 * _OFFSET * span and preloaded
        return float(start) if span > 0 and (late or early) else None


def read_curves(sources: Sequence[MeasuredCurve]) -> list[Measurement]:
    problems, curves = ProblemCollector(), []
    for index, source in enumerate(sources):
        with problems:
            travel, force, warnings = read_curve(
                source, ("measured", index), from_rest=not source.zero_offset
            )
            label = (source.label or source.file.stem) + (" (synthetic)" * source.synthetic)
            travel = travel - source.zero_offset - source.machine_compliance * force
            curves.append(Measurement(source, label, travel, force, warnings))
    problems.raise_any()
    return curves
