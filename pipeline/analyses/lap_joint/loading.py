"""Pulling a model: steps that land on the stated forces and on each failure, and find peaks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Literal

from pipeline.analyses.lap_joint.criteria import Criterion, Gauges, Reading
from pipeline.analyses.lap_joint.models.model import Model
from pipeline.analyses.lap_joint.parts import Load
from pipeline.analyses.lap_joint.prestress import prestressed
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.fem.nonlinear.breakable import Breakable
from pipeline.fem.nonlinear.pull import Pull, Station
from pipeline.fem.structure import Structure
from pipeline.progress import report_progress

Status = Literal["failed", "completed", "did not converge"]

FORCE_TOLERANCE, ROUGH_TOLERANCE, _CRITERION_TOLERANCE = 2e-4, 0.05, 0.01
# Shares of the travel: the steps beside a peak, a lost fastener's fading, and the smallest step.
_PEAK_STEP, _FADING, _LEAST_STEP = 0.02, 0.04, 1e-5
# Shares of the force: a step's departure from a straight line, and the fall beside a flat peak.
_KINK, _FLAT = 0.02, 0.01
_EASY_ITERATIONS, _HARD_ITERATIONS, _ATTEMPTS = 6, 12, 1000


@dataclass
class History:
    """`events` are the criteria that were met, each with the position of its reading."""

    readings: list[Reading]
    status: Status = "completed"
    fault: str = ""
    events: list[tuple[int, Criterion]] = field(default_factory=list)

    @property
    def peak(self) -> int:
        return max(range(len(self.readings)), key=lambda index: self.readings[index].force)

    def under(self, load: Load) -> Reading | None:
        """At the load where checks are made, if there is one and it was reached."""
        if load.is_heat_alone:
            return self.readings[0]
        return self.at_force(load.force) if load.force else None

    def at_force(self, force: float, tolerance: float = FORCE_TOLERANCE) -> Reading | None:
        return next((one for one in self.readings if one.force >= force * (1 - tolerance)), None)

    @property
    def is_spent(self) -> bool:
        """Whether the force has fallen, and nothing that is left could bring it back."""
        last, highest = self.readings[-1], self.readings[self.peak].force
        if last.intact:
            return False
        if self.readings[0].intact:
            return self.is_broken and last.force < 0.8 * highest
        return last.force < 0.7 * highest

    @property
    def is_broken(self) -> bool:
        """Whether every fastener is lost, and the bond is too weak to carry the highest force."""
        last = self.readings[-1]
        reserve = last.bond.reserve if last.bond else 0.0
        return bool(self.events) and not last.intact and reserve < self.readings[self.peak].force


@dataclass(frozen=True)
class _Target:
    """`share` is 1 where the target is met."""

    share: Callable[[Reading], float]
    tolerance: float


@dataclass(frozen=True)
class Marks:
    """Rising values of the grips' travel, or of the slip."""

    values: list[float]
    of_slip: bool

    def gauge(self, reading: Reading) -> float:
        return reading.slip if self.of_slip else reading.travel

    def ahead(self, reading: Reading) -> list[_Target]:
        return [
            _Target(partial(lambda mark, one: self.gauge(one) / mark, mark), 0.02)
            for mark in self.values
            if self.gauge(reading) < 0.98 * mark
        ][:1]


def _utilisation(key: tuple[str, str], reading: Reading) -> float:
    return next((one.utilisation for one in reading.criteria if one.key == key), 0.0)


