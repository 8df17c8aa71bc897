import pytest

from pipeline.analyses.job import open_job
from tests.support.bodies import cantilever


@pytest.mark.parametrize(("where", "added"), [("both", 1.0), ("start", 1.0), ("end", 0.0)])
def test_a_spring_at_one_end_leaves_the_other_rigid(where, added):
    rigid, sprung = (
        open_job(cantilever(**given)).solve().values["cases"]["only"]["deflection"]
        for given in ({}, {"end_springs": {"ry": 1e8, "at": where}})
    )
    # F·L²/k, if the spring is at the root.
    assert sprung - rigid == pytest.approx(added, abs=1e-6)
