"""Sequences whose limit and order are known by construction."""

import numpy as np
import pytest

from pipeline.studies.richardson import trend


@pytest.mark.parametrize("factors", [(1, 2, 4), (1, 2, 3), (0.5, 1, 1.5, 4)])
@pytest.mark.parametrize("order", [0.5, 1, 2, 3.7])
@pytest.mark.parametrize("coefficient", [-3, 2])
def test_a_power_law_gives_its_order_and_limit(factors, order, coefficient):
    values = [10 + coefficient / factor**order for factor in factors]
    found = trend(factors, values, 10)
    assert (found.behaviour, found.order) == ("converges", pytest.approx(order))
    assert found.estimate == pytest.approx(10)
    assert found.band == pytest.approx(1.25 * abs(values[-1] - 10))


@pytest.mark.parametrize(
    ("values", "behaviour"),
    [
        ([5, 5 + 1e-12, 5 - 1e-11], "exact"),
        ([0, 0, 0], "exact"),
        ([4, 5, 5], "exact"),
        ([5.2, 4.9, 5.02], "oscillates"),
        ([5.01, 4.99, 5.3], "oscillates"),
        (5 * np.array([1, 2, 3]) ** 0.45, "diverges"),
        (5 + 0.1 * np.log([1, 2, 3]), "diverges"),
        ([5, 5, 6], "diverges"),
        ([5, 5.0001, 5.0003], "drifts"),
    ],
)
def test_other_behaviour_is_called_what_it_is(values, behaviour):
    found = trend((1, 2, 3), list(values), values[-1])
    assert found.behaviour == behaviour
    assert (found.estimate is None) == (found.band is None) == (behaviour == "diverges")


def test_an_oscillation_has_a_band_that_holds_all_its_values():
    found = trend((1, 2, 3), [5.2, 4.9, 5.02], 5)
    assert found.estimate - found.band <= 4.9
    assert found.estimate + found.band >= 5.2


def test_a_lucky_order_does_not_narrow_the_band():
    found = trend((1, 2, 4), [4, 5, 5.001], 5)
    assert found.order == pytest.approx(np.log2(1000))
    assert found.band == pytest.approx(1.25 * 0.001 / 15)
