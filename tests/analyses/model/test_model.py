"""`kind: model` against exact solutions."""

import numpy as np
import pytest

import pipeline
from tests.support.mesh_files import (
    CLAMPED,
    HEXAHEDRAL_BAR,
    PINNED,
    PLY,
    QUADRILATERAL_SHEET,
    ROD,
    ROOT,
    SHEET,
    STEEL,
    TETRAHEDRAL_BAR,
    model,
    saved_by_gmsh,
)

approx = pytest.approx
E, G = 210_000, 210_000 / 2.6
SOLID = {"bar": {"type": "solid"}}
ON_ROLLERS = {"root": {"ux": 0}, "front": {"uy": 0}, "bottom": {"uz": 0}}
NO_POISSON = {"steel": STEEL | {"poisson": 0}}
TWO_BLOCKS = """SetFactory("OpenCASCADE"); Box(1) = {0,0,0,50,20,8}; Box(2) = {50,0,0,50,20,8};
Physical Volume("left") = {1}; Physical Volume("right") = {2}; Mesh.MeshSizeMax = 14;
"""
BOTH = {"left": {"type": "solid"}, "right": {"type": "solid"}}
ENDS = {"root": {"x": 0}, "tip": {"x": 100}, "front": {"y": 0}, "bottom": {"z": 0}}


def solve(*arguments, **keys):
    return pipeline.run(model(*arguments, **keys)).results


@pytest.mark.parametrize("script", [TETRAHEDRAL_BAR, HEXAHEDRAL_BAR], ids=["tet", "hex"])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("load", [{"force": [1600, 0, 0]}, {"pressure": -10}])
def test_a_total_force_and_a_pressure_are_uniform_tractions(tmp_path, script, order, load):
    keys = {
        "supports": ON_ROLLERS,
        "loads": [{"group": "tip"} | load],
        "probes": {"a": [97, 13, 3]},
    }
    results = solve(tmp_path, script, SOLID, {"order": order}, **keys)
    assert results["probes"]["a"]["stress"] == approx([10, 0, 0, 0, 0, 0], abs=1e-7)
    assert results["probes"]["a"]["displacement"] == approx(np.array([97, -3.9, -0.9]) * 10 / E)
    assert results["reactions"]["root"] == approx([-1600, 0, 0], abs=1e-6)


@pytest.mark.parametrize("name", ["a.msh", "a.inp", "a.bdf", "a.step"])
def test_every_format_gives_the_same_exact_answer(tmp_path, name):
    file = saved_by_gmsh(tmp_path, TETRAHEDRAL_BAR, name, 2, SaveGroupsOfNodes=1, BdfFieldFormat=2)
    keys = {"supports": ON_ROLLERS, "probes": {"a": [100, 20, 8]}}
    keys |= {"loads": [{"group": "tip", "force": [1600, 0, 0]}]}
    named = name in ("a.msh", "a.inp")
    regions = SOLID if named else {"all": {"type": "solid"}}
    results = solve(tmp_path, file, regions, groups={} if named else ENDS, **keys)
    assert results["probes"]["a"]["stress"] == approx([10, 0, 0, 0, 0, 0], abs=1e-3)


def test_a_node_set_takes_a_pressure_consistently_and_a_force_equally(tmp_path):
    file = saved_by_gmsh(tmp_path, HEXAHEDRAL_BAR, "a.inp", SaveGroupsOfNodes=1)
    text = file.read_text()
    start = text.index("*NSET,NSET=tip")
    file.write_text(text + text[start : text.index("*", start + 1)].replace("tip", "nodes"))
    keys = {"supports": ON_ROLLERS, "probes": {"a": [100, 0, 0]}}
    results = solve(tmp_path, file, SOLID, loads=[{"group": "nodes", "pressure": 5}], **keys)
    assert results["probes"]["a"]["stress"][0] == approx(-5)
    keys = {
        "groups": {"one": {"x": 100, "y": 0, "z": 0}},
        "supports": {"one": PINNED, "bar": PINNED},
    }
    results = solve(tmp_path, file, SOLID, loads=[{"group": "nodes", "force": [90, 0, 0]}], **keys)
    assert results["reactions"]["one"][0] == approx(-10)


