"""Converting between units, by Pint.

Loading Pint takes longer than all the rest of `check`. So the usual units are multiplied out here,
and a word that Pint could not know, such as a table's heading, is refused without it.
"""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_FACTOR = r"(?:[^\W\d]|[°%])+(?:(?:\^|\*\*)?-?\d)?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:\s*[*/ ]\s*{_FACTOR})*")
_SPELLINGS = str.maketrans({"−": "-", "·": "*", "⋅": "*", "²": "2", "³": "3", "⁴": "4"})
_PINTS_NAMES = {"g": "standard_gravity", "": "dimensionless"}
# Pint would read these as a number of metres and as a turbine's nominal cubic metre.
_OWN_UNITS = {"Nm": "N * m", "kNm": "kN * m", "Nmm": "N * mm"}
# Pint's parser knows these besides its definitions.
_PINTS_GRAMMAR = ("per", "sq", "square", "squared", "cubic", "cubed", "dimensionless")

Powers = tuple[int, ...]
# Sizes in mm, N, s and K, by the powers of those four.
USUAL_UNITS: dict[Powers, dict[str, float]] = {
    (0, 0, 0, 0): {"1": 1.0, "%": 0.01, "dimensionless": 1.0},
    (1, 0, 0, 0): {"um": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "km": 1e6, "inch": 25.4},
    (0, 1, 0, 0): {"mN": 1e-3, "N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6},
    (-2, 1, 0, 0): {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3},
    (1, 1, 0, 0): {"Nmm": 1.0, "Nm": 1e3, "kNm": 1e6, "J": 1e3, "kJ": 1e6},
    (-1, 1, 2, 0): {"g": 1e-6, "kg": 1e-3, "t": 1.0},
    (0, 0, 1, 0): {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0, "days": 86400.0},
    (0, 0, -1, 0): {"Hz": 1.0},
    (1, 0, -2, 0): {"standard_gravity": 9806.65},
    (0, 0, 0, 1): {"K": 1.0},
}
_USUAL = {
    name: (size, powers) for powers, sizes in USUAL_UNITS.items() for name, size in sizes.items()
}


@cache
def unit_factor(written: str, bare: str) -> float:
    """How many `bare` units make one `written` unit. Temperatures are differences."""
    unit = written.translate(_SPELLINGS).strip()
    if unit == bare:
        return 1.0
    if len(unit) > 40 or not _UNIT.fullmatch(unit.replace("(", "").replace(")", "")):
        raise ValueError(f"'{written}' is not a unit. Write, for example, '{bare or '%'}'")
    if re.search(r"\btons?\b", unit):
        raise ValueError(f"'{written}' may be metric or not. Write 't' for 1000 kg")
    unit = re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", unit)
    unit = re.sub(r"°C|\bdegC\b|\bC\b", "K", unit)
    unit = re.sub(r"°F|\bdegF\b", "delta_degF", unit).replace("°", "degree")
    target = _PINTS_NAMES.get(bare, bare)
    try:
        given, wanted = _multiplied_out(unit), _multiplied_out(target)
        if given and wanted:
            factor = given[0] / wanted[0] if given[1] == wanted[1] else None
        else:
            factor = _by_pint(unit, target)
    except LookupError:
        remedy = f"Units are case-sensitive; a bare number is in {bare or 'plain ratio'}"
        raise ValueError(f"the unit '{written}' is unknown. {remedy}") from None
    if factor is None:
        remedy = f"Give it in {bare} or a like unit" if bare else "Give a plain number"
        raise ValueError(f"'{written}' is the wrong kind of unit here. {remedy}")
    return float(f"{factor:.15g}")  # So that 1 g/cm³ is 1000 kg/m³ to the last digit.


def _multiplied_out(unit: str) -> tuple[float, Powers] | None:
    """The size and powers of a product of usual units, such as kN/mm**2. None for any other."""
    size, powers = 1.0, [0, 0, 0, 0]
    for term in re.split(r"\*|(?=/)", unit.replace("**", "^")):
        found = re.fullmatch(r"(/?)([^^]+)(?:\^(-?\d))?", term)
        if not found or found[2] not in _USUAL:
            return None
        exponent = int(found[3] or 1) * (-1 if found[1] else 1)
        own_size, own_powers = _USUAL[found[2]]
        size *= own_size**exponent
        powers = [total + exponent * own for total, own in zip(powers, own_powers, strict=True)]
    return size, tuple(powers)


def _by_pint(unit: str, target: str) -> float | None:
    """None for a unit of another kind. Raises LookupError for an unknown one."""
    if not all(map(pint_may_know, re.findall(r"[^\W\d]+", unit))):
        raise LookupError(unit)
    registry = _registry()
    try:
        one = registry.Quantity(1.0, registry.parse_units(unit))
    except Exception:  # Pint's parser raises errors of many types.
        raise LookupError(unit) from None
    # To Pint an angle is a plain ratio, so it would take '10 %' for an angle.
    is_angle = "radian" in str(one.to_root_units().units)
    if (is_angle, target) in ((True, "dimensionless"), (False, "degree")):
        return None
    return float(one.to(target).magnitude) if one.is_compatible_with(target) else None


def pint_may_know(word: str) -> bool:
    """False only if the word is no name in Pint's definitions, even with a prefix or a plural."""
    prefixes, names = _pints_words()
    return not names or any(
        stem.startswith(prefix) and stem[len(prefix) :] in names
        for stem in {word, word.removesuffix("s")}
        for prefix in prefixes
    )


@cache
def _pints_words() -> tuple[set[str], set[str]]:
    """Prefixes, and every word outside the comments. No words if the definitions have moved."""
    package = find_spec("pint")
    files = Path(package.origin).parent.glob("*_en.txt") if package and package.origin else ()
    text = re.sub("#.*", "", "\n".join(file.read_text(encoding="utf-8") for file in files))
    names = set(re.findall(r"[^\W\d]+", text))
    prefixes = {"", "delta_", "Δ", *re.findall(r"([^\W\d]+)-(?!\S)", text)}
    return prefixes, names and names.union(_OWN_UNITS, _PINTS_GRAMMAR)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    for name, definition in _OWN_UNITS.items():
        registry.define(f"{name} = {definition}")
    return registry
