"""Quantities: a bare number is in mm, N, MPa, kg, kg/m³, K, degrees or g; text may name a unit."""

import re
from functools import cache, partial
from numbers import Real
from typing import Annotated, Any, cast

from pydantic import BeforeValidator, Field

STANDARD_GRAVITY = 9806.65  # mm/s²
TONNES_PER_KG = 1e-3  # With mm, N and s, the consistent unit of mass is the tonne.
LARGEST_NUMBER = 1e50  # Products of a few such numbers still do not overflow.

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_FACTOR = r"(?:[^\W\d]|[°%])+(?:(?:\^|\*\*)?-?\d)?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:\s*[*/ ]\s*{_FACTOR})*")
_SPELLINGS = str.maketrans({"−": "-", "·": "*", "⋅": "*", "²": "2", "³": "3", "⁴": "4"})
_RUSSIAN = {"т": "t", "К": "K", "рад": "rad", "Нм": "Н*м", "кНм": "кН*м", "Нмм": "Н*мм"}
# Loading Pint takes longer than all the rest of `check`, so the usual units go without it.
USUAL_UNITS = {
    "mm": {"m": 1e3, "cm": 10.0},
    "N": {"kN": 1e3, "MN": 1e6},
    "MPa": {"GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "N/mm2": 1.0},
    "kg": {"t": 1e3},
    "kg/m**3": {"kg/m3": 1.0},
    "N/mm": {"kN/mm": 1e3, "kJ/m2": 1.0, "J/m2": 1e-3},
}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    # Pint would read these as a number of metres and as a turbine's nominal cubic metre.
    for definition in ("Nm = N * m", "kNm = kN * m", "Nmm = N * mm"):
        registry.define(definition)
    return registry


@cache
def unit_factor(written: str, bare: str) -> float:
    """How many `bare` units make one `written` unit. Temperatures are differences."""
    unit = written.translate(_SPELLINGS).strip()
    if unit == bare:
        return 1.0
    if unit in USUAL_UNITS.get(bare, ()):
        return USUAL_UNITS[bare][unit]
    if len(unit) > 40 or not _UNIT.fullmatch(unit.replace("(", "").replace(")", "")):
        raise ValueError(f"'{written}' is not a unit. Write, for example, '{bare or '%'}'")
    if re.search(r"\btons?\b", unit):
        raise ValueError(f"'{written}' may be metric or not. Write 't' for 1000 kg")
    unit = re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", unit)
    unit = re.sub(r"°C|\bdegC\b|\bC\b", "K", unit)
    unit = re.sub(r"°F|\bdegF\b", "delta_degF", unit).replace("°", "degree")
    target = {"g": "standard_gravity", "": "dimensionless"}.get(bare, bare)
    registry = _registry()
    try:
        one = registry.Quantity(1.0, registry.parse_units(unit))
    except Exception:  # Pint's parser raises errors of many types.
        remedy = f"Units are case-sensitive; a bare number is in {bare or 'plain ratio'}"
        raise ValueError(f"the unit '{written}' is unknown. {remedy}") from None
    # To Pint an angle is a plain ratio, so it would take '10 %' for an angle.
    is_angle = "radian" in str(one.to_root_units().units)
    if not one.is_compatible_with(target) or (is_angle, bare) in ((True, ""), (False, "degree")):
        remedy = f"Give it in {bare} or a like unit" if bare else "Give a plain number"
        raise ValueError(f"'{written}' is the wrong kind of unit here. {remedy}")
    return float(one.to(target).magnitude)


def _factor(written: str, bare: str) -> float:
    if not re.search("[А-я]", written):
        return unit_factor(written, bare)
    # Imported here because it builds on this module.
    from pipeline.inputs.table_units import written_factor

    return written_factor(
        re.sub(r"[А-я]+", lambda word: _RUSSIAN.get(word[0], word[0]), written), bare
    )


def to_bare(value: Any, bare: str) -> float:
    """A number, or text such as `12 GPa`, in the bare unit."""
    if isinstance(value, str):
        text = re.sub("[−–](?=[\\d.])", "-", value.strip())
        if re.match(r"[-+]?\d*,\d", text):
            raise ValueError(f"'{value}' has a comma. Use a decimal point and no separators")
        match = _NUMBER_AND_UNIT.fullmatch(text)
        if match is None:
            raise ValueError(f"'{value}' is not a number. Write a number, then a unit if you wish")
        value = float(match[1]) * (_factor(match[2], bare) if match[2] else 1.0)
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("must be a number. Write one number, then a unit if you wish")
    if not abs(cast(float, value)) <= LARGEST_NUMBER:
        raise ValueError(f"must be a finite number, up to {LARGEST_NUMBER:g}. Check the value")
    return float(value)


def in_unit(bare: str) -> BeforeValidator:
    """Marks a field as a quantity: `Annotated[float, in_unit("mm"), ...]`."""
    return BeforeValidator(partial(to_bare, bare=bare))


Number = Annotated[float, in_unit("")]
Length = Annotated[float, in_unit("mm")]
Area = Annotated[float, in_unit("mm**2")]
Force = Annotated[float, in_unit("N")]
Moment = Annotated[float, in_unit("N*mm")]
Stress = Annotated[float, in_unit("MPa")]
Mass = Annotated[float, in_unit("kg")]
Density = Annotated[float, in_unit("kg/m**3")]
Acceleration = Annotated[float, in_unit("g")]
Angle = Annotated[float, in_unit("degree")]
TemperatureChange = Annotated[float, in_unit("K")]
Expansion = Annotated[float, in_unit("1/K")]
ForcePerLength = Annotated[float, in_unit("N/mm")]
Compliance = Annotated[float, in_unit("mm/N")]
RotationalStiffness = Annotated[float, in_unit("N*mm/rad")]

PositiveNumber = Annotated[Number, Field(gt=0)]
PositiveLength = Annotated[Length, Field(gt=0)]
PositiveForce = Annotated[Force, Field(gt=0)]
PositiveStress = Annotated[Stress, Field(gt=0)]
