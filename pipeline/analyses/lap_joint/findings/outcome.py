"""What a pull shows: stiffness, first yield, the ultimate load and its mode, and the checks."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from pipeline.analyses.lap_joint.criteria import Criterion, Reading
from pipeline.analyses.lap_joint.loading import ROUGH_TOLERANCE, History
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.results import Check, Row

# A bonded joint whose force has fallen to this share of its peak has passed that peak.
_PAST_PEAK = 0.95
# Beyond this strain, a zone that nothing ties to the shank folds up at the hole's mouth.
_CRUSHED = 1.5


def as_check(criterion: Criterion) -> Check:
    name = f"{criterion.mode}: {criterion.measure}"
    return Check(name, criterion.place, None, criterion.demand, criterion.limit, criterion.unit)


def share(reading: Reading) -> float:
    """Of the force, in the fasteners."""
    return reading.in_fasteners / reading.force if reading.force > 1e-9 and reading.travel else 0.0


@dataclass(frozen=True, eq=False)
class Outcome:
    config: LapJoint
    history: History

    @cached_property
    def peak(self) -> Reading:
        return self.history.readings[self.history.peak]

    @cached_property
    def loaded(self) -> Reading | None:
        return self.history.under(self.config.load)

    @cached_property
    def ultimate(self) -> float | None:
        """The highest force, only if a stated criterion shows that no higher one can follow."""
        history, last = self.history, self.history.readings[-1]
        torn = not self.config.fasteners and self._bond_gives_way
        passed = history.is_broken or (torn and last.force < _PAST_PEAK * self.peak.force)
        known = self.config.runs_to_failure and (history.status == "failed" or passed)
        return self.peak.force if known or self._parted_early else None

    @property
    def _parted_early(self) -> bool:
        """Whether a run that lacks some strengths has met a criterion that leaves no load path.

        That is no ultimate load if a bond or a fastener that cannot fail here may have gone first.
        """
        config, last, bond = self.config, self.history.readings[-1], self.config.bond
        if config.runs_to_failure or self.history.status != "failed":
            return False
        if config.fasteners and config.model == "plane":
            return False
        if bond and bond.shear_strength and (not last.bond or last.bond.stretch >= 1):
            return False
        lost = {one.fastener for _, one in self.history.events}
        return None in lost or (not bond and len(lost) == last.intact)

    @property
    def _bond_gives_way(self) -> bool:
        """Whether its damage grows after the peak, and it sheds most of the force that is lost."""
        peak, after = self.peak, self.history.readings[self.history.peak :][:2][-1]
        if not (peak.bond and after.bond and after.bond.damage > peak.bond.damage):
            return False
        return peak.in_fasteners - after.in_fasteners < 0.5 * (peak.force - after.force)

    @cached_property
    def failure(self) -> dict[str, Any] | None:
        """What ends the rise of the force: the bond's tearing, or else the next criterion met."""
        if self.ultimate is None:
            return None
        history, peak = self.history, self.peak
        met = [(at, one) for at, one in history.events if at >= history.peak]
        at_once = bool(met) and met[0][0] == history.peak
        if peak.bond and not at_once and (self._bond_gives_way or not peak.criteria):
            mode, place, measure = "bond", peak.bond.place, "cohesive damage"
        else:
            # With no criterion met, a metal has necked or flowed short of its limit.
            worst = met[0][1] if met else max(peak.criteria, key=lambda one: one.utilisation)
            mode, place, measure = worst.mode, worst.place, worst.measure
        return {"mode": mode, "place": place, "criterion": measure, "displacement": peak.travel}

    @cached_property
    def first_yield(self) -> dict[str, Any] | None:
        """Between the steps, from the growth of the highest stress while all was elastic."""
        for name, ratio in self.history.readings[0].yielding.items():
            if ratio >= 1:
                return {"force": 0.0, "place": name}
        for before, after in pairwise(self.history.readings):
            forces = {}
            for name, ratio in after.yielding.items():
                start = before.yielding.get(name, 0.0)
                if ratio >= 1 > start:
                    earliest = before.force + (after.force - before.force) * (1 - start) / (
                        ratio - start
                    )
                    in_proportion = before.force / start if start > 0.2 else earliest
                    forces[name] = min(max(earliest, in_proportion), after.force)
            if forces:
                name = min(forces, key=lambda name: forces[name])
                return {"force": forces[name], "place": name}
        return None

    @cached_property
    def stiffnesses(self) -> dict[str, float | None]:
        """Slopes from half of `load.stiffness_force` up to it, or over the last step before it."""
        readings, force = self.history.readings, self.config.load.stiffness_force
        high = self.history.at_force(force, ROUGH_TOLERANCE) or self.peak
        low = self.history.at_force(force / 2, ROUGH_TOLERANCE) or high
        low = readings[max(0, readings.index(high) - 1)] if low is high else low
        rise, slip, grid = high.force - low.force, high.slip - low.slip, self.config.fasteners
        if rise <= 1e-6 * force:
            return dict.fromkeys(["stiffness", "joint_stiffness", "screw_stiffness", "screw_share"])
        part = (high.in_fasteners - low.in_fasteners) / rise
        return {
            "stiffness": rise / (high.travel - low.travel),
            "joint_stiffness": rise / slip,
            "screw_stiffness": part * rise / slip / (grid.count * self.config.planes)
            if grid
            else None,
            "screw_share": share(self.loaded) if self.loaded and self.loaded.travel else part,
        }

    @property
    def values(self) -> dict[str, Any]:
        readings, loaded = self.history.readings, self.loaded
        at_force = loaded and {
            "displacement": loaded.travel,
            "slip": loaded.slip,
            "secant_stiffness": loaded.force / loaded.travel if loaded.travel else None,
            "fastener_forces": loaded.fastener_forces,
        }
        return {
            "status": self.history.status,
            **self.stiffnesses,
            "first_yield": self.first_yield,
            "ultimate_load": self.ultimate,
            "highest_load": self.peak.force,
            "screw_share_at_peak": share(self.peak),
            "failure": self.failure,
            "events": self.events,
            "at_force": at_force,
            "equilibrium_error": max(abs(one.station.imbalance) for one in readings)
            / max(self.peak.station.force, 1e-9),
        }

    @property
    def events(self) -> list[Row]:
        readings = self.history.readings
        found = [(readings[at], c.mode, c.place, c.measure) for at, c in self.history.events]
        for one in readings:
            if one.bond and one.bond.stretch >= 0.99:
                found.append((one, "bond", one.bond.place, "damage starts"))
                break
        return [
            {"mode": mode, "place": place, "criterion": measure}
            | {"force": one.force, "displacement": one.travel}
            for one, mode, place, measure in sorted(found, key=lambda event: event[0].travel)
        ]

    @property
    def checks(self) -> list[Check]:
        config, history, force = self.config, self.history, self.config.load.force
        checks = []
        if force and self.failure and self.ultimate:
            checks.append(
                Check("ultimate load", self.failure["place"], None, force, self.ultimate, "N")
            )
        elif force and not self.loaded:
            checks.append(
                Check("load reached", "joint", None, force, max(self.peak.force, 1e-9), "N")
            )
        elif history.status == "did not converge" and self.ultimate is None:
            end, reached = config.load.displacement or config.overlap, history.readings[-1].travel
            checks.append(Check("run completed", "joint", None, end, max(reached, 1e-9), "mm"))
        if force and history.events and history.events[0][0] < history.peak:
            at, first = history.events[0]
            checks.append(
                Check("first failure", first.place, None, force, history.readings[at].force, "N")
            )
        if self.loaded:
            checks += map(as_check, self.loaded.criteria)
            bond, strength = self.loaded.bond, config.bond and config.bond.shear_strength
            if bond and strength and (not config.runs_to_failure or config.load.is_heat_alone):
                demand = bond.stretch * strength
                checks.append(
                    Check("bond: equivalent shear", bond.place, None, demand, strength, "MPa")
                )
        return checks

    @property
    def warnings(self) -> list[str]:
        config, history, last = self.config, self.history, self.history.readings[-1]
        where, warnings = f"{last.travel:.4g} mm and {last.force:.4g} N", []
        if history.status == "did not converge":
            meaning = (
                "This is not the joint's strength"
                if self.ultimate is None
                else "The peak lies before that"
            )
            warnings.append(
                f"The run stopped converging at {where}: {history.fault}. {meaning}; the curve is "
                "kept up to there."
            )
        elif self.ultimate is None and config.runs_to_failure:
            warnings.append(
                f"The run ended at {where}, before failure, so there is no ultimate load."
            )
        elif self.ultimate is None:
            solid = ["'model: solid'"] if config.fasteners and config.model == "plane" else []
            need = " and ".join([*solid, *config.missing_strengths])
            warnings += [
                f"The run ended at {where}, with a failure: {one.mode}, in {one.place}."
                for _, one in history.events[:1]
            ]
            warnings.append(f"There is no ultimate load: that needs {need}.")
        unchecked = [
            f"adherends.{index}.{key}"
            for index in (0, 1)
            for key in ("tensile_strength", "bearing_strength")[: 2 if config.fasteners else 1]
            if getattr(config, key)(index) is None and config.flow_stress(index) is None
        ]
        if self.ultimate and (unchecked := unchecked + config.missing_strengths):
            warnings.append(
                f"The ultimate load leaves out the modes that need {', '.join(unchecked)}."
            )
        crushed = next((one for one in history.readings if one.crushing > _CRUSHED), None)
        if crushed and config.fasteners and config.fasteners.hole == "plain":
            warnings.append(
                f"From {crushed.travel:.3g} mm on, the damaged zone is crushed further than its "
                "elements can follow. The force, and so the ultimate load, may then be too low."
            )
        return warnings

    @property
    def tables(self) -> dict[str, list[Row]]:
        """`screw_curve` is the mean fastener in one plane, against slip, until one is lost."""
        readings, grid = self.history.readings, self.config.fasteners
        tables: dict[str, list[Row]] = {
            "curve": [
                {"displacement": one.travel, "force": one.force, "joint_slip": one.slip}
                | {"bond_force": one.force - one.in_fasteners, "screw_force": one.in_fasteners}
                | {"screw_share": share(one), "bond_damage": one.bond and one.bond.damage}
                for one in readings
            ]
        }
        if grid and self.config.model == "solid":
            end = self.history.events[0][0] + 1 if self.history.events else None
            count = grid.count * self.config.planes
            tables["screw_curve"] = [
                {"displacement": one.slip, "force": one.in_fasteners / count}
                for one in readings[:end]
            ]
        return tables
