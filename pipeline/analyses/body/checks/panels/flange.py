"""A sandwich's outer face where it reaches over the frame, and carries each joint's forces alone.

The largest moment, pull and shear flow of a line are taken together, wherever each lies on it.
"""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from pipeline.analyses.body.checks.demands.joints import LoadedLine
from pipeline.analyses.body.checks.solved import Finding, Solved
from pipeline.analyses.body.layout.panels.layups import Layup, Stratum
from pipeline.analyses.body.models.laminates import shell_section, softest_modulus
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.arrays import Floats
from pipeline.joints.bond_strip import decay
from pipeline.results import Check


def findings(body: Solved) -> Iterator[Finding]:
    lines = body.joints[0].loads.lines if body.joints else []
    lines = [line for line in lines if _strength(line.panel.layup)]
    factor, maps = body.config.limits.panel_safety_factor, [_stress_map(line) for line in lines]
    for demand in body.joints if lines else ():
        loads, worst = demand.loads, dict[str, tuple[Floats, LoadedLine]]()
        of_bond, of_screws = (
            demand.case.overload.largest(each) / body.config.k3
            for each in (loads.patches, loads.together)
        )
        for line, stress_map in zip(lines, maps, strict=True):
            flows = np.vstack([of_bond[line.patches], of_screws[line.screws] / line.joint.window])
            parts, name = flows.max(axis=0) * stress_map, line.panel.name
            if name not in worst or parts.sum() > worst[name][0].sum():
                worst[name] = parts, line
        for name, (parts, line) in worst.items():
            sizes = float(parts.sum()), _strength(line.panel.layup) / factor
            point = line.panel.lines[line.index].point(line.joint.length / 2)
            made = Check("flange_strength", name, demand.case.name, *sizes, "MPa", point)
            yield Finding(made, partial(_explain, line, parts, factor, made))


def _stress_map(line: LoadedLine) -> Floats:
    """For a unit of each of the line's four forces."""
    joint, layup, lever = line.joint, line.panel.layup, line.joint.width / 2
    if joint.is_bonded:
        strip = joint.adhesive_modulus, joint.adhesive_poisson or 0.0, joint.width
        rate = decay(*strip, np.array(max(joint.gaps)), shell_section(layup).flange_rigidity)
        # A force at the end of a beam on an elastic bed bends it by at most 0.322/β.
        lever = min(lever, 0.322 / float(rate))
    thickness, lever = layup.outer_thickness, lever + line.overhang / 2
    return np.array([1, 1, 6 * lever / thickness, 6 / thickness]) / thickness


@lru_cache(maxsize=64)
def _strength(layup: Layup) -> float:
    """The face's softest modulus times the strain at which a ply first fails; 0 if it has none."""
    if layup.core is None:
        return 0.0
    flange = shell_section(layup).flange
    modulus = softest_modulus(flange.abd[:3, :3] / flange.thickness)
    return modulus * min(map(_failing_strain, layup.outer))


def _failing_strain(ply: Stratum) -> float:
    given = ply.material
    if given.orthotropic is None:
        return (given.yield_stress or given.ultimate_stress or 0.0) / ply.use.isotropic()[0]
    moduli = np.repeat([*given.orthotropic.young[:2], 2 * given.orthotropic.shear[0]], [2, 2, 1])
    return float(np.min((given.orthotropic.strength or given.ultimate_stress or 0.0) / moduli))


def _explain(
    line: LoadedLine, parts: Floats, factor: float, made: Check, steps: WorkedSteps
) -> None:
    where = f"on the line '{line.joint.name}'"
    steps.add("σ_n", f"the shear flows {where} / the face's thickness t", "", sum(parts[:2]), "MPa")
    steps.add("σ_b", "6·(the bond's moment + the pull × its lever) / t²", "", sum(parts[2:]), "MPa")
    steps.add("demand", "σ_n + σ_b", "", made.demand, "MPa")
    given = made.allowable * factor, factor
    steps.add("allowable", "strength / safety factor", "{} / {}", made.allowable, "MPa", *given)
