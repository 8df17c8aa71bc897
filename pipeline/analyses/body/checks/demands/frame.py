"""The frame in one case: its stress, its welds' stress ranges, and how it deforms."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import null_space

from pipeline.analyses.body.layout.geometry.paths import point_text, unit
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.models.cases import Case, combine, goodman
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Response
from pipeline.arrays import Floats
from pipeline.fem.constraints import rigid_motion

# The EN 1993-1-9 categories of a rolled section away from any weld.
_PLAIN_TUBE, _PLAIN_TUBE_IN_SHEAR = 160.0, 100.0


@dataclass(frozen=True)
class Spot:
    """One end of one element of a member."""

    member: Member
    where: tuple[int, int]
    point: tuple[float, ...]

    @property
    def place(self) -> str:
        return f"{self.member.name} {point_text(self.point)}"


def spot_at(model: BodyModel, element: int, end: int) -> Spot:
    member = model.layout.members[model.frame.member_of[element]]
    point = model.points[model.frame.line_cells[element, end]]
    return Spot(member, (element, end), tuple(point.tolist()))


def worst_of_each_member(model: BodyModel, values: Floats) -> Iterator[Spot]:
    """Where each member has its largest of the (elements, 2) values."""
    for elements in model.frame.elements_of:
        offset, end = divmod(int(values[elements].argmax()), 2)
        yield spot_at(model, int(elements[offset]), end)


@dataclass(frozen=True)
class WeldDemand:
    """Each is (elements, 2). `ranges` is the normal range that does as much damage as normal and
    shear stress together; under a spectrum, at its largest cycle. `damage` is over the life.
    """

    ranges: Floats
    allowed: Floats
    categories: Floats
    damage: Floats


@dataclass(frozen=True, eq=False)
class FrameDemand:
    model: BodyModel
    response: Response
    case: Case

    def _of_members(self, values: list[float]) -> Floats:
        return np.repeat(np.array(values)[self.model.frame.member_of, None], 2, axis=1)

    @cached_property
    def _outline_stresses(self) -> list[tuple[Floats, Floats]]:
        """For each beam block, normal and shear: (steady and each swing, elements, 2, points)."""
        frame, factors = self.model.frame, np.vstack([self.case.steady, self.case.swings])
        forces = combine(factors, self.response.section_forces)
        pairs = zip(frame.beams, frame.ranges, strict=True)
        return [block.section.stresses(forces[:, part]) for block, part in pairs]

    @cached_property
    def stress_parts(self) -> Floats:
        """(2, elements, 2): normal and shear stress where the overload's von Mises stress peaks."""
        found, scale = [], self.case.duty.largest_factor
        for pair in self._outline_stresses:
            sizes = np.array([np.abs(own[0]) + scale * np.abs(own[1:]).sum(axis=0) for own in pair])
            peaks = (sizes[0] ** 2 + 3 * sizes[1] ** 2).argmax(axis=-1)
            found.append(np.take_along_axis(sizes, peaks[None, ..., None], axis=-1)[..., 0])
        return np.concatenate(found, axis=1)

    @cached_property
    def stress(self) -> Floats:
        """(elements, 2)."""
        return np.sqrt(self.stress_parts[0] ** 2 + 3 * self.stress_parts[1] ** 2)

    @property
    def safety_factor(self) -> float:
        return self.case.entry.safety_factor or self.model.config.limits.safety_factor

    @cached_property
    def allowed_stress(self) -> Floats:
        strengths = [member.stock.yield_stress for member in self.model.layout.members]
        return self._of_members(strengths) / self.safety_factor

    @cached_property
    def welds(self) -> WeldDemand:
        """Of a fatigue case."""
        frame, duty, config = self.model.frame, self.case.duty, self.model.config
        is_weld, partial = frame.welded | frame.attached, config.limits.weld_fatigue_factor
        given = self._of_members([member.weld_category for member in self.model.layout.members])
        categories = np.where(is_weld, given, _PLAIN_TUBE)
        in_shear = np.where(is_weld, config.frame.weld_shear_category, _PLAIN_TUBE_IN_SHEAR)
        usage, damage = np.zeros((2, *is_weld.shape))
        for part, stock, (normal, shear) in zip(
            frame.ranges, frame.stocks, self._outline_stresses, strict=True
        ):
            swings = normal[1:] * (partial / categories[part, :, None])
            if config.limits.mean_load == "goodman":
                swings *= goodman(normal[0], stock.ultimate_stress or stock.yield_stress)
            found = weld_usage(self.case, swings, shear[1:] * (partial / in_shear[part, :, None]))
            usage[part], damage[part] = (each.max(axis=-1) for each in found)
        allowed = categories / partial * duty.allowed_ranges[0] * duty.largest_factor
        return WeldDemand(usage * allowed, allowed, categories, damage)

    @cached_property
    def moved(self) -> Floats:
        """(nodes, 3) under the steady loads."""
        return combine(self.case.steady, self.response.displacements)[:, :3]

    @cached_property
    def travel(self) -> Floats:
        """(elements, 2): the displacement, less each module's rigid motion on its supports."""
        model, cells = self.model, self.model.frame.cells
        moved, strained = combine(self.case.steady, self.response.displacements), self.moved[cells]
        module_of = np.array([member.module for member in model.layout.members])[
            model.frame.member_of
        ]
        for module in model.layout.lattice.modules:
            centre, own = model.layout.lattice.centre(module), module_of == module
            motion = _motion_on_supports(model, module, moved)
            strained[own] -= motion[:3] + np.cross(motion[3:], model.points[cells[own]] - centre)
        return np.linalg.norm(strained, axis=-1)

    @cached_property
    def distortions(self) -> dict[str, tuple[float, float]]:
        """By how much each opening's two diagonals grow."""
        layout, found = self.model.layout, {}
        for opening in layout.openings:
            corners = opening.shape.corners
            shifts = self.moved[
                [layout.lattice.station_at(each, opening.module) for each in corners]
            ]
            first, second = ((shifts[2:] - shifts[:2]) * unit(corners[2:] - corners[:2])).sum(
                axis=1
            )
            found[opening.name] = float(first), float(second)
        return found

    @property
    def shown(self) -> tuple[Floats, Floats]:
        """Each element's stress and utilisation: in a fatigue case, those of its welds."""
        demand, allowed = (
            (self.welds.ranges, self.welds.allowed)
            if self.case.is_fatigue
            else (self.stress, self.allowed_stress)
        )
        return demand.max(axis=1), (demand / allowed).max(axis=1)

    @property
    def summary(self) -> dict[str, Any]:
        if not self.case.is_fatigue:
            return {
                "frame_stress": float(self.stress.max()),
                "deflection": float(self.travel.max()),
                "opening_distortion": {n: abs(a - b) for n, (a, b) in self.distortions.items()},
            }
        welds, used = self.welds, float(self.welds.damage.max())
        return {
            "weld_stress_range": float(welds.ranges.flat[(welds.ranges / welds.allowed).argmax()]),
            "weld_cycles": self.case.duty.cycles / used if used else math.inf,
        }


