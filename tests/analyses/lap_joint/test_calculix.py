"""Lap joints against CalculiX, on their exported decks."""

import numpy as np
import pytest

from benchmarks.speed.lap_joint import (
    STRENGTHS,
    calculix_curve,
    differences,
    printing_every_increment,
)
from pipeline.output.calculix.export import export_to_calculix
from tests.support.lap_joints import CONFIGS, SKETCH, column, job
from tests.support.references.calculix import displacements, solve_deck

SCREWED = CONFIGS / "lap_joint_screwed.yaml"
ONE_ROW = {"overlap": 20, "fasteners.rows": 1, "free_length": 20, **dict.fromkeys(STRENGTHS)}


def solved_by_calculix(case, folder):
    (deck,) = export_to_calculix(case).documents.values()
    return solve_deck(printing_every_increment(deck), folder)


def compared(changes, end, folder):
    """Our travels and forces, and each force's departure from CalculiX's, on the default mesh."""
    case = job(SCREWED, ONE_ROW | changes | {"load.displacement": end})
    result = case.solve()
    ours = np.array([column(result, "curve", name) for name in ("displacement", "force")]).T
    assert ours[-1, 0] == pytest.approx(end)
    assert result.values["first_yield"]["force"] < 0.3 * result.values["highest_load"]
    assert "crushed" not in " ".join(result.warnings)
    solved_by_calculix(case, folder)
    return *ours[1:].T, differences(ours, calculix_curve(folder / "deck.dat", end))


def test_screws_in_filled_holes_follow_calculix_until_they_would_break(tmp_path):
    *_, errors = compared({}, 2.55, tmp_path)
    assert np.abs(errors).max() < 0.03


def test_screws_in_plain_holes_follow_calculix_until_the_zone_is_crushed(tmp_path):
    loose = {"fasteners.hole": "plain", "fasteners.clearance": 0.1}
    travels, forces, errors = compared(loose, 1.4, tmp_path)
    # CalculiX's facets touch all at once, so the small forces of the first touch are not alike.
    assert np.abs(errors[travels > 0.2]).max() < 0.03
    assert np.abs(errors / (1 + errors) * forces).max() < 0.03 * forces.max()


def test_a_plane_joint_under_a_force_matches_calculix(tmp_path):
    case = job(SKETCH, {"mesh.refinement": 0.5}, model="plane")
    travel = np.nanmax(displacements(solved_by_calculix(case, tmp_path))[-1][:, 0])
    assert case.solve().values["at_force"]["displacement"] == pytest.approx(travel, rel=0.005)
