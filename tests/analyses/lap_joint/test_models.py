"""The plane and solid lap joints against closed forms and limit loads."""

import numpy as np
import pytest

from pipeline.analyses.lap_joint.models.solid_model import solid_model
from pipeline.fem.nonlinear.pull import Pull
from tests.support.lap_joints import CONFIGS, PIN, SKETCH, column, job, solved

SCREWED = CONFIGS / "lap_joint_screwed.yaml"
COARSE = {"mesh.refinement": 0.5}
BREAKS = {"fasteners.fracture_strain": 0.1, "load": {}}
PLY = {"young": [130000, 10000, 10000], "poisson": [0, 0, 0], "shear": [35000] * 3}


def departure(result, theory, stress):
    """The largest difference two thicknesses or more from the ends, over the theory's peak."""
    x, computed = (np.array(column(result, "mid_bond", name)) for name in ("x", stress))
    places, exact = (column(result, "closed_forms", name) for name in ("x", f"{theory}_{stress}"))
    return np.abs(computed - np.interp(x, places, exact))[(x > 4) & (x < 21)].max() / max(exact)


def test_the_plane_model_follows_the_closed_forms_away_from_the_ends():
    result = solved(SKETCH, model="plane")
    for theory in ("goland_reissner", "hart_smith"):
        assert departure(result, theory, "shear") < 0.02
        assert departure(result, theory, "peel") < 0.03
    x, shear = (column(result, "mid_bond", name) for name in ("x", "shear"))
    assert np.trapezoid(shear, x) == pytest.approx(120, rel=0.005)
    assert (result.values["ultimate_load"], result.values["screw_share"]) == (None, 0)


def test_a_plane_double_lap_with_a_soft_bond_follows_volkersen():
    changes = {"materials.epoxy.young": 200, "materials.aluminium.poisson": 0, **COARSE}
    assert (
        departure(solved(SKETCH, changes, model="plane", lap="double"), "volkersen", "shear") < 0.03
    )


@pytest.mark.parametrize("model", ["plane", "solid"])
@pytest.mark.parametrize("laminated", [False, True])
def test_a_double_lap_is_as_stiff_as_its_bars_and_shear_lag(model, laminated):
    changes = {"materials.aluminium.poisson": 0, "adherends.0.thickness": 4, "load.force": 50}
    if laminated:
        changes["materials.ply"] = {"orthotropic": PLY}
        plies = [{"material": "ply", "thickness": 0.5, "angle": angle} for angle in (0, 90, 90, 0)]
        changes["adherends"] = [{"plies": plies * 2}, {"plies": plies}]
    rate = np.sqrt(2000 / 2.7 / 0.2 * 2 / 140000)
    length = 200 + 12.5 + 1 / (rate * np.tanh(rate * 12.5))
    found = solved(SKETCH, changes | COARSE, model=model, lap="double").values
    assert found["stiffness"] == pytest.approx(2 * 25 * 140000 / length, rel=0.01)


def test_smeared_screws_share_the_load_as_parallel_springs_do():
    changes = {"materials.epoxy": {"shear": 5, "poisson": 0.45}, "adhesive.thickness": 1, **COARSE}
    screws = {"diameter": 2.5, "rows": 2, "columns": 2}
    found = solved(SKETCH, changes, model="plane", fasteners=screws, load={"force": 300}).values
    assert found["screw_share"] == pytest.approx(4 * 3153.8 / (4 * 3153.8 + 3125), abs=0.02)
    assert found["screw_stiffness"] == pytest.approx(3153.8, rel=0.04)


@pytest.mark.parametrize(("model", "refinement"), [("plane", 0.5), ("plane", 1), ("solid", 1)])
def test_a_long_bond_fails_at_griffiths_load_on_any_mesh(model, refinement):
    """Each plane of a balanced double lap carries 2·√(G_c·E·t) as its crack runs."""
    changes = {
        "materials.aluminium.poisson": 0,
        "adherends.0.thickness": 4,
        "materials.epoxy.young": 200,
    }
    changes |= {"adhesive.shear_strength": 12, "adhesive.fracture_energy": 0.3, "load": {}}
    changes |= {"overlap": 120, "free_length": 10, "mesh.refinement": refinement}
    result = solved(SKETCH, changes, model=model, lap="double")
    assert result.values["ultimate_load"] == pytest.approx(50 * 2 * np.sqrt(0.3 * 140000), rel=0.06)
    assert result.values["failure"]["mode"] == "bond"
    assert column(result, "curve", "force")[-1] < 0.95 * result.values["ultimate_load"]


