"""The optimiser against enumeration, and re-analysis against fresh runs."""

from itertools import product

import numpy as np
import pytest

from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.schema.studies import ScatterSettings
from pipeline.analyses.job import open_job
from pipeline.studies.design.optimiser import optimise
from pipeline.studies.design.simple_layouts import published_rounds, uniform_trials
from pipeline.studies.design.space import Space, screw_count
from pipeline.studies.gap_field import GapField
from tests.support.bodies import two_bay_wall


def crooked_wall(force, **design):
    joints = {"wall/A-B": {"gap": 1.5, "edges": {"top": {"gap": 4}}}, "wall/B-C": {"gap": 5}}
    return two_bay_wall(force, joints=joints, design={"verify": False, **design})


def true_optimum(space):
    """Every layout in order of its screws, up to the first that holds."""
    choices = [
        [(index,) * 4 for index in range(len(edges[0]))]
        if space.per_panel
        else list(product(*(range(len(edge)) for edge in edges)))
        for edges in space.options
    ]
    plans = sorted(product(*choices), key=lambda plan: screw_count(space.panels(plan)))
    return next(trial for trial in map(space.trial, plans) if trial.holds)


@pytest.mark.parametrize(
    ("config", "settings"),
    [
        (crooked_wall(1300, pitches=[25, 75]), []),
        (crooked_wall(1900, pitches=[25, 50]), []),
        (crooked_wall(1500, per="panel"), []),
        (crooked_wall(1500, pitches=[25], unscrewed=True), ["frame.weld_category=21"]),
    ],
)
def test_the_optimiser_finds_the_true_optimum(config, settings):
    space = Space(lay_out(open_job(config, settings).config))
    uniform = min(uniform_trials(space), key=lambda trial: trial.rank)
    found = optimise(space)
    assert found.holds
    assert 0 < found.screws <= 1.02 * true_optimum(space).screws < uniform.screws


def test_the_published_loop_starts_by_evening_out_the_stiffness():
    """At h = 5 mm, p = 25 gives C_l = 49.4. At h = 1.5 mm, p = 100 comes nearest, with 55.2."""
    space = Space(lay_out(open_job(crooked_wall(1300)).config))
    rounds = list(published_rounds(space))
    first, target = rounds[0]
    assert target == pytest.approx(50 / (1.354e-3 * 25 + 0.0145) / 25 + 8)
    pitches = [[joint.pitch for joint in panel.joints] for panel in space.panels(first.plan)]
    assert pitches == [[100, 40, 100, 100], [25] * 4]
    assert not first.holds
    assert rounds[-1][0].holds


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
