"""The smooth curves that a record allows: line + bedding-in + runaway, in many shapes.

A slope 5 % above the steady one lifts the record by far less than its noise, so no local slope
can find that point. The visible part of the runaway has to be followed back, which takes a shape;
assuming one shape would bias the answer for every other. So each pair of shapes is fitted, and
weighted by its likelihood (Bayesian model averaging).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import least_squares
from scipy.special import logsumexp

from pipeline.analyses.fatigue_test.cleaning import Samples
from pipeline.analyses.fatigue_test.shapes import Family, Shape, catalogues
from pipeline.arrays import Floats

_DRAWS = 200
_POLISHED = 6
_DECISIVE = 6.0  # A difference of log-likelihood.


@dataclass(frozen=True)
class Fit:
    """`factors` multiply 1, u, the bedding-in shape and the runaway shape, if there is one."""

    shapes: tuple[Shape, ...]
    factors: Floats
    residuals: Floats

    def __call__(self, u: Floats) -> Floats:
        return _terms(self.shapes, u) @ self.factors

    def runaway(self, u: Floats) -> Floats:
        """How far the runaway has lifted the curve since the start."""
        if len(self.shapes) < 2:
            return np.zeros_like(u)
        return self.factors[3] * (self.shapes[1](u) - self.shapes[1](np.zeros(1)))

    def tangents(self, u: Floats) -> Floats:
        """(len(u), n): the ways in which the curve changes with its factors and parameters."""
        changes = [
            shape.family.formula(u, *(1 + 1e-3 * nudge) * shape.parameters) - shape(u)
            for shape in self.shapes
            for nudge in np.eye(len(shape.parameters))
        ]
        return np.column_stack([_terms(self.shapes, u), *changes])

    @property
    def misfit(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True)
class Candidates:
    """Curves with a runaway, the best first, with weights that sum to one; and the best without.

    `has_runaway` says that the record decisively prefers the former.
    """

    fits: list[Fit]
    weights: Floats
    steady: Fit
    has_runaway: bool

    @property
    def best(self) -> Fit:
        return self.fits[0] if self.has_runaway else self.steady


@dataclass(frozen=True)
class _Weighted:
    """`whitening` (samples, samples) makes the errors of samples independent and alike.

    It is already applied to `values`.
    """

    u: Floats
    values: Floats
    whitening: Floats

    @classmethod
    def of(cls, samples: Samples, shared: Floats) -> "_Weighted":
        lower = cholesky(np.diag(1 / samples.counts) + shared, lower=True)
        whitening = solve_triangular(lower, np.eye(len(lower)), lower=True)
        return cls(samples.u, whitening @ samples.values, whitening)


def _terms(shapes: tuple[Shape, ...], u: Floats) -> Floats:
    return np.column_stack([np.ones_like(u), u, *(shape(u) for shape in shapes)])


def _fit(shapes: tuple[Shape, ...], samples: _Weighted) -> Fit:
    terms, values = samples.whitening @ _terms(shapes, samples.u), samples.values
    sizes = np.maximum(np.linalg.norm(terms, axis=0), 1e-300)
    factors = np.linalg.lstsq(terms / sizes, values, rcond=1e-10)[0] / sizes
    return Fit(shapes, factors, values - terms @ factors)


def candidates(unweighted: Samples, noise: float, shared: Floats) -> Candidates:
    """`shared` is the covariance of errors that samples share, in variances of the noise."""
    samples = _Weighted.of(unweighted, shared)
    bedding, runaway = catalogues()
    without, misfits = _all_misfits(samples)
    steady = _polished((bedding.shapes[int(without.argmin())],), samples)
    if not np.isfinite(misfits).any():
        return Candidates([], np.empty(0), steady, False)

    def shapes_at(flat: int) -> tuple[Shape, Shape]:
        row, column = divmod(int(flat), len(runaway.shapes))
        return bedding.shapes[row], runaway.shapes[column]

    starts: dict[Family, tuple[Shape, Shape]] = {}
    leaders = misfits.argmin(axis=0) * len(runaway.shapes) + np.arange(len(runaway.shapes))
    for flat in leaders[np.argsort(misfits.min(axis=0))]:
        if len(starts) < _POLISHED and np.isfinite(misfits.flat[flat]):
            starts.setdefault(shapes_at(flat)[1].family, shapes_at(flat))
    polished = sorted((_polished(one, samples) for one in starts.values()), key=lambda f: f.misfit)

    variance = _variance(polished[0], noise)
    scores = bedding.log_priors[:, None] + runaway.log_priors - misfits / (2 * variance)
    if (misfits.min() - polished[0].misfit) / (2 * variance) > _DECISIVE:
        # So little noise that the grids are too coarse for it.
        fits = polished
        weights = np.exp([(fits[0].misfit - fit.misfit) / (2 * variance) for fit in fits])
    else:
        cumulative = np.cumsum(np.exp(scores - logsumexp(scores)))
        draws = np.searchsorted(cumulative, (np.arange(_DRAWS) + 0.5) / _DRAWS)
        drawn, weights = np.unique(draws, return_counts=True)
        order = np.argsort(misfits.flat[drawn])
        fits, weights = [_fit(shapes_at(flat), samples) for flat in drawn[order]], weights[order]
    gain = (steady.misfit - polished[0].misfit) / (2 * variance)
    return Candidates(fits, weights / weights.sum(), steady, gain > 2 * _DECISIVE)


def _variance(best: Fit, noise: float) -> float:
    """Of one reading, enlarged where neighbouring residuals agree: a misfit is no evidence."""
    residuals = best.residuals
    freedom = max(len(residuals) - 7, 1)
    agreement = np.clip(residuals[1:] @ residuals[:-1] / max(best.misfit, 1e-300), 0, 0.9)
    return float(max(best.misfit / freedom, noise**2 / 2) * (1 + agreement) / (1 - agreement))


def _all_misfits(samples: _Weighted) -> tuple[Floats, Floats]:
    """Sums of squares with each bedding-in shape alone, (b,), and with each runaway too, (b, r).

    Infinite where the runaway would have to point downwards.
    """
    line = np.linalg.qr(samples.whitening @ _terms((), samples.u))[0]

    def off_line(rows: Floats) -> Floats:
        return rows - rows @ line @ line.T

    def directions(shapes: list[Shape]) -> Floats:
        rows = off_line(np.array([shape(samples.u) for shape in shapes]) @ samples.whitening.T)
        return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)

    values = off_line(samples.values)
    bedding, runaway = (directions(catalogue.shapes) for catalogue in catalogues())
    overlap, along_bedding = bedding @ runaway.T, bedding @ values
    without = values @ values - along_bedding**2
    along_runaway = runaway @ values - overlap * along_bedding[:, None]
    misfits = without[:, None] - along_runaway**2 / np.maximum(1 - overlap**2, 1e-9)
    return without, np.where(along_runaway > 0, np.maximum(misfits, 0), np.inf)


def _polished(shapes: tuple[Shape, ...], samples: _Weighted) -> Fit:
    """The best fit within these shapes' families, between the points of their grids."""
    grids = [grid for shape in shapes for grid in shape.family.grids]
    bounds = np.log([[grid[0] for grid in grids], [grid[-1] for grid in grids]])

    def fit(logarithms: Floats) -> Fit:
        values = iter(np.exp(logarithms))
        moved = (Shape(one.family, tuple(next(values) for _ in one.parameters)) for one in shapes)
        return _fit(tuple(moved), samples)

    start = np.clip(np.log([value for shape in shapes for value in shape.parameters]), *bounds)
    size = np.sqrt(fit(start).misfit) + 1e-12
    found = least_squares(lambda x: fit(x).residuals / size, start, bounds=bounds, max_nfev=25)
    return fit(found.x)
