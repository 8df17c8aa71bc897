"""The random gaps of `scatter`."""

import numpy as np
import pytest

from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.schema.studies import ScatterSettings
from pipeline.analyses.job import open_job
from pipeline.studies.gap_field import GapField
from tests.support.bodies import two_bay_wall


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
