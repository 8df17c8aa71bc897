"""Lap joints from the command line: the sketch, convergence, calibration and a new screw."""

import csv
import json
import xml.etree.ElementTree as ElementTree

import meshio
import pytest

import pipeline
from pipeline.errors import InputError
from pipeline.inputs.screws import Screw
from pipeline.joints.screw import StiffnessLaw
from pipeline.output.files.formats import yaml_text
from pipeline.studies.calibration.cases import read_parameters
from tests.support.lap_joints import CONFIGS, PIN, SKETCH, job, solved

ZONE = "adherends.1.damaged_zone"
CALIBRATION = CONFIGS / "lap_joint_calibration.yaml"


@pytest.fixture
def sketch(tmp_path):
    (tmp_path / "lap.yaml").write_text(yaml_text(SKETCH), encoding="utf-8")
    return tmp_path / "lap.yaml"


@pytest.fixture
def results(cli, tmp_path):
    def command(*words, out="out", code=0):
        done = cli(*words, "--out", tmp_path / out, "--json", "--no-figures")
        assert done.exit_code == code, done.stderr
        return json.loads(done.stdout)["results"]

    return command


def test_the_sketch_runs_in_all_three_models(results, sketch, tmp_path):
    found = {
        m: results("run", sketch, "--set", f"model={m}", out=m)
        for m in ("closed_form", "plane", "solid")
    }
    for theory in ("volkersen", "goland_reissner", "hart_smith"):
        assert len({one["closed_form"][theory]["peak_shear"] for one in found.values()}) == 1
    # Plane strain is stiffer by 1/(1 − ν²) at the most.
    assert 1 < found["plane"]["stiffness"] / found["solid"]["stiffness"] < 1 / (1 - 0.33**2)
    assert (found["solid"]["ultimate_load"], found["solid"]["screw_share"]) == (None, 0)
    series = list(ElementTree.parse(tmp_path / "solid" / "fields.pvd").iter("DataSet"))
    moved = meshio.read(tmp_path / "solid" / series[-1].get("file")).point_data["displacement"]
    assert moved[:, 0].max() == pytest.approx(found["solid"]["at_force"]["displacement"], rel=1e-3)
    assert results("run", tmp_path / "solid" / "config.resolved.yaml") == found["solid"]


def test_the_plane_joint_converges(results, sketch):
    found = results("converge", sketch, "--set", "model=plane", "--factors", "0.5,1,1.5")
    assert set(found["quantities"]) == {"stiffness", "mid_bond_peak_shear", "mid_bond_peak_peel"}
    assert all(quantity["errors"][-1] < 0.05 for quantity in found["quantities"].values())


def test_calibration_recovers_known_values_from_noisy_synthetic_curves(results, tmp_path):
    found = results("calibrate", CALIBRATION, "--workers", "2")
    known = {
        f"{ZONE}.diameter": 2.7,
        f"{ZONE}.young": 1500,
        "materials.screw_steel.yield_stress": 320,
    }
    for key, value in known.items():
        low, high = found["parameters"][key]["interval"]
        assert low < value < high
    assert found["parameters"]["materials.screw_steel.yield_stress"]["value"] == pytest.approx(
        320, rel=0.02
    )
    assert found["synthetic"]
    assert [pair["parameters"] for pair in found["confounded"]] == [list(known)[:2]]
    assert found["misfits"] == pytest.approx([0.01, 0.01], rel=0.3)
    fitted = job(tmp_path / "out" / "calibrated.yaml").config
    assert fitted.adherends[1].damaged_zone.young == found["parameters"][f"{ZONE}.young"]["value"]


def test_the_default_parameters_are_the_published_three():
    bare, listed = job(CALIBRATION, calibration={}), job(CALIBRATION)
    assert read_parameters(bare, bare.config) == read_parameters(listed, listed.config)


def test_a_curve_against_slip_with_a_soft_machine_gives_the_bonds_modulus(results, tmp_path):
    """A soft bond in simple shear: force = G·A/h × slip, with G = 0.8 MPa."""
    rows = [
        f"{slip + 0.8 * 1600 / 3 * slip * 1e-3};{0.8 * 1600 / 3 * slip / 1e3}"
        for slip in (0.2, 0.4, 0.6, 0.8)
    ]
    (tmp_path / "test.csv").write_text(
        "\n".join(["Extension (mm);Load (kN)", *rows]).replace(".", ",")
    )
    curve = {"file": str(tmp_path / "test.csv"), "gauge": "slip", "machine_compliance": 1e-3}
    bounds = {
        "materials.polyurethane.shear": [0.5, "2 MPa"],
        "adherends.1.tensile_strength": [100, 200],
    }
    settings = f"measured={json.dumps(curve)}", f"calibration.parameters={json.dumps(bounds)}"
    words = [word for setting in settings for word in ("--set", setting)]
    found = results("calibrate", CONFIGS / "lap_joint_bonded.yaml", *words, "--workers", "1")
    shear, idle = found["parameters"].values()
    assert shear["value"] == pytest.approx(0.8, rel=0.01)
    assert (shear["determined"], idle["determined"]) == (True, False)


