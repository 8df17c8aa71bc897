"""`compare A B`."""

import json
import shutil

import pytest

import pipeline
from tests.support.bodies import CONFIGS, cantilever
from tests.support.programs import CHECKOUT


def run(folder, config, **overrides):
    return pipeline.run(config, out=folder, overrides=overrides, figures=False).folder


def test_a_heavier_load_shows_in_the_inputs_and_in_the_check_that_it_fails(cli, tmp_path):
    a = run(tmp_path / "a", cantilever(force=(0, 0, -100)))
    b = run(tmp_path / "b", cantilever(force=(0, 0, "-2 kN")), title="[red]=x")
    found = json.loads(cli("compare", a, b, "--json").stdout)
    assert found["inputs"] == [
        {"key": "title", "a": None, "b": "[red]=x"},
        {"key": "loads.push.forces.0.force", "a": [0, 0, -100], "b": [0, 0, -2000]},
    ]
    # M/W = 100 N × 1000 mm / (20 × 40² / 6) against 200 MPa.
    changed = [found["checks"][0][side]["utilisation"] for side in "ab"]
    assert changed == pytest.approx([0.09375, 1.875])
    done = cli("compare", a, b)
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.exit_code == 0
    assert {"verdict PASS FAIL", "title null [red]=x"} <= set(lines)
    assert "frame_stress arm (0, 0, 0), only 0.094 1.875 fails" in lines


def test_a_dropped_allowable_is_not_taken_for_an_improvement(cli, tmp_path):
    config = CONFIGS / "doubler_repair.yaml"
    a = run(tmp_path / "a", config, **{"adhesive.allowable_peel": 0.01})
    b = run(tmp_path / "b", config, **{"adhesive.allowable_peel": None})
    shown = cli("compare", a, b).stdout
    first = shown.split("Checks that differ")[1].splitlines()[3]
    assert first.startswith("bond peel") and first.split()[-3:] == ["fails", "not", "made"]
    assert "Not checked in B alone:\n  bond_peel" in shown


def test_a_data_file_differs_by_its_content_and_not_by_its_folder(cli, tmp_path):
    folders = []
    for name, more in (("here", ""), ("there", ""), ("edited", "\n")):
        (tmp_path / name).mkdir()
        config = shutil.copy(CONFIGS / "doubler_repair.yaml", tmp_path / name)
        table = (CONFIGS / "doubler_cure.csv").read_bytes() + more.encode()
        (tmp_path / name / "doubler_cure.csv").write_bytes(table)
        folders.append(run(tmp_path / name / "out", config))
    pages = [(folder / "report.html").read_text(encoding="utf-8") for folder in folders]
    here, there, edited = (page.partition("Config hash")[2][:30] for page in pages)
    assert here == there != edited
    same = cli("compare", *folders[:2]).stdout
    assert "No input differs." in same and "No check differs." in same
    (change,) = json.loads(cli("compare", *folders[1:], "--json").stdout)["inputs"]
    assert change["key"].startswith("cure.table") and "doubler_cure.csv" in change["b"]


def test_a_stored_folder_compares_with_another_kind_and_a_wrong_one_is_named(cli, tmp_path):
    stored = shutil.copytree(CHECKOUT / "tests" / "stored" / "format_1", tmp_path / "stored")
    flange = run(tmp_path / "flange", CONFIGS / "hopper_flange.yaml")
    short, whole = (cli("compare", stored, flange, *more).stdout for more in ([], ["--all"]))
    assert "more, which --all lists" in short and "--all" not in whole and "pin shear" in whole
    (flange / "config.resolved.yaml").unlink()
    for wrong, name in ((flange, "config.resolved.yaml"), (tmp_path / "none", "summary.json")):
        done = cli("compare", stored, wrong)
        assert done.exit_code == 2 and name in done.stderr