class Loading:
    """Goes on to `load.displacement`, or else to failure if `to_failure`, or else to the force.

    With `marks`, it lands on each, ends at the last, and heeds no criterion: the curve then
    changes smoothly with the model's parameters, as a fit needs.
    """

    def __init__(
        self, config: LapJoint, model: Model, to_failure: bool, marks: Marks | None = None
    ) -> None:
        self.marks = marks
        self.config, self.model, self.gauges = config, model, Gauges(config, model)
        load = config.load
        structure = Structure(model.points, [], model.constraints)
        self.pull = Pull(
            structure,
            model.parts,
            load.stiffness_force / model.scale,
            start=prestressed(config, model),
            patience=model.patience,
        )
        self.history = History([self.gauges.read(self.pull.rest)])
        self.end = (not marks and load.displacement) or config.overlap
        least = load.force or load.stiffness_force
        self.last_force = None if to_failure or load.displacement else least
        # While a peak is looked for: the travel that ends the search, and the step within it.
        self._search = (0.0, 0.0)
        # By a reading's position: its station without the fasteners that were lost there.
        self._resumed: dict[int, Station] = {}

    def run(self) -> History:
        history, readings = self.history, self.history.readings
        step = self._first_step()
        for _ in range(_ATTEMPTS):
            last = readings[-1]
            size = self._shortened(step)
            new = self._attempt(size)
            if new is None:
                # Only the fall of the force is left to be drawn, which is worth two tries.
                if history.is_broken and size < _FADING * last.travel / 4:
                    return replace(history, status="failed")
                step = size / 3
                if step < _LEAST_STEP * (last.travel or self._first_step()):
                    return replace(history, status="did not converge", fault=self.pull.fault)
                continue
            if not self.marks and self._stepped_over_peak(new):
                continue
            readings.append(new)
            if status := self._commit():
                return replace(history, status=status)
            report_progress("Pulling the joint", self._progress(), 1.0)
            if new.station.iterations > _HARD_ITERATIONS:
                step *= 0.7
            elif size > 0.5 * step:
                step *= 2.0 if new.station.iterations <= _EASY_ITERATIONS else 1.3
            step = min(step, self._longest_step())
        return replace(history, status="did not converge", fault=f"{_ATTEMPTS} steps were tried")

    def _first_step(self) -> float:
        stiffness = max(self.model.scale * self.pull.first_stiffness, 1e-9)
        return min(self.config.load.stiffness_force / 2 / stiffness, 1e-3 * self.config.overlap)

    def _longest_step(self) -> float:
        last, grid = self.history.readings[-1], self.config.fasteners
        if grid and last.intact and self.model.dimension == 3:
            return max(0.06 * grid.shank, 0.1 * last.travel)
        return last.travel * (0.15 if last.bond and last.bond.damage else 1.0)

    def _progress(self) -> float:
        last = self.history.readings[-1]
        shares = [last.travel / self.end, *(one.utilisation for one in last.criteria)]
        shares += [last.force / self.last_force] if self.last_force else []
        return min(0.99, max(*shares, 0.9 * last.bond.stretch if last.bond else 0.0))

    @property
    def _torn(self) -> bool:
        return any(one.bond and one.bond.stretch >= 0.99 for one in self.history.readings)

    def _targets(self) -> Iterator[_Target]:
        """Those that lie ahead."""
        load, readings = self.config.load, self.history.readings
        if self.marks:
            yield from self.marks.ahead(readings[-1])
            return
        forces = [(load.stiffness_force / part, ROUGH_TOLERANCE) for part in (2, 1)]
        for force, tolerance in [*forces, (load.force, FORCE_TOLERANCE)]:
            if force and not self.history.at_force(force, tolerance):
                yield _Target(partial(lambda force, one: one.force / force, force), tolerance)
        lost = {one.fastener for _, one in self.history.events}
        for criterion in readings[-1].criteria:
            if criterion.fastener not in lost:
                yield _Target(partial(_utilisation, criterion.key), _CRITERION_TOLERANCE)
        if readings[-1].bond and self.config.runs_to_failure and not self._torn:
            yield _Target(lambda one: one.bond.stretch if one.bond else 0.0, _CRITERION_TOLERANCE)

    def _shortened(self, step: float) -> float:
        """No further than where a target is expected."""
        readings = self.history.readings
        last = readings[-1]
        if last.travel < self._search[0] * (1 - 1e-9):
            step = min(step, self._search[1])
        for target in self._targets() if len(readings) > 1 else ():
            now, rise = target.share(last), target.share(last) - target.share(readings[-2])
            if rise > 0 and now < 1:
                step = min(step, (1 - now) / rise * (last.travel - readings[-2].travel))
        left = self.end - last.travel
        return left if left < 1.05 * step else step

    def _attempt(self, size: float) -> Reading | None:
        """A step that passes a target is taken again, shorter."""
        readings, new = self.history.readings, None
        last = readings[-1]
        start = self._resumed.get(len(readings) - 1, last.station)
        for _ in range(8):
            guides = [new.station] if new else self._guides(size)
            station = self.pull.advance(start, last.travel + size, guides)
            if station is None:
                return None
            new = self.gauges.read(station)
            shares = [
                (1 - target.share(last)) / (target.share(new) - target.share(last))
                for target in self._targets()
                if target.share(last) < 1 < target.share(new) - target.tolerance
            ]
            if not shares:
                break
            size *= min(shares)
        return new

    def _guides(self, size: float) -> list[Station]:
        """Earlier stations, not too close: two where the curve is smooth, and else one."""
        readings = self.history.readings
        chosen = readings[-1:]
        for one in readings[-2::-1]:
            if len(chosen) < 3 and chosen[-1].travel - one.travel > 0.3 * size:
                chosen.append(one)
        if len(chosen) == 3:
            slopes = [(a.force - b.force) / (a.travel - b.travel) for a, b in pairwise(chosen)]
            kinked = abs(slopes[0] - slopes[1]) * size > _KINK * abs(chosen[0].force)
            if (
                kinked
                or chosen[0].intact != chosen[2].intact
                or size < _PEAK_STEP * chosen[0].travel
            ):
                chosen.pop()
        return [one.station for one in chosen[1:] or readings[:-1][:1]]

    def _stepped_over_peak(self, new: Reading) -> bool:
        """If the highest force so far lies between long steps, go back and take shorter ones."""
        readings, events = self.history.readings, self.history.events
        last, at_peak = readings[-1], self.history.peak == len(readings) - 1 > 1
        if not at_peak or new.force >= last.force:
            return False
        fine, met = _PEAK_STEP * last.travel, [position for position, _ in events]
        if len(readings) - 1 in met:
            return False
        if (
            last.travel < self._search[0]
            or min(new.force, readings[-2].force) > (1 - _FLAT) * last.force
        ):
            self._search = 0.0, 0.0
            return False
        landed = last.force <= (1 + FORCE_TOLERANCE) * (self.config.load.force or 0)
        back = last.travel - readings[-2].travel > 2 * fine and not landed
        if not back and new.travel - last.travel < 2 * fine:
            return False
        self._search = new.travel, fine
        if back:
            readings.pop()
        return True

    def _commit(self) -> Status | None:
        """Takes out the fasteners that have failed, and says whether the run is over."""
        history = self.history
        last, position = history.readings[-1], len(history.readings) - 1
        if self.marks:
            return None if self.marks.ahead(last) and last.travel < self.end else "completed"
        met = [one for one in last.criteria if one.utilisation >= 1 - _CRITERION_TOLERANCE]
        history.events += [(position, one) for one in sorted(met, key=lambda c: -c.utilisation)]
        lost = {one.fastener for one in met}
        if None in lost or (lost and not self.config.runs_to_failure):
            return "failed"
        if lost:
            gone = [index for index in lost if index is not None]
            self._resumed[position] = self._without(last.station, gone)
            history.readings[-1] = replace(last, intact=last.intact - len(lost))
            self._search = (1 + _FADING) * last.travel, _FADING * last.travel / 2
        if history.is_spent:
            return "failed"
        reached = self.last_force and history.at_force(self.last_force)
        reached = reached and history.at_force(self.config.load.stiffness_force, ROUGH_TOLERANCE)
        return "completed" if reached or last.travel >= self.end * (1 - 1e-9) else None

    def _without(self, station: Station, fasteners: list[int]) -> Station:
        states, span = list(station.states), (station.travel, (1 + _FADING) * station.travel)
        for position in (position for index in fasteners for position in self.model.spans[index]):
            part = self.model.parts[position]
            assert isinstance(part, Breakable)
            broken = part.broken(station.displacements, *span, states[position])
            # A contact pairs its nodes anew when asked again, and those forces do not balance.
            cells, forces = station.forces[position]
            response = replace(broken.response, cells=cells, forces=forces)
            states[position] = replace(broken, response=response)
        return replace(station, states=tuple(states))
