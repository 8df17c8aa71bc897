"""The detailed panel against hand solutions and the membrane model."""

import json

import numpy as np
import pytest
from pytest import approx

from pipeline.analyses.job import open_job
from pipeline.analyses.panel.detailed.buckling import shear_buckling
from pipeline.analyses.panel.detailed.meshing import unit_cylinder
from pipeline.analyses.panel.detailed.racking import rack_in_detail
from pipeline.analyses.panel.detailed.stresses import sandwich_stresses
from pipeline.analyses.panel.equivalence import from_joint_forces
from pipeline.errors import InputError
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.materials.elastic import Isotropic
from tests.support.bodies import CONFIGS, solved
from tests.support.panels import SKETCH, screw_stiffness

FACE_SHEAR = 12000 / 2.6
NARROW = ("joint.width=8", "materials.polyurethane.shear=5")


def racked(*settings, size=60):
    config = open_job(SKETCH, settings).config
    return rack_in_detail(config.construction(), config.tube(), size)


@pytest.fixture(scope="module")
def sketch():
    return solved(SKETCH)


def test_the_sketch_lies_between_the_one_face_and_two_face_membranes(sketch):
    values = sketch.values
    assert values["membrane_modulus"] == approx({"one_face": 8600, "two_faces": 13545}, rel=2e-3)
    assert 8600 < values["equivalent_modulus"] < 13545
    assert values["line_stiffness"] == approx(3153.8 / 25 + 40, rel=1e-4)
    assert values["k2"] == approx(1.04, abs=0.02)


def test_the_sketch_says_what_went_unchecked(sketch):
    assert not sketch.checks
    remedies = {each.subject: each.remedy for each in sketch.not_checked}
    assert remedies["shear_buckling"] == "Give load.shear_flow."
    assert remedies["core_shear"] == "Give load.shear_flow and limits.core_shear_strength."
    assert set(sketch.values["capacities"]) == {
        "face_wrinkling",
        "shear_buckling",
        "screw_strength",
    }


def test_the_joints_forces_do_the_work_of_the_shear_flow(sketch):
    # Each bar moves along itself by half the panel's other side and turns by a half.
    work = 0.0
    for edge, length, other in (("top", 1500, 500), ("right", 500, 1500)):
        screws = [row for row in sketch.tables["screws"] if row["edge"] == edge]
        bond = [row for row in sketch.tables["bond"] if row["edge"] == edge]

        def each(rows, length=length, other=other):
            return [r["along"] * other / 4 + r["across"] * (r["x"] - length / 2) / 2 for r in rows]

        work += 2 * (sum(each(screws)) + np.trapezoid(each(bond), [row["x"] for row in bond]))
    assert work == approx(1500 * 500, rel=2e-3)
    assert len(sketch.tables["screws"]) == sketch.values["screw_count"] == 2 * (58 + 18)


def test_the_core_loads_the_inner_face_by_shear_lag():
    panel = racked(
        "size=[2500, 400]", "joint.pitch=null", "materials.polyurethane.shear=4", size=40
    )
    # The core takes a little of the flow in its own plane.
    flow = float(panel.forces[0].central) / 40 / (1 + 28 * 20 / (FACE_SHEAR * 6))
    decay, half = np.sqrt(2 * 28 / (20 * FACE_SHEAR * 3)), 180
    inner = panel.sandwich.inner
    middle = np.linalg.norm(inner.points[inner.cells].mean(axis=1), axis=1).argmin()
    carried = inner.resultants(panel.displacements, inner.facets.centre)[middle, 0, 2]
    assert carried == approx(flow / 2 * (1 - 1 / np.cosh(decay * half)), rel=0.02)
    # The mean of the core's shear over the last 25 mm is what the inner face gains there.
    gained = flow / 2 * (1 - np.cosh(decay * (half - 25)) / np.cosh(decay * half))
    stresses = sandwich_stresses(panel.sandwich, panel.displacements, 25)
    assert stresses.core_shear.value == approx(gained / 25, rel=0.05)


@pytest.mark.parametrize("pitch", [50, "null"])
def test_with_no_core_to_speak_of_it_is_the_one_face_membrane(pitch):
    settings = (*NARROW, "size=[800, 400]", f"joint.pitch={pitch}")
    tube = "frame.section={shape: tube, height: 16, width: 16, thickness: 5}"
    panel = racked(*settings, tube, "materials.foam={young: 1, shear: 0.001}", size=40)
    membrane = solved(SKETCH, *settings, "model=membrane", "faces.thickness=1.5").values
    assert panel.stiffness == approx(membrane["racking_stiffness"], rel=0.03)
    found = from_joint_forces(panel.stiffness, panel.forces)
    assert found.central[1] == approx(membrane["k2"], rel=0.01)


