"""A flange's figure and written-out calculation."""

import numpy as np

from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.flange.stresses import PLATES, Demand, plate_compliances, plate_forces
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Highlight


def workings(config: Flange, forces: Floats, found: list[Demand]) -> Highlight:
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
    governing = max(checked, key=lambda item: item.check.utilisation, default=found[0])
    for name, plate in zip(PLATES, config.plates, strict=True):
        if (law := plate.bearing_law) and governing.name == f"bearing, {name}":
            terms = (law.constant, law.slope, fastener.diameter, plate.thickness, law.safety_factor)
            formula, numbers = "(σ0 − s·d/δ) / safety factor", "({} − {} × {}/{}) / {}"
            steps.add("allowable", formula, numbers, governing.allowable or 0.0, "MPa", *terms)
    check, row = governing.check, governing.values.argmax()
    at_row = [np.broadcast_to(term, governing.values.shape)[0, row] for term in governing.terms]
    name = f"{check.name}, {check.place}"
    steps.add(name, governing.formula, governing.numbers, check.demand, check.unit, *at_row)
    if checked:
        steps.conclude(check)
    return steps.highlight()


def sharing_chart(config: Flange, forces: Floats) -> Chart:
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