def test_a_three_millimetre_screw_from_its_model_to_a_bodys_check(cli, results, tmp_path):
    screw, coarse = CONFIGS / "lap_joint_one_screw.yaml", ("--set", "mesh.refinement=0.5")
    pulled = results("run", screw, *coarse, out="one")
    results(
        "sweep",
        screw,
        *coarse,
        "--set",
        "load.displacement=0.1",
        "--vary",
        "gap=1,3,6",
        "--workers",
        "1",
    )
    law = json.loads(cli("fit-screw", tmp_path / "out" / "sweep.csv", "--json").stdout)
    at_three = 50 / (9 * law["stiffness"]["quadratic"] + law["stiffness"]["constant"])
    assert at_three == pytest.approx(pulled["screw_stiffness"], rel=0.1)

    tables = {
        "curve": str(tmp_path / "one/screw_curve.csv"),
        "stiffness_points": str(tmp_path / "out/sweep.csv"),
    }
    keys = {"screw": {"diameter": 3, **tables}}
    body = pipeline.run(
        CONFIGS / "tram_door.yaml", overrides=keys, out=tmp_path / "body", figures=False
    )
    allowed = {check["allowable"] for check in body.checks if check["name"] == "screw_strength"}
    assert list(allowed) == pytest.approx([0.878 * pulled["ultimate_load"]])
    assert "its fatigue are those tested" in " ".join(body.warnings)
    again = job(tmp_path / "body" / "config.resolved.yaml").config.screw
    assert again.stiffness.quadratic == pytest.approx(law["stiffness"]["quadratic"])


def test_points_on_the_tested_law_give_its_constants(cli, tmp_path):
    with (tmp_path / "points.csv").open("w", newline="") as stream:
        points = [(h, 50 / (1.354e-3 * h**2 + 0.0145)) for h in (1, 2, 4)]
        csv.writer(stream).writerows([("gap", "stiffness"), *points])
    printed = cli("fit-screw", tmp_path / "points.csv").stdout
    assert "stiffness: {load: 50, quadratic: 0.001354, constant: 0.0145}" in printed
    assert Screw.model_validate({"stiffness_points": tmp_path / "points.csv"}).gap_range == (1, 4)
    (tmp_path / "points.csv").write_text("gap,stiffness\n1,1000\n3,2000\n")
    assert cli("fit-screw", tmp_path / "points.csv").exit_code == 2


def test_a_curve_and_another_strength_are_not_both_taken():
    screw = {"curve": str(CONFIGS / "lap_joint_synthetic_1mm.csv"), "static_strength": 900}
    with pytest.raises(InputError, match="differs from what 'curve' gives"):
        job(CONFIGS / "panel.yaml", screw=screw)


def test_measured_curves_are_drawn_over_the_computed_one():
    labels = [curve.label for curve in solved(CALIBRATION).figures[0].plots[0].curves]
    assert "1 mm bond (synthetic)" in labels
    assert "4 mm bond (synthetic)" not in labels


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (SKETCH, {"adhesive": None}, "nothing joins"),
        (SKETCH, {"gap": 1}, "gap: is for a joint with no bond"),
        (SKETCH, {"load": {}}, "load.force: is needed"),
        (SKETCH, {"load": {}, "model": "solid"}, "adhesive.shear_strength"),
        (SKETCH, {"load.temperature_change": 20}, "needs 'expansion'"),
        (SKETCH, {"load.temperature_change": 20, "model": "plane"}, "needs 'expansion'"),
        (SKETCH, {"adhesive.shear_strength": 30, "adhesive.fracture_energy": 0.1}, "0.1215 N/mm"),
        (SKETCH, {"adherends.0.plies": [{"material": "epoxy", "thickness": 1}]}, "one form"),
        (PIN, {"fasteners.rows": 3}, "do not fit"),
        (PIN, {"fasteners.clearance": 0.1}, "plain hole"),
        (PIN, {"fasteners.material": None}, "needed by the solid model"),
        (PIN, {ZONE: {"diameter": 2, "young": 500, "yield_stress": 50}}, "leaves no ring"),
    ],
)
def test_bad_input_is_refused_with_its_cause(source, changes, message):
    with pytest.raises(InputError, match=message):
        job(source, changes)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("measured=[]", "is needed to calibrate"),
        ("calibration.parameters={adhesive.thikness: [1, 2]}", "Did you mean 'thickness'"),
        ("calibration.parameters={adhesive.thickness: [1, 2]}", "is being fitted"),
        ("calibration.parameters={overlap: [30, 20]}", "no range"),
    ],
)
def test_a_bad_calibration_is_refused_before_any_run(cli, tmp_path, setting, message):
    done = cli("calibrate", CALIBRATION, "--set", setting, "--out", tmp_path)
    assert done.exit_code == 2
    assert message in done.stderr


def test_screw_laws_writes_a_file_that_a_body_includes(cli, tmp_path):
    config = {**PIN, "fasteners": PIN["fasteners"] | {"fracture_strain": 0.02}}
    (tmp_path / "pin.yaml").write_text(yaml_text(config))
    arguments = "screw-laws", tmp_path / "pin.yaml", "--workers", "1", "--out", tmp_path / "out"
    assert cli(*arguments, "--gaps", "3").exit_code == 2
    done = cli(*arguments, "--gaps", "6,12", "--name", "pin", "--no-figures", "--json")
    rows = json.loads(done.stdout)["results"]["gaps"]
    assert rows[1]["highest_force"] < 0.6 * rows[0]["highest_force"]

    laws = str(tmp_path / "out" / "laws.yaml")
    body = {"include": [str(CONFIGS / "tram_door.yaml"), laws], "kind": "body"}
    screw = job(body).config.screws["pin"]
    assert screw.static_strength == pytest.approx(0.55 * rows[1]["highest_force"])
    assert StiffnessLaw(**vars(screw.stiffness)).at(6) == pytest.approx(rows[0]["screw_stiffness"])
    assert not screw.has_fatigue_law
