"""The body's part of docs/evidence/validation.md."""

from pytest import approx

from scripts.validation_parts.body import DoorZone, door_changes, stiffness_gain
from scripts.validation_parts.page import PAGE
from tests.support.panels import screw_stiffness


def test_the_stiffness_gain_follows_the_law_and_is_on_the_page():
    (row,) = stiffness_gain().rows
    bonds = {gap: 40 / gap / screw_stiffness(gap) for gap in range(1, 7)}
    assert row.ours == approx(max((1 / 25 + bond) / (1 / 100 + bond) for bond in bonds.values()))
    assert str(row) in PAGE.read_text("utf-8")


def test_a_thicker_bond_moves_load_from_the_faces_to_the_frame_and_screws_move_it_back():
    face, frame, screwed = door_changes(DoorZone())
    assert face < 0 < frame and screwed < 0
