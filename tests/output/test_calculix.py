"""Exported decks, solved by CalculiX and compared with our own solution."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import pipeline
from pipeline.analyses.body.export import export as export_body
from pipeline.analyses.exported import ExportedContact
from pipeline.analyses.job import open_job
from pipeline.analyses.model.export import export as export_model
from pipeline.fem.elements.beam import Beams
from pipeline.fem.solvers.static import LinearStatic
from pipeline.output.calculix.deck import write_deck
from pipeline.output.calculix.elements import unwarped_share
from tests.support.fem_tools import boundary_faces
from tests.support.mesh_files import (
    CLAMPED,
    HEXAHEDRAL_BAR,
    PINNED,
    QUADRILATERAL_SHEET,
    ROD,
    ROOT,
    SHEET,
    STEEL,
    TETRAHEDRAL_BAR,
    model,
)
from tests.support.references.calculix import (
    displacements,
    probe,
    reaction,
    solve_deck,
    solve_exported,
)

SOLID = {"bar": {"type": "solid"}}
CORNER = {"corner": [100, 0, 8]}
MIXED_LOADS = [
    {"group": "tip", "force": [300, -200, -100], "moment": [4000, 0, 0]},
    {"group": "top", "pressure": 0.1},
    {"gravity": [0, 8, 0], "temperature": 10},
]


def assert_agrees(config, folder, tolerance):
    ours, dat = pipeline.run(config).results, solve_exported(config, folder)
    for name, found in ours["probes"].items():
        moved = np.array(found["displacement"])
        assert np.linalg.norm(probe(dat, name) - moved) <= tolerance * np.linalg.norm(moved)
    return ours, dat


@pytest.mark.parametrize("script", [TETRAHEDRAL_BAR, HEXAHEDRAL_BAR], ids=["tet", "hex"])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("material", ["steel", "ply"])
def test_linear_solids_agree_within_a_thousandth(tmp_path, script, order, material):
    region = {"type": "solid", "material": material, "direction": [2, 1, 0]}
    loads = MIXED_LOADS if material == "steel" else [*MIXED_LOADS[:2], {"temperature": 10}]
    keys = {"supports": {"root": CLAMPED}, "loads": loads, "probes": CORNER}
    assert_agrees(
        model(tmp_path, script, {"bar": region}, {"order": order}, **keys), tmp_path, 1e-3
    )


@pytest.mark.parametrize("link", ["rigid", "distributing"])
def test_links_springs_and_imposed_rotations(tmp_path, link):
    config = model(
        tmp_path,
        HEXAHEDRAL_BAR,
        SOLID,
        points={"pin": [110, 10, 4], "anchor": [150, 40, 30]},
        links=[{"type": link, "group": "tip", "to": "pin"}],
        springs={
            "stay": {"group": "pin", "to": "anchor", "axial": 900},
            "bed": {"group": "bottom", "uz": 300},
            "coil": {"group": "pin", "ry": 1e6},
        },
        supports={"root": PINNED, "anchor": PINNED, "pin": {"rx": 0.5}},
        loads=[{"group": "pin", "force": [0, 50, -200], "moment": [0, 3000, 1000]}],
        probes=CORNER,
    )
    assert_agrees(config, tmp_path, 1e-3)


@pytest.mark.parametrize(
    ("script", "large"),
    [(HEXAHEDRAL_BAR, False), (TETRAHEDRAL_BAR, False), (TETRAHEDRAL_BAR, True)],
    ids=["hex", "tet", "tet, large"],
)
def test_plasticity_agrees_within_a_hundredth(tmp_path, script, large):
    steel = STEEL | {"yield_stress": 240, "hardening": [[0.02, 320], [0.2, 450]]}
    config = model(
        tmp_path,
        script,
        SOLID,
        {"size": 8} if script is TETRAHEDRAL_BAR else {},
        materials={"steel": steel},
        supports={"root": PINNED, "tip": {"uz": -4}},
        analysis={"large_displacement": large, "steps": 4},
        probes=CORNER,
    )
    ours, dat = assert_agrees(config, tmp_path, 0.01)
    assert ours["materials"]["steel"]["peak_plastic_strain"] > 2e-3
    assert reaction(dat, "tip")[2] == pytest.approx(ours["reactions"]["tip"][2], rel=0.01)


def test_a_pressed_plastic_cylinder_agrees_within_a_hundredth(tmp_path):
    config = ROOT / "configs/verification/thick_cylinder.yaml"
    settings = ["analysis={steps: 5}", "loads.0.pressure=175"]
    ours = open_job(config, settings).solve().values["probes"]["outside"]["displacement"]
    assert probe(solve_exported(config, tmp_path, settings), "outside")[0] == pytest.approx(
        ours[0], rel=0.01
    )


def test_rubber_in_large_shear(tmp_path):
    ours, dat = assert_agrees(ROOT / "configs/bond_line.yaml", tmp_path, 0.01)
    assert reaction(dat, "panel")[0] == pytest.approx(ours["reactions"]["panel"][0], rel=0.01)


def test_frequencies_and_buckling_of_a_solid(tmp_path):
    keys = {"supports": {"root": PINNED}, "loads": [{"group": "tip", "force": [-2e4, 0, 0]}]}
    for kind, key, column in (("modal", "frequencies", 3), ("buckling", "buckling_factors", 1)):
        config = model(tmp_path, HEXAHEDRAL_BAR, SOLID, analysis={"type": kind, "modes": 2}, **keys)
        table = re.split(
            "E I G E N V A L U E   O U T|F A C T O R   O U T", solve_exported(config, tmp_path)
        )[1]
        theirs = [
            float(row.split()[column]) for row in re.findall(r"^ +[12] +0\..*", table, re.M)[:2]
        ]
        assert theirs == pytest.approx(pipeline.run(config).results[key], rel=1e-3)


@pytest.mark.parametrize("name", ["verification/scordelis_lo_roof", "floor_bay"])
def test_curved_shells_and_sandwiches_on_beams(tmp_path, name):
    config = ROOT / f"configs/{name}.yaml"
    assert_agrees(config, tmp_path, 0.03)


@pytest.mark.parametrize(
    ("script", "angles"),
    [(QUADRILATERAL_SHEET, [0, 45, 90]), (QUADRILATERAL_SHEET, [30]), (SHEET, [0])],
)
def test_laminates(tmp_path, script, angles):
    plies = [{"material": "ply", "thickness": 0.5, "angle": angle} for angle in angles]
    config = model(
        tmp_path,
        script,
        {"sheet": {"type": "shell", "plies": plies, "direction": [1, 0, 0]}},
        {"refine": 2},
        supports={"root": CLAMPED},
        loads=[{"group": "sheet", "pressure": 1e-5}],
        probes={"corner": [100, 0, 0]},
    )
    assert_agrees(config, tmp_path, 0.03)


@pytest.mark.parametrize(
    "section",
    [
        {"shape": "circle", "diameter": 20},
        {"shape": "pipe", "diameter": 30, "thickness": 2},
        {"shape": "rectangle", "width": 10, "height": 30},
        {"shape": "tube", "width": 20, "height": 40, "thickness": 2},
    ],
    ids=lambda section: section["shape"],
)
def test_beams_in_bending(tmp_path, section):
    config = model(
        tmp_path,
        ROD,
        {"rod": {"type": "beam", "section": section, "up": [0, 1, 2]}},
        supports={"root": CLAMPED},
        loads=[{"group": "tip", "force": [0, 20, -50]}],
        probes={"tip": [1000, 0, 0]},
    )
    assert_agrees(config, tmp_path, 0.03)


@pytest.mark.parametrize(
    "section",
    [
        {"shape": "channel", "height": 60, "width": 30, "thickness": 3},
        {"shape": "angle", "height": 60, "width": 40, "thickness": 5},
        {"shape": "tube", "height": 100, "width": 60, "thickness": 4, "corner_radius": 8},
        {"shape": "general", "area": 850, "iy": 1.8e6, "iz": 2e5, "j": 4500},
    ],
    ids=lambda section: section["shape"],
)
def test_other_sections_bend_and_twist_alike(tmp_path, section):
    """The tip travels with the twist too, where the centroid is off the shear centre."""
    config = model(
        tmp_path,
        ROD,
        {"rod": {"type": "beam", "section": section, "up": [0, 1, 2]}},
        {"refine": 2},
        supports={"root": CLAMPED},
        loads=[{"group": "tip", "force": [0, 20, -50], "moment": [1e4, 0, 0]}, {"temperature": 5}],
        probes={"tip": [1000, 0, 0]},
    )
    assert_agrees(config, tmp_path, 0.01)


def test_contact_between_two_blocks_passes_a_known_force(tmp_path):
    script = """SetFactory("OpenCASCADE"); Box(1) = {0,0,0,20,20,10}; Box(2) = {0,0,10,20,20,10};
    Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{:};
    Physical Volume("low") = {1}; Physical Volume("high") = {2};"""
    config = model(
        tmp_path,
        script,
        {"low": {"type": "solid"}, "high": {"type": "solid"}},
        {"order": 1},
        materials={"steel": {"young": 1000, "poisson": 0}},
        groups={"base": {"z": 0}, "lid": {"z": 20}},
        supports={"base": PINNED, "lid": PINNED | {"uz": -0.1}},
    )
    exported = export_model(open_job(config).subject)
    sides = [boundary_faces(block) for block in exported.structure.blocks]
    sides = [
        replace(s, cells=s.cells[np.isclose(s.points[s.cells, 2], 10).all(axis=1)]) for s in sides
    ]
    deck = write_deck(replace(exported, contacts=[ExportedContact(*sides, 1e4)]), "blocks")
    force = reaction(solve_deck(deck.text, tmp_path), "base")[2]
    assert force == pytest.approx(400 * 0.1 / (20 / 1000 + 1e-4), rel=2e-3)


def test_the_body_agrees_as_far_as_calculix_beams_allow(tmp_path):
    """CalculiX's tubes neither warp nor lag in shear. Given the same stiffer tubes, we agree."""
    settings = ["mesh.size=500", "cases={only: {mode: static, loads: {weight: 1, curving: 0.3}}}"]
    exported = export_body(open_job(ROOT / "configs/tram_door.yaml", settings).subject)
    (theirs,) = displacements(solve_deck(write_deck(exported, "tram").text, tmp_path))
    structure = exported.structure

    def unwarped(block):
        section = block.section
        polar, area = section.inertia_y + section.inertia_z, section.area
        stiffer = replace(section, torsion_constant=polar, shear_area_y=area, shear_area_z=area)
        shear_modulus = block.shear_modulus * unwarped_share(section)
        return replace(block, section=stiffer, shear_modulus=shear_modulus)

    stiffened = [unwarped(b) if isinstance(b, Beams) else b for b in structure.blocks]
    frame = np.unique(np.vstack([b.cells for b in structure.blocks if isinstance(b, Beams)]))
    for blocks, tolerance in ((structure.blocks, 0.05), (stiffened, 0.02)):
        system = LinearStatic(replace(structure, blocks=blocks))
        ours = system.solve(exported.steps[0].nodal[None]).displacements[0, frame, :3]
        assert np.linalg.norm(theirs[frame] - ours) < tolerance * np.linalg.norm(ours)


