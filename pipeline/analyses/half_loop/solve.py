"""Size every variant of a half-loop joint, and choose the lightest that is feasible."""

import math
from typing import Any

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.half_loop.failure_modes import failure_modes
from pipeline.analyses.half_loop.pictures import fibre_chart, fibre_profile, sketch, variant_map
from pipeline.analyses.half_loop.schema import HalfLoop
from pipeline.analyses.half_loop.sizing import (
    Variant,
    bolt_diameter,
    common_checks,
    required_diameters,
    size_variants,
)
from pipeline.analyses.half_loop.workings import workings
from pipeline.figures import Figure
from pipeline.results import Highlight, Result, Row

_KEY_QUANTITIES = ("mass", "bolt_diameter", "bushing_diameter", "rib_diameter", "rib_count")


def solve(config: HalfLoop) -> Result:
    bolt = bolt_diameter(config)
    variants, shared = size_variants(config, bolt), common_checks(config, bolt)
    feasible = sorted((item for item in variants if item.feasible), key=lambda item: item.mass)
    chosen = feasible[0] if feasible else min(variants, key=lambda item: item.utilisation)
    # A bolt or a branch that fails does so in every variant.
    sound = all(check.holds for check in shared)
    described = _describe(config, chosen)
    values = {
        "force": config.design_force,
        "required_bolt_diameter": max(required_diameters(config)),
        "variant_count": len(variants),
        "feasible_count": len(feasible) if sound else 0,
        "lightest": described if feasible and sound else None,
        "chosen": described,
    }
    profile = zip(*fibre_profile(config, chosen.loop), strict=True)
    figures: list[Figure] = [
        sketch(config, chosen, passes=bool(feasible) and sound),
        variant_map(variants, chosen),
        fibre_chart(config, variants, chosen),
    ]
    title = "The lightest variants" if feasible and sound else "None is feasible: the nearest"
    checks = [*shared, *chosen.checks]
    return Result(
        values,
        checks=checks,
        not_checked=not_checked(failure_modes(config), checks),
        warnings=_warnings(config, chosen, sound),
        highlights=[Highlight(title, [_short_row(item) for item in feasible[:5] or [chosen]])],
        workings=[workings(config, chosen)],
        key_quantities={name: described[name] for name in _KEY_QUANTITIES},
        tables={
            "variants": [_table_row(config, item, sound) for item in variants],
            "fibre_fraction": [
                {"distance": distance, "zone": int(zone), "fibre_fraction": fraction}
                for distance, zone, fraction in profile
            ],
        },
        figures=figures,
    )


def _describe(config: HalfLoop, variant: Variant) -> dict[str, Any]:
    loop = variant.loop
    given = {
        "wall_thickness": variant.wall_thickness,
        "rib_ratio": loop.rib_ratio,
        "fibre_ratio": loop.fibre_ratio,
        "bolt_diameter": variant.bolt_diameter,
        "bushing_diameter": 2 * loop.bushing_radius,
        "rib_diameter": 2 * loop.rib_radius,
    }
    if not variant.checks:
        return given
    least, greatest = (config.branch.fibre_fraction * ratio for ratio in loop.compaction_range)
    return given | {
        "bond_area": loop.bond_area,
        "petal_area": loop.petal_area,
        "rib_count": variant.rib_count,
        "rib_thickness": variant.rib_thickness,
        "petal_thickness": variant.petal_thickness,
        "entry_length": loop.entry_length,
        "tangent_angle": math.degrees(loop.tangent_angle),
        "least_fibre_fraction": least,
        "greatest_fibre_fraction": greatest,
        "mass": variant.mass,
    }


def _table_row(config: HalfLoop, variant: Variant, sound: bool) -> Row:
    utilisations = {f"{check.name} utilisation": check.utilisation for check in variant.checks}
    return {"feasible": variant.feasible and sound} | _describe(config, variant) | utilisations


def _short_row(variant: Variant) -> Row:
    return {
        "mass, g": 1000 * variant.mass,
        "wall, mm": variant.wall_thickness,
        "k": variant.loop.rib_ratio,
        "ξ": variant.loop.fibre_ratio,
        "bolt, mm": variant.bolt_diameter,
        "rib diameter, mm": 2 * variant.loop.rib_radius,
        "ribs": variant.rib_count,
        "rib thickness, mm": variant.rib_thickness,
        "governing": variant.governing and variant.governing.name,
        "utilisation": variant.utilisation,
    }


def _warnings(config: HalfLoop, chosen: Variant, sound: bool) -> list[str]:
    if not sound:
        return [
            "The bolt, the bore or the branches fail whatever the variant. The map and the mass "
            "take only the ribs, the bond and the fibre fraction into account."
        ]
    if not chosen.feasible:
        return ["No variant is feasible. The checks and the sketch are those of the nearest."]
    grid = config.variants
    lighter_beyond = (
        ("wall_thickness", grid.wall_thickness, chosen.wall_thickness, min),
        ("rib_ratio", grid.rib_ratio, chosen.loop.rib_ratio, min),
        ("fibre_ratio", grid.fibre_ratio, chosen.loop.fibre_ratio, max),
    )
    return [
        f"The lightest variant is at the end of variants.{name} ({value:g}): "
        "a lighter one may lie beyond."
        for name, values, value, end in lighter_beyond
        if len(set(values)) > 1 and value == end(values)
    ]
