"""Each keyword of an Abaqus or CalculiX deck, imported as a model, against theory and CalculiX."""

import numpy as np
import pytest

from tests.support.decks import AREA, GRAVITY, I1, I2, LENGTH, E, G, J, motion, sheet, solved
from tests.support.references.calculix import displacements, solve_deck

L = LENGTH
# With n1 along y, I11 resists loads along z.
PART = f"""*Node
1, 0., 0., 0.
2, 500., 0., 0.
3, 1000., 0., 0.
*Element, type=B31, elset=bar
1, 1, 2
2, 2, 3
*Beam General Section, elset=bar, density=7.85e-9
{AREA}, {I1}, 0., {I2}, {J}
0., 1., 0.
{E}, {G}, 1.2e-5
"""
CANTILEVER = PART + "*Boundary\n1, ENCASTRE\n"
TIP = L**3 / (3 * E * I1) + L / (G * AREA)
SPRUNG = -100 / (50 + 1 / TIP)
DOWN, ARM = "*Cload\n3, 3, -100.", "*Node\n4, 1000., 200., 0.\n*Nset, nset=tip\n3\n"
ON_ARM, TWIST = "*Cload\n4, 3, -100.", -2e4 * L / (G * J)
FOOT = "*Node\n4, 1000., 0., -80.\n*Boundary\n4, 1, 6\n"
SURFACE = (
    "*Surface, type=node, name=s\n3, 1.\n*Coupling, constraint name=c, ref node=4, surface=s\n"
)


def step(loads, options=""):
    return f"\n*Step{options}\n*Static\n{loads}\n*End Step\n"


@pytest.mark.parametrize(
    ("cards", "loads", "component", "expected"),
    [
        ("", DOWN, 2, -100 * TIP),
        ("", "*Cload\n3, 3, -60.\n3, 3, -40.", 2, -100 * TIP),
        ("", "*Dload\nbar, PZ, 2.", 4, -2 * L**3 / (6 * E * I1)),
        ("", "*Dload\nbar, P1, 2.", 5, 2 * L**3 / (6 * E * I2)),
        (
            "",
            f"*Dload\n, GRAV, {GRAVITY}, 0., 0., -1.",
            4,
            7.85e-9 * AREA * GRAVITY * L**3 / (6 * E * I1),
        ),
        ("", "*Boundary\n3, 4, 4, 0.01", 3, 0.01),
        (
            "*Nset, nset=n, generate\n1, 9\n*Initial Conditions, type=temperature\nn, 20.",
            "*Temperature\nn, 70.",
            0,
            0.6,
        ),
        (
            "*Nset, nset=n\n3\n*Transform, nset=n\n0., 0., 1., 0., 1., 0.",
            "*Cload\n3, 1, -100.",
            2,
            -100 * TIP,
        ),
        (ARM + "*Rigid Body, ref node=4, tie nset=tip", ON_ARM, 3, TWIST),
        (
            ARM + "*Node\n5\n*Rigid Body, nset=tip, ref node=4, rot node=5",
            "*Cload\n5, 1, -2e4",
            3,
            TWIST,
        ),
        (ARM + "*MPC\nBEAM, 3, 4", ON_ARM, 3, TWIST),
        (ARM + "*Kinematic Coupling, ref node=4\ntip, 1, 6", ON_ARM, 3, TWIST),
        (ARM + SURFACE + "*Kinematic", ON_ARM, 3, TWIST),
        (
            ARM + "*Element, type=CONN3D2, elset=c\n9, 3, 4\n*Connector Section, elset=c\nBeam,",
            ON_ARM,
            3,
            TWIST,
        ),
        (
            "*Node\n4, 750.\n" + SURFACE.replace("3, 1.", "2\n3") + "*Distributing\n1, 3",
            ON_ARM,
            4,
            100 * 5 / 16 * L**2 / (E * I1),
        ),
        (FOOT + "*Equation\n2\n3, 3, 1., 4, 3, -1.", DOWN + "\n3, 4, -2e4", 2, 0),
        (FOOT + "*MPC\nLINK, 3, 4", DOWN + "\n3, 4, -2e4", 2, 0),
        (
            FOOT + "*Element, type=SPRINGA, elset=s\n9, 3, 4\n*Spring, elset=s\n\n50.",
            DOWN,
            2,
            SPRUNG,
        ),
        (
            FOOT + "*Element, type=SPRING2, elset=s\n9, 3, 4\n*Spring, elset=s\n3, 3\n50.",
            DOWN,
            2,
            SPRUNG,
        ),
        (
            "*Element, type=SPRING1, elset=s\n9, 3\n*Orientation, name=o\n"
            "0,0,1,0,1,0\n*Spring, elset=s, orientation=o\n1\n50.",
            DOWN,
            2,
            SPRUNG,
        ),
        (
            FOOT + "*Element, type=CONN3D2, elset=c\n9, 4, 3\n"
            "*Connector Section, elset=c, behavior=b\nBushing\n"
            "*Connector Behavior, name=b\n*Connector Elasticity, component=3\n50.",
            DOWN,
            2,
            SPRUNG,
        ),
        (
            FOOT + "*Element, type=T3D2, elset=r\n9, 3, 4\n"
            "*Solid Section, elset=r, material=m\n0.02\n*Material, name=m\n"
            f"*Elastic\n{E}",
            DOWN,
            2,
            SPRUNG,
        ),
        (
            ARM + "*MPC\nBEAM, 4, 3\n*Element, type=MASS, elset=m\n9, 4\n*Mass, elset=m\n0.01",
            "*Dload\n, GRAV, 1e4, 0, 0, -1",
            3,
            TWIST,
        ),
    ],
)
def test_loads_links_springs_and_masses_on_a_cantilever(
    tmp_path, cards, loads, component, expected
):
    found = motion(tmp_path, CANTILEVER + cards + step(loads), suffix="inp")
    assert found[component] == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_a_release_frees_one_axis(tmp_path):
    text = CANTILEVER + "3, 1, 6\n*Release\n2, S2, M1" + step("*Cload\n2, 2, 100.\n2, 3, 100.")
    expected = [100 * L**3 / (192 * E * I2), 700 * L**3 / (768 * E * I1)]
    assert motion(tmp_path, text, (500, 0, 0), "inp")[1:3] == pytest.approx(expected, rel=0.03)


