"""The time to read and count a long ride log, and the error of mixing its axes.

python -m benchmarks.long_histories [SAMPLES]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from pipeline.inputs.tables.histories import read_history
from pipeline.inputs.tables.reading import TableFile
from pipeline.joints.mixed_spectra import MixedSpectra
from pipeline.joints.spectrum import count_cycles, equivalent_amplitude, weld_damage

EXPONENT, POINTS, COMPARED = 5.312, 50_000, 60


def synthetic_ride(samples: int, axes: int) -> np.ndarray:
    """Noise through a resonance for each axis, with rough stretches and some coupling."""
    random = np.random.default_rng(1)
    roughness = np.exp(0.5 * np.repeat(random.normal(size=samples // 1000 + 1), 1000))[:samples]
    signals = np.column_stack(
        [
            lfilter([1], [1, -1.96 * np.cos(turn), 0.9604], roughness * random.normal(size=samples))
            for turn in (0.3, 0.1, 0.03, 0.6)[:axes]
        ]
    )
    return 0.05 * (signals / signals.std(axis=0)) @ (np.eye(axes) + 0.2)


def timed(what, action):
    start = time.process_time()
    outcome = action()
    print(f"{what}: {time.process_time() - start:.2f} s")
    return outcome


def speed(samples: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ride.csv")
        rows = np.c_[np.arange(samples) / 200, synthetic_ride(samples, 3)]
        np.savetxt(path, rows, "%.4f", ",", header="time (s),x (g),y (g),z (g)", comments="")
        source = TableFile(file=path, columns={"a": "x", "b": "y", "c": "z"})
        history = timed("read three axes", lambda: read_history(source, "abc", None, ()))
        timed("read again", lambda: read_history(source, "abc", None, ()))
    history = timed("filter", lambda: history.low_passed(20))
    timed("count one axis", lambda: count_cycles(history.signals[:, 0], repeated=True))
    mixed = timed("count all directions", lambda: MixedSpectra.of(history.signals))
    weights = np.random.default_rng(2).normal(size=(POINTS, 3))
    timed(f"{POINTS} screws", lambda: mixed.equivalent_amplitude(weights, EXPONENT, 1e7))
    timed(f"{POINTS} welds", lambda: mixed.weld_damage(100 * weights, 71))


def errors(axes: int) -> None:
    signals = synthetic_ride(100_000, axes)
    mixed, random = MixedSpectra.of(signals), np.random.default_rng(2)
    screws, welds = [], []
    for weights in random.normal(size=(COMPARED, axes)):
        direct = count_cycles(signals @ weights, repeated=True)
        amplitude = equivalent_amplitude(direct, EXPONENT, 1e7)
        screws.append(mixed.equivalent_amplitude(weights, EXPONENT, 1e7) / amplitude - 1)
        scale = random.uniform(100, 300) / direct.ranges.max()
        welds.append(mixed.weld_damage(scale * weights, 71) / weld_damage(direct, 71, scale) - 1)
    print(
        f"{axes} axes: a screw's amplitude {min(screws):+.1%} to {max(screws):+.1%}, "
        f"a weld's damage {min(welds):+.1%} to {max(welds):+.1%}"
    )


if __name__ == "__main__":
    speed(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
    for count in (2, 3, 4):
        errors(count)
