"""Quantities: a bare number is in mm, N, MPa, kg, kg/m³, K, degrees or g; text may name a unit."""

import re
from functools import partial
from numbers import Real
from typing import Annotated, Any, cast

from pydantic import BeforeValidator, Field

from pipeline.inputs.tables.units import written_factor
from pipeline.inputs.unit_factors import unit_factor

STANDARD_GRAVITY = 9806.65  # mm/s²
TONNES_PER_KG = 1e-3  # With mm, N and s, the consistent unit of mass is the tonne.
LARGEST_NUMBER = 1e50  # Products of a few such numbers still do not overflow.

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_RUSSIAN = {"т": "t", "К": "K", "рад": "rad", "Нм": "Н*м", "кНм": "кН*м", "Нмм": "Н*мм"}


def _factor(written: str, bare: str) -> float:
    if not re.search("[А-я]", written):
        return unit_factor(written, bare)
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
