"""Synthetic fatigue records whose limit state follows from their formula.

Cycles are counted in lives: each runaway adds about 5 % to the steady slope at x = 1.
"""

import numpy as np

import pipeline

SLOPE, LIFE = 0.12, 50_000


def _past(x, onset):
    return np.maximum(x - onset, 0)


def _tangent(x):
    angle = np.minimum(_past(x, 0.95) / 0.3, 1.55)
    return 0.02 * (np.tan(angle) - angle)


RUNAWAYS = {
    "kink": lambda x: 8 * SLOPE * _past(x, 1),
    "quadratic": lambda x: 0.05 * SLOPE / 0.06 * _past(x, 0.97) ** 2,
    "cubic": lambda x: 0.05 * SLOPE / 0.0027 * _past(x, 0.97) ** 3,
    "sharp exponential": lambda x: 0.05 * SLOPE * 0.03 * np.exp((x - 1) / 0.03),
    "slow exponential": lambda x: 0.05 * SLOPE * 0.1 * np.exp((x - 1) / 0.1),
    "twelfth power": lambda x: 0.05 * SLOPE / 12 * x**12,
    "small kink, then exponential": lambda x: 0.024 * SLOPE * np.expm1(_past(x, 1) / 0.08),
    # The finder has no formula for these four.
    "exponential of a square": lambda x: 2e-4 * np.exp(15 * (x**2 - 1)),
    "tangent": _tangent,
    "two kinks": lambda x: SLOPE * (_past(x, 1) + 9 * _past(x, 1.12)),
    "quadratic, then exponential": lambda x: (
        0.3 * _past(x, 0.99) ** 2 + 1e-3 * np.exp((x - 1.2) / 0.03)
    ),
}
BEDDINGS = (
    lambda x: -0.03 * np.expm1(-x / 0.03),
    lambda x: 0.03 * np.tanh(x / 0.08),
    lambda x: 0.03 * np.sqrt(np.minimum(x / 0.1, 1)),
    lambda x: -0.04 * np.expm1(-np.sqrt(x / 0.01)),
)


def step(x, random):
    """Of 1 to 3 %, up or down, somewhere in the steady stage."""
    return random.choice([-1, 1]) * random.uniform(0.01, 0.03) * (x > random.uniform(0.2, 0.95))


def wave(x, random):
    """±0.3 %, one and a half to five times in a life."""
    return 0.003 * np.sin(2 * np.pi * (x / random.uniform(0.2, 0.7) + random.random()))


def walk(x, random):
    """A random walk with a standard deviation of 0.4 % after one life."""
    return 0.004 * np.cumsum(random.normal(size=len(x)) * np.sqrt(np.diff(x, prepend=0)))


def record(
    runaway, bedding, random, noise=0.002, readings=500, spacing=np.linspace, spikes=0.0, fault=None
):
    """Cycles and compliance up to 25 % of runaway; then the exact limit cycle and growth in %."""

    def exact(x):
        return 1 + SLOPE * x + BEDDINGS[bedding](x) + RUNAWAYS[runaway](x)

    later = np.linspace(1, 2.7, 5000)
    end = later[np.searchsorted(RUNAWAYS[runaway](later), 0.25)]
    x = np.linspace(0, end, 20_001)
    slopes = np.diff(exact(x)) / x[1]
    mean = slopes.min()
    for _ in range(30):
        steady = np.flatnonzero(slopes <= 1.05 * mean)
        mean = slopes[steady].mean()
    limit = x[steady[-1]]

    cycles = np.unique(np.round(spacing(1, end * LIFE, readings)))
    values = 7.5e-4 * exact(cycles / LIFE) * (1 + noise * random.normal(size=len(cycles)))
    errors = (random.random(len(cycles)) < spikes) * random.uniform(-0.2, 0.4, len(cycles))
    values[1:] *= 1 + errors[1:]  # Only the first reading shows the growth before the second.
    if fault:
        values *= 1 + fault(cycles / LIFE, random)
    return cycles, values, limit * LIFE, 100 * (exact(limit) - 1)


def exact_record(amplitude, growth=15, until=1.2):
    """Two straight stages after a short bedding-in, to the published law."""
    life = 15 / (1.823e-15 * amplitude**5.312)
    x = np.linspace(0, until, 121)
    rise = 0.2 * -np.expm1(-x / 0.02) + 0.8 * x + 9 * np.maximum(x - 1, 0)
    return x * life, 7.5e-4 * (1 + growth / 100 * rise)


def run(*specimens, **keys):
    return pipeline.run({"kind": "fatigue_test", "specimens": list(specimens), **keys})
