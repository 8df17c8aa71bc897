"""Coarse meshes and linearised parts must not pass a model that fails."""

import json
from dataclasses import replace

import numpy as np
import pytest

import pipeline
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.fem.nonlinear.solver import NonlinearStatic
from pipeline.mesh.subdivision import subdivided
from pipeline.output.calculix.export import export_to_calculix
from tests.support.bodies import cantilever, solved
from tests.support.mesh_files import (
    CLAMPED,
    HEXAHEDRAL_BAR,
    PINNED,
    ROD,
    SHEET,
    STEEL,
    model,
    read,
    write,
)
from tests.support.references.calculix import probe, solve_exported

approx = pytest.approx
RIGIDITY = 210_000 * np.pi * 20**4 / 64
ROUND = {"type": "beam", "section": {"shape": "circle", "diameter": 20}}
SOLID = {"bar": {"type": "solid"}}
YIELDING = {"steel": STEEL | {"yield_stress": 240}}
ONE_ELEMENT = ROD.replace("= 9", "= 2")


def deck(folder, points, cards):
    grids = [f"GRID,{n},,{x}.,{y}.,{z}." for n, (x, y, z) in enumerate(points, start=1)]
    return write(folder, "a.bdf", "\n".join(["BEGIN BULK", *grids, *cards, "ENDDATA", ""]))


def bars(*pairs):
    return [f"CBAR,{n},1,{a},{b},0.,1.,0." for n, (a, b) in enumerate(pairs, start=1)]


@pytest.mark.parametrize("refine", [1, 4])
def test_a_span_held_at_its_ends_stays_a_span(tmp_path, refine):
    file = deck(tmp_path, [(0, 0, 0), (1000, 0, 0)], [*bars((1, 2)), "SPC1,1,1234,1,2"])
    keys = {"supports": {"spc_1": PINNED | {"rx": 0}}}
    keys["loads"] = [{"group": "all", "force": [0, 0, -2000]}]
    outcome = pipeline.run(model(tmp_path, file, {"all": ROUND}, {"refine": refine}, **keys))
    peak = outcome.results["materials"]["steel"]
    assert peak["peak_von_mises"] == approx(2000 * 1000 / 8 / (np.pi * 20**3 / 32))
    assert peak["at"] == approx([500, 0, 0])
    assert outcome.results["largest_displacement"] == approx(5 * 2e12 / 384 / RIGIDITY, rel=2e-3)


def test_small_node_sets_grow_with_a_warning_and_never_along_a_beam(tmp_path):
    corners = [(0, 0, 0), (100, 0, 0), (100, 100, 0), (0, 100, 0)]
    cards = [*bars((1, 2)), "CQUAD4,2,2,1,2,3,4", "SET3,7,GRID,1,2", "SET3,8,GRID,3,4"]
    fine = subdivided(read(deck(tmp_path, corners, cards)), 4)
    assert [len(fine.groups[name].nodes) for name in ("set_7", "set_8")] == [2, 5]
    assert "small node sets 'set_8'," in fine.notes[-1]


def test_a_node_set_that_repeats_its_element_set_follows_it(tmp_path):
    text = "*NODE,NSET=a\n1,0,0,0\n2,90,0,0\n*ELEMENT,TYPE=B31,ELSET=a\n1,1,2\n"
    assert len(subdivided(read(write(tmp_path, "a.inp", text)), 3).groups["a"].nodes) == 4


@pytest.mark.parametrize(
    ("turning", "eulers"), [({"ry": 0, "rz": 0}, 4), ({}, 2.0457)], ids=["clamped", "pinned"]
)
def test_a_column_of_one_element_buckles_at_eulers_load_and_fails(tmp_path, turning, eulers):
    config = model(
        tmp_path,
        ONE_ELEMENT,
        {"rod": ROUND},
        {"order": 1},
        supports={"root": CLAMPED, "tip": {"uy": 0, "uz": 0} | turning},
        loads=[{"group": "tip", "force": [-70_000, 0, 0]}],
        analysis={"type": "buckling"},
    )
    outcome, exact = pipeline.run(config), eulers * np.pi**2 * RIGIDITY / 1e6 / 70_000
    assert outcome.results["buckling_factors"][0] == approx(exact, rel=0.004)
    assert (outcome.passed, outcome.checks[0]["name"]) == (False, "buckling")
    for share in (0.95, 1.05):
        required = {"analysis.required_factor": share * exact}
        assert pipeline.run(config, overrides=required).passed == (share < 1)


def test_each_bay_of_a_continuous_beam_is_divided(tmp_path):
    points = [(1000 * bay, 0, 0) for bay in range(11)]
    cards = [*bars(*((n, n + 1) for n in range(1, 11))), "SPC1,1,23,1,THRU,11", "SPC1,2,1,1"]
    keys = {"supports": {"spc_1": {"uy": 0, "uz": 0, "rx": 0}, "spc_2": {"ux": 0}}}
    file = deck(tmp_path, points, cards)
    config = model(tmp_path, file, {"all": ROUND}, analysis={"type": "modal"}, **keys)
    exact = np.pi / 2e6 * np.sqrt(RIGIDITY / (7850e-12 * 100 * np.pi))
    assert pipeline.run(config).results["frequencies"][0] == approx(exact, rel=1e-3)


