"""Abaqus and Nastran decks: what is read, and what is refused by name."""

import meshio
import numpy as np
import pytest

from pipeline.analyses.included_files import with_included
from pipeline.errors import InputError
from pipeline.mesh.quality import assess
from pipeline.mesh.subdivision import subdivided
from tests.support.mesh_files import (
    HEXAHEDRAL_BAR,
    QUADRILATERAL_SHEET,
    SHEET,
    TETRAHEDRAL_BAR,
    bounds,
    extent,
    read,
    saved_by_gmsh,
    write,
)

CORNERS = [(0, 0, 0), (20, 0, 0), (20, 10, 0), (0, 10, 0)]
CORNERS += [(x, y, 5) for x, y, _ in CORNERS]
NODES = "".join(f"{10 * n}, {x}., {y}., {z}.\n" for n, (x, y, z) in enumerate(CORNERS, start=1))
BRICK = f"""*Node, nset=Every
{NODES}*Element, type=C3D8R,
 elset=Brick
7, 10, 20, 30, 40,
50, 60, 70, 80
*Nset, nset=Base, generate
10, 40, 10
*Surface, name=End, type=ELEMENT
BRICK, S4
"""
GRIDS = "".join(f"GRID,{n},,{x}.,{y}.,{z}.\n" for n, (x, y, z) in enumerate(CORNERS, start=1))
BULK = f"{GRIDS}CHEXA,9,3,1,2,3,4,5,6,+\n+,7,8\n"
SCRIPTS = {"tet": TETRAHEDRAL_BAR, "hex": HEXAHEDRAL_BAR, "tri": SHEET, "quad": QUADRILATERAL_SHEET}


def assert_same_body(found, original):
    name = max(original.cells, key=lambda name: original.cells[name].nodes.shape[1])
    np.testing.assert_allclose(
        found.points[found.cells[name].nodes],
        original.points[original.cells[name].nodes],
        atol=1e-4,
    )


@pytest.mark.parametrize("shape", SCRIPTS)
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("suffix", ["inp", "bdf"])
def test_decks_that_gmsh_and_meshio_write(tmp_path, shape, order, suffix):
    original = read(saved_by_gmsh(tmp_path, SCRIPTS[shape], "a.msh", order))
    body = original.groups["bar" if "bar" in original.groups else "sheet"]
    cells = [(name, original.cells[name].nodes) for name in body.cells]
    meshio.write(tmp_path / f"meshio.{suffix}", meshio.Mesh(original.points, cells))
    assert_same_body(read(tmp_path / f"meshio.{suffix}"), original)
    script = SCRIPTS[shape]
    if suffix == "bdf":  # Nastran has no quadratic line.
        script = script.replace("Physical Curve", "//")
    for field_format in (0, 1, 2) if suffix == "bdf" else (1,):
        path = saved_by_gmsh(tmp_path, script, f"a.{suffix}", order, BdfFieldFormat=field_format)
        assert_same_body(read(path), original)


def test_sets_surfaces_and_continuation_lines(tmp_path):
    mesh = read(write(tmp_path, "a.inp", BRICK))
    assert extent(mesh, "brick") == pytest.approx(1000)
    assert len(mesh.groups["Every"].nodes) == 8
    assert bounds(mesh, "BASE") == pytest.approx([0, 0, 0, 20, 10, 0])
    assert bounds(mesh, "End") == pytest.approx([20, 0, 0, 20, 10, 5])
    assert len(subdivided(mesh, 3).groups["Base"].nodes) == 16


