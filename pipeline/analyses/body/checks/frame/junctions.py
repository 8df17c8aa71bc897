"""The give of welded junctions, and the hot spots at their welds."""

from pipeline.analyses.body.checks.solved import Outcomes, Solved
from pipeline.results import NotChecked


def check(body: Solved) -> Outcomes:
    if body.model.frame.welded.any():
        reason = "Junctions are taken as rigid, and a weld's stress is the beam's."
        yield NotChecked("junctions", reason, "Give the members end_springs.")