def test_an_instance_turns_its_sections_with_it(tmp_path):
    instance = (
        "*Instance, name=A, part=P\n0., 0., 50.\n0., 0., 50., 1., 0., 50., 90.\n*End Instance\n"
    )
    text = (
        f"*Part, name=P\n{PART}*End Part\n*Assembly\n{instance}*End Assembly\n*Boundary\nA.1, 1, 6"
    )
    found = motion(tmp_path, text + step("*Cload\nA.3, 2, 100."), (L, 0, 50), "inp")
    assert found[1] == pytest.approx(100 * TIP)


def test_loads_carry_on_from_step_to_step_as_the_solvers_have_it(tmp_path):
    text = CANTILEVER + step(DOWN) + step("*Cload\n3, 1, 500.") + step("*Cload\n3, 3, -40.")
    cases = (
        "*Load Case, name=a\n*Cload\n3, 2, 1.\n*End Load Case\n"
        "*Load Case, name=b\n*Cload\n3, 2, 2.\n*End Load Case"
    )
    text += step(cases, ", perturbation") + step("") + step("*Cload, op=NEW\n3, 2, 7.")
    found = solved(tmp_path, text, "inp").values["cases"]
    assert list(found) == ["step_1", "step_2", "step_3", "a", "b", "step_5", "step_6"]
    expected = [
        [0, 0, -100],
        [500, 0, -100],
        [500, 0, -40],
        [0, 1, 0],
        [0, 2, 0],
        [500, 0, -40],
        [0, 7, 0],
    ]
    np.testing.assert_allclose(
        [-case["reactions"]["held"] for case in found.values()], expected, atol=1e-6
    )