@pytest.mark.parametrize("script", [SHEET, QUADRILATERAL_SHEET], ids=["triangle", "quad"])
@pytest.mark.parametrize("kind", ["plane_stress", "plane_strain", "shell"])
@pytest.mark.parametrize("order", [1, 2])
def test_sheets_in_tension_whichever_way_they_turn(tmp_path, script, kind, order):
    load = {"force": [600, 0, 0]} if kind == "shell" else {"pressure": -10}
    results = solve(
        tmp_path,
        script + "ReverseMesh Surface{1};",
        {"sheet": {"type": kind, "thickness": 3}},
        {"order": order},
        supports={"root": {"ux": 0, "uz": 0, "ry": 0}, "front": {"uy": 0}},
        loads=[{"group": "tip"} | load],
        probes={"a": [100, 7]},
    )
    strained = kind == "plane_strain"
    assert results["probes"]["a"]["stress"] == approx([10, 0, 3 * strained, 0, 0, 0], abs=1e-6)
    assert results["probes"]["a"]["displacement"][0] == approx(1000 / E * (1 - 0.09 * strained))
    assert results["reactions"]["root"][0] == approx(-600)


@pytest.mark.parametrize("via", ["face", "distributing", "rigid"])
def test_a_moment_bends_a_solid_purely(tmp_path, via):
    keys = {"loads": [{"group": "tip", "moment": [0, 4000, 0]}]}
    if via != "face":
        keys = {
            "points": {"end": [130, 10, 4]},
            "links": [{"type": via, "group": "tip", "to": "end"}],
        }
        keys["loads"] = [{"group": "end", "moment": [0, "4 Nm", 0]}]
    keys |= {"materials": NO_POISSON, "supports": {"root": PINNED}, "probes": {"a": [100, 5, 8]}}
    results = solve(tmp_path, TETRAHEDRAL_BAR, SOLID, **keys)
    inertia = 20 * 8**3 / 12
    assert results["probes"]["a"]["stress"][0] == approx(4000 * 4 / inertia)
    assert results["probes"]["a"]["displacement"][2] == approx(-4000 * 100**2 / (2 * E * inertia))
    assert results["reaction_moments"]["root"] == approx([0, -4000, 0], abs=1e-5)


def test_a_bar_hanging_under_its_own_weight(tmp_path):
    keys = {"supports": {"root": PINNED}, "loads": [{"gravity": ["9.81 m/s^2", 0, 0]}]}
    results = solve(tmp_path, TETRAHEDRAL_BAR, SOLID, materials=NO_POISSON, **keys)
    weight = 7850e-9 * 9.81
    assert results["reactions"]["root"][0] == approx(-weight * 16000)
    assert results["largest_displacement"] == approx(weight * 100**2 / (2 * E))


def test_one_region_is_heated_and_stress_is_not_averaged_across_materials(tmp_path):
    soft = {"young": 70_000, "poisson": 0}
    outcome = pipeline.run(
        model(
            tmp_path,
            TWO_BLOCKS.replace("Physical", "Coherence; Physical", 1),
            BOTH | {"right": {"type": "solid", "material": "soft"}},
            materials=NO_POISSON | {"soft": soft},
            groups=ENDS | {"body": {"of": ["left", "right"]}},
            supports={"root": {"ux": 0}, "tip": {"ux": 0}, "body": {"uy": 0, "uz": 0}},
            loads=[{"group": "left", "temperature": 50}],
            probes={"either": [50, 9, 3], "right": {"point": [50, 9, 3], "region": "right"}},
        )
    )
    along, probes = -6e-4 / (1 / E + 1 / 70_000), outcome.results["probes"]
    assert probes["either"]["stress"][:3] == approx([along, -6e-4 * E, -6e-4 * E])
    assert probes["right"]["stress"][:3] == approx([along, 0, 0], abs=1e-7)
    assert any("'left' meets 'right'" in warning for warning in outcome.warnings)


