"""Beam decks and centre lines, imported as bodies."""

from collections import defaultdict
from itertools import pairwise, product

import ezdxf
import numpy as np
import pytest
from scipy.spatial import KDTree

from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.importing.importer import Request, import_file
from pipeline.inputs.documents.document import read_document
from pipeline.output.nastran.export import export_to_nastran
from tests.support.decks import GRAVITY, STEEL, imported
from tests.support.mesh_files import ROOT, saved_by_gmsh

STATIONS, SIDES = (0, 1200, 2400), (-900, 900)
# Each is a name, a line, and its PBARL.
BOX, CHANNEL = "BOX\n,60.,100.,4.,4.", "CHAN\n,50.,120.,4.,4."
CABIN = [
    *(("rail", (0, y, z), (2400, y, z)) for y, z in product(SIDES, (0, 2000))),
    *(("post", (x, y, 0), (x, y, 2000)) for x, y in product(STATIONS, SIDES)),
    *(("bearer", (x, -900, z), (x, 900, z)) for x, z in product(STATIONS, (0, 2000))),
    *(("brace", (0, y, 0), (1200, y, 2000)) for y in SIDES),
]
LOADS = f"GRAV,2,,{GRAVITY},0.,0.3,-1.\n"


class Deck:
    """A frame whose members are meshed with elements that run either way."""

    def __init__(self, lines=CABIN):
        self.nodes, self.cards, self.elements = {}, [STEEL], defaultdict(list)
        for name, start, end in lines:
            self.member(name, np.linspace(start, end, 5))
        self.cards.append(f"SPC1,1,123,{self.node(0, -900, 0)},{self.node(0, 900, 0)}")
        self.cards.append(f"SPC1,1,3,{self.node(2400, -900, 0)},{self.node(2400, 900, 0)}")

    def node(self, *point):
        return self.nodes.setdefault(tuple(np.round(point, 4) + 0.0), len(self.nodes) + 1)

    def member(self, name, points, up=None, more=("",), shape=BOX):
        if name not in self.elements:
            number = len(self.elements) + 1
            self.cards += [f'$HMNAME PROP {number} "{name}"', f"PBARL,{number},1,,{shape}"]
        up = up or ("0.,1.,0." if name in ("post", "brace") else "0.,0.,1.")
        for index, ends in enumerate(pairwise(points)):
            number = 1 + sum(map(len, self.elements.values()))
            self.elements[name].append(number)
            first, second = (
                self.node(*end) for end in ends[:: -1 if index % 2 and more == ("",) else 1]
            )
            extra = more[min(index, len(more) - 1)]
            kind = list(self.elements).index(name) + 1
            self.cards.append(f"CBAR,{number},{kind},{first},{second},{up}\n,{extra}")

    def text(self, cards=LOADS):
        return "\n".join(
            [*(f"GRID,{n},,{x},{y},{z}" for (x, y, z), n in self.nodes.items()), *self.cards, cards]
        )


def as_body(folder, text, **options):
    out, draft = imported(folder, text, kind="body", **options)
    assert not [warning for warning in draft.warnings if "To be mended" in warning]
    return out, read_document(out).data, draft


def frame_deflection(config, settings=()):
    """The largest displacement in the first case, and the mass."""
    result = open_job(config, ["mesh.size=150", *settings]).solve()
    moved = next(iter(result.fields.values())).point_data["displacement"]
    return np.linalg.norm(moved, axis=1).max(), result.values["mass"]["total"]


def assert_same_as_the_model(folder, text):
    """The deck, solved as it is, is the yardstick."""
    out, config, draft = as_body(folder, text)
    results = open_job(out, ["mesh.size=75"]).solve(), open_job(imported(folder, text)[0]).solve()
    body, model = (next(iter(result.fields.values())) for result in results)
    gaps, nearest = KDTree(body.points).query(model.points)
    expected, found = model.point_data["displacement"], body.point_data["displacement"][nearest]
    assert (gaps < 0.01).mean() > 0.7
    assert np.abs(found - expected)[gaps < 0.01].max() < 3e-3 * np.abs(expected).max()
    assert results[0].values["mass"]["total"] == pytest.approx(draft.mass, rel=1e-3)
    return config