def test_the_command_writes_a_deck_in_which_users_text_stays_text(cli, tmp_path):
    name = "*STEP, опора\n*END STEP"
    config = model(
        tmp_path,
        HEXAHEDRAL_BAR,
        SOLID,
        title="a\n*INCLUDE, INPUT=other.inp",
        groups={name: {"x": 0}},
        supports={name: PINNED},
        loads=MIXED_LOADS[:1],
        probes={"я" * 200: [33, 1, 1]},
    )
    (tmp_path / "a.yaml").write_text(json.dumps(config, ensure_ascii=False), encoding="utf-8")
    done = cli(
        "export", tmp_path / "a.yaml", "--to", "calculix", "--out", tmp_path / "out", "--json"
    )
    assert done.exit_code == 0, done.stderr
    results = json.loads(done.stdout)["results"]
    assert "nearest node" in results["approximations"][0]
    text = (tmp_path / "out" / results["deck"]).read_text(encoding="utf-8")
    assert len(re.findall(r"^\*(STEP|INCLUDE)", text, re.M)) == 1
    assert len(displacements(solve_deck(text, tmp_path))) == 1


def test_a_kind_without_a_deck_is_refused(cli):
    done = cli("export", ROOT / "configs/half_loop.yaml", "--to", "calculix")
    assert done.exit_code == 2
    assert "model" in done.stderr
