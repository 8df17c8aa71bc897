"""Mistakes get exit 2 with file, line, key and remedy, and cost no earlier result."""

import pytest

import pipeline
from pipeline.output.files.formats import yaml_text
from tests.support.bodies import CONFIGS, cantilever

PANEL = (CONFIGS / "panel.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("width: 40", "widht: 40", ["joint.widht: unknown key", "Did you mean 'width'?"]),
        ("gap: 1,", "gap: -1,", ["joint.gap", "greater than 0", "sign"]),
        ("gap: 1,", "gap: 1 kg,", ["joint.gap", "wrong kind of unit", "mm"]),
        ("gap: 1,", "gap: .nan,", ["joint.gap", "not a number"]),
        ("gap: 1,", "gap: true,", ["joint.gap", "must be a number"]),
        ("gap: 1,", "gap: 1,5,", ["'1,5' may be one number or two"]),
        ("gap: 1,", "gap: 1, gap: 2,", ["joint.gap", "given twice"]),
        ("12 GPa", "12 Gpa", ["materials.gfrp.young", "'Gpa' is unknown"]),
        ("material: gfrp", "material: gfpr", ["faces.material", "Did you mean 'gfrp'?"]),
        ("kind: panel", "kind: pannel", ["kind", "Did you mean 'panel'?"]),
        ("size: [1500, 500]", "size: [1500,5, 500]", ["'1500,5' may be one number or two"]),
        ("size: [1500, 500]", "size: [1500 m, 500]", ["size", "over 100 widths long"]),
        ("size: [1500, 500]", "size: [1500]", ["size"]),
        ("poisson: 0.3", "poisson: 0.5", ["materials.gfrp.poisson", "less than 0.5"]),
    ],
)
def test_a_mistake_is_located(cli, tmp_path, old, new, words):
    path = tmp_path / "wrong.yaml"
    path.write_text(PANEL.replace(old, new), encoding="utf-8")
    done = cli("check", path)
    assert done.exit_code == 2
    line = PANEL[: PANEL.index(old)].count("\n") + 1
    for word in [f"wrong.yaml:{line}:", *words]:
        assert word in done.stderr


def test_a_setting_is_blamed_for_its_own_mistake(cli):
    done = cli("check", CONFIGS / "panel.yaml", "--set", "joint.pich=50")
    assert done.exit_code == 2
    assert "--set: joint.pich: unknown key. Did you mean 'pitch'?" in done.stderr


def test_a_missing_file_is_bad_input(cli, tmp_path):
    done = cli("run", tmp_path / "absent.yaml")
    assert done.exit_code == 2
    assert "absent.yaml: cannot be read" in done.stderr


def test_a_failed_run_leaves_earlier_results_intact(cli, tmp_path):
    config, out = tmp_path / "arm.yaml", tmp_path / "out"
    config.write_text(yaml_text(cantilever()))
    assert cli("run", config, "--out", out, "--no-figures").exit_code == 0
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    assert cli("run", config, "--out", out, "--set", "supports.root.hold=ux").exit_code == 2
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before


def test_units_give_the_same_result_as_bare_numbers():
    written = {"size": ["1.5 m", "50 cm"], "materials.gfrp.young": "1.2e10 N/m²"}
    bare = pipeline.run(CONFIGS / "panel.yaml").results
    assert pipeline.run(CONFIGS / "panel.yaml", overrides=written).results == pytest.approx(bare)