def test_a_long_pin_is_a_guided_beam_and_first_yields_at_its_ends():
    changes = {"gap": 12, "materials.plate.young": 2e8, "load.force": 60, "mesh.refinement": 1}
    found = solved(PIN, changes | {"load.stiffness_force": 10}).values
    bending, shear = 12**3 / (12 * 200000 * np.pi / 4), 12 / (0.886 * 200000 / 2.6 * np.pi)
    assert found["screw_stiffness"] == pytest.approx(1 / (bending + shear), rel=0.05)
    assert found["first_yield"]["force"] == pytest.approx(400 * np.pi / 4 / 6, rel=0.05)
    assert found["first_yield"]["place"] == "screw in row 1"


def test_a_pin_in_a_loose_hole_first_takes_up_its_clearance_and_then_shears_off():
    loose = {
        "gap": 0,
        "fasteners.hole": "plain",
        "fasteners.clearance": 0.2,
        "materials.plate.young": 2e5,
    }
    result = solved(PIN, BREAKS | loose)
    slip, force = (np.array(column(result, "curve", name)) for name in ("joint_slip", "force"))
    assert force[slip < 0.09].max() < 1
    assert 0.09 < slip[np.argmax(force > 20)] < 0.11
    assert result.values["ultimate_load"] == pytest.approx(np.pi * 400 / np.sqrt(3), rel=0.06)
    assert result.values["failure"]["mode"] == "screw"
    assert force[-1] < 0.8 * force.max()


@pytest.mark.parametrize(
    ("key", "mode", "ultimate"),
    [("bearing_strength", "bearing", 25 * 2 * 3), ("tensile_strength", "net section", 25 * 10 * 3)],
)
def test_a_weak_adherend_sets_the_ultimate_load(key, mode, ultimate):
    changes = BREAKS | {f"adherends.1.{key}": 25, "materials.pin.yield_stress": 2000}
    result = solved(PIN, changes | {"load.force": 2 * ultimate})
    assert result.values["ultimate_load"] == pytest.approx(ultimate, rel=0.015)
    assert result.values["failure"]["mode"] == mode
    assert "adherend 2" in result.values["failure"]["place"]
    assert not result.passed


def test_a_screw_that_tilts_is_pulled_out_before_it_breaks():
    changes = {"adhesive.shear_strength": 0.3, "adhesive.fracture_energy": 0.5, **COARSE}
    holding, weak = (
        solved(SCREWED, changes | {"fasteners.pull_out_strength": limit}).values
        for limit in (1e4, 200)
    )
    assert holding["failure"]["criterion"] == "mean plastic strain"
    assert weak["events"][-1]["criterion"] == "pull-out force"
    assert weak["ultimate_load"] < holding["ultimate_load"]


def test_a_zone_that_is_crushed_flat_in_a_plain_hole_is_reported():
    zone = {"diameter": 2.4, "young": 1500, "yield_stress": 30}
    changes = {"adherends.1.damaged_zone": zone, "fasteners.hole": "plain"}
    early, late = (solved(PIN, changes, load={"displacement": end}).warnings for end in (0.05, 1.5))
    assert ["crushed" in " ".join(warnings) for warnings in (early, late)] == [False, True]


@pytest.mark.parametrize(("gap", "hole"), [(0.2, "filled"), (1, "plain")])
def test_a_screw_in_a_very_soft_zone_is_pulled_to_failure(gap, hole):
    changes = {"fasteners.hole": hole, "fasteners.clearance": 0.1 * (hole == "plain"), "gap": gap}
    found = solved(CONFIGS / "lap_joint_one_screw.yaml", changes).values
    assert found["status"] == "failed"
    assert found["ultimate_load"] < 1.1 * np.pi * 1.2**2 * 450 / np.sqrt(3)