def test_a_tie_joins_meshes_that_do_not_match(tmp_path):
    config = model(
        tmp_path,
        TWO_BLOCKS + "MeshSize{PointsOf{Volume{2};}} = 6;",
        BOTH,
        groups=ENDS | {"joint": {"x": 50, "of": "right"}},
        links=[{"type": "tie", "group": "joint", "to": "left"}],
        supports=ON_ROLLERS,
        loads=[{"group": "tip", "pressure": -10}],
        probes={"a": [100, 10, 4]},
    )
    outcome = pipeline.run(config)
    assert outcome.results["probes"]["a"]["displacement"][0] == approx(1000 / E, rel=0.005)
    assert not any("coincide" in warning for warning in outcome.warnings)
    loose = config | {"links": [], "supports": ON_ROLLERS | {"tip": {"ux": 0}}}
    assert any("not joined" in warning for warning in pipeline.run(loose).warnings)


def test_springs_in_series_and_to_the_ground(tmp_path):
    results = solve(
        tmp_path,
        TETRAHEDRAL_BAR,
        SOLID,
        points={"end": [100, 10, 4], "far": [300, 10, 4]},
        links=[{"type": "distributing", "group": "tip", "to": "end"}],
        springs={
            "bed": {"group": "root", "ux": 2000},
            "coil": {"group": "end", "to": "far", "axial": 500},
        },
        supports={"front": {"uy": 0}, "bottom": {"uz": 0}, "far": PINNED | {"ux": 2}},
    )
    force = 2 / (1 / 2000 + 1 / 500 + 100 / (160 * E))
    assert results["reactions"]["bed"][0] == approx(-force)
    assert results["springs"]["coil"][0] == approx(force)


def test_an_orthotropic_solid_off_its_axes(tmp_path):
    results = solve(
        tmp_path,
        TETRAHEDRAL_BAR,
        {"bar": {"type": "solid", "material": "ply", "direction": [3**0.5, 1, 0]}},
        groups={"edge": {"x": 0, "y": 0}},
        supports={"root": {"ux": 0}, "edge": {"uy": 0}, "bottom": {"uz": 0}},
        loads=[{"group": "tip", "pressure": -10}],
        probes={"a": [100, 0, 0]},
    )
    compliance = (9 / 140e3 + 1 / 10e3 + 3 * (1 / 5e3 - 0.6 / 140e3)) / 16
    assert results["probes"]["a"]["displacement"][0] == approx(1000 * compliance)


@pytest.mark.parametrize("order", [1, 2])
def test_a_beam_under_a_line_load_and_a_torque(tmp_path, order):
    outcome = pipeline.run(
        model(
            tmp_path,
            ROD,
            {"rod": {"type": "beam", "section": {"shape": "circle", "diameter": 20}}},
            {"order": order},
            materials={"steel": STEEL | {"yield_stress": 100}},
            supports={"root": CLAMPED},
            loads=[
                {"group": "rod", "force": [0, 0, -200]},
                {"group": "tip", "moment": [9000, 0, 0]},
            ],
            probes={"tip": [1000, 0, 0], "top": [290, 0, 10]},
        )
    )
    inertia, probes = np.pi * 20**4 / 64, outcome.results["probes"]
    sag = 0.2 * 1000**4 / (8 * E * inertia) + 0.2 * 1000**2 / (2 * G * 7.8 / 8.8 * 100 * np.pi)
    assert probes["tip"]["displacement"][2] == approx(-sag)
    assert probes["tip"]["rotation"][0] == approx(np.degrees(9e6 / (2 * G * inertia)))
    bending, twisting = 0.1 * 710**2 * 10 / inertia, 9000 * 10 / (2 * inertia)
    assert probes["top"]["stress"] == approx([bending, 0, 0, -twisting, 0, 0], abs=1e-6)
    assert outcome.checks[0]["demand"] == approx(np.hypot(1e6 / inertia, 3**0.5 * twisting))
    assert not outcome.passed


