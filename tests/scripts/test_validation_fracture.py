"""Krueger's delamination benchmarks (NASA/TM-2008-215123 and NASA/CR-2011-217305)."""

from pytest import approx

from scripts.validation_parts.fracture import double_cantilever, end_notched_flexure


def test_the_double_cantilever_cracks_at_its_opening():
    curve = double_cantilever(fall=0.999)
    assert curve[curve[:, 1].argmax(), 0] == approx(0.75, rel=0.03)


def test_the_notched_beam_cracks_at_its_force_and_deflection():
    curve = end_notched_flexure()
    assert curve[curve[:, 1].argmax()] == approx([1.42, 1526], rel=0.03)
