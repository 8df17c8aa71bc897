"""What a body config means, and what is said when it is wrong."""

import numpy as np
import pytest

import pipeline
from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.job import open_job, prepare
from pipeline.inputs.documents.document import read_document
from pipeline.output.files.summary import resolved_config
from tests.support.bodies import at, cantilever, racked_panel, solved, two_bay_wall


def joints(config):
    panels = lay_out(open_job(config).config).panels
    return {(panel.name, joint.name): joint for panel in panels for joint in panel.joints}


def layered():
    config = two_bay_wall(joints={"wall/B-C": {"pitch": None, "edges": {"top": {"pitch": 40}}}})
    config["panels"]["wall"] |= {"gap": 2, "edges": {"rear": {"gap": [3, 5]}}}
    return config


def test_the_most_specific_level_sets_a_joint():
    found = joints(layered())
    assert (found["wall/A-B", "top"].gaps, found["wall/A-B", "top"].pitch) == ((2,), 25)
    assert found["wall/B-C", "rear"].gap_at([0, 125, 500]) == pytest.approx([3, 3.5, 5])
    assert [found["wall/B-C", edge].pitch for edge in ("top", "bottom")] == [40, None]


def test_the_resolved_config_keeps_inherited_pitches_apart_from_no_screws():
    assert joints(resolved_config(open_job(layered()))) == joints(layered())


def test_screws_are_centred_and_keep_half_a_pitch_from_the_ends():
    joint = joints(racked_panel(joints={"wall": {"pitch": 150}}))["wall", "rear"]
    assert joint.screw_positions == pytest.approx([100, 250, 400])


def test_a_joint_part_way_along_an_edge_keeps_the_mesh_regular():
    config = racked_panel()
    config["members"]["stub"] = at(410, 0, "500..800", section="bar")
    result = solved(config)
    assert [row["F0"] for row in result.values["joints"]] == pytest.approx([50] * 4, rel=3e-4)
    for edge in ("top", "bottom"):
        along = [row["x"] for row in result.tables["shear_profiles"] if row["edge"] == edge]
        assert np.isclose(along, 410).any()
        assert (along[0], along[-1]) == pytest.approx((0, 1500))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("members.rail.section", "ligt", ["members.rail.section", "Did you mean 'light'"]),
        ("members.rail.x", "A..Q", ["members.rail.x", "no grid line 'Q'"]),
        ("members.rail.x", "A", ["members.rail", "no length"]),
        ("members.rail.up", [1, 0, 0], ["members.rail.up", "along the member"]),
        ("members.rail.z", 0, ["no member lies under the top edge of 'wall/A-B'"]),
        ("members.twin", at("A..B", 0, 0, section="bar"), ["same place as 'rail/0'"]),
        ("panels.twin", at("A..B", 0, "0..500"), ["'twin' overlaps 'wall/A-B'"]),
        ("panels.wall.z", 0, ["panels.wall", "needs two"]),
        ("panels.wall.edges.left.gap", 2, ["no such edge", "bottom, top, rear, front"]),
        ("joints.wall/A-C.gap", 2, ["no panel 'wall/A-C'", "Did you mean"]),
        ("joint.pitch", 600, ["joint.pitch", "longer than the 500 mm edge"]),
        ("joint.pitch", 0.05, ["screws overlap"]),
        ("joint.gap", -1, ["joint.gap", "greater than 0"]),
        ("joint.screw", "big", ["no screw named 'big'"]),
        ("joint", {"adhesive": "polyurethane", "width": 40, "gap": 1}, ["no pitch"]),
        ("openings.door", at("A..C", 0, "0..500"), ["overlaps", "runs through the opening"]),
        ("supports.ground.y", 30, ["supports.ground", "on no member", "30 mm away"]),
        ("supports.ground.x", "A..C", ["acts at points"]),
        ("masses.people", {"mass": 1, "over": ["rail", "wall"]}, ["both members and panels"]),
        ("masses.people", {"mass": 1, "over": "rial"}, ["Did you mean 'rail'"]),
        ("cases.service.alternating", {"psuh": 1}, ["Did you mean 'push'"]),
        ("cases.service.alternating", {}, ["nothing alternates"]),
        ("cases.service.mode", "static", ["no 'alternating'"]),
        ("materials.steel.density", None, ["materials.steel", "needs 'density'"]),
        ("mesh.size", 0.06, ["mesh.size", "over the limit"]),
    ],
)
def test_a_mistake_is_named(key, value, words):
    with pytest.raises(pipeline.InputError) as caught:
        prepare(read_document(two_bay_wall()).with_value(key, value))
    for word in words:
        assert word in str(caught.value)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("members.stub", at(300, 0, "503..900", section="bar"), "miss each other by 3 mm"),
        ("joints.wall/A-B.gap", 7, "gap outside the 1 to 6 mm"),
        ("masses.box", {"mass": 5, "over": "rail"}, "No case accelerates the mass 'box'"),
        ("loads.wind", {"acceleration": [0, 1, 0]}, "No case uses the load 'wind'"),
    ],
)
def test_a_likely_oversight_gets_a_warning(key, value, words):
    warnings = prepare(read_document(two_bay_wall()).with_value(key, value)).warnings
    assert any(words in warning for warning in warnings)


@pytest.mark.parametrize("solver", ["", "superlu"])
@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"supports.root.hold": ["uy", "uz", "rx", "ry", "rz"]}, "whole body .* move along x"),
        ({"supports.root.hold": ["ux", "uy", "uz", "ry", "rz"]}, "rotate about x"),
        ({"members.stray": at("0..500", 300, 0, section="bar")}, "'stray' .* move along x"),
        (
            {"members.flap": at("1000..1400", 0, 0, section="bar", end_springs={"rz": 0})},
            "Mechanism: 'flap'",
        ),
    ],
)
def test_a_loose_part_is_named_even_if_unloaded(overrides, words, solver, monkeypatch):
    monkeypatch.setenv("BONDLINE_SOLVER", solver)
    with pytest.raises(pipeline.InputError, match=words):
        pipeline.run(cantilever(), overrides=overrides)


def test_a_frame_that_sways_is_named_with_its_direction():
    config = racked_panel() | {"panels": {}}
    with pytest.raises(pipeline.InputError, match=r"Mechanism: 'rail/500'.* move along x"):
        pipeline.run(config)
