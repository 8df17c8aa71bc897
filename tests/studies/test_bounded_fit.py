"""The fit behind `calibrate`, on models whose answer is known."""

import numpy as np
import pytest

from pipeline.errors import SolveError
from pipeline.studies.calibration.bounded_fit import fit_within_bounds

X = np.linspace(0, 1, 200)
NOISE = 0.1 * np.random.default_rng(3).standard_normal(len(X))


def fitted(model, data, count=2, iterations=20):
    def residuals(points):
        found = [model(*point) for point in points]
        return [one if isinstance(one, str) else [one - data] for one in found]

    return fit_within_bounds(residuals, np.full(count, 0.5), iterations)


def test_a_straight_line_gets_the_estimates_and_errors_of_regression():
    data = 0.7 * X + 0.2 + NOISE
    fit = fitted(lambda slope, offset: slope * X + offset, data)
    values, covariance = np.polyfit(X, data, 1, cov=True)
    assert fit.converged
    assert fit.values == pytest.approx(values, abs=1e-3)
    assert fit.deviations == pytest.approx(np.sqrt(np.diag(covariance)), rel=0.1)


def test_a_systematic_misfit_widens_the_errors():
    wave = 0.1 * np.sqrt(2) * np.cos(4 * np.pi * X)
    noisy, wavy = (fitted(lambda a, b: a * X + b, 0.7 * X + 0.2 + extra) for extra in (NOISE, wave))
    assert (wavy.deviations > 5 * noisy.deviations).all()


def test_parameters_that_act_only_together_or_not_at_all_are_shown_to():
    fit = fitted(lambda one, other, idle: (one + other) * X, 0.8 * X + NOISE, count=3)
    assert fit.values[:2].sum() == pytest.approx(0.8, abs=0.03)
    assert fit.correlations[0, 1] < -0.99
    assert (fit.deviations > 1).all()


def test_the_fit_keeps_within_its_bounds():
    assert fitted(lambda slope: slope * X, 1.5 * X, count=1).values == pytest.approx(1, abs=0.005)


def test_a_step_to_where_the_model_fails_is_taken_back():
    fit = fitted(lambda a: "diverged" if a > 0.72 else np.exp(9 * a - 6) * X, X, count=1)
    assert fit.values == pytest.approx(2 / 3, abs=0.005)
    with pytest.raises(SolveError, match="diverged"):
        fitted(lambda _: "diverged", X, count=1)


def test_too_few_rounds_are_not_called_converged():
    assert not fitted(lambda a: np.exp(20 * a) * X, X, count=1, iterations=2).converged
