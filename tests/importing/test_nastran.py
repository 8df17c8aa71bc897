"""Each card of a Nastran deck, imported as a model, against beam theory and statics."""

import numpy as np
import pytest

from pipeline.errors import InputError
from tests.support.decks import (
    AREA,
    CANTILEVER,
    GRAVITY,
    I1,
    I2,
    LENGTH,
    STEEL,
    E,
    G,
    J,
    imported,
    motion,
    sheet,
    solved,
)

L = LENGTH
DOWN = "FORCE,2,3,,100.,0.,0.,-1.\n"
SAG = -100 * L**3 / (3 * E * I1)
TURNED = "CORD2R,7,,0.,0.,0.,0.,-1.,0.\n,1.,0.,0.\n"  # Its y is the basic z.


def approx(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=1e-9)


@pytest.mark.parametrize(
    ("cards", "component", "expected"),
    [
        (DOWN, 2, SAG),
        ("FORCE,2,3,,100.,0.,1.,0.", 1, 100 * L**3 / (3 * E * I2)),
        (TURNED + "FORCE,2,3,7,100.,0.,-1.,0.", 2, SAG),
        ("FORCE1,2,3,100.,1,2", 0, 100 * L / (E * AREA)),
        ("GRID,9,,0.,5.,0.\nFORCE2,2,3,100.,1,9,1,2", 2, SAG),
        ("MOMENT,2,3,,1000.,1.,0.,0.", 3, 1000 * L / (G * J)),
        ("MOMENT1,2,3,1000.,2,1", 3, -1000 * L / (G * J)),
        (DOWN + "FORCE,3,3,,10.,0.,0.,-1.\nLOAD,9,2.,1.,2,5.,3", 2, 3 * SAG),
        (f"GRAV,2,,{GRAVITY},0.,0.,-1.", 2, -7.85e-9 * AREA * GRAVITY * L**4 / (8 * E * I1)),
        (
            "PLOAD1,2,1,FZ,FR,0.,2.,1.,2.\nPLOAD1,2,2,FYE,LE,0.,2.,500.,2.",
            2,
            2 * L**4 / (8 * E * I1),
        ),
        ("SPC1,1,3,3\nSPCD,2,3,3,4.", 4, -1.5 * 4 / L),
        ("SPC,1,3,3,4.", 4, -1.5 * 4 / L),
        # An arm of 200 mm along y twists the bar.
        (
            "GRID,4,,1000.,200.,0.\nRBE2,9,4,123456,3\nFORCE,2,4,,100.,0.,0.,-1.",
            3,
            -2e4 * L / (G * J),
        ),
        (
            "GRID,4,,1000.,200.,0.\nRBAR,9,3,4,123456\nFORCE,2,4,,100.,0.,0.,-1.",
            3,
            -2e4 * L / (G * J),
        ),
        # Half of the force comes to the middle of the bar.
        (
            "GRID,4,,750.,0.,0.\nRBE3,9,,4,123,1.,123,2,3\nFORCE,2,4,,100.,0.,0.,-1.",
            2,
            SAG * 21 / 32,
        ),
        (DOWN + "CELAS2,9,50.,3,3", 2, -100 / (50 - 100 / SAG)),
        (
            DOWN + "GRID,4,,1000.,0.,-80.,,123456\nCELAS1,9,5,3,3,4,3\nPELAS,4,1.,,,5,50.",
            2,
            -100 / (50 - 100 / SAG),
        ),
        (DOWN + "GRID,4,,0.,70.,0.,,123456\nCELAS2,9,50.,3,3,4,1", 2, -100 / (50 - 100 / SAG)),
        (DOWN + TURNED + "CBUSH,9,5,3,,,,,7\nPBUSH,5,K,,50.", 2, -100 / (50 - 100 / SAG)),
        (DOWN + "GRID,4,,1000.,0.,-80.,,123456\nRROD,9,3,4,3", 2, 0),
        (DOWN + "GRID,4,,1000.,0.,-80.,,123456\nCONROD,9,3,4,1,0.02", 2, -100 / (50 - 100 / SAG)),
        # The tip is held to twice the middle's deflection: in units of L³/48EI, f = 2, 5 and 16.
        (DOWN + "MPC,4,3,3,1.,2,3,-2.", 2, SAG / 16 * (16 - 6**2 / 4)),
        (
            f"CONM2,9,3,,0.05,0.,200.,0.\nGRAV,2,,{GRAVITY},0.,0.,-1.",
            3,
            -50 * 9.80665 * 200 * L / (G * J),
        ),
        (
            f"CONM2,9,3,-1,50.,1000.,200.\nPARAM,WTMASS,1.-3\nGRAV,2,,{GRAVITY},0.,0.,-1.",
            3,
            -50 * 9.80665 * 200 * L / (G * J),
        ),
    ],
)
def test_loads_links_springs_and_masses_on_a_cantilever(tmp_path, cards, component, expected):
    assert motion(tmp_path, CANTILEVER + cards)[component] == approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("0.,0.,1.", "0.,1.,0.", SAG * I1 / I2),
        ("0.,0.,1.", "8\nGRID,8,,0.,0.,50.", SAG),
        (",0.,0.,1.", "\nBAROR,,,,,0.,1.,0.", SAG * I1 / I2),
        (f"{J}", f"{J}\n,\n,0.5,0.25", SAG - 100 * L / (0.5 * G * AREA)),
        ("SPC1,1,123456,1", "GRDSET,,,,,,,246\nSPC1,1,135,1", SAG),
    ],
)
def test_a_bar_is_turned_and_held_as_its_cards_say(tmp_path, old, new, expected):
    assert motion(tmp_path, CANTILEVER.replace(old, new) + DOWN)[2] == approx(expected)


