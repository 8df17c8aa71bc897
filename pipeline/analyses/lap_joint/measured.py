"""The user's force-displacement curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pipeline.analyses.lap_joint.parts import MeasuredCurve
from pipeline.errors import ProblemCollector
from pipeline.inputs.screw_data import read_curve

if TYPE_CHECKING:
    from pipeline.arrays import Floats


@dataclass(frozen=True, eq=False)
class Measurement:
    """In the file's order, with the machine's travel taken off."""

    source: MeasuredCurve
    label: str
    displacement: "Floats"
    force: "Floats"
    warnings: list[str]


def read_curves(sources: Sequence[MeasuredCurve]) -> list[Measurement]:
    problems, curves = ProblemCollector(), []
    for index, source in enumerate(sources):
        with problems:
            travel, force, warnings = read_curve(source, ("measured", index))
            label = (source.label or source.file.stem) + (" (synthetic)" * source.synthetic)
            travel = travel - source.machine_compliance * force
            curves.append(Measurement(source, label, travel, force, warnings))
    problems.raise_any()
    return curves
