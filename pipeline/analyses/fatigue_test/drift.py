"""How much a record drifts, as with temperature: noise that neighbouring readings share.

Taken as independent, such readings would seem to prove a bend that is not there.
"""

import numpy as np

from pipeline.analyses.fatigue_test.cleaning import Samples
from pipeline.arrays import Bools, Floats

_CORRELATION_LENGTHS = (0.03, 0.07, 0.15)  # Of the record.
_SIZES = np.geomspace(0.1, 300, 36)  # In standard deviations of the noise.
_DECISIVE = 3.0  # A difference of log-likelihood.
_NEGLIGIBLE = 2e-4  # Of the compliance, as r.m.s. The shapes themselves are no more exact.
_FEWEST_SPARE_SAMPLES = 8


def drift_covariance(samples: Samples, calm: Bools, terms: Floats, noise: float) -> Floats | None:
    """Of the likeliest random walk or smooth wander, in variances of the noise; None for no drift.

    It is judged on the `calm` samples. Any sum of the (samples, n) `terms` is no drift.
    """
    if calm.sum() < terms.shape[1] + _FEWEST_SPARE_SAMPLES:
        return None
    apart = np.subtract.outer(samples.u, samples.u)
    kernels = [np.minimum.outer(samples.u, samples.u)]
    kernels += [np.exp(-((apart / length) ** 2) / 2) for length in _CORRELATION_LENGTHS]
    # Only what the terms cannot explain is evidence (restricted maximum likelihood).
    picked = np.diag(np.sqrt(samples.counts))[calm]
    contrasts = np.linalg.qr(picked @ terms, mode="complete")[0][:, terms.shape[1] :].T @ picked
    rest = contrasts @ samples.values / noise
    if noise**2 * (rest @ rest) < _NEGLIGIBLE**2 * samples.counts[calm].sum():
        return None
    least, found = _costs(rest**2, np.ones((1, len(rest))))[0] - _DECISIVE, None
    for kernel in kernels:
        spectrum, directions = np.linalg.eigh(contrasts @ kernel @ contrasts.T)
        costs = _costs((rest @ directions) ** 2, 1 + np.outer(_SIZES**2, spectrum.clip(0)))
        if costs.min() < least:
            least, found = costs.min(), kernel * _SIZES[costs.argmin()] ** 2
    return found


def _costs(squares: Floats, variances: Floats) -> Floats:
    """Minus the log-likelihood for each row of variances, with their common factor fitted."""
    factor = np.maximum((squares / variances).mean(axis=1, keepdims=True), 0.5)
    return (np.log(factor * variances) + squares / (factor * variances)).sum(axis=1) / 2
