"""Outlines, arcs, profiles, copies and modules, against exact solutions and plainer bodies."""

import math

import numpy as np
import pytest
from pytest import approx

import pipeline
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from tests.support.bodies import CONFIGS, EVERYTHING, at, body, racked_panel, solved, two_bay_wall

BAR_RIGIDITY = 210000 * 20 * 40**3 / 12


def layout_of(config, *settings):
    return open_job(config, settings).subject


def deflection(config, *settings):
    return solved(config, *settings).values["cases"]["only"]["deflection"]


def tip(result, point):
    fields = result.fields["only"]
    return fields.point_data["displacement"][np.linalg.norm(fields.points - point, axis=1).argmin()]


def barrel(**roof):
    """Two arcs of 1000 mm chord and 150 mm rise, 800 mm apart, on two rails."""
    return body(
        members={
            "bow": at([0, 800], "-500..500", 0, section="light", rise=[0, 0, 150]),
            "eave": at("0..800", [-500, 500], 0, section="light"),
        },
        panels={"roof": at("0..800", "-500..500", 0) | roof},
        supports={"ground": at([0, 800], -500, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(0, 500, 0, force=[1000, 0, 0])]}},
        mesh={"size": 100},
    )


def hut(**parts):
    """A cross-section with leaning walls and a curved roof, over one bay."""
    profiles = {
        "left": {"y": [500, 500, 400], "z": [0, 400, 1000]},
        "right": {"mirror": "left"},
        "roof": {"y": [-400, 400], "z": [1000, 1000], "rise": 100},
    }
    return (
        body(
            grid={"profiles": profiles},
            members={
                "post": at([0, 600], ["left", "right"], "0..roof", section="light"),
                "bow": at([0, 600], "right..left", [0, "roof"], section="light"),
                "rail": at("0..600", ["left", "right"], [0, "roof"], section="light"),
            },
            panels={"side": at("0..600", "left", "0..roof")},
            supports={"ground": at([0, 600], ["left", "right"], 0, hold=EVERYTHING)},
            loads={"push": {"forces": [at(0, "left", "roof", force=[1000, 0, 0])]}},
            mesh={"size": 125},
        )
        | parts
    )


@pytest.mark.parametrize("axis", [0, 1])
def test_a_half_ring_bends_and_twists_as_castigliano_says(axis):
    force = [[100, 0, 0], [0, 100, 0]][axis]
    config = body(
        members={"ring": at("0..2000", 0, 0, section="round", rise=[0, 0, 1000])},
        supports={"root": at(0, 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(2000, 0, 0, force=force)]}},
    )
    config["sections"] = {"round": {"shape": "circle", "diameter": 30}}
    bending = 100 * 1000**3 / (210000 * math.pi * 30**4 / 64)
    exact = bending * math.pi * [1 / 2, 1 / 2 + 3 / 2 * 1.3][axis]
    assert tip(solved(config), [2000, 0, 0])[axis] == approx(exact, rel=0.01)


def test_a_kinked_member_is_two_straight_ones_welded():
    parts = {
        "supports": {"root": at(0, 0, 0, hold=EVERYTHING)},
        "loads": {"push": {"forces": [at(800, 0, 600, force=[50, 30, -100])]}},
        "cases": {
            "only": {"mode": "static", "loads": {"push": 1}},
            "ride": {"mode": "fatigue", "alternating": {"push": 1}},
        },
    }
    one = {"arm": {"section": "bar", "points": [[0, 0, 0], [800, 0, 0], [800, 0, 600]]}}
    two = {"arm": at("0..800", 0, 0, section="bar"), "hand": at(800, 0, "0..600", section="bar")}
    kinked, straight = (solved(body(members=each, **parts)).key_quantities for each in (one, two))
    assert kinked == approx(straight)


def test_a_purlin_placed_on_the_true_arc_is_welded_to_it():
    radius = (500**2 + 150**2) / 300
    height = round(math.sqrt(radius**2 - 123**2) - radius + 150, 1)
    config = barrel(joined_to="purlin")
    config["members"]["purlin"] = at("0..800", 123, height, section="light")
    layout = layout_of(config)
    assert [line.name for line in layout.panels[0].lines] == [
        "right",
        "left",
        "rear",
        "front",
        "purlin",
    ]
    assert not [each for each in layout.warnings if "miss" in each]


