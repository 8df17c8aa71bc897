"""Submodels against beam theory, the detailed panel and their own bodies."""

import numpy as np
import pytest
from pytest import approx

from pipeline.analyses.body.findings.submodel_cut import body_cut_forces
from pipeline.analyses.body.models.submodel.detailed import build_region, drive
from pipeline.analyses.body.models.submodel.region import find_region
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.fem.solvers.static import resultant
from tests.support.bodies import CONFIGS, EVERYTHING, at, body, solved, solved_body
from tests.support.panels import cache  # noqa: F401

EXAMPLE = CONFIGS / "door_wall_submodel.yaml"
LIMP = ("materials.polyurethane.shear=1e-4", "joint.pitch=null")


def wall(**post):
    """Two 400 × 300 bays, loaded in and out of their plane. The first is the submodel."""
    return body(
        members={
            "rail": at("0..800", 0, [0, 300], section="light"),
            "post": at([0, 400, 800], 0, "0..300", **{"section": "tube"} | post),
        },
        panels={"first": at("0..400", 0, "0..300"), "second": at("400..800", 0, "0..300")},
        supports={"root": at(800, 0, [0, 300], hold=EVERYTHING)},
        loads={
            "push": {"forces": [at(0, 0, 300, force=[500, 0, -3000])]},
            "sway": {"acceleration": [0, 3, -1]},
        },
        cases={name: {"mode": "static", "loads": {name: 1}} for name in ("push", "sway")},
        submodels={"bay": {"panels": "first", "mesh_size": 50}},
    ) | {"joint": {"adhesive": "polyurethane", "width": 40, "gap": [1, 3], "pitch": 50}}


@pytest.mark.parametrize(
    "post", [{}, {"offset": [0, 10, 0], "end_springs": {"ry": 1e8}}, {"section": "bar"}]
)
def test_with_limp_panels_the_shell_tubes_move_as_the_beams_do(post):
    whole = solved_body(wall(**post), *LIMP, "model=equivalent")
    region = find_region(whole.model, "bay", whole.frames[0].shown[1])
    solution = drive(build_region(region, "bay", whole.panels), whole.response.displacements)
    tip = whole.model.layout.lattice.station_at([0, 0, 300], "")
    assert not region.driven[tip].any()
    for own, of_body in zip(solution.displacements, whole.response.displacements, strict=True):
        assert own[tip, :3] == approx(of_body[tip, :3], abs=0.02 * np.abs(of_body[tip, :3]).max())


@pytest.mark.parametrize("model", ["equivalent", "explicit", "eccentric"])
def test_the_forces_at_the_cut_balance_the_regions_loads(model):
    config = wall(offset=[0, 10, 0]) | {"explicit": {"eccentric": model == "eccentric"}}
    whole = solved_body(config, f"model={'equivalent' if model == 'equivalent' else 'both'}")
    region, points = (
        find_region(whole.model, "bay", whole.frames[0].shown[1]),
        whole.model.points,
    )
    loads = resultant(points, region.loads)
    assert loads[0, :3] == approx([500, 0, -3000])
    own = drive(build_region(region, "bay", whole.panels), whole.response.displacements).cut_forces
    # With every screw, the neighbour's weight on the shared post comes through the cut.
    neighbour = (
        150**2 * 11.8e-6 * 9.80665 * np.array([[0, 0, 0], [0, 3, -1]]) * (model != "equivalent")
    )
    of_body = resultant(points, body_cut_forces(whole, region))[:, :3]
    assert of_body == approx(neighbour - loads[:, :3], abs=1e-3)
    assert resultant(points, own[:, : len(points)]) == approx(-loads, abs=1)


def sheared_bay(inside=(400, 500, 200)):
    """An 800 × 400 panel between stiff pinned bars, with a shear flow of 5 N/mm."""
    config = body(
        members={
            "rail": at("0..800", 0, [0, 400], section="light", material="hard"),
            "post": at(
                [0, 800], 0, "0..400", section="light", material="hard", end_springs={"ry": 0}
            ),
        },
        panels={"wall": at("0..800", 0, "0..400", pitch=50)},
        supports={"ground": at([0, 800], 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(0, 0, 400, force=[4000, 0, 0])]}},
        submodels={"all": {"panels": "wall", "mesh_size": 50}},
        explicit={"inside": list(inside)},
    )
    hard = {"young": 1e9, "poisson": 0.3, "density": 1, "yield_stress": 300}
    return config | {"materials": config["materials"] | {"hard": hard}}


