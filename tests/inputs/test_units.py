"""Quantities with units."""

import re

import pint
import pytest

from pipeline.inputs.unit_factors import USUAL_UNITS, pint_may_know, unit_factor
from pipeline.inputs.units import to_bare


@pytest.mark.parametrize(
    ("text", "bare", "value"),
    [
        ("12 GPa", "MPa", 12000),
        ("2.1e5", "MPa", 210000),
        ("10 ksi", "MPa", 68.94757),
        ("1 in", "mm", 25.4),
        ("7.85 g/cm³", "kg/m**3", 7850),
        ("9.80665 m/s^2", "g", 1),
        ("1.3 g", "g", 1.3),
        ("500 g", "kg", 0.5),
        ("2 kN·m", "N*mm", 2e6),
        ("3 Nm", "N*mm", 3000),
        ("−40 °C", "K", -40),
        ("12e-6 1/°C", "1/K", 12e-6),
        ("15 %", "", 0.15),
    ],
)
def test_a_quantity_is_converted(text, bare, value):
    assert to_bare(text, bare) == pytest.approx(value)


@pytest.mark.parametrize("text", ["3 kg", "1,5 mm", "mm", "2 mm + 3", "1e999", "1 500"])
def test_what_is_no_length_is_refused(text):
    with pytest.raises(ValueError, match=r"\. "):
        to_bare(text, "mm")


def outcome(unit, bare):
    try:
        return unit_factor(unit, bare)
    except ValueError as error:
        return "wrong kind" in str(error)


@pytest.mark.parametrize(
    "bare", ["", "mm", "N", "MPa", "N*mm", "kg", "kg/m**3", "day", "Hz", "g", "K", "1/K", "mm/N"]
)
def test_the_usual_units_agree_with_pint(bare):
    usual = [name for sizes in USUAL_UNITS.values() for name in sizes if name not in ("1", bare)]
    for unit in (*usual, "g/cm3", "kN/m/m", "kN*m-2", "kg*m/s^2", "1/K", "um/m/K", "m/kN", "1/min"):
        # The brackets send it past the short cut.
        assert outcome(unit, bare) == pytest.approx(outcome(f"({unit})", bare), rel=1e-12), unit


def test_only_words_that_pint_does_not_know_are_refused_without_it():
    registry = pint.UnitRegistry()
    names = [word for name in registry if "°" not in name for word in re.findall(r"[^\W\d]+", name)]
    assert all(map(pint_may_know, [*names, "kilonewtons", "µm", "inches", "delta_degF"]))
    assert to_bare("2 newtons per square millimetre", "MPa") == pytest.approx(2)
    assert not any(map(pint_may_know, ["measurement", "thickness", "comment"]))
