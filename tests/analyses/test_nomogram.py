import csv

import pytest
from pytest import approx

from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from tests.support.bodies import CONFIGS, solved
from tests.support.panels import SKETCH, cache, screw_stiffness  # noqa: F401

EXAMPLE = CONFIGS / "nomogram.yaml"
ONE_PANEL = ("aspect_ratios=3", "gaps=1", "pitches=25", "print_formats=[]")


@pytest.fixture(scope="module")
def example():
    return solved(EXAMPLE, "print_formats=[]")


def test_the_line_stiffness_follows_the_law(example):
    rows = example.tables["line_stiffness"]
    assert len(rows) == 6 * 6
    for row in rows:
        screws = screw_stiffness(row["gap"]) / row["pitch"] if row["pitch"] else 0
        assert row["line_stiffness"] == approx(screws + 40 / row["gap"])


def test_the_charts_pass_through_the_published_panel(example):
    charts = {chart.name: chart for chart in example.figures}
    assert list(charts) == ["line_stiffness", "equivalent_modulus", "k2", "pitch"]
    for name, expected in (("equivalent_modulus", 13.545), ("k2", 1.04)):
        plot = charts[name].plots[0]
        curve = plot.curves[0]
        assert (plot.title, curve.label) == ("h = 1 mm", "p = 25 mm")
        assert curve.y[list(curve.x).index(3)] == approx(expected, rel=3e-3)


def test_the_pitch_gives_the_wanted_stiffness():
    wanted = "wanted=[{line_stiffness: 60, gap: [0.5, 1, 3]}, {line_stiffness: 5000, gap: 6}]"
    result = solved(EXAMPLE, *ONE_PANEL, wanted)
    bond_alone, wide, usual, impossible = result.tables["pitches"]
    assert (bond_alone["pitch"], bond_alone["line_stiffness"]) == (None, 80)
    assert wide["pitch"] == approx(3153.8 / 20, rel=1e-4)
    assert screw_stiffness(3) / usual["pitch"] + 40 / 3 == approx(60)
    assert (impossible["pitch"], impossible["line_stiffness"]) == (None, None)
    assert ["outside" in result.warnings[0], "overlap" in result.warnings[1]] == [True, True]


def test_the_charts_are_written_for_print_and_as_csv(cli, tmp_path):
    settings = ("aspect_ratios=[1, 3]", "gaps=2", "pitches=[null, 50]", "print_formats=[pdf, svg]")
    words = [word for setting in settings for word in ("--set", setting)]
    out = tmp_path / "out"
    assert cli("run", EXAMPLE, "--out", out, "--no-figures", *words).exit_code == 0
    assert (out / "k2.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (out / "line_stiffness.svg").read_text()
    with (out / "panels.csv").open(encoding="utf-8-sig") as file:
        assert [row["pitch"] for row in csv.DictReader(file)] == ["50.0", ""] * 2
    assert open_job(out / "config.resolved.yaml").config.pitches == [50, None]


def test_a_detailed_nomogram_is_bracketed_by_the_membranes():
    small = ("aspect_ratios=2", "gaps=3", "pitches=100", "print_formats=[]")
    (row,) = solved(CONFIGS / "nomogram_detailed.yaml", *small).tables["panels"]
    same = ("model=membrane", "size=[1000, 500]", "joint.gap=3", "joint.pitch=100")
    one, two = (solved(SKETCH, *same, f"faces.thickness={t}").values for t in (1.5, 3))
    assert one["equivalent_modulus"] < row["equivalent_modulus"] < two["equivalent_modulus"]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("gaps=[1, 2, 1]", "gaps: lists a value twice"),
        ("pitches=[25, 600]", "pitches: the pitch of 600 mm is longer"),
        ("aspect_ratios=[0.5]", "aspect_ratios"),
        ("joint.adhesive=glue", "joint.adhesive: there is no material"),
    ],
)
def test_bad_grids_are_refused(setting, message):
    with pytest.raises(InputError, match=message):
        open_job(EXAMPLE, [setting])
