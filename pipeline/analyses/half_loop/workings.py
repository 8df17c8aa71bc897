"""The chosen variant's sizing, written out. Numbers in brackets are the paper's equations."""

import math

from pipeline.analyses.half_loop.schema import HalfLoop
from pipeline.analyses.half_loop.sizing import Variant, required_diameters
from pipeline.analyses.worked_steps import WorkedSteps
from pipeline.results import Highlight


def workings(config: HalfLoop, variant: Variant) -> Highlight:
    steps = WorkedSteps()
    _bolt(steps, config, variant)
    _ribs(steps, config, variant)
    _strength(steps, config, variant)
    if variant.governing:
        steps.conclude(variant.governing)
    return steps.highlight()


def _bolt(steps: WorkedSteps, config: HalfLoop, variant: Variant) -> None:
    branch, bushing, force = config.branch, config.bushing, config.design_force
    if config.force is None:
        given = (branch.strength, branch.width, branch.height, branch.angle)
        steps.add("N (1)", "2·F·b·H·cos φ", "2 × {} × {} × {} × cos {}°", force, "N", *given)
    bearing = min(config.bolt.allowable_bearing, bushing.bearing_factor * bushing.allowable_bearing)
    steps.add(
        "least bolt diameter (2 to 5)",
        "max(√(2N/(π·τ)), 2N/(π·H·σ))",
        "max(√(2 × {0}/(π × {1})), 2 × {0}/(π × {2} × {3}))",
        max(required_diameters(config)),
        "mm",
        *(force, config.bolt.allowable_shear, branch.height, bearing),
    )
    sizes = (variant.bolt_diameter / 2, variant.wall_thickness)
    steps.add("r (6)", "d/2 + wall", "{} + {}", variant.loop.bushing_radius, "mm", *sizes)


def _ribs(steps: WorkedSteps, config: HalfLoop, variant: Variant) -> None:
    loop, count = variant.loop, variant.rib_count
    outer, inner, ratio = loop.rib_radius, loop.bushing_radius, loop.rib_ratio
    given = (inner, loop.branch_width, ratio, loop.fibre_ratio)
    steps.add("R (8)", "r + b·(k + 1)/ξ", "{} + {} × ({} + 1)/{}", outer, "mm", *given)
    width, entry = loop.branch_width, loop.entry_angle
    steps.add("β", "acos(1 − b/R)", "acos(1 − {}/{})", entry, "rad", width, outer)
    steps.add(
        "S (9)",
        "(π/4 + β − φ)·(R² − r²) − r·√(R² − r²) + r²·acos(r/R)",
        "{0} × {1} − {2} × √{1} + {2}² × acos({2}/{3})",
        loop.bond_area,
        "mm²",
        *(math.pi / 4 + entry - loop.branch_angle, outer**2 - inner**2, inner, outer),
    )
    bond = (config.design_force, loop.bond_area, config.bond.allowable_shear)
    steps.add("n (10)", "N/(2·S·τ), rounded up", "{}/(2 × {} × {})", count, "", *bond)
    petal, stack = variant.petal_thickness, (config.branch.height, count, ratio)
    steps.add("petal δp (15)", "H/(n·(k + 1))", "{}/({} × ({} + 1))", petal, "mm", *stack)
    steps.add("rib δr (16)", "k·δp", "{} × {}", variant.rib_thickness, "mm", ratio, petal)


def _strength(steps: WorkedSteps, config: HalfLoop, variant: Variant) -> None:
    loop, force, count = variant.loop, config.design_force, variant.rib_count
    outer, inner, bore = loop.rib_radius, loop.bushing_radius, variant.bolt_diameter / 2
    rib, petal, fraction = (
        variant.rib_thickness,
        variant.petal_thickness,
        config.branch.fibre_fraction,
    )
    demand = {check.name: check.demand for check in variant.checks}
    bond = (force, count, loop.bond_area)
    steps.add("bond (14)", "N/(2·n·S)", "{}/(2 × {} × {})", demand["bond shear"], "MPa", *bond)
    steps.add(
        "rib rupture (17)",
        "N/(n·δr·(2R + (π − 2)·r))",
        "{}/({} × {} × (2 × {} + (π − 2) × {}))",
        demand["rib rupture"],
        "MPa",
        *(force, count, rib, outer, inner),
    )
    steps.add(
        "shear-out (18)",
        "N/(2n·(δr·√(R² − d²/4) + δp·√(r² − d²/4)))",
        "{}/(2 × {} × ({} × √{} + {} × √{}))",
        demand["shear-out"],
        "MPa",
        *(force, count, rib, outer**2 - bore**2, petal, inner**2 - bore**2),
    )
    ahead = loop.entry_length - loop.densest_distance
    beyond = outer - math.sqrt(outer**2 - ahead**2)
    width = loop.branch_width + loop.densest_distance * math.tan(loop.tangent_angle)
    steps.add(
        "greatest θ (23)",
        "θ·b·(k + 1)/(width + k·width beyond the ribs)",
        "{0} × {1} × ({2} + 1)/({3} + {2} × {4})",
        demand["fibre crowding"],
        "",
        *(fraction, loop.branch_width, loop.rib_ratio, width, beyond),
    )
    crown = fraction * loop.fibre_ratio
    steps.add("θ at the crown (13)", "ξ·θ", "{} × {}", crown, "", loop.fibre_ratio, fraction)
    steps.add(
        "mass (25)",
        "ρ·π·n·(δr·(R² − d²/4) + δp·(r² − d²/4))",
        "{} × π × {} × ({} × {} + {} × {})",
        variant.mass,
        "kg",
        *(1e-9 * config.bushing.density, count, rib, outer**2 - bore**2, petal, inner**2 - bore**2),
    )