def test_elements_become_members_on_a_grid_folded_into_lists(tmp_path):
    config = assert_same_as_the_model(tmp_path, Deck().text())
    assert config["grid"] == {
        "x": {"A": 0, "B": 1200, "C": 2400},
        "y": {"y1": -900, "y2": 900},
        "z": {"z1": 0, "z2": 2000},
    }
    section, both = {"section": "tube_100x60x4"}, ["y1", "y2"]
    assert config["members"] == {
        "rail": section | {"x": "A..C", "y": both, "z": ["z1", "z2"]},
        "post": section | {"x": ["A", "B", "C"], "y": both, "z": "z1..z2", "up": [0, 1, 0]},
        "bearer": section | {"x": ["A", "B", "C"], "y": "y1..y2", "z": ["z1", "z2"]},
        "brace": section | {"x": "A..B", "y": both, "z": "z1..z2", "up": [0, 1, 0]},
    }


def test_offsets_pins_arcs_and_open_sections_are_carried_over(tmp_path):
    deck, turns = Deck(), np.linspace(-1, 1, 13)[:, None] * np.arcsin(0.6)
    deck.member(
        "seat",
        np.linspace((600, -900, 0), (600, 900, 0), 5),
        more=[",,20.,0.,80.,20.,0.,80."],
        shape=CHANNEL,
    )
    deck.member("tie", np.linspace((1800, -900, 0), (1800, 900, 0), 5), more=["56", ""])
    deck.member(
        "hoop", (1800, 0, 800) + 1500 * np.hstack([0 * turns, np.sin(turns), np.cos(turns)])
    )
    loads = "".join(
        f"PLOAD1,2,{number},FZ,FR,0.,-3.,1.,-3.\n"
        for number in deck.elements["seat"] + deck.elements["tie"]
    )
    members = assert_same_as_the_model(tmp_path, deck.text(LOADS + loads))["members"]
    assert members["seat"]["offset"] == [20, 0, 80]
    assert members["tie"]["end_springs"] == {"ry": 0, "rz": 0, "at": "start"}
    assert members["hoop"]["rise"] == [0, 0, 300]


@pytest.mark.parametrize(("place", "sideways"), [((1800, 0), "0.3"), ((1900, 100), "0.")])
def test_masses_links_springs_and_forces_are_carried_over(tmp_path, place, sideways):
    """Off the link's centre, a sideways pull would reach its nodes in other shares."""
    deck = Deck()
    roof = ",".join(str(deck.node(x, y, 2000)) for x, y in product((1200, 2400), SIDES))
    hub, arm, foot = deck.node(*place, 2300), deck.node(2700, 0, 0), deck.node(1200, 900, -100)
    cards = [
        f"RBE3,901,,{hub},123456,1.,123\n,{roof}\nCONM2,902,{hub},,0.4,,,-300.\nFORCE,2,{hub},,3.+3,1.",
        f"RBE2,903,{arm},123456,{deck.node(2400, 0, 0)}\nFORCE,2,{arm},,2.+3,0.,0.,-1.",
        f"CELAS2,904,900.,{deck.node(1200, 900, 0)},3,{foot},3\nSPC1,1,123456,{foot}",
        f"CONM2,905,{deck.node(1200, 0, 0)},,0.3,0.,0.,500.",
    ]
    text = deck.text(LOADS.replace("0.3", sideways) + "\n".join(cards))
    config = assert_same_as_the_model(tmp_path, text)
    assert {"x": "B", "y": "y2", "z": "z1", "springs": {"uz": 900}} in config["supports"].values()
    assert {"mass": 300, "at": {"x": "B", "y": 0, "z": "z1"}, "height": 500} in config[
        "masses"
    ].values()


