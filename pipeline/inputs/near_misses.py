"""Our words for those that engineers bring from handbooks and other programs.

These hold wherever our word is a choice. A schema class adds its own in `near_misses`.
"""

from collections.abc import Collection
from typing import Any

from pipeline.errors import suggest

_KEYS = {
    "young": "e e1 ex modulus e_modulus elastic_modulus youngs_modulus modulus_of_elasticity",
    "shear": "g g12 shear_modulus g_modulus",
    "poisson": "nu ν v mu μ nu12 pr poissons_ratio poisson_ratio",
    "density": "rho ρ dens mass_density",
    "expansion": "alpha α cte thermal_expansion",
    "yield_stress": "fy sy re reh rp02 rp0.2 sigma_y yield yield_strength proof_stress",
    "ultimate_stress": "fu su rm uts sigma_u tensile_strength ultimate ultimate_strength",
    "thickness": "t s tw thk wall gauge wall_thickness web_thickness",
    "flange_thickness": "tf",
    "height": "h d depth",
    "width": "b w breadth flange_width",
    "diameter": "d od dia outer_diameter",
    "corner_radius": "r ro radius outer_radius bend_radius",
    "root_radius": "ri r1 fillet fillet_radius inner_radius",
    "flange": "brim",
    "material": "mat grade",
    "include": "import imports includes extends library",
}
_VALUES = {
    "tube": "rhs shs box hss hollow square_tube rectangular_tube",
    "pipe": "chs round_tube circular_tube ring",
    "rectangle": "flat bar plate strip square rect",
    "circle": "rod round round_bar",
    "channel": "u c pfc upn upe unp",
    "angle": "l corner",
    "z": "zed zee",
    "hat": "omega top_hat tophat",
    "i": "h ipe hea heb ub uc i_beam ibeam",
    "general": "outline polygon custom user arbitrary extrusion t tee",
}


def remedy_from(answer: str) -> str:
    """For our word, or for a sentence of advice."""
    return answer if " " in answer else f"Did you mean '{answer}'?"


def remedy_for_key(key: str, known: Collection[str]) -> str:
    if ":" in key or "=" in key:
        return "Write 'key: value', with a space after the colon."
    return _remedy(key, known, _KEYS)


def remedy_for_value(value: str, choices: Collection[str]) -> str:
    return _remedy(value, choices, _VALUES)


def remedy_for_missing_tag(tag: str, given: Any) -> str:
    keys = set(given) if tag == "shape" and isinstance(given, dict) else set()
    if keys & {"area", "outline"}:
        return "Add 'shape: general'."
    return "Write 'shape' in place of 'type'." if "type" in keys else "Add it."


def _remedy(typed: str, choices: Collection[str], table: dict[str, str]) -> str:
    word = typed.lower().replace("-", "_").replace(" ", "_")
    meant = [ours for ours in choices if word in (ours, *table.get(ours, "").split())]
    return remedy_from(meant[0]) if meant else suggest(typed, choices)