def test_every_instance_of_every_part_is_placed(tmp_path):
    text = f"""*Heading
 two parts
*Part, name=Short
{BRICK}*End Part
*Part, name="Tall one"
{BRICK.replace(", 5.", ", 15.")}*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Short
*End Instance
*Instance, name=B, part="Tall one"
100., 0., 0.
100., 0., 0., 100., 0., 1., 90.
*End Instance
*Nset, nset=corner, instance=B
70,
*Nset, nset=both
A.Base, B.70
*End Assembly
*Material, name=steel
*Elastic
210000., 0.3
"""
    mesh = read(write(tmp_path, "a.inp", text))
    assert extent(mesh, "Brick") == pytest.approx(4000)
    assert bounds(mesh, "B.Brick") == pytest.approx([90, 0, 0, 100, 20, 15], abs=1e-9)
    assert bounds(mesh, "corner")[:3] == pytest.approx([90, 20, 15])
    assert len(mesh.groups["both"].nodes) == 5
    assert "*MATERIAL, *ELASTIC" in mesh.notes[0]


@pytest.mark.parametrize(
    ("addition", "named"),
    [
        ("*Element, type=SC6R\n8, 10,20,30,50,60,70", "SC6R"),
        ("*Element, type=SPRINGA\n8, 10, 20", "SPRINGA elements without their values"),
        ("*Element, type=CAX4\n8, 10, 20, 30, 40", "CAX4"),
        ("*Equation\n2\n10, 1, 1., 20, 1", "should have 2 terms"),
        ("*Tie, name=a, cyclic symmetry\nEnd, End", "TIE with CYCLICSYMMETRY"),
        ("*Contact Pair\nEnd, End", "CONTACT PAIR"),
        ("*Nodal Thickness\n10, 2.", "NODAL THICKNESS"),
        ("*MPC\nSLIDER, 10, 20, 30", "MPC of type SLIDER"),
        ("*Transform, nset=Base, type=S\n0,1,0,1,0,0", "TRANSFORM with TYPE=S"),
        ("*System\n1,0,0", "SYSTEM"),
        ("*Node, system=C\n90, 1, 45, 0", "SYSTEM=C"),
        ("*Shell Section, elset=Brick, offset=0.5", "SHELL SECTION on hexahedron"),
        ("*Include, input=absent.inp", "absent.inp"),
        ("*Node\n10, 1., 2., 3.", "node 10 is defined twice"),
        ("*Node\n90, 1,5, 2,5, 3", "decimal points"),
        ("*Element, type=S4\n8, 10, 20, 30, 99", "node 99 is not defined"),
        ("*Element, type=S4\n8, 10, 20, 30", "should have 4 nodes"),
        ("*Elset, elset=more\nabsent", "'absent' is not defined"),
    ],
)
def test_what_an_inp_cannot_give_is_refused_with_its_line(tmp_path, addition, named):
    with pytest.raises(InputError, match=rf"a.inp:1[89]: .*{named}"):
        read(write(tmp_path, "a.inp", BRICK + addition))


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("30, 20., 10., 0.", "20, 20., 10., 0.", "6: node 20 is defined twice"),
        ("30, 20., 10., 0.", "30, 20., nan, 0.", "6: node 30 has a coordinate"),
        ("30, 20., 10., 0.", "30.5, 20., 10., 0.", "6: '30.5' is not a whole number"),
        ("70, 80\n", "70, 80\n7, 10, 20, 30, 40,\n50, 60, 70, 80\n", "17: element 7 is defined"),
        ("70, 80\n", "70, 80\n8, 10, 20, 30, 40,\n50, 60, 70, 81\n", "17: node 81 is not defined"),
        ("70, 80\n", "70, 80\n8, 10, 20, 30, 40,\n50, 60, 70, -80\n", "17: '-80' is not a whole"),
    ],
)
def test_a_fault_among_plain_lines_is_refused_with_its_line(tmp_path, old, new, named):
    text = BRICK.replace(old, new).replace("20, 20., 0., 0.\n", "20, 20., 0., 0.\n\n** a remark\n")
    with pytest.raises(InputError, match=f"a.inp:{named}"):
        read(write(tmp_path, "a.inp", text))


