"""The checks of a bond and of fasteners that are not themselves modelled to failure."""

import math

import numpy as np

from pipeline.analyses.lap_joint.models.model import cohesive_law
from pipeline.analyses.lap_joint.schema import LapJoint, highest_flow
from pipeline.arrays import Floats
from pipeline.inputs.screws import TESTED_DIAMETER, Screw
from pipeline.results import Check, Result


def equivalent_shear(config: LapJoint, shear: Floats, peel: Floats) -> Floats:
    """The simple shear that stores as much energy in the cohesive layer. Pressure does no harm."""
    law = cohesive_law(config)
    weight = math.sqrt(law.shear / (law.bulk + 4 * law.shear / 3))
    return np.asarray(np.hypot(shear, weight * peel.clip(min=0)))


def default_strength(config: LapJoint) -> tuple[float, str] | None:
    """Of one fastener in one shear plane, in N, and where it comes from."""
    grid, tested, gap = config.fasteners, Screw(), config.spacing
    assert grid is not None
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
    if strength is None and not (config.model == "solid" and grid.fracture_strain):
        if default := default_strength(config):
            strength, basis = default
            result.warnings.append(
                f"With no fasteners.strength, each is checked against {strength:.4g} N: {basis}."
            )
        else:
            result.warnings.append(
                "The fasteners' own strength is not checked. Give fasteners.strength, or a "
                "fasteners.material with a yield_stress."
            )
    if strength:
        result.checks += [
            Check("screw: force", name, None, abs(load), strength, "N") for name, load in forces
        ]
