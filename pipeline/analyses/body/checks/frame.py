"""The frame's checks: stress, weld fatigue, deflection and the distortion of openings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.analyses.body.layout.lattice import point_text
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Case, combine
from pipeline.arrays import Floats
from pipeline.results import Check, Row

# The EN 1993-1-9 categories of a rolled section away from any weld.
_PLAIN_TUBE, _PLAIN_TUBE_IN_SHEAR = 160.0, 100.0


@dataclass(frozen=True)
class FrameResult:
    """One case. `stress` and `utilisation` are per element; `damage` is per element end."""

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
        return _assess_fatigue(model, list(_outline_stresses(model, section_forces)), case)
    return _assess_static(model, combine(case.steady, displacements), section_forces, case)


def _outline_stresses(model: BodyModel, section_forces: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each beam block, the normal and shear stress: (loads, elements, 2, outline points)."""
    for block, part in zip(model.frame.beams, model.frame.ranges, strict=True):
        yield block.section.stresses(section_forces[:, part])


def _stress_checks(
    model: BodyModel, stresses: list[tuple[Floats, Floats]], case: Case
) -> tuple[Floats, Floats, list[Check], list[Row]]:
    """The (elements, 2) von Mises stress and its allowable, and each member's check and row."""
    layout = model.layout
    squares = [
        case.largest(normal) ** 2 + 3 * case.largest(shear) ** 2 for normal, shear in stresses
    ]
    stress = np.sqrt(np.vstack([square.max(axis=-1) for square in squares]))
    safety = case.entry.safety_factor or layout.config.limits.safety_factor
    of_members = np.array([member.stock.yield_stress / safety for member in layout.members])
    allowed = np.repeat(of_members[model.frame.member_of, None], 2, axis=1)
    return stress, allowed, *_member_checks(model, "frame_stress", case, stress, allowed)


def _assess_static(model: BodyModel, moved: Floats, forces: Floats, case: Case) -> FrameResult:
    frame, layout = model.frame, model.layout
    # Combined first, so that the stresses of one load are found and not those of all.
    combined = list(_outline_stresses(model, combine(case.steady[None], forces)))
    as_one = replace(case, steady=np.ones(1), swings=np.zeros((0, 1)))
    stress, allowed, checks, rows = _stress_checks(model, combined, as_one)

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
    usage = (stress / allowed).max(axis=1)
    return FrameResult(checks, rows, summary, stress.max(axis=1), usage, 0 * stress)


def _assess_fatigue(
    model: BodyModel, stresses: list[tuple[Floats, Floats]], case: Case
) -> FrameResult:
    """Normal and shear damage add up; the demand is the normal range that does as much.

    Under a spectrum, ranges are those at its largest cycle.
    """
    frame, duty, config = model.frame, case.duty, model.layout.config
    of_members = np.array([member.weld_category for member in model.layout.members])
    welds = frame.welded | frame.attached
    categories = np.where(welds, of_members[frame.member_of, None], _PLAIN_TUBE)
    shear_categories = np.where(welds, config.frame.weld_shear_category, _PLAIN_TUBE_IN_SHEAR)
    allowed_normal, allowed_shear = duty.allowed_ranges

    usage, damage = np.zeros((2, *welds.shape))
    for part, pair in zip(frame.ranges, stresses, strict=True):
        normal, shear = (
            2 * np.abs(combine(case.swings, stress)).sum(axis=0) / category[part, :, None]
            for stress, category in zip(pair, (categories, shear_categories), strict=True)
        )
        powers = (normal / allowed_normal) ** duty.interaction
        powers += (shear / allowed_shear) ** duty.interaction
        usage[part] = powers.max(axis=-1) ** (1 / duty.interaction)
        damage[part] = duty.weld_damage(normal, shear).max(axis=-1)

    allowed = categories * allowed_normal * duty.largest_factor
    checks, rows = _member_checks(model, "weld_fatigue", case, usage * allowed, allowed, damage)
    summary = {
        "weld_stress_range": max(checks, key=lambda check: check.utilisation).demand,
        "weld_cycles": min(row["cycles"] for row in rows),
    }
    _, _, overloads, overload_rows = _stress_checks(model, stresses, case.overload)
    ranges = (usage * allowed).max(axis=1)
    return FrameResult(
        checks + overloads, rows + overload_rows, summary, ranges, usage.max(axis=1), damage
    )


def worst_of_each_member(model: BodyModel, values: Floats) -> Iterator[tuple[tuple[int, int], str]]:
    """The element and end with each member's largest of (elements, 2) values, and its place."""
    for elements in model.frame.elements_of:
        offset, end = divmod(int(values[elements].argmax()), 2)
        yield (elements[offset], end), _place(model, elements[offset], end)


def _member_checks(
    model: BodyModel,
    name: str,
    case: Case,
    stress: Floats,
    allowed: Floats,
    damage: Floats | None = None,
) -> tuple[list[Check], list[Row]]:
    """The arrays are (elements, 2)."""
    checks: list[Check] = []
    rows: list[Row] = []
    for index, (where, place) in enumerate(worst_of_each_member(model, stress / allowed)):
        check = Check(name, place, case.name, float(stress[where]), float(allowed[where]), "MPa")
        cycles = None
        if damage is not None:
            used = float(damage[model.frame.elements_of[index]].max())
            cycles = model.layout.config.limits.cycles / used if used else math.inf
        checks.append(check)
        rows.append(
            {"member": model.layout.members[index].name, "load_case": case.name, "check": name}
            | {"place": place, "stress": check.demand, "utilisation": check.utilisation}
            | {"cycles": cycles}
        )
    return checks, rows


def _place(model: BodyModel, element: int, end: int) -> str:
    member = model.layout.members[model.frame.member_of[element]]
    return f"{member.name} {point_text(model.points[model.frame.line_cells[element, end]])}"
