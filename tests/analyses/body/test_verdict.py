"""What the default verdict covers, what it says that it leaves out, and what it warns of."""

import pytest
from pytest import approx

import pipeline
from pipeline.analyses.body.checks import table
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from tests.support.bodies import at, body, cantilever, racked_panel, solved, two_bay_wall, worst

PULLED_FLOOR = body(
    members={
        "sill": at("0..3000", [0, 1000], 0, section="tube"),
        "bearer": at([0, 1500, 3000], "0..1000", 0, section="tube", seat=80),
    },
    joint={"adhesive": "polyurethane", "width": 40, "gap": 2, "pitch": 75},
    panels={"floor": at("0..1500..3000", "0..1000", 0)},
    supports={
        "a": at(0, 0, 0, hold=["ux", "uy", "uz"]),
        "b": at(0, 1000, 0, hold=["ux", "uz"]),
        "c": at(3000, [0, 1000], 0, hold=["uz"]),
    },
    loads={"traction": {"forces": [at(3000, [0, 1000], 0, force=[26000, 0, 0])]}},
    cases={"service": {"mode": "fatigue", "alternating": {"traction": 1}}},
)


def subjects(result):
    return {each.subject for each in result.not_checked}


def warnings_of(config, *settings):
    return "\n".join(open_job(config, settings).warnings)


def test_a_floor_whose_central_screws_hold_fails_at_its_ends():
    both, method = solved(PULLED_FLOOR), solved(PULLED_FLOOR, "model=equivalent")
    assert method.passed and "screws_off_centre" in subjects(method)
    assert not both.passed and "screws_off_centre" not in subjects(both)
    assert worst(both, "method_screw_fatigue").demand == approx(
        worst(method, "screw_fatigue").demand
    )
    assert [row["F"] for row in both.values["joints"]] == approx(
        [row["F"] for row in method.values["joints"]]
    )
    # An independent plane model, with the panels on the members' lines, gives 119 N.
    on_lines = solved(PULLED_FLOOR, "explicit.eccentric=false")
    assert worst(on_lines, "screw_fatigue").demand == approx(119, rel=0.05)


def test_the_method_decides_where_it_is_the_worse(tmp_path):
    (tmp_path / "k2.csv").write_text("d,k2\n1,3\n5,3\n")
    config = racked_panel(20000, equivalence={"table": str(tmp_path / "k2.csv")})
    result = solved(config)
    assert {check.name for check in result.checks if not check.holds} == {"method_screw_strength"}
    assert result.workings[0].title.startswith("Static strength of a screw (published method)")
    assert solved(config, "model=explicit").passed


def test_the_worst_check_of_each_kind_is_written_out_and_placed():
    result = solved(
        two_bay_wall(), "cases.still={mode: static, loads: {push: 1}}", "limits.deflection=5"
    )
    assert len(result.workings) == len({check.name for check in result.checks})
    for working in result.workings:
        check = max(
            (each for each in result.checks if working.title.startswith(f"{each.title} at")),
            key=lambda each: each.utilisation,
        )
        assert float(working.rows[-1]["result"]) == approx(check.utilisation, rel=1e-4)
        assert 0 <= check.point[0] <= 2000 and 0 <= check.point[2] <= 500


def test_what_was_not_checked_comes_from_the_table(monkeypatch):
    result = solved(two_bay_wall())
    wanted = {
        "temperature",
        "pressure",
        "face_strength",
        "screw_pull",
        "bond_creep",
        "mean_load",
        "junctions",
    }
    assert wanted <= subjects(result)
    given = solved(two_bay_wall(), "materials.gfrp.ultimate_stress=100")
    assert subjects(result) - subjects(given) == {"face_strength"}
    assert "face_strength" in {check.name for check in given.checks}
    monkeypatch.setattr(table, "WAYS_TO_FAIL", (table.stress.check,))
    assert solved(two_bay_wall()).not_checked == []


def test_a_coarse_mesh_stands_under_the_verdict():
    assert "mesh" in subjects(solved(two_bay_wall(), "mesh.size=125"))
    assert "mesh" not in subjects(solved(two_bay_wall(), "mesh.size=125", "mesh.refinement=2"))


def test_two_panels_share_their_members_face():
    wide, fitting = (
        solved(
            two_bay_wall(),
            f"joints.wall/A-B.edges.front.width={w}",
            f"joints.wall/B-C.edges.rear.width={w}",
        )
        for w in (40, 20)
    )
    assert "only 20 mm count: wall/A-B front, wall/B-C rear." in "\n".join(wide.warnings)
    assert not fitting.warnings
    assert wide.key_quantities == approx(fitting.key_quantities)
    assert "only 30 mm count: wall/A-B front." in warnings_of(
        two_bay_wall(), "joints.wall/B-C.edges.rear.width=10"
    )
    assert "seat" not in warnings_of(two_bay_wall(), "members.post.seat=80")


