"""Screws that follow their curves in a body, and predicted screws in a panel."""

import numpy as np
import pytest
from pytest import approx

from pipeline.errors import InputError
from tests.support.bodies import CONFIGS, racked_panel, solved, worst

STRENGTH, STIFFNESS = 600.0, 50 / (1.354e-3 + 0.0145)


@pytest.fixture
def wall(tmp_path):
    """A stiff panel on screws alone, in a frame of pinned bars that is racked."""

    def build(force, points=((0.2, STRENGTH), (40, STRENGTH)), k3=1.0, factor=1.0):
        file = tmp_path / "curve.csv"
        file.write_text("displacement,force\n0,0\n" + "".join(f"{u},{f}\n" for u, f in points))
        config = racked_panel(force, model="explicit", k3=k3, mesh={"size": 250})
        config["materials"] = config["materials"] | {
            "gfrp": {"young": 1e6, "poisson": 0.3, "density": 1600}
        }
        config["joint"] = config["joint"] | {"pitch": 100, "bond_lost": True}
        config["screw"] = {"curve": str(file), "curve_factor": factor}
        config["explicit"] = {"screw_law": "curve", "eccentric": False}
        return config

    return build


def plastic_force(result):
    """By virtual work: the frame racks, and the rigid panel turns to dissipate least."""
    along = {row["edge"]: [] for row in result.tables["screws"]}
    for row in result.tables["screws"]:
        along[row["edge"]].append(row["position"])
    long, short = np.array(along["bottom"]) - 750, np.array(min(along.values(), key=len)) - 250
    x = np.r_[long, long, np.full(len(short), 750), np.full(len(short), -750)]
    z = np.r_[np.full(len(long), 250), np.full(len(long), -250), short, short]
    turns = np.linspace(0, 1, 2001)[:, None]
    return STRENGTH * np.hypot((1 - turns) * z, turns * x).sum(axis=1).min() / 500


def test_a_yielding_group_reaches_its_plastic_load(wall):
    result = solved(wall(5000))
    (row,) = result.values["screw_breaks"]
    assert 5000 * row["factor"] == approx(plastic_force(result), rel=0.005)
    assert row["factor"] > 1.05 * row["linear_factor"]
    assert worst(result, "screw_break").utilisation == approx(1 / row["factor"])


def test_load_sheds_from_the_worst_screws_in_every_table(wall):
    force = 0.99 * plastic_force(solved(wall(5000), "explicit.screw_law=linear"))
    linear, result = solved(wall(force), "explicit.screw_law=linear"), solved(wall(force))
    assert not worst(linear, "screw_strength").holds and worst(result, "screw_break").holds
    assert "screw_strength" not in {check.name for check in result.checks}
    rows = result.tables["screws"]
    assert max(np.hypot(row["along"], row["across"]) for row in rows) == approx(STRENGTH, rel=1e-4)
    assert result.values["equilibrium_error"] < 1e-5
    work = [
        row["along"] * 250
        if row["edge"] in ("bottom", "top")
        else row["across"] * (row["position"] - 250)
        for row in rows
    ]
    assert np.abs(work).sum() == approx(force * 500, rel=1e-3)


def test_brittle_screws_break_where_the_linear_check_fails(wall):
    config = wall(5000, [(0.1, 300), (0.2, STRENGTH), (0.21, 0)], k3=1.42, factor=0.8)
    linear = worst(solved(config, "explicit.screw_law=linear"), "screw_strength")
    assert worst(solved(config), "screw_break").utilisation == approx(linear.utilisation, rel=1e-4)


def test_a_load_beyond_the_plastic_one_fails(wall):
    result = solved(wall(50_000))
    assert worst(result, "screw_break").allowable == approx(plastic_force(result) / 5e4, rel=0.005)
    assert not result.passed


@pytest.mark.parametrize(
    ("setting", "cause"), [("model=equivalent", "every screw"), ("screw={}", "no screw has one")]
)
def test_a_curve_that_cannot_be_followed_is_refused(wall, setting, cause):
    with pytest.raises(InputError, match=cause):
        solved(wall(5000), setting)


def test_a_panel_predicts_its_screw_from_its_face_and_its_tube():
    keys = ["screw={catalogue: ST4.8}", "materials.gfrp.ultimate_stress=100", "joint.gap=3"]
    with pytest.raises(InputError, match="needs a 'material'"):
        solved(CONFIGS / "panel.yaml", *keys)
    steel = "materials.steel={young: 210000, poisson: 0.3, ultimate_stress: 360}"
    panel = solved(CONFIGS / "panel.yaml", *keys, steel, "frame.material=steel")
    lap = solved(CONFIGS / "lap_joint_predicted.yaml", "adherends.0.thickness=3")
    assert panel.values["line_stiffness"] == approx(
        lap.values["fastener"]["stiffness"] / 25 + 40 / 3
    )