@pytest.mark.parametrize("refine", [1, 3])
def test_offsets_bend_a_bar_that_is_pulled_at_its_nodes(tmp_path, refine):
    text = (
        CANTILEVER.replace("0.,0.,1.", "0.,0.,1.,GOO\n,,,0.,30.,0.,0.,30.,0.")
        + "FORCE,2,3,,1.+4,1.,0.,0."
    )
    found = motion(tmp_path, text, settings=[f"mesh.refine={refine}"])
    assert found[2] == approx(1e4 * 30 * L**2 / (2 * E * I1))
    assert found[0] == approx(1e4 * L / E * (1 / AREA + 30**2 / I1))


@pytest.mark.parametrize("refine", [1, 3])
def test_a_pin_frees_just_its_own_end_and_axis(tmp_path, refine):
    text = (
        CANTILEVER.replace("2,3,0.,0.,1.", "2,3,0.,0.,1.\n,,6")
        + "SPC1,1,123456,3\nFORCE,2,2,,100.,0.,1.,1."
    )
    found = motion(tmp_path, text, (500, 0, 0), settings=[f"mesh.refine={refine}"])
    assert found[1:3] == approx([100 * L**3 / (192 * E * I2), 700 * L**3 / (768 * E * I1)])


def test_a_bush_acts_at_its_middle_in_its_own_axes(tmp_path):
    bush = "GRID,4,,1100.,0.,0.\nCBUSH,9,5,3,4,0.,0.,1.\nPBUSH,5,K,1.+3,2.+2,3.+2,1.+7,2.+7,4.+7\n"
    result = solved(tmp_path, CANTILEVER + bush + "FORCE,2,4,,100.,0.,0.,-1.", at=[(1100, 0, 0)])
    bar = 100 * (1100**3 - 100**3) / (3 * E * I1)
    assert result.values["probes"]["p0"]["displacement"][2] == approx(
        -bar - 100 / 200 - 100 * 50**2 / 4e7
    )
    assert result.values["springs"]["CBUSH 9"] == approx([0, 0, -100, 0, 5000, 0])
    assert "connections" in [entry.subject for entry in result.not_checked]


def test_a_support_acts_in_its_nodes_own_axes(tmp_path):
    slope = "CORD1R,7,1,8,2\nGRID,8,,0.,1.,1.\n"
    text = CANTILEVER.replace("1000.,0.,0.", "1000.,0.,0.,7") + slope + DOWN + "SPC1,1,3,3"
    result = solved(tmp_path, text, at=[(L, 0, 0)])
    slide = 100 * L**3 / (3 * E * (I1 + I2))
    assert result.values["probes"]["p0"]["displacement"] == approx([0, slide, -slide])
    assert sum(result.values["reactions"].values()) == approx([0, 0, 100])


