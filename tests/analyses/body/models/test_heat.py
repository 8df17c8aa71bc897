"""Heat in a body. The verification table holds its comparisons with references."""

import numpy as np
import pytest

from benchmarks.verification.bays import (
    BEAM,
    BEAM_SANDWICH,
    CLAMPED,
    MATERIALS,
    bay,
    sheet,
    solve,
)
from pipeline.errors import InputError
from tests.support.bodies import EVERYTHING, at, cantilever, solved

WARM, LIGHT = {"temperature": 40}, ("light", "tube")
ALIKE = MATERIALS | {"gfrp": MATERIALS["gfrp"] | {"expansion": 12e-6}}
ECCENTRIC = {"eccentric": True, "inside": [500, 400, -1000]}


def forces(body):
    return body.joints[0].loads.together[0, :, :3]


@pytest.mark.parametrize(
    "member",
    [{}, {"offset": [0, 15, -30]}, {"end_springs": {"ry": 1e6, "rz": 0}}, {"rise": [0, 0, 120]}],
    ids=["plain", "offset", "sprung", "curved"],
)
def test_a_free_body_that_expands_alike_has_no_force(member):
    members = {
        "rail": at("0..1000", [0, 600], 0, section="tube"),
        "bow": at([0, 1000], "0..600", 0, section="light", **member),
    }
    roof = {"roof": at("0..1000", "0..600", 0)}
    config = bay(WARM, members=members, panels=roof, explicit=ECCENTRIC, mesh={"size": 150})
    body, unlike = solve(config | {"materials": ALIKE}), solve(config)
    assert np.abs(forces(body)).max() < 1e-6 * np.abs(forces(unlike)).max()
    assert body.frames[0].stress.max() < 1e-5
    assert body.panel_demands[0].face_stress.max() < 1e-6


def test_only_the_mismatch_between_the_parts_counts():
    def heated(load):
        return forces(solve(bay(load, sections=LIGHT, mesh={"size": 125})))

    whole = heated(WARM)
    for load in (
        {"temperature": 40 * 13 / 25, "over": "wall"},
        {"temperature": dict.fromkeys(["rail", "post"], -40 * 13 / 12)},
        {"temperature": {"rail": 25, "post": 25, "wall": 12 + 40 * 13 / 25}},
    ):
        assert heated(load) == pytest.approx(whole, abs=1e-3)


def test_one_warm_member_is_held_by_its_neighbour():
    members = {
        "warm": at("0..1000", 0, 0, section="light"),
        "cool": at("1000..3000", 0, 0, section="light"),
    }
    ends = {"ends": at([0, 3000], 0, 0, hold=EVERYTHING)}
    body = solve(bay({"temperature": {"warm": 30}}, members=members, panels={}, supports=ends))
    assert body.frames[0].stress == pytest.approx(210e3 * 12e-6 * 30 / 3)


@pytest.mark.parametrize("spring", [None, 5e4])
def test_supports_resist_a_bars_growth(spring):
    far = {"springs": {"ux": spring}} if spring else {"hold": "ux"}
    config = cantilever() | {"materials": MATERIALS, "loads": {"push": WARM}}
    config["supports"]["far"] = at(1000, 0, 0, **far)
    give = 1000 / (210e3 * 800) + (1 / spring if spring else 0)
    stress = solved(config).values["cases"]["only"]["frame_stress"]
    assert stress == pytest.approx(12e-6 * 40 * 1000 / give / 800)


def test_a_sandwich_that_is_held_flat_in_the_sun_has_each_face_at_one_temperature():
    own = solve(bay({"temperature_difference": 30}, (500, 500))).jointed.body.shells[0]
    outer, inner = (30 * own.ply_maps(ply)[:, 7, :2] for ply in (2, 0))
    stress = 12e3 * 25e-6 * 15 / (1 - 0.3)
    assert (outer, inner) == (pytest.approx(-stress), pytest.approx(stress))


def test_through_a_sheet_the_temperature_falls_evenly():
    config = bay({"temperature_difference": 10}, (600, 500), panel=sheet(5), joint=CLAMPED)
    stress = solve(config).panel_demands[0].face_stress
    assert stress == pytest.approx(12e3 * 25e-6 * 5 / (1 - 0.3), rel=0.01)


def test_the_sun_bows_a_sandwich_outwards():
    body = solve(bay({"temperature_difference": 30}, (600, 200), panel=BEAM | BEAM_SANDWICH))
    sideways = body.jointed.own_displacements(0)[0, :, 1]
    assert -sideways.min() > 10 * sideways.max()


@pytest.mark.parametrize("name", ["steel", "gfrp"])
def test_a_heated_material_must_say_how_it_expands(name):
    with pytest.raises(InputError, match="needs 'expansion'"):
        solve(bay(WARM), f"materials.{name}.expansion=null")


def test_a_verdict_says_when_heat_is_left_out():
    def subjects(load, **parts):
        return {each.subject for each in solved(bay(load, (500, 500), **parts)).not_checked}

    assert "temperature" in subjects({"pressure": 1e-4})
    assert "temperature" in subjects(WARM, model="equivalent")
    assert "temperature" not in subjects(WARM)
