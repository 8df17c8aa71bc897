import math
from pathlib import Path

import numpy as np
import pytest

import pipeline
from pipeline.errors import InputError
from pipeline.fem.materials.elastic import Isotropic
from pipeline.joints.doubler import DoubledPlate, Sheet, cure_time
from pipeline.joints.doubler_peel import peel_response
from tests.support.references.stacks import Stack

CONFIGS = Path(__file__).parents[2] / "configs"
STEEL = 205800


def paper(overrides=None):
    return pipeline.run(CONFIGS / "doubler.yaml", overrides=overrides)


def repair(overrides=None):
    return pipeline.run(CONFIGS / "doubler_repair.yaml", overrides=overrides)


def test_the_papers_example_gives_19_5_mpa_both_ways_and_a_fourfold_drop_in_bending():
    results = paper().results
    assert results["tension"]["peak_shear"] == pytest.approx(19.5, abs=0.01)
    assert results["bending"]["peak_shear"] == pytest.approx(19.5, abs=0.01)
    assert results["bending"]["stress_reduction"] == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize("length", [5, 60, 1e5])
def test_a_finite_doubler_follows_the_hyperbolic_tangent(length):
    results = paper({"doubler.length": length, "load.together": True}).results
    alpha = math.sqrt(2 * 290 / (2 * STEEL * 3))
    pulled = 1800 * alpha / 2 * math.tanh(alpha * length / 2)
    bent = 3 * 1800 / (4 * 3) * 2 * alpha * math.tanh(alpha * length)
    peaks = [
        results[case]["composite_bar_peak_shear"] for case in ("tension", "bending", "combined")
    ]
    assert peaks == pytest.approx([pulled, bent, pulled + bent])
    assert results["bending"]["peak_shear"] == pytest.approx(bent)


def test_a_doubler_on_a_free_plate_raises_its_tensile_stress_by_a_quarter():
    results = paper({"load.held_flat": False}).results["tension"]
    assert results["middle_stress"] == pytest.approx(1.25 * 600, rel=1e-4)


def plane_model(base, doubler, young, gap, tension, moment, flat):
    """Half a doubler 300 long: x, the bond's mean shear and peel, and the base's face stresses."""
    lower, bond, upper = Isotropic(STEEL, 0.3), Isotropic(812, 0.4), Isotropic(young, 0.3)
    along = np.unique([*np.linspace(0, 130, 27), *np.linspace(130, 154, 49), 158, 164, 170])
    across = [-base, -base / 2, *np.linspace(0, gap, 5), gap + doubler / 2, gap + doubler]

    def material_at(place):
        x, y = place
        return lower if y < 0 else None if x > 150 else bond if y < gap else upper

    model = Stack([along, across], material_at)
    model.hold([0], x=0)
    model.hold([1], y=-base, **({} if flat else {"x": 0}))
    model.pull(
        lower, 170, lambda at: tension / base + 12 * moment / base**3 * (at[..., 1] + base / 2)
    )
    moved, block = model.solve(), model.blocks[bond]
    x, column = np.unique(model.points[block.cells, 0].mean(axis=1).round(6), return_inverse=True)
    volumes, stresses = block.integration().volumes, block.stresses(moved)
    shear, peel = (
        np.bincount(column, (stresses[..., part] * volumes).sum(axis=1))
        / np.bincount(column, volumes.sum(axis=1))
        for part in (3, 1)
    )
    faces = [STEEL * moved[model.nodes(x=2.5, y=y)[0], 0] / 2.5 for y in (-base, 0)]
    return x, shear, peel, np.array(faces)


@pytest.mark.parametrize(
    ("tension", "moment", "flat"), [(900, 0, True), (900, 0, False), (0, 600, False)]
)
@pytest.mark.parametrize(
    ("base", "doubler", "young", "gap"),
    [(3, 3, STEEL, 2), (2, 5, STEEL, 0.3), (5, 3, 70000, 0.5)],
)
def test_stresses_agree_with_a_plane_model(base, doubler, young, gap, tension, moment, flat):
    x, shear, peel, faces = plane_model(base, doubler, young, gap, tension, moment, flat)
    lever = (base + doubler) / 2 + gap
    plate = DoubledPlate(Sheet(STEEL, base), Sheet(young, doubler), 300, 290 / gap, lever)
    theory = peel_response(plate, 812 / gap, 150 + x, tension, moment, flat=flat)
    inside = x < 150 - 2 * gap
    assert theory.shear[inside] == pytest.approx(shear[inside], abs=0.04 * np.abs(shear).max())
    assert theory.peel[inside] == pytest.approx(peel[inside], abs=0.1 * np.abs(peel).max() + 0.2)
    assert theory.base[:, 0] == pytest.approx(faces, abs=0.01 * np.abs(faces).max())

    overrides = {
        "materials.patch": {"young": young},
        "base.thickness": base,
        "doubler": {"material": "patch", "thickness": doubler, "length": 300},
        "adhesive": {"material": "sprut_plus", "thickness": gap},
        "load": {"tension": tension, "moment": moment, "held_flat": flat},
    }
    reported = paper(overrides).results["tension" if tension else "bending"]
    # A true bond has no shear on its free end, so the theory's peak is the higher.
    assert 1 < reported["peak_shear"] / np.abs(shear).max() < 1.3
    assert reported["middle_stress"] == pytest.approx(np.abs(faces).max(), rel=0.01)