TRUSS = f"""GRID,1,,0.,0.,0.
GRID,2,,800.,0.,0.
GRID,3,,400.,0.,300.
{STEEL}SPC1,1,123456,1,2
FORCE,2,3,,1200.,0.,0.,-1.
"""


@pytest.mark.parametrize(
    "members",
    [
        "CROD,1,1,1,3\nCROD,2,1,2,3\nPROD,1,1,50.",
        f"CTUBE,1,1,1,3\nCTUBE,2,1,2,3\nPTUBE,1,1,{50 / np.pi + 1},1.",
        "CBAR,1,1,1,3,0.,1.,0.\n,5,456\nCBAR,2,1,2,3,0.,1.,0.\n,5,456\nPBAR,1,1,50.,400.,400.,700.",
    ],
)
def test_a_flat_truss_needs_no_support_where_nothing_resists_until_it_is_loaded_there(
    tmp_path, members
):
    result = solved(tmp_path, TRUSS + members, at=[(400, 0, 300)])
    assert result.values["probes"]["p0"]["displacement"] == approx(
        [0, 0, -1000 * 500 / (E * 50 * 0.6)]
    )
    with pytest.raises(InputError, match=r"loaded about \(0, -?1, 0\), where nothing|acts on ry"):
        solved(tmp_path, TRUSS + members + "\nMOMENT,2,3,,1.,0.,1.,0.")


def test_a_rod_has_its_stress_weight_and_heat(tmp_path):
    control = (
        "CEND\nSPC=1\nSUBCASE 1\nLOAD=2\nSUBCASE 2\nLOAD=3\nSUBCASE 3\nTEMP(LOAD)=4\nBEGIN BULK\n"
    )
    cards = (
        f"CROD,1,1,1,3\nCROD,2,1,2,3\nPROD,1,1,50.,,,1.-6\nGRAV,3,,{GRAVITY},0.,0.,-1.\nTEMPD,4,70."
    )
    result = solved(tmp_path, control + TRUSS + cards, at=[(400, 0, 300)])
    loaded, heavy, hot = result.values["cases"].values()
    assert loaded["probes"]["p0"]["section_forces"][0] == approx(-1000)
    assert heavy["reactions"]["spc_1"][2] == approx(1000 * (50 * 7.85e-9 + 1e-6) * GRAVITY)
    assert hot["probes"]["p0"]["displacement"][2] == approx(50 * 1.2e-5 * 500 / 0.6)
    assert "rod_buckling" in [entry.subject for entry in result.not_checked]


def test_subcases_have_their_own_supports_and_checks(tmp_path):
    control = (
        "SOL 101\nCEND\nTITLE = Bar\nSUBCASE 1\nLABEL=free\nSPC=1\nLOAD=2\n"
        "SUBCASE 2\nLABEL=propped\nSPC=5\nLOAD=2\nSUBCASE 3\nSPC=1\nLOAD=9\n"
        "BEGIN BULK\n"
    )
    cards = "SPC1,4,3,2\nSPCADD,5,1,4\nLOAD,9,-2.,1.,2\nPBARL,1,1,,BAR\n,20.,30.\n"
    bulk = CANTILEVER.replace("PBAR,", "$").replace("1.2-5,20.", "1.2-5,20.\n,50.") + DOWN + cards
    result = solved(tmp_path, control + bulk, at=[(L, 0, 0)])
    tips = {
        name: case["probes"]["p0"]["displacement"][2]
        for name, case in result.values["cases"].items()
    }
    sag = SAG * I1 / 45_000
    assert tips == approx({"free": sag, "propped": sag * 7 / 32, "subcase_3": -2 * sag}, 0.01)
    demands = {check.load_case: check.demand for check in result.checks}
    assert demands == approx(
        {"free": 1e5 / 3000, "propped": 5e4 / 3000, "subcase_3": 2e5 / 3000}, 1e-3
    )
    assert not result.passed


