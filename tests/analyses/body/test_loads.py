"""Imposed motion, raised masses and line loads, against the theory of beams."""

import numpy as np
import pytest

from benchmarks.verification.bays import MATERIALS, bay, solve
from tests.support.bodies import EVERYTHING, at, cantilever, solved, worst

STRONG, WEAK = 210e3 * 20 * 40**3 / 12, 210e3 * 40 * 20**3 / 12
MODULUS = 20 * 40**2 / 6


def bar(load, far=None, **parts):
    config = cantilever() | {"materials": MATERIALS, "loads": {"push": load}} | parts
    config["supports"] |= {"far": at(1000, 0, 0, **far)} if far else {}
    return config


def stress(config):
    return solved(config).values["cases"]["only"]["frame_stress"]


@pytest.mark.parametrize("spring", [None, 50])
def test_a_moved_prop_bends_a_cantilever(spring):
    far = {"springs": {"uz": spring}} if spring else {"hold": "uz"}
    force = 3 / (1000**3 / (3 * STRONG) + (1 / spring if spring else 0))
    config = bar({"displacements": [at(1000, 0, 0, uz=3)]}, far)
    assert stress(config) == pytest.approx(force * 1000 / MODULUS, rel=0.005)


def test_a_support_is_turned_in_degrees():
    config = bar({"displacements": [at(0, 0, 0, ry=0.1)]}, {"hold": "uz"})
    assert stress(config) == pytest.approx(3 * STRONG * np.radians(0.1) / 1000 / MODULUS, rel=0.005)


def test_lifting_a_body_that_is_free_to_follow_strains_nothing():
    lifted = {"displacements": [at(0, 0, 0, uz=150, rx=2)]}
    result = solved(bay(lifted, (500, 500), ("light", "light"), model="both"))
    own = [each for each in result.checks if each.name != "panel_buckling"]
    assert max(each.utilisation for each in own) < 1e-5
    assert result.values["panels"][0]["deflection"] < 1e-6


def test_a_line_load_bends_a_cantilever():
    config = bar({"line_loads": [{"over": "arm", "force": [0, 0, -0.4]}]})
    assert stress(config) == pytest.approx(0.4 * 1000**2 / 2 / MODULUS, rel=0.001)


@pytest.mark.parametrize("place", [{"at": at(1000, 0, 0)}, {"over": "arm"}])
def test_a_raised_mass_tilts_what_carries_it(place):
    masses = {"seat": {"mass": 50, "height": 600, **place}}
    result = solved(bar({"acceleration": [0.5, 0, 0], "masses": "seat"}, masses=masses))
    force, own = 25 * 9.80665, 7850e-9 * 800 * 1000
    expected = force * 600 / MODULUS + force / 800
    assert result.values["cases"]["only"]["frame_stress"] == pytest.approx(expected, rel=0.04)
    assert result.values["mass"]["centre"][2] == pytest.approx(50 * 600 / (50 + own))


@pytest.mark.parametrize("pull", [[1, 0, 0], [0, 1, 0]])
def test_a_raised_mass_on_a_panel_reaches_the_support_whole(pull):
    masses = {"box": {"mass": 30, "over": "wall", "height": 400}}
    body = solve(bay({"acceleration": pull, "masses": "box"}, (600, 500), masses=masses))
    force = 30 * 9.80665 * np.array(pull)
    (reaction,) = body.response.balance[0]["corner"]
    assert -reaction == pytest.approx([*force, *np.cross([300, 0, 650], force)], abs=1)


def floor(height, **parts):
    """Rigid, 1000 by 600, and on a spring at each corner. It carries a tonne."""
    span = {"x": "0..1000", "y": "0..600", "z": 0}
    members = {"rail": span | {"y": [0, 600]}, "bearer": span | {"x": [0, 1000]}}
    return bay(
        {"acceleration": [0.5, 0, 0], "masses": "people"},
        members={name: each | {"section": "tube"} for name, each in members.items()},
        panels={"floor": span},
        masses={"people": {"mass": 1000, "over": "floor", "height": height}},
        supports={
            "springs": at([0, 1000], [0, 600], 0, springs={"uz": 10}, hold=["ux", "uy"]),
        },
        model="equivalent",
        mesh={"size": 100},
        **parts,
    )


def test_in_the_method_a_raised_mass_over_a_panel_twists_no_member():
    body = solve(floor(900))
    assert np.abs(body.model.loads.nodal[0, :, 4]).max() < 1e-6
    lifts, moment = body.model.loads.nodal[0, :, 2], 500 * 9.80665 * 900
    assert -lifts @ body.model.points[:, 0] == pytest.approx(moment)


def test_a_raised_mass_over_a_panel_rocks_with_it():
    config = floor(3000, analysis={"frequencies": 1})
    result = solved(config, "materials.steel.density=1", "materials.gfrp.density=1")
    # The trapezia beside the lines put this second moment of the mass about the x axis.
    across = (2 * 210e3 * 300**2 + 2 * 90e3 * 600**2 / 24) / 600e3
    expected = np.sqrt(40 * 300**2 / (3000**2 + across)) / (2 * np.pi)
    assert result.values["frequencies"][0] == pytest.approx(expected, rel=0.005)


def test_a_raised_mass_swings_by_twisting_its_bar():
    masses = {"seat": {"mass": 200, "height": 600, "at": at(1000, 0, 0)}}
    config = bar({"acceleration": [0, 0, -1]}, masses=masses, analysis={"frequencies": 1})
    twisting = 210e3 / 2.6 * 0.2287 * 40 * 20**3
    give = 1000**3 / (3 * WEAK) + 600**2 * 1000 / twisting
    expected = np.sqrt(1 / (0.2 * give)) / (2 * np.pi)
    assert solved(config).values["frequencies"][0] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("load", "far", "give"),
    [
        ({"temperature": 10}, {"hold": EVERYTHING}, 0),
        ({"displacements": [at(1000, 0, 0, ux=-0.12)]}, {"hold": EVERYTHING}, 0),
        ({"temperature": 10}, {"hold": EVERYTHING[1:], "springs": {"ux": 1e5}}, 1e-5),
        (
            {"displacements": [at(1000, 0, 0, ux=-0.12)]},
            {"hold": EVERYTHING[1:], "springs": {"ux": 1e5}},
            1e-5,
        ),
    ],
)
def test_a_bar_buckles_under_heat_and_imposed_motion(load, far, give):
    force = 0.12 / (1000 / (210e3 * 800) + give)
    found = worst(solved(bar(load, far, analysis={"buckling": True})), "frame_buckling")
    assert found.allowable == pytest.approx(4 * np.pi**2 * WEAK / 1000**2 / force, rel=0.01)


def test_a_bar_that_is_free_to_grow_does_not_buckle():
    result = solved(bar({"temperature": 50}, analysis={"buckling": True}))
    assert max(each.utilisation for each in result.checks) < 1e-6