def test_shells_become_panels_with_their_layup_and_pressure(tmp_path):
    deck, cards = (
        Deck(),
        ["MAT1,2,1.2+4,,0.3,1.6-9\nMAT1,3,100.,28.,,1.1-10\nPCOMP,50\n,2,3.,,,3,20.\n,2,3."],
    )
    for i, j in np.ndindex(4, 4):
        corners = [
            deck.node(600 * (i + a), 450 * (j + b) - 900, 2000)
            for a, b in ((0, 0), (0, 1), (1, 1), (1, 0))
        ]
        cards.append(f"CQUAD4,{500 + 4 * i + j},50,{','.join(map(str, corners))}")
    cards.append(f"CONM2,600,{deck.node(600, 0, 2000)},,0.08,,,150.")
    text = deck.text(
        LOADS + "\n".join(['$HMNAME PROP 50 "roof"', *cards, "PLOAD2,2,1.-3,500,THRU,515"])
    )
    out, config, draft = as_body(tmp_path, text)
    assert config["panels"] == {
        name: {"x": x, "y": "y1..y2", "z": "z2"}
        for name, x in (("roof", "A..B"), ("roof_2", "B..C"))
    }
    assert config["masses"] == {"on_roof": {"mass": 80, "over": ["roof"], "height": 150}}
    assert (config["faces"]["thickness"], config["core"]["thickness"]) == (3, 20)
    assert config["loads"]["load_2_2"] == {"pressure": 0.001, "over": ["roof", "roof_2"]}
    assert "joint" in config["assumptions"]
    assert frame_deflection(out)[1] == pytest.approx(draft.mass)


def test_a_shell_that_is_smaller_than_its_bay_is_noticed_by_its_mass(tmp_path):
    deck = Deck()
    corners = [deck.node(x, y, 50) for x, y in ((55, -850), (1145, -850), (1145, 850), (55, 850))]
    cards = f"PSHELL,50,1,3.,1\nCQUAD4,500,50,{','.join(map(str, corners))}"
    _, config, draft = as_body(tmp_path, deck.text(LOADS + cards))
    assert [(keys["x"], keys["inside"]) for keys in config["panels"].values()] == [("A..B", True)]
    assert "some panels or members differ in size" in draft.warnings[-1]


def test_what_a_body_cannot_hold_is_refused_all_at_once(tmp_path):
    cards = "CROD,901,60,1,9\nPROD,60,1,50.\nMPC,4,3,3,1.,8,3,-1.\nCELAS2,902,5.,3,1,8,1"
    with pytest.raises(InputError) as refusal:
        imported(tmp_path, Deck().text(LOADS + cards), kind="body")
    assert sorted(problem.message.split()[0] for problem in refusal.value.problems) == [
        "CELAS2",
        "MPC",
        "PROD",
    ]
    skipped = as_body(tmp_path, Deck().text(LOADS + cards), skip=["PROD", "MPC", "CELAS2"])[0]
    assert "# Left out on purpose: 1 PROD." in skipped.read_text()


def drawn(folder, file, **options):
    out = folder / "drawn.yaml"
    draft = import_file(Request(file, "body", out, **options))
    return out, read_document(out).data, draft


def test_a_drawing_has_its_misses_closed_and_its_bays_proposed(tmp_path):
    drawing, random = ezdxf.new(units=4), np.random.default_rng(2)
    space = drawing.modelspace()
    for name, start, end in CABIN:
        ends = np.add([start, end], random.uniform(-0.6, 0.6, (2, 3)) * (name != "rail"))
        for piece in pairwise(np.linspace(*ends, 3)):
            space.add_line(*piece, dxfattribs={"layer": f"{name} RHS 100x60x4"})
    space.add_text("a remark")
    space.add_spline([(0, 0, 0), (5, 9, 0), (20, 0, 0)], dxfattribs={"layer": "logo"})
    drawing.saveas(tmp_path / "a.dxf")
    with pytest.raises(InputError, match="SPLINE on the layer 'logo'"):
        drawn(tmp_path, tmp_path / "a.dxf")
    out, config, draft = drawn(tmp_path, tmp_path / "a.dxf", skip=["logo"])
    assert len(config["members"]) == 4
    assert 0 < max(row["by, mm"] for row in draft.tables[0].rows) < 2
    assert draft.mass == pytest.approx(imported(tmp_path, Deck().text())[1].mass, rel=1e-3)
    assert draft.carried["bays proposed as panels"] == 10
    assert "#   roof: {x: A..B..C, y: y1..y2, z: z2}" in out.read_text()
    assert "Left out on purpose: 1 logo" in out.read_text()