def test_panels_on_different_faces_do_not_share():
    config = two_bay_wall()
    config["members"] |= {
        "eave": at("A..B", 400, 500, section="light"),
        "bow": at(["A", "B"], "0..400", 500, section="light"),
    }
    config["panels"] = {"wall": at("A..B", 0, "0..500"), "roof": at("A..B", "0..400", 500)}
    assert "seat" not in warnings_of(config)


def test_the_open_side_of_a_channel_is_no_seat():
    channel = "sections.light={shape: channel, height: 100, width: 50, thickness: 4}"
    settings = channel, "panels.wall.x=A..B", "members.post.section=tube", "members.post.seat=40"
    found = [
        warnings_of(two_bay_wall(), *settings, f"explicit.inside=[0, {y}, 0]") for y in (-100, 100)
    ]
    assert sorted("only 8 mm count" in each for each in found) == [False, True]


def test_a_null_core_is_a_single_sheet_and_a_stored_one_is_inherited(tmp_path):
    usual = solved(two_bay_wall()).values["masses"]["structure"]
    config = two_bay_wall(panels={"wall": at("A..B..C", 0, "0..500", core=None)})
    sheet = pipeline.run(config, out=tmp_path, figures=False).results["masses"]["structure"]
    assert usual - sheet == approx(3 * 1.6 + 20 * 0.11)
    assert solved(tmp_path / "config.resolved.yaml").values["masses"]["structure"] == approx(sheet)
    config["panels"]["wall"] |= {"corners": None, "faces": None, "edges": {}}  # as format 1 has it
    assert solved(config).values["masses"]["structure"] == approx(usual)


def test_a_body_on_springs_deflects_as_one_on_the_ground():
    beam = body(
        members={"beam": at("0..2000", 0, 0, section="bar")},
        supports={
            "left": at(0, 0, 0, hold=["ux", "uy", "rx"], springs={"uz": 10}),
            "right": at(2000, 0, 0, hold=["uy"], springs={"uz": 3}),
        },
        loads={"push": {"forces": [at(1000, 0, 0, force=[0, 0, -100])]}},
    )
    exact = 100 * 2000**3 / (48 * 210000 * 20 * 40**3 / 12)
    assert solved(beam).values["cases"]["only"]["deflection"] == approx(exact, rel=3e-3)


def test_mass_and_centre_of_gravity():
    config = cantilever() | {"masses": {"box": {"mass": 3.72, "at": at(1000, 0, 0), "height": 100}}}
    mass = solved(config).values["mass"]
    assert mass["total"] == approx(10)
    assert mass["centre"] == approx([686, 0, 37.2])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (["panels.wall.x=A..C"], "'post/B' behind 'wall'"),
        (["joints.wall.pitch=50", "joint.pitch=200"], "joint.pitch reaches nothing"),
        (["sections.bar.width=30"], "sections.bar.width reaches nothing"),
        (
            ["loads.push.acceleration=[0, 0, 1]", "cases.service.loads={push: 1}"],
            "gravity points up",
        ),
        (["masses.people={mass: 0.07, over: rail}"], "The mass 'people' is 0.07 kg"),
        (["masses.people={mass: 70000, over: rail}"], "The mass 'people' is 70000 kg"),
        (["frame.weld_category=7.1"], "outside the categories 36 to 160"),
        (["members.post.weld_category=710"], "members.post.weld_category: 710"),
        (
            ["loads.push.pressure=0.001", "panels.wall.cutouts={x: 100..300, z: 100..300}"],
            "on a cut-out, as in wall/A-B",
        ),
        (["faces.thickness=1.5"], "used in other faces: wall"),
        (["materials.gfrp.young=70000"], "used in other faces: wall"),
    ],
)
def test_a_likely_slip_draws_a_warning(settings, expected):
    assert expected in warnings_of(two_bay_wall(), *settings)
    assert expected not in warnings_of(two_bay_wall())


@pytest.mark.parametrize("key", ["joined_to", "clear_of"])
def test_a_member_behind_a_panel_that_is_named_draws_no_warning(key):
    assert "behind" not in warnings_of(
        two_bay_wall(), "panels.wall.x=A..C", f"panels.wall.{key}=post"
    )
    with pytest.raises(InputError, match=r"there is no member 'pots'\. Did you mean 'post'"):
        open_job(two_bay_wall(), ["panels.wall.x=A..C", f"panels.wall.{key}=pots"])
