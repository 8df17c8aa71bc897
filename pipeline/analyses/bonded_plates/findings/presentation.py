"""The figures and the written-out calculation of two bonded plates."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.analyses.bonded_plates.findings.comparison import EndProfile
from pipeline.analyses.bonded_plates.layout.joint import Joint, thickness_at
from pipeline.analyses.bonded_plates.models.strip import Strip, solve_strip
from pipeline.analyses.bonded_plates.schema import BondedPlates
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.figures import Chart, Curve, FieldPicture, Figure, Plot
from pipeline.results import Check, Highlight, worst_first

FIELD = "plates"


def figures(config: BondedPlates, profiles: Sequence[EndProfile]) -> list[Figure]:
    maps = [
        ("adhesive_shear", "Resultant shear in the adhesive", "MPa"),
        ("adhesive_shear_x", "Shear in the adhesive along x", "MPa"),
        ("adhesive_shear_y", "Shear in the adhesive along y", "MPa"),
        ("lower_shear_flow", "In-plane shear flow in the lower layer", "N/mm"),
    ]
    if config.deflection:
        maps.append(("deflection", "Deflection", "mm"))
    stresses, ratios = [], []
    for profile in profiles:
        name = f"{profile.edge} end"
        stresses.append(Curve(name, profile.y, profile.shear))
        if np.isfinite(profile.ratio).any():
            theory = Curve(f"{name}, one-dimensional", profile.y, profile.one_dimensional, "dashed")
            stresses.append(theory)
            ratios.append(Curve(name, profile.y, profile.ratio))
    plots = [Plot("Resultant shear in the adhesive", "y, mm", "MPa", stresses)]
    if ratios:
        plots.append(Plot("Over that of one-dimensional theory", "y, mm", "ratio", ratios))
    pictures = [FieldPicture(array, title, FIELD, array, unit) for array, title, unit in maps]
    return [pictures[0], Chart("across_width", "Across the width", plots), *pictures[1:]]


def workings(
    joint: Joint, nodes: Floats, fields: Mapping[str, Floats], checks: Sequence[Check]
) -> Highlight:
    peak = np.nanargmax(fields["adhesive_shear"])
    place, slip = nodes[peak], (fields["slip_x"][peak], fields["slip_y"][peak])
    steps, config = WorkedSteps(), joint.config
    rate = float(joint.bond_rate(place[None])[0])
    given = (config.adhesive_modulus(), thickness_at(config.adhesive.thickness, place[None])[0])
    steps.add("ξ at the peak", "G/h", "{}/{}", rate, "N/mm³", *given)
    strip = solve_strip(joint, place[1])
    if strip and len(strip.lag.decay) == 1 and strip.lag.slips.any():
        _one_dimensional(steps, strip, rate)
    name, formula = "peak shear, from the model's slip", "ξ·√(Δux² + Δuy²)"
    steps.add(name, formula, "{} × √({}² + {}²)", rate * math.hypot(*slip), "MPa", rate, *slip)
    if checks:
        governing = worst_first(checks)[0]
        if governing.name == "screw shear" and config.screws:
            terms = (config.screws.stiffness, governing.demand / config.screws.stiffness)
            steps.add(governing.place, "stiffness·slip", "{} × {}", governing.demand, "N", *terms)
        elif "layer" in governing.name:
            _layer_demand(steps, fields, governing)
        steps.conclude(governing)
    return steps.highlight()


def _layer_demand(steps: WorkedSteps, fields: Mapping[str, Floats], check: Check) -> None:
    layer, _, quantity = check.name.split()
    measure, formula, numbers = {
        "stress": (
            "von_mises",
            "√(σx² − σx·σy + σy² + 3τ²)",
            "√({0}² − {0} × {1} + {1}² + 3 × {2}²)",
        ),
        "strain": (
            "strain",
            "(|εx + εy| + √((εx − εy)² + γ²))/2",
            "(|{0} + {1}| + √(({0} − {1})² + {2}²))/2",
        ),
    }[quantity]
    parts = fields[f"{layer}_worst_{quantity}"][fields[f"{layer}_{measure}"].argmax()]
    steps.add(f"{check.name} at {check.place}", formula, numbers, check.demand, check.unit, *parts)


def _one_dimensional(steps: WorkedSteps, strip: Strip, rate: float) -> None:
    joint, lag, length = strip.joint, strip.lag, strip.joint.config.size[0]
    flexibility, decay, place = lag.flexibility[0], lag.decay[0], np.array([[0.0, strip.y]])
    terms = []
    for layer in range(2):
        thickness = joint.extent(layer, place)[1][0]
        compliance = np.linalg.inv(joint.integrals(layer, place)[0][0])[0, 0, 0]
        terms += [1 / (compliance * thickness), thickness]
    formula, numbers = "1/(Ex·δ) lower + 1/(Ex·δ) upper", "1/({} × {}) + 1/({} × {})"
    steps.add("γ", formula, numbers, flexibility, "mm/N", *terms)
    given = (rate, joint.spread_screws, flexibility)
    steps.add("α", "√((ξ + screws)·γ)", "√(({} + {}) × {})", decay, "1/mm", *given)
    total, far = strip.end_forces[0].sum(), lag.mismatch[0] / flexibility
    thermal = round(lag.mismatch[0] - total / (terms[0] * terms[1]), 14)
    steps.add(
        "T∞, the upper layer's share",
        "(N/(Ex·δ) lower + thermal mismatch)/γ",
        "({}/({} × {}) + {})/{}",
        far,
        "N/mm",
        *(total, terms[0], terms[1], thermal, flexibility),
    )
    excess = strip.end_forces[:, 1] - far
    for end, name in enumerate(("left", "right")):
        steps.add(
            f"one-dimensional shear, {name}",
            "ξ·γ/α·|ΔT here·coth αL − ΔT there/sinh αL|, ΔT = T − T∞",
            "{0} × |{1} × coth {3} − {2}/sinh {3}|",
            abs(strip.shear(np.array([end * length]))[0]),
            "MPa",
            *(rate * flexibility / decay, excess[end], excess[1 - end], decay * length),
        )
