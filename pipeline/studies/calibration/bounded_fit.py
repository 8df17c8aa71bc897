"""Least squares for a slow model of several curves, with the uncertainty of the fit.

Parameters are scaled so that their bounds are 0 and 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from pipeline.arrays import Floats
from pipeline.errors import SolveError

# For each set of parameters: each curve's residuals over its highest force, or why it has none.
Residuals = Callable[[Sequence[Floats]], list[list[Floats] | str]]

# Of the bounds' span. A shorter one would measure the noise of the model's load steps.
_DIFFERENCE = 0.03
# Of a curve's highest force: what those steps alone leave between two runs.
_LEAST_SCATTER = 1e-3


@dataclass(frozen=True, eq=False)
class Fit:
    values: Floats
    residuals: list[Floats]
    first_residuals: list[Floats]
    covariance: Floats
    converged: bool

    @property
    def deviations(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlations(self) -> Floats:
        return self.covariance / np.outer(self.deviations, self.deviations)


def _joined(curves: list[Floats]) -> Floats:
    """Each curve counts the same, however many points it has."""
    return np.concatenate([curve / np.sqrt(len(curve)) for curve in curves])


def fit_within_bounds(residuals: Residuals, start: Floats, iterations: int) -> Fit:
    known: dict[bytes, list[Floats] | str] = {}

    def at(points: Sequence[Floats]) -> list[list[Floats] | str]:
        new = [point for point in points if point.tobytes() not in known]
        known.update(zip((point.tobytes() for point in new), residuals(new), strict=True))
        return [known[point.tobytes()] for point in points]

    def sound(point: Floats) -> list[Floats]:
        found = at([point])[0]
        if isinstance(found, str):
            raise SolveError(f"The calibration cannot go on: {found}")
        return found

    def beside(point: Floats) -> tuple[Floats, list[Floats]]:
        steps = np.where(point > 0.5, -_DIFFERENCE, _DIFFERENCE)
        return steps, list(point + np.diag(steps))

    def misfit(point: Floats) -> Floats:
        found = at([point])[0]
        # The method shortens a step that gives no number.
        return np.full(size, np.nan) if isinstance(found, str) else _joined(found)

    def slopes(point: Floats) -> Floats:
        (steps, points), columns = beside(point), []
        for step, other, found in zip(steps, points, at(points), strict=True):
            if isinstance(found, str):
                step, found = step / 2, sound((point + other) / 2)
            columns.append((_joined(found) - _joined(sound(point))) / step)
        return np.transpose(columns)

    start = start.clip(0.01, 0.99)
    at([start, *beside(start)[1]])
    size = len(_joined(first := sound(start)))
    # The first step is as long as the start is far from zero, so zero is moved to suit.
    shift = start - 0.3 / np.sqrt(len(start))

    def unshifted(moved: Floats) -> Floats:
        return start if np.allclose(moved + shift, start, rtol=0, atol=1e-12) else moved + shift

    found = least_squares(
        lambda moved: misfit(unshifted(moved)),
        start - shift,
        lambda moved: slopes(unshifted(moved)),
        (-shift, 1 - shift),
        ftol=2e-3,
        xtol=5e-3,
        gtol=1e-9,
        max_nfev=iterations + 1,
    )
    best = unshifted(found.x)
    return Fit(best, sound(best), first, _covariance(found.jac, sound(best)), found.status > 0)


def _covariance(slopes: Floats, curves: list[Floats]) -> Floats:
    """Linearised. Neighbouring residuals that are alike count as fewer independent ones."""
    count, points = slopes.shape[1], sum(map(len, curves))
    normal, spread, variances = slopes.T @ slopes, np.zeros((count, count)), []
    blocks = np.split(slopes, np.cumsum([len(curve) for curve in curves])[:-1])
    for curve, block in zip(curves, blocks, strict=True):
        square = float(curve @ curve)
        alike = float(np.clip(curve[1:] @ curve[:-1] / (square or 1.0), 0, 1))
        independent = max(1.0, len(curve) * (1 - alike) / (1 + alike))
        scatter = square / len(curve) * points / (points - count)
        variances.append(scatter / independent + _LEAST_SCATTER**2)
        spread += variances[-1] * block.T @ block
    # A direction that changes no curve gets a variance far beyond the bounds, not none.
    slight = 1e-4 * min(variances) * np.eye(count)
    inverse = np.linalg.inv(normal + slight)
    return inverse @ (spread + min(variances) * slight) @ inverse
