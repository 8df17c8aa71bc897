"""What a lap joint's checks and warnings must catch."""

import numpy as np
import pytest

from pipeline.errors import InputError
from tests.support.lap_joints import CONFIGS, PIN, SKETCH, job, solved

SCREWED = CONFIGS / "lap_joint_screwed.yaml"
BOND = {"adhesive.shear_strength": 20, "mesh.refinement": 0.5}


def checks(result):
    return {check.name: check for check in result.checks}


@pytest.mark.parametrize("model", ["closed_form", "plane"])
def test_tested_screws_are_held_to_their_guaranteed_force(model):
    result = solved(SCREWED, {"load.force": 7000, "mesh.refinement": 0.5}, model=model)
    assert {check.name for check in result.checks if not check.holds} == {"screw: force"}
    assert checks(result)["screw: force"].allowable == 815
    assert "checked against 815 N" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("changes", "strength"),
    [
        ({"gap": 0}, np.pi * 400 / np.sqrt(3)),
        ({"gap": 0, "fasteners.bore": 1}, 0.75 * np.pi * 400 / np.sqrt(3)),
        ({"gap": 3, "model": "solid"}, 2 * (400 * 2**3 / 6) / 3),
        ({"fasteners.diameter": 2.5, "fasteners.core_diameter": 2}, np.pi * 400 / np.sqrt(3)),
        ({"fasteners.strength": 900}, 900),
    ],
)
def test_other_fasteners_are_held_to_their_plastic_limit(changes, strength):
    result = solved(PIN, {"model": "closed_form"} | changes)
    assert checks(result)["screw: force"].allowable == pytest.approx(strength)


def test_a_fastener_of_unknown_strength_is_said_to_be_unchecked():
    result = solved(PIN, {"fasteners.material": None}, model="closed_form")
    assert "screw: force" not in checks(result)
    assert "screw_shear" in [one.subject for one in result.not_checked]


def test_a_screw_that_carries_nothing_does_not_hide_the_bonds_bending():
    result = solved(SKETCH, BOND, fasteners={"diameter": 2.5})
    assert checks(result)["bond: peak shear"].demand == pytest.approx(21.26, abs=0.02)


def test_heat_adds_to_the_bending_of_a_single_lap():
    metal = {"young": 70000, "poisson": 0.33}
    changes = {"materials.aluminium.expansion": 23e-6, "load.temperature_change": -23}
    changes["materials.other"] = metal | {"expansion": 3e-6}
    changes["adherends"] = [{"material": name, "thickness": 2} for name in ("aluminium", "other")]
    # A bimetal strip: curling makes each face four times as compliant.
    layer = 2000 / 2.7 / 0.2
    heat = layer * 20e-6 * 23 / np.sqrt(layer * 8 / 140000)
    demand = checks(solved(SKETCH, BOND | changes))["bond: peak shear"].demand
    assert demand == pytest.approx(21.26 + heat, abs=0.02)


def test_the_closed_forms_cover_the_plane_model_of_unequal_adherends():
    changes = BOND | {"materials.steel": {"young": 210000, "poisson": 0.3}}
    changes["adherends"] = [{"material": "steel", "thickness": 1}, SKETCH["adherends"][1]]
    formulas, plane = (solved(SKETCH, changes, model=name) for name in ("closed_form", "plane"))
    high, low = (checks(one)["bond: equivalent shear"].demand for one in (formulas, plane))
    assert 20 < low < high < 1.2 * low
    assert "'model: plane'" in " ".join(formulas.warnings)


def test_peel_counts_in_the_plane_models_bond():
    """Goland and Reissner's peaks give 24.9 MPa, at the very end of a confined layer."""
    result = solved(SKETCH, {"adhesive.shear_strength": 21}, model="plane")
    assert result.values["mid_bond"]["peak_shear"] < 21
    assert 21 < checks(result)["bond: equivalent shear"].demand < 24.9


