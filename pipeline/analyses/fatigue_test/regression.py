"""A straight line through logarithms, of which some are only known to lie below a bound."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, stdtrit

from pipeline.arrays import Bools, Floats

_LEAST_SCATTER = 1e-6


@dataclass(frozen=True)
class Line:
    """y = intercept + slope·x with normal scatter.

    `scatter` is its standard deviation, or None if there is no point to spare for it.
    `x` holds the uncensored points, which alone narrow the prediction band.
    """

    intercept: float
    slope: float
    scatter: float | None
    x: Floats
    slope_is_fitted: bool

    def prediction_factor(self, x: Floats, probability: float) -> Floats:
        """By how many standard deviations a further point stays off the line, on one side."""
        leverage = np.full_like(x, 1 / len(self.x))
        if self.slope_is_fitted:
            leverage += (x - self.x.mean()) ** 2 / (len(self.x) * self.x.var())
        freedom = len(self.x) - 1 - self.slope_is_fitted
        return stdtrit(freedom, probability) * np.sqrt(1 + leverage)


def fit_line(x: Floats, y: Floats, censored: Bools, slope: float | None = None) -> Line:
    """Maximum likelihood, where the true value of a censored point lies below its `y`.

    Expectation-maximisation: each censored point takes its expected value under the last fit.
    Without any, this is least squares. Needs uncensored points at two x, or at one and a `slope`.
    """
    terms = np.column_stack([np.ones_like(x), x] if slope is None else [np.ones_like(x)])
    bounds = y - (slope or 0.0) * x
    projection = np.linalg.pinv(terms)
    line, deviation = terms @ projection @ bounds, 1.0
    for _ in range(20_000):
        z = (bounds - line) / deviation
        mills = np.exp(-(z**2) / 2 - np.log(2 * np.pi) / 2 - log_ndtr(z))
        expected = np.where(censored, line - deviation * mills, bounds)
        spread = deviation**2 * np.clip(1 - z * mills - mills**2, 0, 1)[censored].sum()
        factors = projection @ expected
        before, line = np.append(line, deviation), terms @ factors
        deviation = max(np.sqrt((np.sum((expected - line) ** 2) + spread) / len(x)), _LEAST_SCATTER)
        if np.abs(np.append(line, deviation) - before).max() < 1e-11:
            break
    known = int((~censored).sum())
    freedom = known - terms.shape[1]
    return Line(
        intercept=float(factors[0]),
        slope=float(factors[1]) if slope is None else slope,
        scatter=float(deviation * np.sqrt(known / freedom)) if freedom > 0 else None,
        x=x[~censored],
        slope_is_fitted=slope is None,
    )
