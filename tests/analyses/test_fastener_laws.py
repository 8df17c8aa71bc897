"""`laws: predicted` and the catalogue, from a config's keys."""

import pytest
from pytest import approx

from pipeline.analyses.fastener_laws import layer_of, predicted_screw
from pipeline.errors import InputError
from pipeline.inputs.catalogue import assumed_keys
from pipeline.inputs.materials import Material
from pipeline.inputs.screws import Screw
from pipeline.joints.screw import FatigueLaw
from tests.support.lap_joints import CONFIGS, SKETCH, job, solved

EXAMPLE = CONFIGS / "lap_joint_predicted.yaml"
MATERIALS = {
    "gfrp": Material(young=12_000, poisson=0.3, ultimate_stress=100),
    "steel": Material(young=210_000, poisson=0.3, yield_stress=240, ultimate_stress=360),
}


def predicted(**keys):
    screw = Screw(**{"catalogue": "ST4.8"} | keys)
    return predicted_screw(screw, MATERIALS, [("gfrp", 3)], [("steel", 2)], 3, ("screw",))


def test_a_body_and_a_lap_joint_get_the_same_laws():
    screw, found = predicted().screw, solved(EXAMPLE).values["fastener"]
    assert screw.static_strength == found["design_strength"] == found["mean_strength"] / 2
    assert screw.pull_through_strength == found["design_pull_through"]
    assert found["outside_evidence"] == ["a gap", "laminates"]


@pytest.mark.parametrize("given", [{}, {"static_strength": 815}, {"fatigue": {"exponent": 6}}])
def test_a_given_law_wins_and_a_default_one_does_not_even_when_read_back(given):
    written = Screw(catalogue="ST4.8", **given).model_dump(mode="json")
    screw = predicted(**written).screw
    assert (screw.static_strength == 815) == ("static_strength" in given)
    assert screw.has_fatigue_law == ("fatigue" in given)
    assert screw.stiffness != Screw().stiffness and not screw.size_warnings()


def test_a_law_given_at_its_default_makes_another_screw():
    assert Screw(catalogue="ST4.8") != Screw(catalogue="ST4.8", static_strength=815)
    assert Screw() == Screw(static_strength=815)


def test_fatigue_is_scaled_only_on_request_and_with_a_warning():
    found = predicted(scale_fatigue=True)
    endurance = FatigueLaw(**vars(found.screw.fatigue)).amplitude(1e7)
    assert endurance == approx(47.68 * found.screw.static_strength / 815, rel=1e-3)
    assert found.screw.has_fatigue_law and "No test supports" in found.warnings[-1]


@pytest.mark.parametrize(
    ("name", "keys", "family"),
    [
        ("skin", {"young": 70_000, "ultimate_stress": 260}, "metal"),
        ("floor", {"young": 7000, "ultimate_stress": 45}, "wood"),
        ("skin", {"young": 9000, "ultimate_stress": 100}, "laminate"),
        ("cfrp", {"young": 70_000, "ultimate_stress": 600}, "laminate"),
        ("skin", {"young": 7000, "ultimate_stress": 45, "family": "laminate"}, "laminate"),
    ],
)
def test_a_layers_family_is_told_from_its_material(name, keys, family):
    assert layer_of({name: Material(**keys)}, [(name, 2)]).family == family


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"materials.gfrp": {"young": 12_000, "poisson": 0.3}}, "needs 'ultimate_stress'"),
        ({"fasteners": {"type": "rivet", "diameter": 4, "laws": "predicted"}}, "predict a rivet"),
        ({"fasteners.catalogue": "ST4.9"}, "not in the catalogue"),
        ({"fasteners.diameter": 5}, "not that of ST4.8"),
    ],
)
def test_what_a_prediction_lacks_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        job(EXAMPLE, changes)


def test_a_prediction_needs_no_load_and_then_checks_nothing():
    result = solved(EXAMPLE, {"load": None, "assumptions": [], "overlap": 20})
    assert not result.checks and result.values["fastener"]["mean_strength"] > 0
    assert {"screw_shear", "tear_out", "fatigue"} <= {one.subject for one in result.not_checked}


def test_a_catalogued_adhesive_brings_its_strength_its_source_and_its_assumptions():
    opened = job(SKETCH, {"materials.epoxy": {"catalogue": "araldite_2015"}})
    assert {check.allowable for check in opened.solve().checks} == {17.9}
    assert "Viana" in opened.config.materials["epoxy"].source
    assert assumed_keys(opened.config) == ["materials.epoxy.poisson"]
    own = job(SKETCH, {"materials.epoxy": {"catalogue": "Araldite 2015", "poisson": 0.4}})
    assert assumed_keys(own.config) == []
