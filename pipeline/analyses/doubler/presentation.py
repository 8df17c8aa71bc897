"""A doubler's figures, table and written-out calculation."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.analyses.doubler.cases import Case
from pipeline.analyses.doubler.schema import Doubler
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.figures import Chart, Curve, Plot
from pipeline.inputs.tables.reading import Table
from pipeline.joints.doubler import DoubledPlate
from pipeline.results import Check, Highlight, Row, worst_first

_ALONG = "distance from the doubler's end, mm"


def profile_rows(cases: Sequence[Case]) -> list[Row]:
    return [
        {
            "load_case": case.name,
            "x": place,
            "composite_bar_shear": case.bars.shear[index],
            "shear": case.peeling.shear[index],
            "peel": case.peeling.peel[index],
            "doubler_force": case.peeling.doubler_force[index],
            "base_outer_stress": case.peeling.base[0, index],
            "base_bonded_stress": case.peeling.base[1, index],
            "doubler_outer_stress": case.peeling.doubler[0, index],
            "doubler_bonded_stress": case.peeling.doubler[1, index],
        }
        for case in cases
        for index, place in enumerate(case.places)
    ]


def stress_chart(cases: Sequence[Case]) -> Chart:
    plots = []
    for case in cases:
        bond = [
            Curve("shear, composite bars", case.places, case.bars.shear),
            Curve("shear, with peel", case.places, case.peeling.shear, "dashed"),
            Curve("peel", case.places, case.peeling.peel),
        ]
        sheets = [
            Curve("base, outer face", case.places, case.peeling.base[0]),
            Curve("base, bonded face", case.places, case.peeling.base[1], "dashed"),
            Curve("doubler, outer face", case.places, case.peeling.doubler[0]),
        ]
        plots.append(Plot(f"The bond: {case.name}", _ALONG, "stress, MPa", bond))
        plots.append(Plot(f"The sheets: {case.name}", _ALONG, "stress, MPa", sheets))
    return Chart("stresses", "Stresses along the doubler", plots)


def cure_chart(table: Table, required: float, time: float | None) -> Chart:
    times = table.numbers["time"]
    curves = [
        Curve("the table", times, table.numbers["strength"], "line_points"),
        Curve("required", times[[0, -1]], [required, required], "dashed"),
    ]
    if time is not None:
        curves.append(Curve(f"reached after {time:.3g} days", [time], [required], "points"))
    plot = Plot("", "time, days", "shear strength, MPa", curves)
    return Chart("cure", "The bond's strength as it cures", [plot])


def workings(
    config: Doubler, plate: DoubledPlate, cases: Sequence[Case], checks: Sequence[Check]
) -> Highlight:
    steps, adhesive = WorkedSteps(), config.adhesive
    shear_modulus = plate.bond * adhesive.thickness
    steps.add("ξ", "G/s", "{}/{}", plate.bond, "N/mm³", shear_modulus, adhesive.thickness)
    sheets = (plate.base.young, plate.base.thickness, plate.doubler.young, plate.doubler.thickness)
    axial = plate.flexibility(flat=True)
    steps.add(
        "γ, flat", "1/(E1·δ1) + 1/(E2·δ2)", "1/({} × {}) + 1/({} × {})", axial, "mm/N", *sheets
    )
    if config.load.moment or not config.load.held_flat:
        formula, numbers = "(E1·δ1³ + E2·δ2³)/12", "({} × {}³ + {} × {}³)/12"
        steps.add("ΣEI", formula, numbers, plate.bending, "N·mm", *sheets)
        given, free = (axial, plate.lever, plate.bending), plate.flexibility(flat=False)
        steps.add("γ, bending", "γ + c²/ΣEI", "{} + {}²/{}", free, "mm/N", *given)
    for case in cases:
        if case.name != "combined":
            _peak_shear(steps, plate, case, flat=config.load.held_flat and case.name == "tension")
    if checks:
        governing = worst_first(checks)[0]
        for case in cases:
            if case.name == governing.load_case:
                _governing_demand(steps, config, plate, case, governing)
        steps.conclude(governing)
    return steps.highlight()


def _peak_shear(steps: WorkedSteps, plate: DoubledPlate, case: Case, *, flat: bool) -> None:
    decay, flexibility = plate.decay(flat=flat), plate.flexibility(flat=flat)
    steps.add(f"α, {case.name}", "√(ξ·γ)", "√({} × {})", decay, "1/mm", plate.bond, flexibility)
    share = plate.mismatch(case.tension, case.moment) / flexibility
    formula, numbers, given = (
        ("P/(E1·δ1·γ)", "{}/({} × {})", [case.tension, plate.base.axial])
        if case.tension
        else ("M·c/(ΣEI·γ)", "{} × {}/({} × {})", [case.moment, plate.lever, plate.bending])
    )
    steps.add(f"T∞, {case.name}", formula, numbers, share, "N/mm", *given, flexibility)
    unriveted = abs(share) * decay * math.tanh(decay * plate.length / 2)
    name, numbers = f"τ, {case.name}, no rivets", "{0} × {1} × tanh({1} × {2}/2)"
    terms = (abs(share), decay, plate.length)
    steps.add(name, "|T∞|·α·tanh(α·L/2)", numbers, unriveted, "MPa", *terms)


def _governing_demand(
    steps: WorkedSteps, config: Doubler, plate: DoubledPlate, case: Case, check: Check
) -> None:
    name, demand = f"{check.name}, {case.name}", check.demand
    if check.name.startswith("bond shear"):
        peaks = [np.abs(theory.shear).max() for theory in (case.bars, case.peeling)]
        steps.add(name, "max(composite bars, with peel)", "max({}, {})", demand, "MPa", *peaks)
    elif check.name == "bond peel":
        young, gap = config.bond_material.isotropic()[0], config.adhesive.thickness
        terms = (young, demand * gap / young, gap)
        steps.add(name, "E·opening/s", "{} × {}/{}", demand, "MPa", *terms)
    elif check.name == "rivet shear" and config.rivets:
        rate = config.rivets.stiffness
        steps.add(name, "stiffness·slip", "{} × {}", demand, "N", rate, demand / rate)
    elif check.name == "sound plate stress" and config.wear:
        thickness = config.wear.sound_thickness or config.wear.least_thickness
        loads = (abs(case.tension), abs(case.moment), thickness)
        steps.add(name, "|P|/δ + 6·|M|/δ²", "{0}/{2} + 6 × {1}/{2}²", demand, "MPa", *loads)
    else:
        part = "doubler" if check.name.startswith("doubler") else "base"
        faces = np.hstack([getattr(theory, part) for theory in (case.bars, case.peeling)])
        outer, bonded = faces[:, np.abs(np.abs(faces).max(axis=0) - demand).argmin()]
        thickness = getattr(plate, part).thickness
        loads = (
            abs(outer + bonded) * thickness / 2,
            abs(outer - bonded) * thickness**2 / 12,
            thickness,
        )
        formula = "|N|/δ + 6·|M|/δ², of that sheet"
        steps.add(name, formula, "{0}/{2} + 6 × {1}/{2}²", demand, "MPa", *loads)