@pytest.mark.parametrize(("size", "warned"), [(1000, 2), (100, 0)])
def test_a_body_warns_of_elements_too_long_for_its_modes(size, warned):
    config = cantilever(force=[-8000, 0, 0])
    config["supports"]["tip"] = {"x": 1000, "y": 0, "z": 0, "hold": ["uy", "uz"]}
    result = solved(config, "analysis={buckling: true, frequencies: 1}", f"mesh.size={size}")
    assert sum("too long" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"links": [{"type": "rigid", "group": "tip", "to": "end"}]}, "a rigid link"),
        ({"links": [{"type": "distributing", "group": "tip", "to": "end"}]}, "a distributing link"),
        ({"springs": {"stay": {"group": "far", "to": "end", "axial": 5}}}, "springs.stay"),
        ({"loads": [{"group": "tip", "moment": [0, 100, 0]}]}, "a moment's traction"),
        ({"analysis": {"type": "limit_load"}}, "no region can yield"),
        ({"analysis": {"required_factor": 2}}, "is for buckling"),
    ],
)
def test_what_would_be_wrong_is_refused(tmp_path, keys, said):
    usual = {
        "points": {"end": [200, 10, 4], "far": [300, 10, 4]},
        "supports": {"root": PINNED},
        "loads": [{"group": "tip", "force": [-100, 0, -1]}],
        "analysis": {"large_displacement": True},
    }
    with pytest.raises(InputError, match=said):
        pipeline.run(model(tmp_path, HEXAHEDRAL_BAR, SOLID, **usual | keys))


def strip(folder, layers, force, **keys):
    """100 long and 20 deep: each mm of thickness collapses under 240 N across its tip."""
    script = f"""{SHEET}Transfinite Curve{{1, 3}} = 21; Transfinite Curve{{2, 4}} = {layers + 1};
    Transfinite Surface{{1}}; Recombine Surface{{1}};"""
    keys |= {"materials": YIELDING, "supports": {"root": {"ux": 0, "uy": 0}}}
    keys["loads"] = [{"group": "tip", "force": force}]
    return model(folder, script, {"sheet": {"type": "plane_stress"}}, {"order": 1}, **keys)


@pytest.mark.parametrize(
    "analysis", [{}, {"large_displacement": True}, {"path": [{"factor": 1}, {"factor": 0}]}]
)
def test_one_linear_element_through_the_depth_cannot_hide_a_collapse(tmp_path, analysis):
    outcome = pipeline.run(strip(tmp_path, 1, [0, 260], analysis=analysis))
    assert not outcome.passed
    assert outcome.checks[0]["demand"] == approx(260 * 97.5 / (20**2 / 6), rel=0.01)
    assert any("the solution stayed elastic" in warning for warning in outcome.warnings)


@pytest.mark.parametrize(
    ("layers", "force", "warned"),
    [(1, [0, 150], False), (1, [4700, 0], False), (2, [0, 215], True), (6, [0, 215], False)],
)
def test_a_sound_strip_passes(tmp_path, layers, force, warned):
    outcome = pipeline.run(strip(tmp_path, layers, force))
    assert outcome.passed
    assert any("through its depth" in warning for warning in outcome.warnings) == warned


def test_a_limit_load_on_one_layer_of_bricks_fails(tmp_path):
    script = HEXAHEDRAL_BAR.replace("Curve{:} = 3", "Curve{:} = 2")
    keys = {"supports": {"root": PINNED}, "loads": [{"group": "tip", "force": [0, 0, 2000]}]}
    keys |= {"materials": YIELDING, "analysis": {"type": "limit_load"}}
    outcome = pipeline.run(model(tmp_path, script, SOLID, {"order": 1}, **keys))
    assert 2000 * outcome.results["limit_factor"] > 1.15 * 240 * 20 * 8**2 / 4 / 100
    assert not outcome.passed


def test_a_run_that_does_not_converge_is_saved_and_exits_with_1(cli, tmp_path, monkeypatch):
    follow = NonlinearStatic.solve

    def give_up_after_one_step(self, loads, stages, on_step):
        solution = follow(self, loads, stages, lambda step: on_step(step) or True)
        return replace(solution, status="did not converge")

    monkeypatch.setattr(NonlinearStatic, "solve", give_up_after_one_step)
    config = strip(tmp_path, 2, [0, 10], analysis={"large_displacement": True})
    file = write(tmp_path, "a.yaml", json.dumps(config))
    assert cli("run", file, "--out", tmp_path / "out", "--no-figures").exit_code == 1
    assert (tmp_path / "out/fields/solution.vtu").is_file()


@pytest.mark.parametrize("distorted", [False, True])
def test_the_deck_names_bricks_in_which_calculix_fails_the_patch_test(tmp_path, distorted):
    script = HEXAHEDRAL_BAR + "Transfinite Curve{1} = 3 Using Progression 3;" * distorted
    config = model(
        tmp_path,
        script,
        SOLID,
        {"order": 1},
        materials={"steel": STEEL | {"poisson": 0}},
        supports={"root": PINNED},
        loads=[{"group": "tip", "pressure": -210}],
        probes={"corner": [100, 0, 8]},
    )
    exact = approx([0.1, 0, 0], abs=1e-6)
    assert pipeline.run(config).results["probes"]["corner"]["displacement"] == exact
    assert (probe(solve_exported(config, tmp_path), "corner") != exact) == distorted
    notes = export_to_calculix(open_job(config)).values["approximations"]
    assert any("patch test" in note for note in notes) == distorted


def test_the_deck_prints_no_totals_for_supports_on_beams(tmp_path):
    keys = {"supports": {"root": CLAMPED}, "loads": [{"temperature": 50}]}
    result = export_to_calculix(open_job(model(tmp_path, ROD, {"rod": ROUND}, **keys)))
    assert "TOTALS" not in result.documents["model.inp"]
    assert any("No force is printed" in note for note in result.values["approximations"])