def weld_usage(case: Case, normal: Floats, shear: Floats) -> tuple[Floats, Floats]:
    """Utilisation and Miner's sum, for each swing's (swings, ...) stresses over their category."""
    duty, power = case.duty, case.duty.interaction
    ranges = [2 * np.abs(stress).sum(axis=0) for stress in (normal, shear)]
    parts = zip(ranges, duty.allowed_ranges, strict=True)
    usage = np.sum([(own / allowed) ** power for own, allowed in parts], axis=0) ** (1 / power)
    damage = duty.weld_damage(*ranges)
    if case.ride:
        # Only where the envelope of the axes does damage can the axes themselves do any.
        mixed, near = case.ride.mixed, damage > 0
        own = mixed.weld_damage(normal[:, near].T, 1.0) + mixed.weld_shear_damage(
            shear[:, near].T, 1.0
        )
        damage[near] = own = np.minimum(damage[near], own)
        usage[near] = np.minimum(usage[near], np.maximum(own ** (1 / 3), own ** (1 / 5)))
    return usage, damage


def _motion_on_supports(model: BodyModel, module: str, moved: Floats) -> Floats:
    """(6,) about the module's centre: what best fits its held points, and then its sprung ones."""
    layout, constraints = model.layout, model.frame_constraints
    stations, centre = layout.lattice.modules[module], layout.lattice.centre(module)
    size = float(np.linalg.norm(np.ptp(model.points[stations], axis=0)))
    coupled = [
        6 * layout.stations(("couplings", name)) + k
        for name in model.config.couplings
        for k in range(3)
    ]
    motion, free = np.zeros(6), np.diag([1, 1, 1, 1 / size, 1 / size, 1 / size])
    for given in (
        [support.slots for support in constraints.held],
        [*(support.slots for support in constraints.springs), *coupled],
    ):
        slots = np.concatenate([np.zeros(0, dtype=int), *given])
        nodes, components = np.divmod(slots[np.isin(slots // 6, stations)], 6)
        if len(nodes) and free.size:
            weights = np.where(components < 3, 1.0, size)
            rows = (
                weights[:, None]
                * rigid_motion(model.points[nodes] - centre)[np.arange(len(nodes)), components]
            )
            misfit = weights * moved[nodes, components] - rows @ motion
            motion += free @ np.linalg.lstsq(rows @ free, misfit, rcond=1e-9)[0]
            free = free @ null_space(rows @ free, rcond=1e-9)
    return motion