def strip(section, loads):
    """Of eight-node shells, which CalculiX can layer."""
    nodes, quads = sheet(columns=16, rows=4)
    grid = np.array(sorted(nodes)).reshape(17, 5)
    picks = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    quads = [[grid[i + a, j + b] for a, b in picks] for i in range(0, 16, 2) for j in (0, 2)]
    lines = ["*NODE,NSET=NALL", *(f"{n},{x},{y},{z}" for n, (x, y, z) in nodes.items())]
    lines += [
        "*ELEMENT,TYPE=S8R,ELSET=E",
        *(f"{n},{','.join(map(str, q))}" for n, q in enumerate(quads, 1)),
    ]
    lines += ["*NSET,NSET=TIP\n83\n*SURFACE,NAME=BACK\nE,S1\n*SURFACE,NAME=FRONT\nE,S2"]
    lines += ["*NSET,NSET=ROOT,GENERATE\n1,5\n*BOUNDARY\nROOT,1,6", HALVES.format(8, 9, 16)]
    return "\n".join([*lines, MATERIALS + section]) + step(f"{loads}\n*NODE PRINT,NSET=TIP\nU")


def beam(section, loads):
    lines = ["*NODE,NSET=NALL", *(f"{n + 1},{2.5 * n},10,0" for n in range(41))]
    lines += [
        "*ELEMENT,TYPE=B32R,ELSET=E",
        *(f"{n // 2 + 1},{n},{n + 1},{n + 2}" for n in range(1, 41, 2)),
    ]
    lines += [
        "*NSET,NSET=TIP\n41\n*BOUNDARY\n1,1,6",
        HALVES.format(10, 11, 20),
        MATERIALS + section,
    ]
    return "\n".join(lines) + step(f"{loads}\n*NODE PRINT,NSET=TIP\nU")


HALVES = "*ELSET,ELSET=NEAR,GENERATE\n1,{}\n*ELSET,ELSET=FAR,GENERATE\n{},{}"
MATERIALS = """*MATERIAL,NAME=M
*ELASTIC
200000,0
*DENSITY
1e-6
*MATERIAL,NAME=PLY
*ELASTIC,TYPE=ENGINEERING CONSTANTS
100000,10000,10000,0.3,0.3,0.3,5000,5000
4000
*ORIENTATION,NAME=ALONG
1,0,0,0,1,0
*ORIENTATION,NAME=ASKEW
2,1,0,-1,2,0
"""
PLAIN = "*SHELL SECTION,ELSET=E,MATERIAL=M\n2"
RECT = "*BEAM SECTION,ELSET=E,MATERIAL=M,SECTION=RECT"
WEIGHT = "*DLOAD\nFAR,GRAV,1e4,1,0,0"


def stepped(section, offset):
    """Only the far half is offset, and its weight loads it: CalculiX would move a nodal load."""
    return section.replace("=E,", "=NEAR,") + "\n" + section.replace("=E,", f"=FAR,{offset},")


@pytest.mark.parametrize(
    "text",
    [
        strip(PLAIN, "*DLOAD\nE,P,0.01"),
        strip(PLAIN, "*DSLOAD\nFRONT,P,0.01"),
        strip(PLAIN, "*DSLOAD\nBACK,P,0.01"),
        strip(stepped(PLAIN, "OFFSET=0.5"), WEIGHT),
        strip(
            "*SHELL SECTION,ELSET=E,COMPOSITE\n1,,PLY,ALONG\n0.5,,PLY,ASKEW",
            "*CLOAD\n82,1,50\n84,1,50",
        ),
        beam(f"{RECT}\n2,4\n0,1,1", "*CLOAD\nTIP,3,1"),
        beam(stepped(f"{RECT}\n2,4\n0,0,1", "OFFSET1=0.5,OFFSET2=-0.25"), WEIGHT),
    ],
    ids=["pressure", "front", "back", "shell offset", "plies", "beam axes", "beam offsets"],
)
def test_sides_offsets_and_directions_are_those_of_calculix(tmp_path, text):
    found = motion(tmp_path, text, (100, 10, 0), "inp")[:3]
    expected = displacements(solve_deck(text, tmp_path), "TIP")[0][-1]
    assert found == pytest.approx(expected, abs=0.03 * np.abs(expected).max())