def test_one_row_of_rivets_at_each_end_matches_the_exact_solution():
    rivets = {"rows": 20, "pitch": 50, "stiffness": 2e5}
    results = paper({"rivets": rivets, "doubler.length": 3000, "load.moment": 0}).results["tension"]
    alpha, bond, rate = math.sqrt(2 * 145 / (STEEL * 3)), 145, 2e5 / 50
    # A row acts as a pair of opposed forces, and the free end as its mirror image.
    unriveted, fall = 900 * alpha / bond, math.exp(-20 * alpha)
    slip = unriveted * fall / (1 + rate * alpha / (2 * bond) * (1 + fall**2))
    peak = bond * unriveted - rate * slip * alpha * fall
    assert results["composite_bar_peak_shear"] == pytest.approx(peak)
    assert results["rivet_force"] == pytest.approx(2e5 * slip, rel=0.02)


def test_both_theories_give_equal_sheets_the_same_shear_with_rivets():
    plate = DoubledPlate(
        Sheet(STEEL, 3), Sheet(STEEL, 3), 200, 145, 5, [10, 35, 100, 165, 190], 4e3
    )
    x = np.linspace(0, 200, 81)
    bars = plate.response(x, 300, 500, flat=False)
    peeling = peel_response(plate, 406, x, 300, 500, flat=False)
    for name in ("shear", "doubler_force", "rivet_flows"):
        assert getattr(peeling, name) == pytest.approx(getattr(bars, name), abs=1e-7)


def test_the_doubler_makes_up_the_least_thickness_and_overlaps_by_100_mm_or_more():
    results = repair({"adhesive.thickness": 0.2}).results
    assert (results["thickness"], results["length"]) == pytest.approx((7.5 - 3.5, 400 + 200))
    alpha = math.sqrt(813 / 2.8 / 3 * (1 / 3.5 + 1 / 4) / 206000)
    assert repair({"adhesive.thickness": 3}).results["overlap"] == pytest.approx(3 / alpha)
    short = repair({"doubler.length": 550, "doubler.thickness": 3.2}).checks
    utilisations = {check["name"]: check["utilisation"] for check in short}
    assert utilisations["overlap"] == pytest.approx(100 / 75)
    assert utilisations["doubler thickness"] == pytest.approx(4 / 3.2)


def test_a_doubler_of_another_material_restores_both_stiffnesses():
    def thickness(young):
        return repair({"materials.patch": {"young": young}, "doubler.material": "patch"}).results[
            "thickness"
        ]

    assert thickness(103000) == pytest.approx(8)
    top = 3.5 + thickness(412000)
    area, first, second = (3.5**n / n + 2 * (top**n - 3.5**n) / n for n in (1, 2, 3))
    assert second - first**2 / area == pytest.approx(7.5**3 / 12)


def test_cure_time_is_when_the_strength_last_rises_through_the_demand():
    times, strengths = np.array([1.0, 2, 3, 4]), np.array([5.0, 12, 8, 16])
    assert [cure_time(times, strengths, need) for need in (4, 10, 16, 17)] == [1, 3.25, 4, None]


def test_a_cure_table_is_read_in_its_own_units(tmp_path):
    table = tmp_path / "cure.csv"
    table.write_text("time (h);strength (MPa)\n24;9,5\n72;29,5\n")
    outcome = paper({"cure": {"table": str(table), "age": "36 h"}})
    assert outcome.results["cure_time"] == pytest.approx(2, abs=1e-3)
    assert (outcome.passed, outcome.checks[0]["allowable"]) == (False, pytest.approx(14.5))
    table.write_text("time,strength\n2,9\n1,20\n")
    with pytest.raises(InputError, match=r"cure\.csv:3: the time does not rise"):
        paper({"cure": {"table": str(table)}})


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"doubler.length": 300}, "does not reach beyond the worn zone"),
        ({"rivets.rows": [15, 400]}, "beyond the middle"),
        ({"wear.least_thickness": 3}, "no doubler is needed"),
        ({"wear": None}, "doubler.thickness: is missing"),
        ({"load": {}}, "load: is zero"),
    ],
)
def test_impossible_doublers_are_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        repair(overrides)