def test_a_sandwich_strip_bends_and_shears(tmp_path):
    section = {
        "faces": {"material": "steel", "thickness": 0.2},
        "core": {"material": "foam", "thickness": 8},
    }
    results = solve(
        tmp_path,
        QUADRILATERAL_SHEET,
        {"sheet": {"type": "shell"} | section},
        materials=NO_POISSON | {"foam": {"young": 100, "shear": 28}},
        supports={"root": CLAMPED},
        loads=[{"group": "tip", "force": [0, 0, -20]}],
        probes={"tip": [100, 10, 0], "face": [50, 10, 4.2]},
    )
    bending, shearing = E * 0.2 * 8.2**2 / 2, 28 * 8.2**2 / 8
    sag = 100**3 / (3 * bending) + 100 / shearing
    assert results["probes"]["tip"]["displacement"][2] == approx(-sag, rel=0.005)
    assert results["probes"]["face"]["stress"][0] == approx(50 * 4.2 * E / bending, rel=0.005)


def test_an_unsymmetric_laminate_curls_when_heated(tmp_path):
    """Timoshenko's bimetal: equal layers of equal modulus curve by 3·Δα·ΔT/(2h)."""
    plies = [{"material": name, "thickness": 0.5} for name in ("steel", "other")]
    results = solve(
        tmp_path,
        SHEET,
        {"sheet": {"type": "shell", "plies": plies}},
        materials={"other": STEEL | {"expansion": 2.2e-5}},
        groups={"corner": {"x": 0, "y": 0}},
        supports={"corner": CLAMPED},
        loads=[{"temperature": 20}],
        probes={"a": [100, 0, 0]},
    )
    assert results["probes"]["a"]["displacement"][2] == approx(-1.5 * 2e-4 * 100**2 / 2)


def test_solids_shells_and_beams_carry_one_force_in_series(tmp_path):
    script = """SetFactory("OpenCASCADE"); Box(1) = {0,0,-4,50,20,8};
    Rectangle(11) = {50,0,0,50,20};
    Point(31) = {100,10,0}; Point(32) = {200,10,0}; Line(31) = {31,32}; Mesh.MeshSizeMax = 7;
    Physical Volume("block") = {1}; Physical Surface("plate") = {11}; Physical Curve("rail") = {31};
    Physical Surface("root") = {1}; Physical Surface("face") = {2};
    Physical Point("start") = {31}; Physical Point("tip") = {32};"""
    section = {"shape": "rectangle", "width": 20, "height": 8}
    results = solve(
        tmp_path,
        script,
        {
            "block": {"type": "solid"},
            "plate": {"type": "shell", "thickness": 8},
            "rail": {"type": "beam", "section": section, "up": [0, 0, 1]},
        },
        materials=NO_POISSON,
        groups={"edge": {"x": 100, "of": "plate"}},
        links=[
            {"type": "tie", "group": "face", "to": "plate", "reach": 4.01},
            {"type": "distributing", "group": "edge", "to": "start"},
        ],
        supports={"root": CLAMPED},
        loads=[{"group": "tip", "force": [1000, 0, -10]}],
        probes={"tip": [200, 10, 0]},
    )
    exact = [1000 * 200 / (160 * E), -10 * 200**3 / (3 * E * 20 * 8**3 / 12)]
    assert results["probes"]["tip"]["displacement"][::2] == approx(exact, rel=0.01)


@pytest.mark.parametrize("script", [TETRAHEDRAL_BAR, HEXAHEDRAL_BAR], ids=["tet", "hex"])
def test_a_skin_on_a_solid_shares_its_strain_and_takes_no_second_pressure(tmp_path, script):
    results = solve(
        tmp_path,
        script,
        SOLID | {"top": {"type": "shell", "thickness": 0.2}},
        materials=NO_POISSON,
        supports=ON_ROLLERS | {"tip": {"ux": 0.1}},
        loads=[{"group": "top", "pressure": 0.5}],
    )
    assert results["reactions"]["tip"][0] == approx(164 * E * 1e-3, rel=1e-3)
    assert results["reactions"]["bottom"][2] == approx(1000)


