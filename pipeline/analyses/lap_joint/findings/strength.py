"""The checks of a bond and of fasteners that are not themselves modelled to failure."""

import math

import numpy as np

from pipeline.analyses.fastener_laws import evidence_warnings
from pipeline.analyses.lap_joint.models.bond import cohesive_law
from pipeline.analyses.lap_joint.models.closed_form import fastener_stiffness
from pipeline.analyses.lap_joint.prediction import predicted_strengths, stack
from pipeline.analyses.lap_joint.schema import LapJoint, highest_flow
from pipeline.arrays import Floats
from pipeline.inputs.screws import TESTED_DIAMETER, Screw
from pipeline.results import Check, Highlight, Result


def equivalent_shear(config: LapJoint, shear: Floats, peel: Floats) -> Floats:
    """The simple shear that is as near to damage in the cohesive layer. Pressure does no harm."""
    law = cohesive_law(config)
    peeling = law.peel_strength
    weight = law.strength / peeling if peeling else math.sqrt(law.shear / law.confined)
    return np.asarray(np.hypot(shear, weight * peel.clip(min=0)))


def default_strength(config: LapJoint) -> tuple[float, str] | None:
    """Of one fastener in one shear plane, in N, and where it comes from."""
    grid, tested, gap = config.fasteners, Screw(), config.spacing
    assert grid is not None
    if grid.laws == "predicted":
        return predicted_strengths(config).design, "the predicted design value"
    is_tested = (grid.type, grid.diameter, grid.bore) == ("screw", TESTED_DIAMETER, 0)
    is_tested &= gap <= tested.gap_range[1]
    found = [(tested.static_strength, "that of the tested 2.5 mm screw")] if is_tested else []
    if grid.material and (flow := highest_flow(config.fastener_material())):
        area = math.pi * (grid.shank**2 - grid.bore**2) / 4
        found.append((area * flow / math.sqrt(3), "the core's area × flow stress/√3"))
        if gap and not is_tested:
            moment = flow * (grid.shank**3 - grid.bore**3) / 6
            found.append((2 * moment / gap, "twice the core's plastic moment over the gap"))
    return min(found, default=None)


def check_fasteners(result: Result, config: LapJoint, forces: list[tuple[str, float]]) -> None:
    """`forces` are on one fastener in one plane. One that can break needs no default."""
    grid = config.fasteners
    if grid is None:
        return
    strength = grid.strength
    breaks = config.model == "solid" and grid.fracture_strain and grid.laws == "tested"
    if strength is None and not breaks and (default := default_strength(config)):
        strength, basis = default
        if grid.laws == "tested":
            result.warnings.append(
                f"With no fasteners.strength, each is checked against {strength:.4g} N: {basis}."
            )
    if strength:
        result.checks += [
            Check("screw: force", name, None, abs(load), strength, "N") for name, load in forces
        ]


def add_prediction(result: Result, config: LapJoint) -> None:
    """Of one fastener in one shear plane."""
    grid = config.fasteners
    if grid is None or grid.laws != "predicted":
        return
    joined, found = stack(config), predicted_strengths(config)
    design, stiffness = grid.strength or found.design, fastener_stiffness(config)[0]
    result.values["fastener"] = {
        "mean_strength": found.mean,
        "design_strength": design,
        "mode": found.mode,
        "stiffness": stiffness,
        "mean_pull_out": found.mean_pull_out,
        "design_pull_out": found.pull_out,
        "mean_pull_through": found.mean_pull_through,
        "design_pull_through": found.pull_through,
        "under_head": joined.upper.family,
        "at_tip": joined.lower.family,
        "outside_evidence": list(found.outside),
    }
    shear = f"shear, by {found.mode}"
    rows = [
        {"quantity": name, "best estimate": mean, "design value": value}
        for name, mean, value in (
            (f"{shear}, N", found.mean, design),
            (f"pull-out of {joined.lower.family}, N", found.mean_pull_out, found.pull_out),
            (f"pull through {joined.upper.family}, N", found.mean_pull_through, found.pull_through),
            ("stiffness, N/mm", stiffness, None),
        )
    ]
    hardened = "hardened " * (joined.shank.strength is None and joined.shank.shear is None)
    result.highlights.append(Highlight(f"Predicted for one {hardened}{grid.type}", rows))
    result.warnings += evidence_warnings(joined, found)
    result.key_quantities["fastener_mean_strength"] = found.mean
