"""A doubler's stresses, checks, size and cure time."""

from typing import Any

import numpy as np

from pipeline.analyses.doubler.cases import Case, solve_cases
from pipeline.analyses.doubler.failure_modes import failure_modes
from pipeline.analyses.doubler.layout import Layout
from pipeline.analyses.doubler.presentation import cure_chart, profile_rows, stress_chart, workings
from pipeline.analyses.doubler.schema import Cure, Doubler, Patch, Wear
from pipeline.analyses.failure_modes import not_checked
from pipeline.joints.doubler import DoubledPlate, cure_time
from pipeline.results import Check, Highlight, Result

# A doubler of exactly the required size must not fail by round-off.
_SLACK = 1 + 1e-9
_COLUMNS = {
    "peak_shear": "peak shear, MPa",
    "composite_bar_peak_shear": "by composite bars, MPa",
    "peak_peel": "peak peel, MPa",
    "bare_stress": "base alone, MPa",
    "middle_stress": "base under the middle, MPa",
    "stress_reduction": "reduction",
}


def solve(layout: Layout) -> Result:
    config, plate = layout.config, layout.plate
    cases = solve_cases(config, plate)
    loaded = [case for case in cases if case.is_loaded]
    values: dict[str, Any] = {case.name: _summary(config, plate, case) for case in cases}
    values |= {
        "thickness": plate.doubler.thickness,
        "length": plate.length,
        "transfer_length": layout.transfer_length,
    }
    rows = [
        {"case": case.name} | {title: values[case.name][key] for key, title in _COLUMNS.items()}
        for case in loaded
    ]
    result = Result(
        values,
        checks=[check for case in loaded for check in _checks(config, case, values[case.name])],
        highlights=[Highlight("Stresses", rows)],
        key_quantities={
            f"{case.name}.{key}": values[case.name][key]
            for case in loaded
            for key in ("peak_shear", "middle_stress")
        },
        tables={"profiles": profile_rows(loaded)},
        figures=[stress_chart(loaded)],
    )
    if config.wear:
        _add_wear(config.wear, config.doubler, layout, result)
    if config.cure:
        _add_cure(config.cure, max(loaded, key=lambda case: case.peak("shear")), result)
    result.not_checked = not_checked(failure_modes(config), result.checks)
    result.workings.append(workings(config, plate, loaded, result.checks))
    return result


def _summary(config: Doubler, plate: DoubledPlate, case: Case) -> dict[str, Any]:
    from_middle, stress = np.abs(case.places - plate.length / 2), case.envelope("base")
    middle, bare = float(stress[from_middle.argmin()]), case.bare_stress(plate.base.thickness)
    worn = from_middle <= (config.wear.length if config.wear else plate.length) / 2 * _SLACK
    return {
        "peak_shear": case.peak("shear"),
        "composite_bar_peak_shear": float(np.abs(case.bars.shear).max()),
        "peak_peel": max(float(case.peeling.peel.max()), 0.0),
        "bare_stress": bare,
        "middle_stress": middle,
        "stress_reduction": bare / middle if middle else None,
        "base_stress": float(stress[worn].max()),
        "doubler_stress": case.peak("doubler"),
        "rivet_force": case.peak("rivet_flows") * config.rivets.pitch if config.rivets else None,
    }


def _checks(config: Doubler, case: Case, summary: dict[str, Any]) -> list[Check]:
    adhesive, wear, base_limit = config.adhesive, config.wear, config.base.allowable_stress
    base_place = "the worn zone" if wear else "the whole base sheet"
    candidates = [
        ("bond shear", "the bond", summary["peak_shear"], adhesive.allowable_shear),
        ("bond peel", "the bond", summary["peak_peel"], adhesive.allowable_peel),
        ("base stress", base_place, summary["base_stress"], base_limit),
        (
            "doubler stress",
            "the doubler",
            summary["doubler_stress"],
            config.doubler.allowable_stress,
        ),
    ]
    if wear:
        sound = case.bare_stress(wear.sound_thickness or wear.least_thickness)
        candidates.append(("sound plate stress", "the doubler's ends", sound, base_limit))
    checks = [
        Check(name, place, case.name, demand, allowable, "MPa")
        for name, place, demand, allowable in candidates
        if allowable
    ]
    if config.rivets and (limit := config.rivets.allowable_force):
        row = max(config.rivets.rows, key=lambda row: _shear_at(case, row))
        place = f"the row at {row:g} mm"
        checks.append(Check("rivet shear", place, case.name, summary["rivet_force"], limit, "N"))
    return checks


def _shear_at(case: Case, place: float) -> float:
    return float(np.interp(place, case.places, case.envelope("shear")))


def _add_wear(wear: Wear, given: Patch, layout: Layout, result: Result) -> None:
    plate, required = layout.plate, layout.required_thickness or 0.0
    thickness, overlap = plate.doubler.thickness, (plate.length - wear.length) / 2
    result.values |= {"required_thickness": required, "overlap": overlap}
    result.key_quantities |= {"thickness": thickness, "length": plate.length}
    # What was sized here needs no check.
    if given.thickness is not None:
        demand = required / _SLACK
        result.checks.append(
            Check("doubler thickness", "the doubler", None, demand, thickness, "mm")
        )
    if given.length is not None:
        demand = wear.least_overlap / _SLACK
        result.checks.append(Check("overlap", "each end", None, demand, overlap, "mm"))
    row = {
        "thickness, mm": thickness,
        "required, mm": required,
        "length, mm": plate.length,
        "overlap, mm": overlap,
        "95 % of its load is taken up in, mm": layout.transfer_length,
    }
    result.highlights.append(Highlight("The doubler", [row]))
    if overlap * _SLACK < layout.transfer_length and not plate.rivet_places:
        result.warnings.append(
            f"The doubler needs {layout.transfer_length:.3g} mm to take up its load, but overlaps "
            f"the worn zone by {overlap:.3g} mm. The zone's ends get less relief than its middle."
        )


def _add_cure(cure: Cure, case: Case, result: Result) -> None:
    table = cure.read()
    times, strengths = table.numbers["time"], table.numbers["strength"]
    required = case.peak("shear") * cure.safety_factor
    time, age = cure_time(times, strengths, required), times[-1] if cure.age is None else cure.age
    # A bond with no strength yet fails, rather than dividing by zero.
    strength = max(float(np.interp(age, times, strengths)), 1e-9)
    limit, place = strength / cure.safety_factor, f"an age of {age:g} days"
    result.checks.append(
        Check("bond shear, as cured", place, case.name, case.peak("shear"), limit, "MPa")
    )
    result.values["cure_time"] = time
    row = {"required strength, MPa": required, "reached after, days": time}
    result.highlights.append(Highlight("Cure", [row]))
    result.figures.append(cure_chart(table, required, time))
    if time is None:
        result.warnings.append(f"The cure table does not end at {required:.3g} MPa or above.")
    else:
        result.key_quantities["cure_time"] = time
    if not table.units.get("time"):
        result.warnings.append("The cure table names no unit of time: days are taken.")
    if age > times[-1]:
        result.warnings.append("cure.age is beyond the table: its last strength is taken.")
