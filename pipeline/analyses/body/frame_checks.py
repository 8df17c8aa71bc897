"""The frame's checks: stress, weld fatigue, deflection and the distortion of openings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.lattice import point_text
from pipeline.analyses.body.model import BodyModel
from pipeline.analyses.body.response import Case, combine
from pipeline.arrays import Floats
from pipeline.results import Check, Row


@dataclass(frozen=True)
class FrameResult:
    """One case. `stress` and `utilisation` are per element, and NaN where nothing is checked.

    `damage` (elements, 2) is Miner's sum at the welds.
    """

    checks: list[Check]
    rows: list[Row]
    summary: dict[str, Any]
    stress: Floats
    utilisation: Floats
    damage: Floats


def assess_frame(
    model: BodyModel, displacements: Floats, section_forces: Floats, case: Case
) -> FrameResult:
    """For the displacements and section forces of every basic load."""
    if case.is_fatigue:
        return _assess_welds(model, section_forces, case)
    return _assess_static(
        model, combine(case.steady, displacements), combine(case.steady, section_forces), case
    )


def _assess_static(model: BodyModel, moved: Floats, forces: Floats, case: Case) -> FrameResult:
    frame, layout = model.frame, model.layout
    parts = zip(frame.beams, frame.ranges, strict=True)
    stress = np.vstack([block.section.von_mises(forces[part]) for block, part in parts])
    safety = case.entry.safety_factor or layout.config.limits.safety_factor
    allowed = np.array([member.stock.yield_stress / safety for member in layout.members])
    checks, rows = _member_checks(model, "frame_stress", case, stress, allowed)

    travel = np.linalg.norm(moved[frame.cells, :3], axis=-1)
    element, end = np.unravel_index(np.argmax(travel), travel.shape)
    limit = layout.config.limits.deflection
    if limit is not None:
        place = _place(model, int(element), int(end))
        checks.append(Check("deflection", place, case.name, float(travel.max()), limit, "mm"))
    distortions = {}
    for opening in layout.openings:
        corners = opening.rectangle.corners
        shifts = moved[[layout.lattice.station_at(corner) for corner in corners], :3]
        diagonals = corners[2:] - corners[:2]
        growth = ((shifts[2:] - shifts[:2]) * diagonals).sum(axis=1) / np.linalg.norm(diagonals[0])
        distortions[opening.name] = change = abs(float(growth[0] - growth[1]))
        if (limit := opening.distortion_limit) is not None:
            checks.append(Check("opening_distortion", opening.name, case.name, change, limit, "mm"))
    summary = {
        "frame_stress": float(stress.max()),
        "deflection": float(travel.max()),
        "opening_distortion": distortions,
    }
    worst = stress.max(axis=1)
    return FrameResult(checks, rows, summary, worst, worst / allowed[frame.member_of], 0 * stress)


def weld_ranges(
    model: BodyModel, section_forces: Floats, case: Case
) -> list[tuple[Floats, Floats]]:
    """For each beam block, the normal and shear stress ranges: (welded ends, outline points)."""
    frame, ranges = model.frame, []
    for block, part in zip(frame.beams, frame.ranges, strict=True):
        swings = combine(case.swings, section_forces[:, part][:, frame.welded[part]])
        normal, shear = block.section.stresses(swings)
        ranges.append((2 * np.abs(normal).sum(axis=0), 2 * np.abs(shear).sum(axis=0)))
    return ranges


def _assess_welds(model: BodyModel, section_forces: Floats, case: Case) -> FrameResult:
    """Normal and shear damage add up; the demand is the normal range that does as much.

    Under a spectrum, ranges are those at its largest cycle.
    """
    frame, duty = model.frame, case.duty
    shear_category = model.layout.config.frame.weld_shear_category
    categories = np.array([member.weld_category for member in model.layout.members])
    allowed_normal, allowed_shear = duty.allowed_ranges
    allowed = categories * allowed_normal * duty.largest_factor

    usage, damage = np.full((2, *frame.welded.shape), np.nan)
    ranges = weld_ranges(model, section_forces, case)
    for part, (normal, shear) in zip(frame.ranges, ranges, strict=True):
        welded = frame.welded[part]
        normal = normal / categories[frame.member_of[part][np.nonzero(welded)[0], None]]
        shear = shear / shear_category
        both = np.stack([normal / allowed_normal, shear / allowed_shear])
        usage[part][welded] = np.linalg.norm(both, duty.interaction, axis=0).max(axis=1)
        damage[part][welded] = duty.weld_damage(normal, shear).max(axis=1)

    stress = usage * allowed[frame.member_of, None]
    checks, rows = _member_checks(model, "weld_fatigue", case, stress, allowed, damage)
    summary = {
        "weld_stress_range": max((check.demand for check in checks), default=None),
        "weld_cycles": min((row["cycles"] for row in rows), default=None),
    }
    return FrameResult(checks, rows, summary, np.fmax(*stress.T), np.fmax(*usage.T), damage)


def worst_of_each_member(model: BodyModel, values: Floats) -> Iterator[tuple[int, str, float]]:
    """The member's number, the place and the value, for (elements, 2) values or NaN."""
    filled = np.nan_to_num(values, nan=-1.0)
    for index, elements in enumerate(model.frame.elements_of):
        offset, end = divmod(int(filled[elements].argmax()), 2)
        if (value := float(filled[elements[offset], end])) >= 0:
            yield index, _place(model, elements[offset], end), value


def _member_checks(
    model: BodyModel,
    name: str,
    case: Case,
    stress: Floats,
    allowed: Floats,
    damage: Floats | None = None,
) -> tuple[list[Check], list[Row]]:
    checks: list[Check] = []
    rows: list[Row] = []
    for index, place, demand in worst_of_each_member(model, stress):
        check = Check(name, place, case.name, demand, float(allowed[index]), "MPa")
        cycles = None
        if damage is not None:
            used = float(np.fmax.reduce(damage[model.frame.elements_of[index]], axis=None))
            cycles = model.layout.config.limits.cycles / used if used else math.inf
        checks.append(check)
        rows.append(
            {"member": model.layout.members[index].name, "load_case": case.name, "check": name}
            | {"place": place, "stress": demand, "utilisation": check.utilisation, "cycles": cycles}
        )
    return checks, rows


def _place(model: BodyModel, element: int, end: int) -> str:
    member = model.layout.members[model.frame.member_of[element]]
    return f"{member.name} {point_text(model.points[model.frame.line_cells[element, end]])}"