def test_a_pins_collapse_load_across_a_gap_hardly_depends_on_the_mesh():
    # Long arms bend, so that the pin does not hang as a cable.
    changes = {"gap": 6, "load": {"displacement": 0.3}, "free_length": 100}
    coarse, fine = (
        solved(PIN, changes | {"mesh.refinement": factor}).values["highest_load"]
        for factor in (0.5, 1)
    )
    assert coarse == pytest.approx(fine, rel=0.03)
    # Two plastic hinges, which the adherends' restraint moves in by half a diameter at the most.
    assert 2 * (400 * 2**3 / 6) / 6 < fine < 2 * (400 * 2**3 / 6) / (6 - 2)


def test_a_torn_adherend_is_the_ultimate_load_without_a_fracture_strain():
    result = solved(PIN, {"adherends.1.tensile_strength": 5, "load": {"displacement": 1}})
    assert result.values["ultimate_load"] == pytest.approx(5 * 10 * 3, rel=0.015)
    assert result.values["failure"]["mode"] == "net section"
    warnings = " ".join(result.warnings)
    assert "leaves out the modes that need" in warnings
    assert "fasteners.fracture_strain" in warnings
    assert "screw_pull" in [one.subject for one in result.not_checked]


def test_a_torn_adherend_is_no_ultimate_load_if_the_bond_was_overstressed_first():
    changes = BOND | {"adherends.0.tensile_strength": 100, "load": {"displacement": 1}}
    result = solved(SKETCH, changes, model="solid")
    assert result.values["ultimate_load"] is None
    assert "with a failure: net section" in " ".join(result.warnings)


def test_a_screw_that_breaks_after_the_bonds_peak_is_no_first_failure():
    changes = {"gap": None, "materials.glue": {"shear": 50, "poisson": 0.4}, "load.force": 1000}
    changes["adhesive"] = {"material": "glue", "thickness": 0.3}
    changes["adhesive"] |= {"shear_strength": 15, "fracture_energy": 1}
    result = solved(PIN, changes | {"fasteners.fracture_strain": 0.3})
    last = result.values["events"][-1]
    assert last["mode"] == "screw"
    assert last["force"] < 1000 < result.values["ultimate_load"]
    assert result.passed


def test_the_screw_that_fails_at_the_peak_is_shown_there():
    changes = {"fasteners.fracture_strain": 0.002, "fasteners.pull_out_strength": 1e4, "load": {}}
    result = solved(PIN, changes)
    rows = {row["measure"]: row for row in result.workings[0].rows}
    assert rows["mean plastic strain"]["value"] == pytest.approx(0.002, rel=0.011)
    assert np.nanmax(result.fields["overlap"].cell_data["plastic_strain"]) > 0.002
    assert {one.subject: one.remedy for one in result.not_checked}[
        "screw_pull"
    ] == "Give load.force."


def test_a_whole_joints_curve_is_not_taken_for_one_screws(tmp_path):
    path = tmp_path / "curve.csv"
    path.write_text("displacement,force,joint_slip,screw_force\n0,0,0,0\n1,4000,0.9,3000\n")
    with pytest.raises(InputError, match=r"screw_curve\.csv"):
        job(CONFIGS / "panel.yaml", screw={"curve": str(path)})
    assert job(SKETCH, measured=[str(path)]).warnings == []


@pytest.mark.parametrize("offset", [0.02, -0.02])
def test_a_zero_offset_in_a_measured_curve_is_found_and_can_be_taken_off(tmp_path, offset):
    path = tmp_path / "test.csv"
    rows = [f"{x + offset},{min(7000 * x, 600 + 100 * x)}" for x in np.arange(1, 40) / 100]
    path.write_text("\n".join(["displacement,force", *rows]))
    (warning,) = job(SKETCH, measured=[str(path)]).warnings
    assert f"measured.0.zero_offset to {offset}" in warning
    assert job(SKETCH, measured=[{"file": str(path), "zero_offset": offset}]).warnings == []


def test_a_curve_that_softens_early_has_no_zero_offset(tmp_path):
    path = tmp_path / "test.csv"
    rows = [f"{x},{min(7000 * x, 100 + 1000 * x)}" for x in np.arange(1, 80) / 100]
    path.write_text("\n".join(["displacement,force", *rows]))
    assert job(SKETCH, measured=[str(path)]).warnings == []
