"""A flange's row forces, checks and least number of fasteners."""

from typing import Any

import numpy as np

from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.flange.sizing import least_fasteners
from pipeline.analyses.flange.stresses import (
    PLATES,
    Demand,
    demands,
    plate_compliances,
    plate_forces,
    row_forces,
)
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Check, Highlight, Result, Row


def solve(config: Flange) -> Result:
    counts = np.array([config.rows])
    forces = row_forces(config, counts, config.pitch)
    found = demands(config, counts, forces)
    pin_forces = (forces / counts)[0]
    quantities = {
        "largest_row_force": float(forces.max()),
        "largest_pin_force": float(pin_forces.max()),
        "overload_factor": float(forces.max() / config.force),
        "pin_overload_factor": float(pin_forces.max() * counts.sum() / config.force),
    }
    values: dict[str, Any] = {
        "row_forces": forces[0],
        "pin_forces": pin_forces,
        **quantities,
        "position_factor": config.fastener.position_factor,
        "fastener_count": sum(config.rows),
        "demands": {item.name: item.values.max() for item in found},
        "least_fasteners": None,
    }
    rows = _row_table(config, forces, found)
    result = Result(
        values,
        checks=[_check(item) for item in found if item.allowable],
        highlights=[
            Highlight("Load in each row", [dict(list(row.items())[:5]) for row in _ends(rows)]),
            _workings(config, forces[0], found),
        ],
        key_quantities=quantities,
        tables={"rows": rows},
        figures=[_chart(config, forces)],
    )
    if result.checks:
        _add_sizing(config, result)
    return result


def _check(demand: Demand) -> Check:
    row = int(demand.values.argmax())
    place = f"row {row + 1}" if demand.by_row else "the whole bond"
    worst = float(demand.values.max())
    return Check(demand.name, place, None, worst, demand.allowable or 0.0, demand.unit)


def _ends(rows: list[Row]) -> list[Row]:
    """A long joint's rows that matter most; rows.csv has them all."""
    return rows if len(rows) <= 16 else rows[:8] + rows[-8:]


def _row_table(config: Flange, forces: Floats, found: list[Demand]) -> list[Row]:
    return [
        {
            "row": index + 1,
            "fasteners": count,
            "row force, N": force,
            "share": force / config.force,
            "force on one fastener, N": force / count,
        }
        | {f"{item.name}, {item.unit}": item.values[0, index] for item in found if item.by_row}
        for index, (count, force) in enumerate(zip(config.rows, forces[0], strict=True))
    ]


def _add_sizing(config: Flange, result: Result) -> None:
    layout = least_fasteners(config)
    if layout is None:
        result.warnings.append(
            "No layout of these fasteners over this length passes every check. "
            "Change the fastener, the plates or the bond."
        )
        return
    result.values["least_fasteners"] = {"count": layout.count, **vars(layout)}
    result.key_quantities["least_fasteners"] = layout.count
    row = {
        "fasteners": layout.count,
        "now": sum(config.rows),
        "rows": list(layout.rows),
        "pitch, mm": layout.pitch,
        "utilisation": layout.utilisation,
    }
    result.highlights.append(Highlight("The least number of fasteners that passes", [row]))


def _workings(config: Flange, forces: Floats, found: list[Demand]) -> Highlight:
    steps, fastener = WorkedSteps(), config.fastener
    first, second = plate_compliances(config, config.pitch)
    for index, (plate, value) in enumerate(zip(config.plates, (first, second), strict=True)):
        given = (config.pitch, config.modulus(index), plate.thickness, plate.width)
        name = f"P{index + 1}, {PLATES[index]}"
        steps.add(name, "t / (E·δ·b)", "{} / ({} × {} × {})", value, "mm/N", *given)
    compliances = fastener.slip_per_force / np.array(config.rows)
    for index, count in enumerate(config.rows[:2]):
        name, given_row = f"C{index + 1}, row {index + 1}", (fastener.slip_per_force, count)
        steps.add(name, "C / m", "{} / {}", compliances[index], "mm/N", *given_row)
    if len(forces) > 1:
        steps.add(
            "Q2, by compatibility with Q1",
            "(C1·Q1 − P1·(F − Q1) + P2·Q1) / C2",
            "({} × {} − {} × {} + {} × {}) / {}",
            forces[1],
            "N",
            *(compliances[0], forces[0], first, config.force - forces[0], second, forces[0]),
            compliances[1],
        )
    largest = forces.max()
    steps.add("overload", "Qmax / F", "{} / {}", largest / config.force, "", largest, config.force)
    checked = [item for item in found if item.allowable]
    governing = max(checked, key=lambda item: _check(item).utilisation, default=found[0])
    for name, plate in zip(PLATES, config.plates, strict=True):
        if (law := plate.bearing_law) and governing.name == f"bearing, {name}":
            terms = (law.constant, law.slope, fastener.diameter, plate.thickness, law.safety_factor)
            formula, numbers = "(σ0 − s·d/δ) / safety factor", "({} − {} × {}/{}) / {}"
            steps.add("allowable", formula, numbers, governing.allowable or 0.0, "MPa", *terms)
    check, row = _check(governing), governing.values.argmax()
    at_row = [np.broadcast_to(term, governing.values.shape)[0, row] for term in governing.terms]
    name = f"{check.name}, {check.place}"
    steps.add(name, governing.formula, governing.numbers, check.demand, check.unit, *at_row)
    if checked:
        steps.conclude(check)
    return steps.highlight()


def _chart(config: Flange, forces: Floats) -> Chart:
    places = np.linspace(0, config.length, len(config.rows))
    label = "distance from the first row, mm"
    even = config.force / sum(config.rows)
    pins = [
        Curve("force method", places, forces[0] / config.rows, "line_points"),
        Curve("even sharing", places, np.full(len(places), even), "dashed"),
    ]
    stairs = np.concatenate(
        [[-config.pitch / 2], places.repeat(2), [places[-1] + config.pitch / 2]]
    )
    second = np.append(0.0, plate_forces(forces)[1][0]).repeat(2)
    plates = [
        Curve(f"{name} ({plate.material})", stairs, carried)
        for name, plate, carried in zip(
            PLATES, config.plates, (config.force - second, second), strict=True
        )
    ]
    plots = [
        Plot("Force on one fastener", label, "force, N", pins),
        Plot("Force in the plates", label, "force, N", plates),
    ]
    return Chart("load_sharing", "How the rows share the load", plots)
