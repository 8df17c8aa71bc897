"""The optimiser against enumeration, and re-analysis against fresh runs."""

import numpy as np
import pytest

from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.schema.studies import ScatterSettings
from pipeline.analyses.job import open_job
from pipeline.studies.design.simple_layouts import published_rounds
from pipeline.studies.design.space import Space
from pipeline.studies.design.trials import Trials
from pipeline.studies.gap_field import GapField
from tests.support.bodies import two_bay_wall


def crooked_wall(force, **design):
    joints = {"wall/A-B": {"gap": 1.5, "edges": {"top": {"gap": 4}}}, "wall/B-C": {"gap": 5}}
    return two_bay_wall(force, joints=joints, design={"verify": False, **design})


def test_the_published_loop_starts_by_evening_out_the_stiffness():
    """At h = 5 mm, p = 25 gives C_l = 45.4. At h = 1.5 mm, p = 100 comes nearest, with 41.8."""
    space = Space(lay_out(open_job(crooked_wall(1000), ["joint.width=20"]).config))
    rounds = list(published_rounds(space, trials := Trials(space.layout)))
    _, first, target = rounds[0]
    assert target == pytest.approx(50 / (1.354e-3 * 25 + 0.0145) / 25 + 4)
    pitches = [[joint.pitch for joint in panel.joints] for panel in first.panels]
    assert pitches == [[100, 30, 100, 100], [25] * 4]
    assert not trials.holds(first)
    assert trials.holds(rounds[-1][1])


def test_random_gaps_are_even_and_correlated_as_asked():
    panels = lay_out(open_job(two_bay_wall()).config).panels
    field = GapField(panels, ScatterSettings(gaps=(2, 5), correlation_length=800))
    frames = [field.draw(sample) for sample in range(2000)]
    gaps = np.array([frame[0].joints[0].gaps for frame in frames])
    assert np.quantile(gaps, [0, 0.25, 0.5, 1]) == pytest.approx([2, 2.75, 3.5, 5], abs=0.08)
    # The rank correlation of two normal variables.
    expected = 6 / np.pi * np.arcsin(np.exp(-np.array([250, 1000]) / 800) / 2)
    assert np.corrcoef(gaps.T)[0, [1, 4]] == pytest.approx(expected, abs=0.05)
    assert frames[3][0].joints[3].gaps == frames[3][1].joints[2].gaps
