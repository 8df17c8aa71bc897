"""What a calibration varies, and one evaluation of its model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from pipeline.analyses.job import Job, prepare
from pipeline.analyses.lap_joint.loading import Loading, Marks
from pipeline.analyses.lap_joint.measured import Measurement, read_curves
from pipeline.analyses.lap_joint.models.plane_model import plane_model
from pipeline.analyses.lap_joint.prestress import clamped_model
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, SolveError
from pipeline.inputs.screws import TESTED_DIAMETER

_MARKS = 12


@dataclass(frozen=True)
class Parameter:
    """A key of the config. Between positive bounds it is scaled by its logarithm."""

    key: str
    low: float
    high: float
    start: float

    def value(self, scaled: float) -> float:
        scaled = min(max(float(scaled), 0.0), 1.0)
        if self.low > 0:
            return float(self.low * (self.high / self.low) ** scaled)
        return self.low + (self.high - self.low) * scaled

    def scaled(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.low > 0:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def slope(self, scaled: float) -> float:
        """Of the value, by the scaled one."""
        if self.low > 0:
            return self.value(scaled) * math.log(self.high / self.low)
        return self.high - self.low


def changed(job: Job, values: Mapping[str, Any], blame: KeyPath = ()) -> Job:
    """The job with some keys set. What is then wrong is laid at the key `blame`, if given."""
    document = job.document
    try:
        for key, value in values.items():
            document = document.with_value(key, value)
        return prepare(document)
    except InputError as error:
        if not blame:
            raise
        fault = error.problems[0]
        place = ".".join(map(str, fault.key))
        raise InputError.at(blame, f"{place}: {fault.message}", fault.remedy) from None


def _number_at(job: Job, key: str) -> Any:
    def find(data: Any, rest: str) -> Any:
        items: Any = enumerate(data) if isinstance(data, list) else getattr(data, "items", tuple)()
        for name, item in items:
            if rest == str(name):
                return item
            below = rest.removeprefix(f"{name}.")
            if below != rest and (found := find(item, below)) is not None:
                return found
        return None

    return find(job.config.model_dump(mode="json", by_alias=True), key)


def _published_bounds(config: LapJoint) -> dict[str, tuple[Any, Any]]:
    """Shakirov's, with the zone's diameter in proportion to the fastener's."""
    zones = [index for index, adherend in enumerate(config.adherends) if adherend.damaged_zone]
    if config.model != "solid" or not config.fasteners or len(zones) != 1:
        message = "is needed unless this is a solid model with one damaged zone"
        remedy = "List keys with their bounds, as in 'adhesive.shear_strength: [1, 3]'."
        raise InputError.at(("calibration", "parameters"), message, remedy)
    grid, zone = config.fasteners, f"adherends.{zones[0]}.damaged_zone"
    least = max(grid.diameter, 1.05 * (grid.shank + grid.clearance))
    return {
        f"{zone}.diameter": (least, least * 3 / TESTED_DIAMETER),
        f"{zone}.young": (250.0, 12_000.0),
        f"materials.{grid.material}.yield_stress": (100.0, 450.0),
    }


def read_parameters(job: Job, config: LapJoint) -> list[Parameter]:
    parameters = []
    for key, bounds in (config.calibration.parameters or _published_bounds(config)).items():
        blame = ("calibration", "parameters", key)
        low, high = (_number_at(changed(job, {key: bound}, blame), key) for bound in bounds)
        if not (isinstance(low, float) and isinstance(high, float) and low < high):
            remedy = "Give a quantity's least value and then its greatest."
            raise InputError.at(blame, "has no range to be fitted in", remedy)
        for index, curve in enumerate(config.measured):
            if any(f"{key}.".startswith(f"{other}.") for other in curve.changes):
                message, remedy = f"sets {key}, which is being fitted", "Remove one of the two."
                raise InputError.at(("measured", index, "changes"), message, remedy)
        start = _number_at(job, key)
        parameters.append(Parameter(key, low, high, (low + high) / 2 if start is None else start))
    return parameters


def rising_part(curve: Measurement) -> tuple[Floats, Floats]:
    """Up to the highest force. What follows is fracture, which the fit leaves out."""
    kept = (np.arange(len(curve.force)) <= curve.force.argmax()) & (curve.displacement > 0)
    return curve.displacement[kept], curve.force[kept]


def evaluate(job: Job, case: dict[str, Any]) -> Floats:
    """The computed forces at the displacements of one measured curve."""
    assert isinstance(job.config, LapJoint)
    source = job.config.measured[case["curve"]]
    places = rising_part(read_curves([source])[0])[0]
    config = changed(
        job, {"measured": [], "assumptions": [], **source.changes, **case["values"]}
    ).config
    assert isinstance(config, LapJoint)
    if config.model == "solid":
        model = clamped_model(config)
    else:
        model = plane_model(config, cohesive=config.runs_to_failure)
    values = 1.025 * places.max() * (np.arange(1, _MARKS + 1) / _MARKS) ** 1.7
    marks = Marks(values.tolist(), source.gauge == "slip")
    history = Loading(config, model, False, marks).run()
    reached, first = np.unique([marks.gauge(one) for one in history.readings], return_index=True)
    if reached[-1] < places.max():
        why = history.fault or "the grips have moved by a whole overlap"
        raise SolveError(f"the model ends at {reached[-1]:.3g} of {places.max():.3g} mm: {why}.")
    forces = np.array([one.force for one in history.readings])[first]
    return np.asarray(PchipInterpolator(reached, forces)(places))