def test_a_panel_follows_its_arcs():
    (panel,) = layout_of(barrel()).panels
    arc = 2 * (500**2 + 150**2) / 300 * 2 * math.atan(150 / 500)
    assert panel.shape.size == approx((800, arc), rel=1e-3)
    result = solved(barrel())
    heights = [row["z"] for row in result.tables["screws"] if row["edge"] == "rear"]
    assert max(heights) == approx(150, abs=0.5)
    assert all(row["F"] is None and row["F_explicit"] > 0 for row in result.values["joints"])
    assert "curved_joints" in {
        each.subject for each in solved(barrel(), "model=equivalent").not_checked
    }


def test_rigid_motion_loads_no_screw_of_a_curved_cut_out_panel():
    config = barrel(cutouts={"centre": [400, 0, 0], "diameter": 200}, corner_radius=60)
    config["supports"] = {"ground": at(0, -500, 0, hold=EVERYTHING)}
    config["loads"] = {"push": {"displacements": at(0, -500, 0, ux=3, rx=1, ry=2, rz=-1)}}
    result = solved(config)
    assert max(row["joint_force"] for row in result.tables["screws"]) < 1e-3
    assert result.values["cases"]["only"]["deflection"] < 1e-6


def test_an_odd_outline_that_is_a_rectangle_gives_the_rectangles_answer():
    corners = [[0, 0, 0], [750, 0, 0], [1500, 0, 0], [1500, 0, 500], [0, 0, 500]]
    plain, odd = (
        solved(racked_panel()),
        solved(racked_panel() | {"panels": {"wall": {"corners": corners}}}),
    )
    assert [row["edge"] for row in odd.values["joints"]] == [
        "bottom_1",
        "bottom_2",
        "front",
        "top",
        "rear",
    ]
    assert odd.key_quantities["only.deflection"] == approx(
        plain.key_quantities["only.deflection"], rel=0.02
    )
    top, same = (
        next(row for row in each.values["joints"] if row["edge"] == "top") for each in (plain, odd)
    )
    assert [same[name] for name in ("equivalent_modulus", "k2", "F")] == approx(
        [top[name] for name in ("equivalent_modulus", "k2", "F")], rel=0.005
    )


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ({"cutouts": {"centre": [700, 0, 250], "diameter": 300}}, math.pi * 150**2),
        ({"cutouts": {"x": ["200..400", "900..1300"], "z": "100..300"}}, 600 * 200),
        ({"cutouts": {"corners": [[200, 0, 100], [600, 0, 100], [200, 0, 400]]}}, 400 * 150),
        (
            {"cutouts": {"x": "200..600", "z": "100..400", "corner_radius": 50}},
            120000 - (4 - math.pi) * 2500,
        ),
        ({"corner_radius": 150}, (4 - math.pi) * 150**2),
    ],
)
def test_what_is_cut_away_weighs_nothing_and_softens_the_panel(changes, lost):
    config = racked_panel(mesh={"size": 100})
    whole = solved(config)
    config["panels"]["wall"] |= changes
    cut = solved(config)
    saved = whole.values["mass"]["total"] - cut.values["mass"]["total"]
    assert saved == approx(lost * 11.8e-6, rel=0.1 if "corner_radius" in changes else 0.015)
    for model in ("explicit", "equivalent"):
        (before, after) = (
            next(row[model] for row in each.values["comparison"] if row["quantity"] == "deflection")
            for each in (whole, cut)
        )
        assert after > 1.03 * before


def test_a_free_edge_is_one_with_neither_bond_nor_screws():
    lost = solved(racked_panel(), "joints.wall.edges.rear={bond_lost: true, pitch: null}")
    free = solved(racked_panel(), "joints.wall.edges.rear.free=true")
    assert [row["edge"] for row in free.values["joints"]] == ["bottom", "top", "front"]
    assert free.key_quantities["only.joint_force"] == approx(
        lost.key_quantities["only.joint_force"]
    )


def test_a_free_edge_of_a_curved_panel_follows_its_surface():
    config = barrel(edges={"front": {"free": True}})
    config["members"]["bow"]["x"] = 0
    assert layout_of(config).panels[0].area == approx(layout_of(barrel()).panels[0].area)
    assert solved(config).values["equilibrium_error"] < 1e-8


