"""Records to limit states, limit states to a law, and the law to its endurance load."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.fatigue_test.charts import law_chart, record_charts
from pipeline.analyses.fatigue_test.doubts import (
    law_doubts,
    other_ratios,
    ratio_doubts,
    specimen_doubts,
)
from pipeline.analyses.fatigue_test.failure_modes import failure_modes
from pipeline.analyses.fatigue_test.law import FittedLaw, NoLawError, Tested, fit_law
from pipeline.analyses.fatigue_test.limit.stages import find_stages
from pipeline.analyses.fatigue_test.records.reading import Record
from pipeline.analyses.fatigue_test.review import Series
from pipeline.analyses.fatigue_test.schema import FatigueTest, Specimen
from pipeline.joints.screw import FatigueLaw
from pipeline.progress import report_progress
from pipeline.results import Highlight, Result, Row


def solve(series: Series) -> Result:
    config, warnings = series.config, []
    tested: dict[int, Tested] = {}
    for index, record in series.records.items():
        report_progress("Finding limit states", len(tested), len(series.records))
        tested[index] = one = _tested(config, config.specimens[index], record)
        doubts = specimen_doubts(one, config.specimens[index], config)
        warnings += [f"Specimen {one.name}: {doubt}" for doubt in doubts]
    report_progress("Finding limit states", len(tested), len(tested))
    specimens = list(tested.values())
    warnings += ratio_doubts(series.records.values())
    used = {index: _row(one, config.specimens[index]) for index, one in tested.items()}
    blank = dict.fromkeys(next(iter(used.values())))
    rows = [
        used.get(index)
        or blank
        | {"name": one.label, "amplitude": one.amplitude, "left_out": series.left_out[index]}
        for index, one in enumerate(config.specimens)
    ]
    result = Result(
        values={
            "specimens": rows,
            "fit": dict.fromkeys(
                ("coefficient", "exponent", "growth", "measured_growth", "scatter")
            ),
            "law": None,
            "endurance_cycles": config.endurance_cycles,
            "endurance_load": None,
            "endurance_load_lower": None,
        },
        warnings=warnings,
        highlights=[Highlight("Specimens", [_brief(specimen) for specimen in specimens])],
        tables={"specimens": rows},
        figures=list(record_charts(specimens)),
        not_checked=not_checked(failure_modes(series), ()),
    )
    try:
        _add_law(result, fit_law(specimens, config), specimens, config)
    except NoLawError as reason:
        result.warnings.append(f"No law is fitted: {reason}")
    return result


def _tested(config: FatigueTest, specimen: Specimen, record: Record) -> Tested:
    stages = find_stages(
        record.cycles,
        record.compliance,
        config.slope_excess,
        loss=config.stiffness_loss and config.stiffness_loss / 100,
        broken_at=record.broken_at,
    )
    run_out = stages.limit_cycle is None if specimen.run_out is None else specimen.run_out
    last = float(record.cycles[-1])
    cycles = last if run_out else stages.limit_cycle or last
    force = specimen.amplitude / config.screws
    return Tested(specimen.label, force, record, stages, run_out, cycles)


def _row(tested: Tested, specimen: Specimen) -> dict[str, Any]:
    stages, failed = tested.stages, not tested.run_out
    low, high = stages.limit_interval if failed and stages.limit_interval else (None, None)
    return {
        "name": tested.name,
        "amplitude": specimen.amplitude,
        "screw_amplitude": tested.force,
        "run_out": tested.run_out,
        "steady_from_cycle": stages.steady_from,
        "limit_cycle": tested.cycles if failed else None,
        "limit_cycle_lower": low,
        "limit_cycle_upper": high,
        "last_cycle": float(tested.record.cycles[-1]),
        "initial_compliance": stages.initial,
        "compliance_unit": tested.record.unit,
        "growth": stages.growth,
        "steady_slope": stages.steady_slope,
        "secant_slope": tested.secant if failed else None,
        "noise": stages.noise,
        "outliers": stages.outliers,
        "steps": len(stages.steps),
        "drifts": stages.drifts,
        "first_cycle": stages.first_cycle,
        "broken_at_cycle": tested.record.broken_at or stages.broken_at,
        "load_ratio": tested.record.load_ratio,
        "left_out": None,
    }


def _brief(tested: Tested) -> Row:
    likely = None if tested.run_out else tested.stages.limit_interval
    return {
        "specimen": tested.name,
        "F, N": tested.force,
        "ends in": "run-out"
        if tested.run_out
        else "break"
        if tested.stages.broken_at
        else "limit state",
        "cycles": round(tested.cycles),
        "likely": likely and f"{likely[0]:.0f} to {likely[1]:.0f}",
        "growth, %": tested.stages.growth,
        "secant, % a cycle": None if tested.run_out else tested.secant,
    }


def _add_law(
    result: Result, fitted: FittedLaw, specimens: Sequence[Tested], config: FatigueTest
) -> None:
    law, life = fitted.law, config.endurance_cycles
    load, lower_load = law.amplitude(life), fitted.lower_load(life)
    scatter = None if fitted.scatter is None else fitted.scatter / float(np.log(10))
    result.values |= {
        "fit": asdict(law) | {"measured_growth": fitted.measured_growth, "scatter": scatter},
        "law": asdict(law),
        "endurance_load": load,
        "endurance_load_lower": lower_load,
    }
    result.key_quantities = {"endurance_load": load, "exponent": law.exponent}
    brief = {"A, % a cycle": law.coefficient, "m": law.exponent, "growth, %": law.growth}
    brief_loads = {
        f"F at {life:,.0f} cycles, N": load,
        f"F for {100 * config.survival:g} % survival, N": lower_load,
    }
    result.highlights.insert(0, Highlight("Law N = growth / (A·F^m)", [brief | brief_loads]))
    spanned = [load, *(specimen.force for specimen in specimens)]
    forces = np.geomspace(0.9 * min(spanned), 1.1 * max(spanned), 40)
    result.tables["life_curve"] = [
        {"amplitude": force, "cycles_lower": lower, "cycles": median, "cycles_upper": upper}
        for force, lower, median, upper in zip(forces, *fitted.band(forces), strict=True)
    ]
    result.figures.insert(0, law_chart(specimens, fitted, forces, life))
    result.documents["fatigue_law.yaml"] = _snippet(
        law, other_ratios(one.record for one in specimens)
    )
    result.warnings += law_doubts(fitted, specimens, life)


def _snippet(law: FatigueLaw, ratios: str) -> str:
    caution = f"# Fitted at a load ratio of {ratios}, not under reversed load.\n" if ratios else ""
    return (
        "# The median life of one screw: N = growth / (coefficient * F^exponent), F in N.\n"
        "# These lines go under a screw in a body's config.\n"
        f"{caution}fatigue:\n"
        f"  coefficient: {law.coefficient:.8e}\n"
        f"  exponent: {law.exponent:.8f}\n"
        f"  growth: {law.growth:.8g}\n"
    )