def test_one_screws_ultimate_load_moves_little_on_refinement():
    meshes = ({"mesh.refinement": factor} for factor in (0.5, 1, 1.5))
    coarse, usual, fine = (
        solved(CONFIGS / "lap_joint_one_screw.yaml", mesh).values["ultimate_load"]
        for mesh in meshes
    )
    assert [coarse, usual] == pytest.approx([fine, fine], rel=0.05)


def test_the_stiffness_owes_nothing_to_the_contact_penalty_under_the_heads(monkeypatch):
    changes = COARSE | {"load.displacement": 0.03}
    usual = solved(SCREWED, changes).values["stiffness"]
    monkeypatch.setattr("pipeline.analyses.lap_joint.models.solid_model._HEAD_PENALTY", 1e4)
    assert solved(SCREWED, changes).values["stiffness"] == pytest.approx(usual, rel=0.002)


def test_a_ductile_adherend_that_necks_is_no_failure_of_the_bond():
    metal = {"yield_stress": 60, "hardening": [[0.02, 70]], "young": 70000, "poisson": 0.33}
    changes = {"materials.aluminium": metal, "adherends.0.thickness": 6, "free_length": 30}
    changes |= {"adhesive.shear_strength": 200, "adhesive.fracture_energy": 50, "load": {}}
    found = solved(SKETCH, changes | COARSE, model="solid", lap="double").values
    # Considère: the force peaks where hardening ends, at the true stress times the thinned area.
    assert found["ultimate_load"] == pytest.approx(70 * 100 * np.exp(-0.02), rel=0.02)
    assert found["failure"]["mode"] == "net section"


def test_the_bond_carries_on_when_weak_screws_have_broken():
    changes = {"materials.screw_steel.yield_stress": 60, "fasteners.fracture_strain": 0.05}
    result = solved(SCREWED, changes | COARSE | {"load.force": 1500})
    bonded = 1600 - 4 * np.pi * 1.5**2
    assert result.values["ultimate_load"] == pytest.approx(1.503 * bonded, rel=0.02)
    assert result.values["failure"]["mode"] == "bond"
    assert [event["mode"] for event in result.values["events"]] == ["screw", "screw", "bond"]
    assert [check.name for check in result.checks if not check.holds] == ["first failure"]


def test_a_run_that_stops_converging_keeps_its_curve_and_has_no_ultimate_load(monkeypatch):
    advance = Pull.advance

    def stalling(pull, start, travel, guides):
        pull.fault = "the residual does not fall"
        return advance(pull, start, travel, guides) if travel < 0.1 else None

    monkeypatch.setattr(Pull, "advance", stalling)
    result = solved(PIN, BREAKS)
    assert result.values["status"] == "did not converge"
    assert (result.values["ultimate_load"], result.values["failure"]) == (None, None)
    assert column(result, "curve", "displacement")[-1] == pytest.approx(0.1, rel=1e-3)
    assert "not the joint's strength" in " ".join(result.warnings)
    assert not result.passed
    assert not result.solved


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"mesh.symmetry": "half", "fasteners.columns": 3, "fasteners.rows": 1},
        {"fasteners.column_pitch": 12, "fasteners.row_pitch": 26, "mesh.refinement": 1.5},
        {"lap": "double", "materials.polyurethane": {"young": 3000, "poisson": 0.35}},
    ],
)
def test_the_mesh_has_the_volumes_of_the_joint(changes):
    config = job(SCREWED, changes).config
    model, count = solid_model(config), config.fasteners.count
    volumes = dict.fromkeys(["screw", "adherend", "damaged"], 0.0)
    for member in model.solids:
        volumes[member.name.split()[0]] += model.scale * member.block.volumes().sum()
    outer = 3 * config.planes
    shank, zone = count * np.pi, count * np.pi * 1.5**2
    heads = count * config.planes * np.pi * 2.5**2 * 1.25
    assert volumes["screw"] == pytest.approx(shank * (3 + outer + 2.85 * config.planes) + heads)
    assert volumes["damaged"] == pytest.approx((zone - shank) * outer)
    assert volumes["adherend"] == pytest.approx((3600 - shank) * 3 + (3600 - zone) * outer)