def test_a_gable_under_an_arc_has_a_straight_free_edge():
    config = barrel()
    corners = [[0, -500, 0], [0, 500, 0], [0, 0, 150]]
    config["panels"] = {"gable": {"corners": corners, "edges": {"bottom": {"free": True}}}}
    radius, angle = (500**2 + 150**2) / 300, 4 * math.atan(150 / 500)
    segment = radius**2 / 2 * (angle - math.sin(angle))
    assert layout_of(config).panels[0].area == approx(segment, rel=0.005)


def test_a_line_behind_a_panel_has_its_own_joint_and_survey(tmp_path):
    (tmp_path / "gaps.csv").write_text("x,y,z,gap\n1000,0,200,5\n1000,0,300,6\n")
    config = two_bay_wall(survey=str(tmp_path / "gaps.csv"))
    config["panels"]["wall"] = at(
        "A..C", 0, "0..500", joined_to="post", edges={"post/B": {"pitch": 50}}
    )
    config["loads"]["push"]["forces"] = [at("B", 0, 250, force=[500, 0, 0])]
    joined = solved(config)
    row = joined.values["joints"][-1]
    assert (row["edge"], row["pitch"], row["gap"]) == ("post/B", 50, 5.5)
    config["panels"]["wall"] = at("A..C", 0, "0..500", clear_of="post")
    del config["survey"]
    assert (
        joined.key_quantities["service.weld_stress_range"]
        < 0.9 * solved(config).key_quantities["service.weld_stress_range"]
    )


def test_parts_follow_the_profiles():
    panels = {
        "side": at("0..600", "left", "0..roof"),
        "end": at(0, "right..left", "0..roof"),
        "top": at("0..600", "right..left", "roof"),
    }
    side, end, top = layout_of(hut(panels=panels)).panels
    radius, angle = (400**2 + 100**2) / 200, 4 * math.atan(100 / 400)
    assert side.shape.size == approx((600, 400 + math.hypot(100, 600)))
    assert end.area == approx(
        400 * 1000 + 600 * 900 + radius**2 / 2 * (angle - math.sin(angle)), rel=1e-3
    )
    assert top.shape.size == approx((600, radius * angle), rel=1e-3)
    assert solved(hut(panels=panels)).values["equilibrium_error"] < 1e-8


def test_a_kinked_panel_by_profile_is_the_one_by_its_corners():
    corners = [[0, 500, 0], [600, 500, 0], [600, 400, 1000], [0, 400, 1000]]
    by_corners = solved(hut(panels={"side": {"corners": corners}})).key_quantities
    assert by_corners == approx(solved(hut()).key_quantities)


def test_a_mirrored_side_acts_as_the_mirror_image():
    config = hut()
    config["sections"]["channel"] = {"shape": "channel", "height": 80, "width": 50, "thickness": 4}
    config["members"]["waist"] = at(
        "0..600", "left", 400, section="channel", mirror=True, offset=[0, -10, 0]
    )
    hole = {"centre": [200, "left", 700], "diameter": 150}
    config["panels"]["side"] |= {
        "mirror": True,
        "joined_to": "waist",
        "cutouts": hole,
        "edges": {"rear": {"pitch": 50}},
    }
    config["loads"] = {"push": {"acceleration": [3, 0, -10]}}
    result = solved(config)
    forces = [
        {
            row["edge"].split("/")[0]: row["F_explicit"]
            for row in result.values["joints"]
            if row["panel"] == name
        }
        for name in ("side", "side/mirrored")
    ]
    assert forces[0] == approx(forces[1], rel=0.02)


def modules(**coupling):
    return body(
        modules={"root": {}, "tip": {"x": 2000, "turned": True}},
        members={"arm": at("0..1000", 0, 0, section="bar")},
        couplings={"knee": {"between": ["root", "tip"], "at": [[1000, 0, 0]] * 2, **coupling}},
        supports={"wall": at(0, 0, 0, hold=EVERYTHING, modules="root")},
        loads={"push": {"forces": [at(0, 0, 0, force=[0, 0, -10], modules="tip")]}},
    )


def test_a_coupling_passes_only_what_it_holds():
    rigid = 10 * 2000**3 / (3 * BAR_RIGIDITY)
    assert -tip(solved(modules(hold=EVERYTHING)), [2000, 0, 0])[2] == approx(rigid, rel=1e-3)
    hinged = {"hold": ["ux", "uy", "uz", "rx", "rz"]}
    sprung = solved(modules(**hinged, springs={"ry": 1e7}))
    assert -tip(sprung, [2000, 0, 0])[2] == approx(rigid + 10 * 1000**2 / 1e7, rel=1e-3)
    with pytest.raises(InputError, match="Mechanism: 'tip/arm'"):
        solved(modules(**hinged))


