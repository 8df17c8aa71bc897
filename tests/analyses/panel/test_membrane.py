"""The membrane panel against exact solutions and the method's reference figures."""

import numpy as np
import pytest

import pipeline
from pipeline.analyses.panel.membrane import Sheet
from pipeline.joints.profiles import window_weights
from pipeline.joints.screw import FatigueLaw, StiffnessLaw
from tests.support.bodies import CONFIGS

PANEL = CONFIGS / "panel.yaml"


@pytest.mark.parametrize("size", [(1500, 500), (400, 900), (700, 700)])
@pytest.mark.parametrize("stiffness", [5.0, 166.0, 1e4])
def test_springs_along_the_edges_alone_give_pure_shear(size, stiffness):
    racking = Sheet(size, 12000, 0.3, 6.0).rack([stiffness] * 4, across_share=0)
    compliance = 2.6 / (12000 * 6) + 2 * (1 / size[0] + 1 / size[1]) / stiffness
    assert 1 / racking.stiffness == pytest.approx(compliance, rel=1e-9)
    assert [edge.central(50) for edge in racking.edges] == pytest.approx([1] * 4, rel=1e-8)


def test_unequal_edges_add_their_own_slips():
    rates = [20.0, 150.0, 60.0, 9.0]
    racking = Sheet((1200, 500), 12000, 0.3, 6.0).rack(rates, across_share=0)
    slips = (1 / 20 + 1 / 150) / 500 + (1 / 60 + 1 / 9) / 1200
    assert 1 / racking.stiffness == pytest.approx(2.6 / 72000 + slips, rel=1e-9)


def test_a_rigid_square_sheet_loads_its_corners_most():
    """It stays still, so the slip is (y, x)/2: q = C·a/3, k2 = 3/4, √2 times it at a corner."""
    racking = Sheet((600, 600), 1e9, 0.3, 6.0).rack([10.0] * 4)
    assert racking.stiffness == pytest.approx(10 * 600 / 3, rel=1e-5)
    assert racking.edges[0].central(50) == pytest.approx(0.75, rel=1e-5)
    assert racking.edges[0].peak(0.1) == pytest.approx(0.75 * np.sqrt(2), rel=1e-3)


def test_the_typical_panel():
    results = pipeline.run(PANEL).results
    assert results["line_stiffness"] == pytest.approx(3153.8 / 25 + 40, rel=1e-5)
    assert results["equivalent_modulus"] == pytest.approx(13545, rel=2e-4)
    assert results["k2"] == pytest.approx(1.04, abs=0.005)
    one_face = pipeline.run(PANEL, overrides={"faces.thickness": 1.5}).results
    assert one_face["equivalent_modulus"] == pytest.approx(8600, rel=5e-4)


def test_the_order_of_the_sides_does_not_matter():
    assert (
        pipeline.run(PANEL, overrides={"size": [500, 1500]}).results == pipeline.run(PANEL).results
    )


def test_without_screws_only_the_bond_is_left():
    results = pipeline.run(PANEL, overrides={"joint.pitch": None, "joint.gap": 4}).results
    assert results["line_stiffness"] == 10


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"size": [500, 500]}, "most loaded screw"),
        ({"joint.gap": 8}, "gap outside the 1 to 6 mm"),
        ({"joint.pitch": 150}, "pitch outside the 25 to 100 mm"),
        ({"screw.diameter": 3}, "tested on 2.5 mm"),
    ],
)
def test_leaving_the_methods_range_is_reported(overrides, words):
    assert any(words in warning for warning in pipeline.run(PANEL, overrides=overrides).warnings)


def test_the_screw_laws_give_the_papers_figures():
    stiffness, fatigue = StiffnessLaw(50, 1.354e-3, 0.0145), FatigueLaw(1.823e-15, 5.312, 15)
    assert [stiffness.at(1), stiffness.at(6)] == pytest.approx([3153.8, 790.6], abs=0.05)
    assert fatigue.amplitude(1e7) == pytest.approx(47.68, abs=0.005)
    assert fatigue.cycles(48) == pytest.approx(9.65e6, rel=1e-3)


@pytest.mark.parametrize(
    ("start", "length", "exact"), [(1, 1, 3), (0.5, 6.5, 24.75), (2.5, 1, 5.625)]
)
def test_a_window_is_integrated_exactly_whatever_the_spacing(start, length, exact):
    """A tent that rises as 2x to 6 at x = 3, and then falls by 1 for each unit."""
    positions, values = np.array([0, 3, 4, 9.0]), np.array([0, 6, 5, 0.0])
    assert window_weights(positions, start, length) @ values == pytest.approx(exact)
