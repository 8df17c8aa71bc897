"""Heat, preload, friction and a thread that slips, in the finite-element models."""

import math

import numpy as np
import pytest
from pytest import approx

from pipeline.errors import InputError
from tests.support.lap_joints import CONFIGS, PIN, SKETCH, column, job, solved

# With no Poisson's ratio and a soft bond, a double lap is Volkersen's.
HEATED = SKETCH | {
    "lap": "double",
    "overlap": 40,
    "width": 10,
    "free_length": 20,
    "materials": {
        "steel": {"young": 200_000, "poisson": 0, "expansion": 12e-6},
        "laminate": {"young": 20_000, "poisson": 0, "expansion": 30e-6},
        "glue": {"shear": 5, "poisson": 0.3},
    },
    "adherends": [{"material": "steel", "thickness": 2}, {"material": "laminate", "thickness": 1}],
    "adhesive": {"material": "glue", "thickness": 0.1, "shear_strength": 3},
    "load": {"temperature_change": 60},
}
DECAY = math.sqrt(5 / 0.1 * (1 / 200_000 + 1 / 20_000))
END_SHEAR = 5 / 0.1 * 18e-6 * 60 * math.tanh(20 * DECAY) / DECAY


def demand(result, name):
    return max(check.demand for check in result.checks if check.name == name)


def test_heat_alone_shears_the_plane_models_bond_as_volkersen_has_it():
    result = solved(HEATED, model="plane")
    x, shear = (np.array(column(result, "mid_bond", name)) for name in ("x", "shear"))
    exact = END_SHEAR * np.sinh(DECAY * (x - 20)) / np.sinh(20 * DECAY)
    inner = np.abs(x - 20) < 19
    assert shear[inner] == approx(exact[inner], abs=0.02 * END_SHEAR)
    assert demand(result, "bond: equivalent shear") == approx(END_SHEAR, rel=0.1)


def test_heat_alone_shears_the_solid_models_bond_along_and_across():
    result = solved(HEATED, model="solid")
    across = 5 / 0.1 * 18e-6 * 60 * math.tanh(5 * DECAY) / DECAY
    expected = math.hypot(END_SHEAR, across)
    assert demand(result, "bond: equivalent shear") == approx(expected, rel=0.07)


@pytest.mark.parametrize("model", ["plane", "solid"])
def test_a_joint_of_one_expansion_takes_heat_without_stress(model):
    changes = {f"materials.{name}.expansion": 2e-5 for name in HEATED["materials"]}
    changes |= {"materials.steel.poisson": 0.3, "materials.steel.yield_stress": 20}
    result = solved(HEATED, changes, model=model, lap="single", mesh={"refinement": 0.5})
    assert demand(result, "bond: equivalent shear") < 0.03 * END_SHEAR
    assert (result.values["first_yield"] or {}).get("force") != 0


def test_heat_adds_to_the_pull_at_one_end_and_takes_from_it_at_the_other():
    def ends(change):
        result = solved(HEATED, model="plane", load={"force": 400, "temperature_change": change})
        x, shear = (column(result, "mid_bond", name) for name in ("x", "shear"))
        return np.interp([2, 38], x, shear)

    heat = END_SHEAR * math.sinh(18 * DECAY) / math.sinh(20 * DECAY)
    assert ends(60) - ends(0) == approx([-heat, heat], rel=0.03)


CLAMPED = {
    "gap": None,
    "fasteners": {"material": "pin", "diameter": 2, "hole": "plain", "clearance": 0.2}
    | {"preload": 400, "friction": 0.1},
    "load": {"displacement": 0.06, "stiffness_force": 20},
}


def test_a_clamped_joint_slides_at_the_friction_of_its_preload():
    # The head is held by the thread, so it rubs too.
    forces = column(solved(PIN, CLAMPED), "curve", "force")
    assert forces[-1] == approx(2 * 0.1 * 400, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fasteners.preload": 3000}, "is not reached"),
        ({"gap": 1}, "nothing to press on"),
        ({"fasteners.type": "rivet", "fasteners.thread": "slipping"}, "only for a screw"),
    ],
)
def test_a_clamping_that_cannot_be_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        solved(PIN, CLAMPED | changes)


def test_the_closed_form_says_that_it_leaves_friction_out():
    warnings = job(PIN, CLAMPED | {"model": "closed_form", "load": {"force": 9}}).warnings
    assert "fasteners.friction is used by the solid model only." in warnings


def test_a_screw_tilts_between_two_sheets_at_its_tested_load():
    """Specimen EE1X0S of Cai and Yuan (2023) carried 5.9 kN."""
    result = solved(CONFIGS / "lap_joint_sheets.yaml")
    assert result.values["ultimate_load"] == approx(5900, rel=0.15)
    assert result.values["equilibrium_error"] < 1e-3