def test_each_module_has_the_whole_of_a_mass():
    config = modules(hold=EVERYTHING) | {"masses": {"load": {"mass": 50, "over": "arm"}}}
    assert solved(config).values["masses"]["load"] == approx(100)
    assert solved(config, "masses.load.modules=tip").values["masses"]["load"] == approx(50)


def corners(*points):
    return "panels.wall={corners: " + str([[x, y, z] for x, y, z in points]) + "}"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            corners((0, 0, 0), (1500, 0, 0), (1500, 60, 500), (0, 0, 500)),
            r"'wall' is warped: .* mm off the plane.*Move that corner",
        ),
        (
            corners((0, 0, 0), (1500, 0, 500), (1500, 0, 0), (0, 0, 500)),
            r"crosses itself at \(750, 0, 250\)",
        ),
        (corners((0, 0, 0), (700, 0, 0), (1500, 0, 0)), "encloses no area"),
        (
            corners((0, 0, 0), (1500, 0, 0), (1500, 0, 500)),
            r"no member lies under the top edge .*free: true",
        ),
        (
            "panels.wall.cutouts={centre: [700, 0, 50], diameter: 300}",
            r"cuts through a joint or an edge at \(.*, 0, .*\)",
        ),
        ("panels.wall.cutouts={centre: [700, 900, 250], diameter: 100}", "lies on no panel"),
        ("panels.wall.corner_radius=260", "leaves nothing of the side"),
        ("panels.wall.joined_to=rail", "'rail' does not lie behind this panel"),
        ("members.rail.rise=[100, 0, 0]", "runs along the member"),
        ("members.rail.radius=4500", "Give the arc's 'rise'"),
        ("panels.wall.core={material: foam, thickness: 0}", "give it a 'sheet'"),
        ("panels.wall.holes=[]", "Did you mean 'cutouts'"),
        ("members.rail.modules=front", "there is no module named 'front'"),
    ],
)
def test_bad_geometry_gets_its_place_and_a_remedy(setting, message):
    with pytest.raises(InputError, match=message):
        open_job(racked_panel(), [setting])


def test_a_cut_out_through_a_joint_behind_the_panel_is_refused():
    wall = at("A..C", 0, "0..500", joined_to="post", cutouts={"x": "900..1100", "z": "200..300"})
    with pytest.raises(InputError, match=r"runs through the joint to 'post/B' at \(1000, 0, "):
        open_job(two_bay_wall(panels={"wall": wall}))


def test_a_place_beyond_a_profile_is_refused():
    with pytest.raises(InputError, match="the profile 'left' meets z = 1200 nowhere"):
        open_job(hut(), ["members.rail.z=1200"])


def test_a_submodel_of_another_shape_is_refused_by_name():
    with pytest.raises(
        InputError, match="the submodel 'it' cannot take 'roof', which is not a flat"
    ):
        open_job(barrel(), ["submodels.it.panels=roof"])


def test_the_commands_work_on_these_shapes(cli, tmp_path):
    pipeline.run(
        barrel(cutouts={"x": "300..500", "y": "-100..100"}), out=tmp_path / "run", figures=False
    )
    config = tmp_path / "run" / "config.resolved.yaml"
    for number, words in enumerate(
        [["scatter", "--samples", 2, "--workers", 1], ["export", "--to", "calculix"]]
    ):
        done = cli(words[0], config, *words[1:], "--out", tmp_path / str(number), "--no-figures")
        assert done.exit_code == 0, done.stderr


@pytest.mark.parametrize(
    ("name", "panels", "screws"), [("city_bus", 50, 2000), ("tram_articulated", 150, 12000)]
)
def test_the_vehicles_lay_out_with_every_bond_on_its_seat(name, panels, screws):
    job = open_job(CONFIGS / f"{name}.yaml")
    assert len(job.subject.panels) >= panels
    assert (
        sum(len(j.screw_positions) for panel in job.subject.panels for j in panel.joints) >= screws
    )
    assert not [
        each for each in job.warnings if "seat" in each or "behind" in each or "miss" in each
    ]
