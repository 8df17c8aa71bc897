"""The `converge` command, on each kind that has a mesh."""

import json
from dataclasses import replace

import pytest

from pipeline.analyses.job import Job
from tests.support.mesh_files import (
    PINNED,
    QUADRILATERAL_SHEET,
    ROOT,
    model,
    saved_by_gmsh,
)

SHEET = {"sheet": {"type": "plane_stress"}}
ELL = """Point(1) = {0,0,0}; Point(2) = {40,0,0}; Point(3) = {40,20,0}; Point(4) = {20,20,0};
Point(5) = {20,40,0}; Point(6) = {0,40,0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 5;
Physical Surface("sheet") = {1}; Physical Curve("tip") = {2}; Physical Curve("root") = {5};"""


@pytest.fixture
def converge(cli, tmp_path):
    def run(config, *options):
        if isinstance(config, dict):
            (tmp_path / "a.yaml").write_text(json.dumps(config))
            config = tmp_path / "a.yaml"
        done = cli("converge", config, "--out", tmp_path / "out", "--json", *options)
        return done.exit_code, json.loads(done.stdout)["results"] if done.stdout else done.stderr

    return run


@pytest.mark.parametrize("name", ["tram_door", "panel"])
def test_the_examples_own_meshes_are_within_five_per_cent(converge, name):
    code, results = converge(ROOT / f"configs/{name}.yaml", "--no-figures")
    assert (code, results["coarsest_factor"]) == (0, 1)
    assert all(quantity["errors"][0] < 0.05 for quantity in results["quantities"].values())


def test_an_imported_mesh_is_divided_and_its_limit_is_found(converge, tmp_path):
    """Triangles of constant strain, in pure bending: the exact deflection is M·L²/(2·E·I)."""
    script = QUADRILATERAL_SHEET.replace("Recombine Surface{1};", "")
    config = model(
        tmp_path,
        saved_by_gmsh(tmp_path, script, "a.inp"),
        SHEET,
        materials={"steel": {"young": 1e5, "poisson": 0}},
        supports={"root": PINNED},
        loads=[{"group": "tip", "moment": [0, 0, 1000]}],
        probes={"tip": [100, 10]},
    )
    options = ("--factors", "2,4,8,16", "--quantity", "tip.displacement")
    code, results = converge(config, *options)
    found = results["quantities"]["tip.displacement"]
    assert (
        code,
        found["behaviour"],
    ) == (0, "converges")
    within = [
        f
        for f, value in zip(results["factors"], found["values"], strict=True)
        if value > 0.95 * 0.075
    ]
    assert results["coarsest_factor"] == within[0]
    assert found["order"] == pytest.approx(2, abs=0.1)
    assert abs(found["estimate"] - 0.075) < 0.1 * found["band"]
    assert (tmp_path / "out/figures/convergence_1.png").is_file()
    code, results = converge(config, *options, "--tolerance", "0.1%", "--no-figures")
    assert (code, results["coarsest_factor"]) == (3, None)


def test_stress_at_a_sharp_corner_diverges_while_displacement_converges(converge, tmp_path):
    keys = {"supports": {"root": PINNED}, "loads": [{"group": "tip", "force": [0, -100]}]}
    config = model(tmp_path, ELL, SHEET, probes={"corner": [20, 20]}, **keys)
    code, results = converge(config, "--no-figures")
    stress, moved = map(results["quantities"].get, ("corner.von_mises", "largest_displacement"))
    assert (code, stress["behaviour"], stress["estimate"]) == (3, "diverges", None)
    assert stress["order"] == pytest.approx(0.5445 - 1, abs=0.06)  # Williams's exponent.
    assert moved["behaviour"] == "converges"


@pytest.mark.parametrize("load", [{"group": "tip", "pressure": 5}, {"temperature": 50}])
def test_what_every_mesh_gives_exactly_is_called_exact(converge, tmp_path, load):
    keys = {"supports": {"root": {"ux": 0}, "front": {"uy": 0}}, "loads": [load]}
    config = model(tmp_path, QUADRILATERAL_SHEET, SHEET, probes={"a": [30, 7], "b": [0, 0]}, **keys)
    code, results = converge(config, "--no-figures")
    assert code == 0
    assert {quantity["behaviour"] for quantity in results["quantities"].values()} == {"exact"}


def test_a_stress_that_tends_to_zero_does_not_fail_the_study(converge, tmp_path):
    keys = {"supports": {"root": PINNED}, "loads": [{"group": "back", "pressure": 1}]}
    config = model(tmp_path, QUADRILATERAL_SHEET, SHEET, probes={"free": [100, 0]}, **keys)
    assert converge(config, "--no-figures")[0] == 0


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("half_loop", [], "has no mesh"),
        ("panel", ["--factors", "1,2"], "three or more"),
        ("panel", ["--factors", "3,2,1"], "three or more"),
        ("panel", ["--factors", "1,2,nan"], "not a number"),
        ("panel", ["--tolerance", "5"], "between 0 and 1"),
        ("panel", ["--quantity", "k3"], "no key quantity 'k3'"),
        ("bond_line", ["--factors", "1,1.5,2"], "whole number"),
    ],
)
def test_bad_requests_are_refused(converge, name, options, said):
    code, message = converge(ROOT / f"configs/{name}.yaml", *options)
    assert code == 2
    assert said in message


def test_a_level_at_which_the_solver_gave_up_ends_the_study(converge, monkeypatch):
    solve = Job.solve
    monkeypatch.setattr(Job, "solve", lambda job: replace(solve(job), solved=False))
    code, message = converge(ROOT / "configs/panel.yaml")
    assert code == 1 and "gave up" in message
