"""The closed forms against published values, and against formulas worked here."""

import numpy as np
import pytest

from tests.support.lap_joints import SKETCH, column, solved

STEEL = {"young": 210000, "poisson": 0.3, "expansion": 12e-6}
SCREWS = {"diameter": 2.5, "rows": 2, "columns": 2}


def forms(changes=None, **keys):
    return solved(SKETCH, changes, **keys).values["closed_form"]


def test_peel_at_the_end_of_a_long_overlap():
    found = forms(overlap=100)
    stress, young, gap, thickness = 3000 / 25 / 2, 2000, 0.2, 2
    k, gamma = found["goland_reissner"]["moment_factor"], (6 * young * 2 / (70000 * gap)) ** 0.25
    k_shear = k * np.sqrt(3 * (1 - 0.33**2) * stress / 70000)
    assert found["goland_reissner"]["peak_peel"] == pytest.approx(
        stress * (k * gamma**2 / 2 + gamma * k_shear)
    )
    factor = found["hart_smith"]["moment_factor"] * (1 + gap / thickness)
    root = np.sqrt(3 * young * (1 - 0.33**2) * thickness / (2 * 70000 * gap))
    assert found["hart_smith"]["peak_peel"] == pytest.approx(stress * factor * root)


def test_volkersen_with_unequal_adherends_and_heat():
    changes = {"materials.steel": STEEL, "materials.aluminium.expansion": 23e-6}
    changes |= {"adherends.1": {"material": "steel", "thickness": 3}, "load.temperature_change": 60}
    result = solved(SKETCH, changes)
    x, shear = (np.array(column(result, "closed_forms", name)) for name in ("x", "volkersen_shear"))
    first, second, layer = 70000 * 2, 210000 * 3, 2000 / 2.7 / 0.2
    rate, heat = np.sqrt(layer * (1 / first + 1 / second)), 11e-6 * 60
    ends = (120 / first + heat) * np.cosh(rate * (25 - x)) + (120 / second - heat) * np.cosh(
        rate * x
    )
    assert shear == pytest.approx(layer / rate * ends / np.sinh(rate * 25))
    outside = " ".join(result.values["closed_form"]["hart_smith"]["outside_range"])
    assert "adherends differ" in outside
    assert "temperature" in outside
    assert any(warning.startswith("Hart-Smith: outside") for warning in result.warnings)


def test_a_balanced_double_lap():
    found = forms({"adherends.0.thickness": 4}, lap="double")
    rate = np.sqrt(2000 / 2.7 / 0.2 * 2 / 140000)
    shear = 60 * rate / 2 / np.tanh(rate * 12.5)
    assert found["volkersen"]["peak_shear"] == pytest.approx(shear)
    ratio = (3 * 2000 * (1 - 0.33**2) * 2 / (70000 * 0.2)) ** 0.25
    assert found["hart_smith"]["peak_peel"] == pytest.approx(shear * ratio, rel=1e-4)
    assert found["volkersen"]["outside_range"] == []
    assert found["goland_reissner"]["peak_shear"] is None


def test_bond_and_screws_are_parallel_springs():
    rubber = {"materials.epoxy": {"shear": 1, "poisson": 0.49}, "adhesive.thickness": 1}
    hybrid = forms(rubber, fasteners=SCREWS)["hybrid"]
    assert hybrid["stiffness"] == pytest.approx(4 * 3153.8 + 625, rel=1e-4)
    assert hybrid["screw_share"] == pytest.approx(4 * 3153.8 / (4 * 3153.8 + 625), rel=1e-4)
    assert hybrid["fastener_forces"] == pytest.approx([750 * hybrid["screw_share"]] * 2, rel=1e-3)
    assert hybrid["outside_range"] == []
    assert "gaps" in forms(fasteners=SCREWS)["hybrid"]["outside_range"][0]


@pytest.mark.parametrize(
    ("kind", "lap", "flexibility"),
    [
        ("screw", "single", 0.4 ** (2 / 3) * 3.0 * (2 / 140000 + 2 / 840000)),
        ("rivet", "single", 0.4**0.4 * 2.2 * (2 / 140000 + 2 / 840000)),
        ("screw", "double", 0.4 ** (2 / 3) * 1.5 * (1.5 / 140000 + 1.5 / 840000)),
    ],
)
def test_huth(kind, lap, flexibility):
    fasteners = {"type": kind, "diameter": 5, "material": "steel", "flexibility": "huth"}
    hybrid = forms({"materials.steel": STEEL}, adhesive=None, lap=lap, fasteners=fasteners)[
        "hybrid"
    ]
    assert hybrid["stiffness"] == pytest.approx(1 / flexibility)
    assert hybrid["fastener_forces"] == pytest.approx([3000])


def test_a_cross_ply_laminate_has_the_mean_of_its_moduli():
    ply = {"orthotropic": {"young": [130000, 10000], "poisson": 0, "shear": 5000}}
    plies = [{"material": "ply", "thickness": 0.5, "angle": angle} for angle in (0, 90, 90, 0)]
    found = forms({"materials.ply": ply}, adherends=[{"plies": plies}] * 2)
    assert found["volkersen"]["peak_shear"] == pytest.approx(forms()["volkersen"]["peak_shear"])
    span = 12.5 * np.sqrt(120 / (8 / 12 * (130000 * 7 + 10000) / 8))
    assert found["hart_smith"]["moment_factor"] == pytest.approx(1 / (1 + span + span**2 / 6))