def test_hardening_unloading_and_the_state_kept_at_a_limit(tmp_path):
    steel = STEEL | {"yield_stress": 200, "hardening": [[0.01, 300]]}
    config = model(
        tmp_path,
        QUADRILATERAL_SHEET,
        {"sheet": {"type": "plane_stress"}},
        {"order": 1},
        materials={"steel": steel},
        supports={"root": {"ux": 0}, "front": {"uy": 0}},
        loads=[{"group": "tip", "pressure": -250, "name": "pull"}],
        analysis={"steps": 2, "path": [{"factor": 1}, {"loads": {"pull": 0}}]},
        probes={"a": [100, 0]},
    )
    loaded, unloaded = (stage["probes"]["a"] for stage in pipeline.run(config).results["stages"])
    assert loaded["displacement"][0] == approx(100 * (0.005 + 250 / E))
    assert (unloaded["displacement"][0], unloaded["plastic_strain"]) == approx((0.5, 0.005))

    too_much = {"analysis": {}, "loads.0.pressure": -400}
    outcome = pipeline.run(config, out=tmp_path / "out", overrides=too_much, figures=False)
    assert (outcome.passed, outcome.results["status"]) == (False, "limit reached")
    assert outcome.results["load_factor"] == approx(0.75, rel=2e-3)
    assert outcome.results["probes"]["a"]["stress"][0] == approx(300, rel=2e-3)
    assert (tmp_path / "out/fields/solution.vtu").is_file()


def test_the_bond_line_example_is_in_simple_shear_at_its_middle():
    stress = pipeline.run(ROOT / "configs/bond_line.yaml").results["probes"]["middle"]["stress"]
    assert (stress[3], stress[0] - stress[1]) == approx((1, 1), rel=0.01)


def test_the_bracket_and_floor_examples_balance_their_loads():
    bracket = pipeline.run(ROOT / "configs/bracket.yaml").results
    assert bracket["reaction_moments"]["wall"] == approx([0, -2000 * 70, 0], abs=0.1)
    floor = pipeline.run(ROOT / "configs/floor_bay.yaml")
    mass = 0.75 * (0.006 * 1600 + 0.02 * 110) + 3 * 444e-6 * 7850
    assert floor.results["reactions"]["feet"][2] == approx(3750 + 9.80665 * mass)
    assert floor.results["probes"]["middle"]["normal"] == approx([0, 0, 1])
    assert floor.passed


def test_frequencies_and_buckling_of_a_slender_cantilever(tmp_path):
    regions = {"rod": {"type": "beam", "section": {"shape": "circle", "diameter": 10}}}
    keys = {"supports": {"root": CLAMPED}, "loads": [{"group": "tip", "force": [-100, 0, 0]}]}
    rigidity, mass = E * np.pi * 10**4 / 64, 7850e-12 * 25 * np.pi
    modal = solve(tmp_path, ROD, regions, analysis={"type": "modal"}, **keys)
    first = 1.87510**2 / (2e6 * np.pi) * np.sqrt(rigidity / mass)
    assert modal["frequencies"][:2] == approx([first] * 2, rel=1e-3)
    assert modal["mass"] == approx(1e6 * mass)
    buckling = solve(tmp_path, ROD, regions, analysis={"type": "buckling"}, **keys)
    assert buckling["buckling_factors"][0] == approx(np.pi**2 * rigidity / 4e6 / 100, rel=1e-3)


def test_a_ply_in_plane_stress_needs_only_its_plane_constants(tmp_path):
    plane = {
        name: values[:2] if name == "young" else values[0]
        for name, values in PLY["orthotropic"].items()
        if name != "expansion"
    }
    results = solve(
        tmp_path,
        SHEET,
        {"sheet": {"type": "plane_stress", "material": "ply", "direction": [0, 1]}},
        materials={"ply": {"orthotropic": plane}},
        supports={"root": {"ux": 0}, "front": {"uy": 0}},
        loads=[{"group": "tip", "pressure": -10}],
        probes={"a": [100, 20]},
    )
    assert results["probes"]["a"]["displacement"] == approx([0.1, -200 * 0.3 / 140e3, 0])