@pytest.mark.parametrize("gap", [0.2, 1, 6, 15])
def test_screw_and_bond_share_the_load_as_their_stiffnesses_do(gap):
    panel = racked("size=[360, 160]", "joint.pitch=40", f"joint.gap={gap}", size=20)
    edge = panel.forces[0]
    middle = len(edge.screws) // 2
    ratio = edge.screws[middle, 0] / edge.of_bond[middle, 0]
    assert ratio == approx(screw_stiffness(gap) / (40 * 40 / gap), rel=0.03)


def test_a_screw_is_a_cylinder():
    points, cells = unit_cylinder()
    assert np.hypot(*points[:, :2].T).max() == approx(0.5)
    octagon = 2 * np.sqrt(2) * 0.5**2
    assert Continuum(points, cells, "hexahedron", Isotropic(1, 0)).volumes().sum() == approx(
        octagon
    )


def test_a_coarser_mesh_changes_little(sketch):
    coarse = racked(size=35)
    assert coarse.stiffness == approx(sketch.values["racking_stiffness"], rel=0.005)
    stresses = sandwich_stresses(coarse.sandwich, coarse.displacements, 25).values
    assert stresses == approx({name: sketch.values[name] for name in stresses}, rel=0.05)


def test_a_soft_core_buckles_just_below_its_crimping_load(sketch):
    crimping = 28 * 23**2 / 20
    assert 0.85 * crimping < sketch.values["buckling_shear_flow"] < crimping


def test_a_thin_sandwich_buckles_as_a_plate_with_nearly_hinged_edges():
    thin = ("faces.thickness=1", "core.thickness=2", "materials.foam={young: 500, shear: 200}")
    tube = "frame.section={shape: tube, height: 20, width: 10, thickness: 3}"
    panel = racked(*NARROW, *thin, tube, "size=[500, 500]", "joint.pitch=null", size=40)
    rigidity = 12000 / 0.91 * (3**2 / 2 + 2 / 12)
    assert shear_buckling(panel)[0] == approx(9.33 * np.pi**2 * rigidity / 490**2, rel=0.1)


def test_the_example_is_checked_and_fails_when_overloaded(cli, tmp_path):
    settings = ("mesh.size=60", "size=[600, 300]", "load.shear_flow=40")
    words = [word for setting in settings for word in ("--set", setting)]
    run = cli("run", CONFIGS / "panel_detailed.yaml", "--out", tmp_path, "--no-figures", *words)
    checks = {c["name"]: c for c in json.loads((tmp_path / "summary.json").read_text())["checks"]}
    assert run.exit_code == 3
    assert [name for name, c in checks.items() if c["utilisation"] > 1] == ["screw_strength"]
    assert {name: check["allowable"] for name, check in checks.items()} == approx(
        {
            "face_strength": 60,
            "face_wrinkling": 0.5 * (12000 * 100 * 28) ** (1 / 3),
            "core_shear": 0.6,
            "shear_buckling": 28 * 23**2 / 20,
            "screw_strength": 815,
            "bond_strain": 0.5,
        }
    )
    assert checks["screw_strength"]["demand"] == approx(40 * 25, rel=0.1)
    assert checks["face_strength"]["demand"] == approx(40 / 3, rel=0.3)
    assert (tmp_path / "fields" / "panel.vtu").is_file()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("size=[1500, 45]", "size: a side of 45 mm leaves no room"),
        ("mesh.size=0.5", "mesh.size: gives 3e\\+06 elements"),
        ("materials.polyurethane={shear: 1}", "to serve as a solid bond"),
        ("materials.foam={young: 100}", "to serve as a core"),
        ("frame.section={shape: tube, height: 40, width: 30, thickness: 3}", "does not fit"),
    ],
)
def test_what_cannot_be_built_is_refused(setting, message):
    with pytest.raises(InputError, match=message):
        open_job(SKETCH, [setting])


def test_the_membrane_says_which_keys_it_does_not_use():
    job = open_job(CONFIGS / "panel_detailed.yaml", ["model=membrane"])
    assert job.warnings == ["The membrane model does not use: frame, load, limits."]