def test_blocks_polylines_and_arcs_in_other_units(tmp_path):
    drawing = ezdxf.new(units=6)
    bow = drawing.blocks.new("bow")
    bow.add_lwpolyline([(0, 0, 0), (0, 2, -0.25), (2, 2, 0), (2, 0, 0)], "xyb")
    for z in (0, 1.5):
        drawing.modelspace().add_blockref("bow", (0, 0, z), {"layer": "hoop"})
    drawing.modelspace().add_arc((1, 0, 0), 1, 180, 360, dxfattribs={"layer": "bumper"})
    drawing.saveas(tmp_path / "a.dxf")
    assert "If that is right, give --units m" in "".join(
        drawn(tmp_path / "mm", tmp_path / "a.dxf")[2].warnings
    )
    members = drawn(tmp_path, tmp_path / "a.dxf", units="m")[1]["members"]
    assert [keys.get("rise") for keys in members.values() if "rise" in keys] == [
        [0, -1000, 0],
        [0, 250, 0],
    ]
    assert len(members) == 3


def test_the_lines_and_arcs_of_a_step_file(tmp_path):
    script = """SetFactory("OpenCASCADE");
    Point(1) = {0, -900, 0}; Point(2) = {0, -900, 2000}; Point(3) = {0, 0, 800};
    Point(4) = {0, 900, 2000}; Point(5) = {0, 900, 0};
    Line(1) = {1, 2}; Circle(2) = {2, 3, 4}; Line(3) = {4, 5};"""
    members = drawn(tmp_path, saved_by_gmsh(tmp_path, script, "a.step"))[1]["members"]
    places = [{k: v for k, v in keys.items() if k != "section"} for keys in members.values()]
    assert sorted(places, key=len) == [
        {"x": "A", "y": [-900, 900], "z": "0..z1"},
        {"x": "A", "y": "-900..900", "z": "z1", "rise": [0, 0, 300]},
    ]


TRAM, BARE = ROOT / "configs/tram_door.yaml", ["panels={}", "joints={}", "mesh.size=400"]


def test_the_tram_comes_back_from_its_deck(tmp_path):
    (text,) = export_to_nastran(open_job(TRAM, BARE)).documents.values()
    out, config, _ = as_body(tmp_path, text)
    assert len(out.read_text().splitlines()) < 100
    assert config["members"]["pillar"]["x"] == list("ABCDE")
    assert frame_deflection(out, BARE) == pytest.approx(frame_deflection(TRAM, BARE))


def test_the_tram_comes_back_from_its_centre_lines(tmp_path):
    drawing, tram = ezdxf.new(units=4), read_document(TRAM).data
    for member in open_job(TRAM, BARE).subject.members:
        drawing.modelspace().add_line(*member.path, dxfattribs={"layer": member.group})
    drawing.saveas(tmp_path / "tram.dxf")
    config = drawn(tmp_path, tmp_path / "tram.dxf")[1]
    for name in config["sections"]:
        config["sections"][name] = tram["sections"][tram["members"][name]["section"]]
    config["members"]["pillar"]["up"] = [0, 1, 0]
    config["grid"] = {axis: lines | tram["grid"][axis] for axis, lines in config["grid"].items()}
    config |= {key: tram[key] for key in ("supports", "masses", "loads", "cases")}
    assert frame_deflection(config, BARE) == pytest.approx(frame_deflection(TRAM, BARE))
