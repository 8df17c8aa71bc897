"""The flange, bonded plates, doubler and half-loop, through the commands."""

import json
from pathlib import Path

import pytest

import pipeline

CONFIGS = Path(__file__).parents[2] / "configs"
FIGURES = {
    "hopper_flange": {"load_sharing"},
    "half_loop": {"sketch", "variants", "fibre_fraction"},
    "doubler": {"stresses", "cure"},
    "bonded_plates": {"adhesive_shear", "across_width"},
}
EXAMPLES = [*FIGURES, "doubler_repair", "bonded_plates_patch"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_checks_passes_reports_and_runs_again(cli, tmp_path, name):
    config, out = CONFIGS / f"{name}.yaml", tmp_path / "out"
    assert cli("check", config).exit_code == 0
    assert (
        cli("run", config, "--out", out, *["--no-figures"] * (name not in FIGURES)).exit_code == 0
    )
    first = pipeline.load(out)
    assert not [warning for warning in first.warnings if "could not be drawn" in warning]
    assert FIGURES.get(name, set()) <= {file.stem for file in out.glob("figures/*.png")}
    report = (out / "report.html").read_text(encoding="utf-8")
    assert f"utilisation: {first.checks[0]['name']}" in report
    again = pipeline.run(out / "config.resolved.yaml")
    assert again.checks[0]["demand"] == pytest.approx(first.checks[0]["demand"])


@pytest.mark.parametrize(
    ("name", "vary", "quantity"),
    [
        ("hopper_flange", "force=5000,10000", "largest_row_force"),
        ("doubler", "load.tension=400,800", "tension.peak_shear"),
        ("half_loop", "bushing.density=2800,5600", "mass"),
        ("bonded_plates", "materials.epoxy.shear=250,1000", "peak_shear"),
    ],
)
def test_a_sweep_follows_a_quantity_that_must_double(cli, tmp_path, name, vary, quantity):
    words = ("--vary", vary, "--workers", 1, "--out", tmp_path / "out", "--no-figures", "--json")
    done = cli("sweep", CONFIGS / f"{name}.yaml", *words)
    assert done.exit_code == 0
    low, high = (case[quantity] for case in json.loads(done.stdout)["results"]["cases"])
    assert high == pytest.approx(2 * low, rel=0.01)
