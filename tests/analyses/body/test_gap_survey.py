"""Measured gaps reach the right edges, and what is missing is said."""

import openpyxl
import pytest

import pipeline
from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.job import open_job
from tests.support.bodies import solved, two_bay_wall


def surveyed(tmp_path, text, *settings):
    (tmp_path / "gaps.csv").write_text(text, encoding="utf-8")
    job = open_job(two_bay_wall(survey=str(tmp_path / "gaps.csv")), settings)
    layout = lay_out(job.config)
    return {(p.name, joint.name): joint for p in layout.panels for joint in p.joints}, layout


def test_gaps_by_edge_are_interpolated_and_held_beyond_the_last_reading(tmp_path):
    text = (
        "Panel;Edge;Position, m;Gap\nWALL/a-b;Top;0,9;6\nwall/A-B;top;0,1;2\nwall/B-C;rear;;3,5\n"
    )
    joints, layout = surveyed(tmp_path, text)
    assert joints["wall/A-B", "top"].gap_at([0, 100, 500, 1000]) == pytest.approx([2, 2, 4, 6])
    assert joints["wall/B-C", "rear"].gap_at([0, 500]) == pytest.approx([3.5, 3.5])
    assert len(layout.unmeasured) == 6
    assert any(warning.startswith("Not measured") for warning in layout.warnings)


def test_a_point_on_a_shared_member_counts_for_both_panels(tmp_path):
    joints, layout = surveyed(tmp_path, "x,y,z,gap\n1000,20,100,2\n1000,20,400,5\n0,0,0,4\n")
    for edge in (("wall/A-B", "front"), ("wall/B-C", "rear")):
        assert joints[edge].gap_at(200) == pytest.approx(3)
    assert any("only at a corner: wall/A-B bottom, wall/A-B rear" in w for w in layout.warnings)


def test_a_workbook_gives_the_result_of_the_same_gaps_typed_in(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Frame 12"], [], ["panel", "edge", "position", "gap, mm"]]:
        book.active.append(row)
    book.active.append(["wall/A-B", "top", 0, 2])
    book.active.append(["wall/A-B", "top", 1000, 6])
    book.save(tmp_path / "gaps.xlsx")
    measured = solved(two_bay_wall(survey=str(tmp_path / "gaps.xlsx")))
    typed = solved(two_bay_wall(joints={"wall/A-B": {"edges": {"top": {"gap": [2, 6]}}}}))
    assert measured.key_quantities == pytest.approx(typed.key_quantities)
    assert len(measured.values["unmeasured_edges"]) == 7


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("panel,edge,gap\nwall/A-C,top,2\n", "gaps.csv:2: there is no panel 'wall/A-C'"),
        ("panel,edge,gap\nwall/A-B,left,2\n", "no edge 'left'"),
        ("panel,edge,gap\nwall/A-B,top,0\n", "not above 0"),
        ("panel,edge,gap\nwall/A-B,top,2\nwall/A-B,top,3\n", "gaps.csv:3: line 2 gives another"),
        ("panel,edge,position,gap\nwall/A-B,rear,900,2\n", "off the 500 mm edge"),
        ("panel,edge,x,gap\nwall/A-B,rear,100,2\n", "part of a point"),
        ("x,y,z,gap\n500,0,250,2\n", "250 mm from the nearest panel edge"),
        ("panel,gap\nwall/A-B,2\n", "does not say where"),
    ],
)
def test_a_wrong_row_is_named(tmp_path, text, words):
    with pytest.raises(pipeline.InputError, match=words):
        surveyed(tmp_path, text)


def test_an_edge_with_no_gap_at_all_is_refused(tmp_path):
    with pytest.raises(pipeline.InputError, match="has no gap for wall/A-B bottom"):
        surveyed(tmp_path, "panel,edge,gap\nwall/A-B,top,2\n", "joint.gap=null")
