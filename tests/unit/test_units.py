"""Quantities with units."""

import pytest

from pipeline.inputs.units import USUAL_UNITS, to_bare, unit_factor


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


def test_the_usual_units_agree_with_pint():
    for bare, factors in USUAL_UNITS.items():
        for unit, factor in factors.items():
            # The brackets send it past the short cut.
            assert unit_factor(f"({unit})", bare) == pytest.approx(factor)
