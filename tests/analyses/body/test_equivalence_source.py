"""E_eq and k2 of a body from a table or from the detailed panel."""

import math

import pytest
from pytest import approx

from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.body.models.method.equivalence import Equivalents
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from tests.support.bodies import CONFIGS, racked_panel, solved
from tests.support.panels import cache  # noqa: F401

GRID = "d;h, mm;p, mm;E_eq, GPa\n" + "".join(
    f"{d};{h};{p};{modulus + d}\n"
    for d in (2, 4)
    for h, p, modulus in ((1, 25, 9), (1, "", 3), (4, 25, 5), (4, "", 1))
)


def with_table(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    return racked_panel(equivalence={"table": str(tmp_path / "table.csv")})


def skin_of(config, *settings):
    layout = open_job(config, settings).subject
    return Equivalents(build_model(layout)).of(layout.panels)[0]


def test_a_table_of_k2_leaves_the_modulus_to_the_membrane(tmp_path):
    row = solved(with_table(tmp_path, "d,k2\n1,1.0\n5,1.8\n")).values["joints"][0]
    assert (row["k2"], row["equivalent_modulus"]) == approx((1.4, 13545), rel=1e-3)
    assert row["F"] == approx(3000 / 1500 * 25 * 1.4 * 1.42, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ((), 12000),
        (("joint.pitch=null",), 6000),
        (("joint.pitch=50",), 9000),
        (("joint.gap=2",), 10000),
        (("joints.wall.edges.top.gap=4",), 4000 / (2500 / 12000 + 1500 / 8000)),
        (("joint.gap=[1, 4]",), 12000 - 4000 * (4 * math.log(4) - 3) / (3 * math.log(4))),
    ],
)
def test_the_modulus_is_interpolated_and_its_edges_combined(tmp_path, settings, expected):
    assert skin_of(with_table(tmp_path, GRID), *settings).modulus == approx(expected, rel=3e-4)


def test_an_edited_table_is_read_again_and_scaled_to_the_skin(tmp_path):
    assert skin_of(with_table(tmp_path, "d,E_eq\n3,9000\n")).modulus == approx(9000)
    assert skin_of(with_table(tmp_path, "d,E_eq,skin_thickness\n3,9000,2\n")).modulus == approx(
        6000
    )


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (GRID, ["joint.gap=5"], "covers gap from 1 to 4, but 'wall bottom' has 5"),
        (GRID, ["joint.pitch=20"], "covers pitch from 25 to no screws"),
        (GRID, ["joint.bond_lost=true"], "bond is lost"),
        (GRID + "2;1;25;7\n", [], ":10: repeats the aspect_ratio, gap, pitch of line 2"),
        (GRID + "2;2;25;7\n", [], "has no row for aspect_ratio 2, gap 2, pitch no screws"),
        ("d,k2\n1,1\n2,1\n", [], "covers aspect_ratio from 1 to 2"),
        ("d,k2\n1,1\n5,-1\n", [], ":3: k2 is not positive"),
        ("d,gap\n3,1\n", [], "has no column equivalent_modulus or k2"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        open_job(with_table(tmp_path, text), settings)


def test_a_table_for_another_joint_draws_a_warning():
    example = CONFIGS / "racked_bay_table.yaml"
    assert solved(example).passed
    assert not open_job(example).warnings
    (warning,) = open_job(example, ["materials.polyurethane.shear=3"]).warnings
    assert "was made for another line stiffness" in warning


def test_a_nomograms_table_serves_a_body_as_it_is(cli, tmp_path):
    settings = ("aspect_ratios=[2, 3]", "gaps=[1, 2]", "print_formats=[]")
    words = [word for setting in settings for word in ("--set", setting)]
    cli("run", CONFIGS / "nomogram.yaml", "--out", tmp_path / "out", "--no-figures", *words)
    config = racked_panel(equivalence={"table": str(tmp_path / "out" / "panels.csv")})
    for changes in ([], ["joint.pitch=null"], ["joint.pitch=60", "joint.gap=1.5"]):
        from_table, direct = skin_of(config, *changes), skin_of(racked_panel(), *changes)
        assert from_table.modulus == approx(direct.modulus, rel=0.01)
        assert from_table.k2 == approx(direct.k2, rel=0.01)


def test_detailed_skins_are_bracketed_and_cached(tmp_path):
    config = racked_panel(equivalence={"model": "detailed", "mesh_size": 100})
    first = skin_of(config)
    assert 8600 < first.modulus < 13545
    (entry,) = (tmp_path / "cache").iterdir()
    written = entry.stat().st_mtime_ns
    assert solved(config).values["joints"][0]["equivalent_modulus"] == first.modulus
    assert entry.stat().st_mtime_ns == written