@pytest.mark.parametrize(
    ("shape", "sizes", "area", "inertia"),
    [
        ("ROD", "10.", np.pi * 100, np.pi * 2500),
        ("TUBE", "10.,8.", np.pi * 36, np.pi * (10**4 - 8**4) / 4),
        ("BOX", "20.,40.,2.,2.", 800 - 576, (20 * 40**3 - 16 * 36**3) / 12),
        ("BOX", "20.,40.,3.,2.", 800 - 544, (20 * 40**3 - 16 * 34**3) / 12),
        ("I", "40.,20.,20.,2.,3.,3.", 188, (20 * 40**3 - 18 * 34**3) / 12),
        ("CHAN", "20.,40.,2.,3.", 188, (20 * 40**3 - 18 * 34**3) / 12),
    ],
)
def test_a_channel_and_its_kin_do_not_twist_when_a_cbeam_loads_them(
    tmp_path, shape, sizes, area, inertia
):
    text = (
        CANTILEVER.replace("CBAR", "CBEAM").replace("PBAR,", f"PBEAML,1,1,,{shape}\n,{sizes}\n$")
        + DOWN
    )
    assert imported(tmp_path, text)[1].mass == approx(7.85e-3 * area, 1e-3)
    found = motion(tmp_path, text)
    assert found[2] == approx(SAG * I1 / inertia, 0.01)
    assert abs(found[3]) < 2e-3  # Loaded at its centroid, the channel would twist by 0.03.


def test_a_mass_vibrates_with_its_inertia(tmp_path):
    cards = "CONM2,9,3,,0.05\n,400.\nEIGRL,5,,,3\n"
    text = (
        "SOL 103\nCEND\nSPC=1\nMETHOD=5\nBEGIN BULK\n"
        + CANTILEVER.replace("7.85-9", "1.-16")
        + cards
    )
    squares = [3 * E * I2 / L**3 / 0.05, 3 * E * I1 / L**3 / 0.05, G * J / L / 400]
    assert solved(tmp_path, text).values["frequencies"] == approx(
        np.sqrt(squares) / (2 * np.pi), 1e-5
    )


def test_other_units_reach_every_kind_of_card(tmp_path):
    text = f"""GRID,1,,0.,0.,0.,,123456
GRID,3,,1.,0.,0.
CBAR,1,1,1,3,0.,0.,1.
PBAR,1,1,{AREA * 1e-6},{I1 * 1e-12},{I2 * 1e-12},{J * 1e-12},2.
MAT1,1,2.+11,,0.25,7850.
CELAS2,8,9.+3,3,4
CONM2,9,3,,50.,0.,0.2
GRAV,2,,9.80665,0.,0.,-1.
"""
    draft = imported(tmp_path, text, units="m")[1]
    assert (draft.mass, draft.warnings[1:]) == (approx(50 + 2 + 4.71), [])
    assert motion(tmp_path, text, units="m,N,kg")[3] == approx(
        -50 * 9.80665 * 200 / (G * J / L + 9e6)
    )
    doubts = [text for text in imported(tmp_path, text)[1].warnings if "Check --units" in text]
    assert [word for word in ("across", "modulus", "density") if word in "".join(doubts)] == [
        "across",
        "modulus",
        "density",
    ]


def strip(properties, extra=""):
    """100 × 20, clamped at x = 0. `extra` follows each element's nodes."""
    nodes, quads = sheet()
    lines = [f"GRID,{n},,{x},{y},{z}" for n, (x, y, z) in nodes.items()]
    lines += [
        f"CQUAD4,{n},1,{a},{b},{c},{d},{extra}" for n, (a, b, c, d) in enumerate(quads, start=1)
    ]
    return "\n".join([*lines, properties, f"MAT1,1,{E},,0.,7.85-9", "SPC1,1,123456,1,THRU,3\n"])


PULL = "FORCE,2,25,,25.,1.\nFORCE,2,26,,50.,1.\nFORCE,2,27,,25.,1.\n"
PLY = "MAT8,2,1.+5,1.+4,0.,5.+3,5.+3,5.+3\n"


