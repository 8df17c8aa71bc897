"""The script behind docs/evidence/validation.md."""

import runpy

import pytest
from pytest import approx

from tests.support.bodies import CONFIGS
from tests.support.panels import screw_stiffness

SCRIPT = runpy.run_path(str(CONFIGS.parent / "scripts" / "validation.py"))


@pytest.mark.parametrize(
    ("published", "ours", "neutral", "finding"),
    [
        ((12,), 11, 0, "agrees"),
        ((800, 1000), 1090, 0, "agrees"),
        ((800, 1000), 700, 0, "smaller"),
        ((-0.4,), -0.5, 0, "larger"),
        ((-0.4,), 0.4, 0, "opposite direction"),
        ((7.5,), 0.9, 1, "opposite direction"),
    ],
)
def test_a_disagreement_is_called_one(published, ours, neutral, finding):
    assert SCRIPT["Row"]("", published, ours, "{}", neutral).finding.endswith(finding)


def test_the_stiffness_gain_follows_the_law_and_is_on_the_page():
    (row,) = SCRIPT["stiffness_gain"]().rows
    bonds = {gap: 40 / gap / screw_stiffness(gap) for gap in range(1, 7)}
    assert row.ours == approx(max((1 / 25 + bond) / (1 / 100 + bond) for bond in bonds.values()))
    assert str(row) in (CONFIGS.parent / "docs" / "evidence" / "validation.md").read_text(
        encoding="utf-8"
    )


def test_a_thicker_bond_moves_load_from_the_faces_to_the_frame_and_screws_move_it_back():
    face, frame, screwed = SCRIPT["door_changes"](SCRIPT["DoorZone"]())
    assert face < 0 < frame and screwed < 0