def test_lines_of_unlike_forms_are_read_as_plain_ones_are(tmp_path):
    plain = BRICK.replace("70, 80\n", "70, 80\n8, 50, 60, 70, 80,\n10, 20, 30, 40\n")
    mixed = plain.replace("80,\n10", "80, 10").replace("20, 20., 0., 0.", "20, 2.D1\n20, 20.,,")
    first, second = (read(write(tmp_path, "a.inp", text)) for text in (plain, mixed))
    assert len(first.cells["hexahedron"]) == 2
    assert_same_body(second, first)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_decks_as_people_save_them_with_includes(tmp_path, encoding, case):
    files = {
        "Узлы.txt": NODES,
        "a.inp": "** брус\n" + BRICK.replace(NODES, "*Include, input=.\\Узлы.txt\n"),
        "Grids.txt": GRIDS,
        "a.bdf": "$ брус\nBEGIN BULK\n" + BULK.replace(GRIDS, "INCLUDE 'Grids.txt'\n") + "ENDDATA",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(case(text).replace("\n", " \r\n").encode(encoding))
    assert extent(read(tmp_path / "a.inp"), "Brick") == pytest.approx(1000)
    assert extent(read(tmp_path / "a.bdf"), "property_3") == pytest.approx(1000)


def test_nastran_sets_names_and_short_exponents(tmp_path):
    text = f"""SOL 101
CEND
SET 6 = 5 THRU 7,
  8
BEGIN BULK
$HMNAME PROP                   3"block" 5
{BULK.replace("20.", "2.+1").replace("10.", "100.-1")}SET1           4       1    THRU       4
SET3,5,ELEM,9
SPC1,2,123,1,4
PSOLID,3,1
ENDDATA
"""
    mesh = read(write(tmp_path, "a.bdf", text))
    assert [extent(mesh, name) for name in ("block", "set_5", "3")] == pytest.approx([1000] * 3)
    assert bounds(mesh, "set_4") == pytest.approx([0, 0, 0, 20, 10, 0])
    assert bounds(mesh, "set_6") == pytest.approx([0, 0, 5, 20, 10, 5])
    assert bounds(mesh, "spc_2") == pytest.approx([0, 0, 0, 0, 10, 0])
    assert "PSOLID" in mesh.notes[0]


def test_nastran_coordinate_systems_are_resolved(tmp_path):
    text = """CORD2R,1,,100.,0.,0.,100.,0.,1.
,100.,1.,0.
CORD2C,2,1,0.,0.,5.,0.,0.,6.
,1.,0.,5.
CORD2S,3,,0.,0.,0.,0.,0.,1.
,1.,0.,0.
GRID,1,1,10.,0.,0.
GRID,2,2,20.,90.,1.
GRID,3,3,30.,90.,90.
CTRIA3,1,1,1,2,3
"""
    expected = [[100, 10, 0], [80, 0, 6], [0, 30, 0]]
    np.testing.assert_allclose(read(write(tmp_path, "a.bdf", text)).points, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("addition", "named"),
    [
        ("RBE1,20,1,123456", "RBE1"),
        ("CSHEAR,20,1,1,2,3,4", "CSHEAR"),
        ("CMASS2,20,5.,1,1", "CMASS2"),
        ("GRID,20,4,0.,0.,0.", "system 4 is not defined"),
        ("GRID,20,,0.,0.,0.,,,7", "GRID in a superelement"),
        ("GRID,20,,0.,O.,0.", "GRID has 'O.' in the place of a number"),
        ("CQUAD4,20,1,1,2,3,4\n,,,1.,2.,3.,4.", "CQUAD4 with nodal thicknesses"),
        ("PSHELL,1,1,2.,1\n,,,1\nCQUAD4,20,1,1,2,3,4", "PSHELL with a coupling material"),
        ("CBAR,20,1,1,2,0.,0.,1.\n,457", "components from 1 to 6"),
        ("CBAR,20,1,1,2,0.,0.,1.,,+A\n+B,456", "next line has"),
        ("CBUSH,20,4,1,2", "needs PBUSH 4"),
        ("CTETRA,20,3,1,2,3,5,6", "lacks some"),
        ("INCLUDE 'absent.bdf'", "absent.bdf"),
    ],
)
def test_what_a_bdf_cannot_give_is_refused_with_its_line(tmp_path, addition, named):
    with pytest.raises(InputError, match=rf"a.bdf:11: .*{named}"):
        read(write(tmp_path, "a.bdf", BULK + addition))


def test_an_inverted_element_is_named_with_its_place(tmp_path):
    text = BRICK.replace("10, 20, 30, 40,\n50, 60, 70, 80", "50, 60, 70, 80, 10, 20, 30, 40")
    mesh = read(write(tmp_path, "a.inp", text))
    with pytest.raises(InputError, match=r"element 7 \(hexahedron\) at \(10, 5, 2.5\) is inverted"):
        assess(mesh, mesh.groups["Brick"].cells)


def test_all_refusals_come_at_once_with_their_counts(tmp_path):
    text = BULK + "CGAP,20,1,1,2\nCWELD,21\nCGAP,22,1,2,3\nSET3,1,ELEM,9,20\nPLOTEL,30,1,2\nFREQ1,1"
    with pytest.raises(InputError) as refusal:
        read(write(tmp_path, "a.bdf", text))
    found = [(problem.line, problem.message) for problem in refusal.value.problems]
    assert found == [
        (11, "CGAP cannot be represented (2 in the deck, the first here)"),
        (12, "CWELD cannot be represented (1 in the deck)"),
    ]


def test_a_case_control_set_never_joins_a_bulk_set(tmp_path):
    control = "SOL 101\nINCLUDE 'alter.dmap'\nCEND\nSET 1 = 8\nSET 2 = 700\nBEGIN_BULK\n"
    mesh = read(write(tmp_path, "a.bdf", f"{control}{BULK}SET1,1,1,THRU,4,BY,3\nSET1,3,SKIN"))
    assert bounds(mesh, "set_1") == pytest.approx([0, 0, 0, 0, 10, 0])
    assert bounds(mesh, "case_set_1") == pytest.approx([0, 10, 5] * 2)
    assert not {"set_2", "set_3"} & mesh.groups.keys()


@pytest.mark.parametrize(
    ("element", "side", "expected", "is_back"),
    [
        ("S4", "S1", [0, 0, 0, 20, 10, 0], True),
        ("S4", "S2", [0, 0, 0, 20, 10, 0], False),
        ("S4", "S4", [20, 0, 0, 20, 10, 0], False),
        ("S4", "S6", [0, 0, 0, 0, 10, 0], False),
        ("S4R", "E2", [20, 0, 0, 20, 10, 0], False),
        ("S4R", "SNEG", [0, 0, 0, 20, 10, 0], True),
        ("CPS4", "S2", [20, 0, 0, 20, 10, 0], False),
    ],
)
def test_sides_are_numbered_as_each_solver_does(tmp_path, element, side, expected, is_back):
    text = f"*Node\n{NODES}*Element, type={element}\n1,10,20,30,40\n*Surface, name=a\n1, {side}"
    mesh = read(write(tmp_path, "a.inp", text))
    assert bounds(mesh, "a") == pytest.approx(expected)
    assert mesh.groups["a"].back == is_back


def test_the_readers_report_the_files_that_they_open(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "linked").symlink_to(tmp_path / "real")
    write(tmp_path, "real/grids.txt", GRIDS)
    write(tmp_path, "real/nodes.txt", NODES)
    bdf = write(tmp_path, "a.bdf", "$ INCLUDE 'a.inp'\nINCLUDE 'linked/\n  grids.txt'\n")
    inp = write(tmp_path, "a.inp", "*Node, nset=a,\n input=linked/nodes.txt\n")
    assert with_included(bdf) == [bdf, tmp_path / "linked/grids.txt"]
    assert with_included(inp) == [inp, tmp_path / "linked/nodes.txt"]


def test_a_property_number_may_serve_two_dimensions(tmp_path):
    mesh = read(write(tmp_path, "a.bdf", f"{BULK}CQUAD4,10,3,5,6,7,8\nPSOLID,3,1\nPSHELL,3,1,2."))
    assert [extent(mesh, name) for name in ("volume_3", "surface_3")] == pytest.approx([1000, 200])