@pytest.mark.parametrize(
    ("text", "component", "expected"),
    [
        (
            strip("PSHELL,1,1,2.,1,,1") + "PLOAD2,2,0.01,1,THRU,16",
            2,
            0.2 * 100**4 / (8 * E * 40 / 3),
        ),
        (
            strip("PSHELL,1,1,2.,1") + "PLOAD4,2,1,0.01,,,,THRU,16",
            2,
            0.2 * 100**4 / (8 * E * 40 / 3),
        ),
        (strip("PSHELL,1,1,2.,1", ",1.5") + PULL, 2, 150 * 100**2 / (2 * E * 40 / 3)),
        (strip("PCOMP,1,0.5\n,1,1.,,,1") + PULL, 2, 150 * 100**2 / (2 * E * 40 / 3)),
        (strip("PSHELL,1,1,2.,1", ",1.5") + "GRAV,2,,1.+6,1.", 0, 7.85e-3 * 100**2 / (2 * E)),
        (strip("PSHELL,1,2,2.,2", "90.") + PLY + PULL, 0, 100 * 100 / (1e4 * 40)),
        (
            strip("PSHELL,1,2,2.,2", "7") + PLY + PULL + "CORD2R,7,,,,,,,1.\n,0.,1.",
            0,
            100 * 100 / (1e4 * 40),
        ),
        (
            strip("PCOMP,1,,,,,,,SYM\n,2,0.25,0.,,2,0.75,90.", "90.") + PLY + PULL,
            0,
            1e4 / (20 * 1.55e5),
        ),
        (strip("PCOMPG,1\n,1,2,1.,30.\n,2,,,30.", "-30.") + PLY + PULL, 0, 100 * 100 / (1e5 * 40)),
    ],
)
def test_shells_have_their_pressures_offsets_and_directions(tmp_path, text, component, expected):
    assert motion(tmp_path, text, (100, 10, 0))[component] == approx(expected, 0.01)


CORNERS = [(x, y, z) for z in (0, 30) for x, y in ((0, 0), (20, 0), (20, 10), (0, 10))]
SOLIDS = "".join(f"GRID,{n},,{x}.,{y}.,{z}.\n" for n, (x, y, z) in enumerate(CORNERS, start=1))


@pytest.mark.parametrize(
    ("element", "face", "force"),
    [
        ("CHEXA,1,1,1,2,3,4,5,6\n,7,8", "2,7", [300, 0, 0]),
        ("CPENTA,1,1,1,2,4,5,6,8", "6", [0, 0, 100]),
        ("CPENTA,1,1,1,2,4,5,6,8", "1,6", [0, -600, 0]),
        ("CPYRAM,1,1,1,2,3,4,5", "1,2", [0, -300, 0]),
        ("CTETRA,1,1,1,4,2,5", "1,2", [-150, 0, 0]),
    ],
)
def test_a_pressure_finds_its_face(tmp_path, element, face, force):
    text = f"{SOLIDS}{element}\nPSOLID,1,1\n{STEEL}SPC1,1,123,1,2,4\nPLOAD4,2,1,1.,,,,{face}"
    assert solved(tmp_path, text).values["reactions"]["spc_1"] == approx(force)


def test_an_orthotropic_solid_lies_in_its_system(tmp_path):
    material = (
        "MAT9,1,100.,0.,0.,0.,0.,0.,200.\n,0.,0.,0.,0.,300.,0.,0.,0.\n,50.,0.,0.,60.,0.,70.\n"
    )
    text = (
        f"{SOLIDS}CHEXA,1,1,1,2,3,4,5,6\n,7,8\nPSOLID,1,1,7\n"
        f"{TURNED}{material}SPC1,1,123,1,THRU,4\nPLOAD4,2,1,1.,,,,5,7"
    )
    assert motion(tmp_path, text, (0, 0, 30))[2] == approx(-30 / 200)


def test_a_pressure_on_a_skin_follows_its_normal_and_not_the_solid(tmp_path):
    cards = "CQUAD4,2,2,8,7,6,5\nPSHELL,2,1,1.,1\nPSOLID,1,1\nSPC1,1,123,1,THRU,4\nPLOAD2,2,1.,2"
    text = f"{SOLIDS}CHEXA,1,1,1,2,3,4,5,6\n,7,8\n{STEEL}{cards}"
    assert solved(tmp_path, text).values["reactions"]["spc_1"] == approx([0, 0, 200])