def test_between_rigid_bars_it_is_the_detailed_panel_on_either_side():
    config = sheared_bay()
    single = {key: config[key] for key in ("materials", "faces", "core", "joint")}
    single |= {"kind": "panel", "model": "detailed", "size": [800, 400], "mesh": {"size": 50}}
    panel = solved(single, "joint.pitch=50", "frame.material=hard", "load.shear_flow=5").values
    for side in (500, -500):
        found = solved(sheared_bay(inside=(0, side, 0)), "k3=1").values["submodels"]["all"]
        values = found["cases"]["only"]
        for name in ("joint_force", "screw_force", "outer_face_stress", "core_shear_stress"):
            assert values[name] == approx(panel[name], rel=0.01)


def test_only_eccentric_panels_feel_the_frame_bend_out_of_their_plane():
    bent = ("model=explicit", "loads.push.forces.0.force=[0, 500, 0]", "mesh.size=40")
    found = {}
    for eccentric in ("true", "false"):
        result = solved(wall(section="light"), *bent, f"explicit.eccentric={eccentric}")
        found[eccentric] = values = result.values["submodels"]["bay"]["cases"]["push"]
        values["warned"] = any("Set explicit.eccentric" in each for each in result.warnings)
    assert found["true"]["body_joint_force"] == approx(found["true"]["joint_force"], rel=0.15)
    assert found["false"]["body_joint_force"] < 0.01 * found["false"]["joint_force"]
    assert (found["true"]["warned"], found["false"]["warned"]) == (False, True)


def test_a_body_that_misjudges_the_panel_shows_at_the_cut(tmp_path):
    (tmp_path / "soft.csv").write_text("d,E_eq\n1,500\n2,500\n")
    held = "supports.root={x: [0, 800], y: 0, z: 0, hold: [ux, uy, uz, rx]}"
    stays = "members.stay={x: -300..0, y: 0, z: 300, section: light}"
    pushed = "loads.push.forces=[{x: -300, y: 0, z: 300, force: [9000, 0, 0]}]"
    settings = (
        held,
        stays,
        pushed,
        "members.post.section=light",
        "mesh.size=75",
        "model=equivalent",
    )
    fair = solved(wall(), *settings)
    wrong = solved(wall() | {"equivalence": {"table": str(tmp_path / "soft.csv")}}, *settings)
    good, bad = (
        r.values["submodels"]["bay"]["cases"]["push"]["force_mismatch"] for r in (fair, wrong)
    )
    assert good < 0.1 < bad
    assert any("In case push, the cut of 'bay' differs" in w for w in wrong.warnings)


def test_the_example_takes_the_panels_and_tubes_at_the_door_corner():
    result = solved(EXAMPLE, "submodels.door_corner.mesh_size=100", "equivalence.mesh_size=100")
    found = result.values["submodels"]["door_corner"]
    assert found["corner"][2] == 2000
    assert len(found["panels"]) == 2 and "fascia/B-C" in found["panels"]
    assert {"header", "rail/roof"} < set(found["members"])
    assert all(case["force_mismatch"] < 0.1 for case in found["cases"].values())
    names = {check.name for check in result.checks if check.place.startswith("door_corner: ")}
    assert names == {
        "screw_strength",
        "screw_fatigue",
        "face_strength",
        "face_wrinkling",
        "core_shear",
        "bond_strain",
        "bond_fatigue",
    }
    assert result.passed


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("null", "no opening has 'door' in its name"),
        ("{panels: frist}", "Did you mean 'first'"),
        ("{opening: hatch}", "there is no opening 'hatch'"),
        ("{at: [100, 0, 100]}", "no panel's edge touches"),
        ("{at: [0, 0, 0], panels: first}", "must be placed in one way"),
        ("{panels: first, mesh_size: 0.1}", "submodels.bay.mesh_size: gives"),
    ],
)
def test_a_region_that_cannot_be_found_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        open_job(wall(), [f"submodels.bay={entry}"])
