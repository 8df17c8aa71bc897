"""Write the synthetic records of configs/fatigue_test.yaml. They are not measurements.

Each life is drawn about Shakirov's law, and each record is built to reach its limit state there.
Usage: python scripts/make_fatigue_records.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats

COEFFICIENT, EXPONENT, GROWTH = 1.823e-15, 5.312, 15.0
AMPLITUDES = {"a1": 200, "a2": 200, "b1": 175, "b2": 175, "c1": 150, "c2": 150, "d1": 110}
STOPPED_AT = 80_000
LIFE_SCATTER, NOISE, READINGS = 0.08, 0.001, 150


def relative_compliance(share_of_life: Floats) -> Floats:
    """3 % of bedding-in and 12 % of steady growth; the slope is 5 % up when the share is 1."""
    bedding = -0.03 * np.expm1(-share_of_life / 0.03)
    runaway = 0.05 * 0.12 * 0.04 * np.exp((share_of_life - 1) / 0.04)
    return 1 + bedding + 0.12 * share_of_life + runaway


def write_records(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(2016)
    for name, amplitude in AMPLITUDES.items():
        life = GROWTH / (COEFFICIENT * amplitude**EXPONENT) * random.lognormal(0, LIFE_SCATTER)
        cycles = np.round(np.linspace(1, min(1.27 * life, STOPPED_AT), READINGS))
        compliance = 7.5e-4 * random.lognormal(0, 0.1) * relative_compliance(cycles / life)
        compliance *= 1 + NOISE * random.normal(size=READINGS)
        lines = [f"# Synthetic and not measured: built to reach its limit at cycle {life:.0f}"]
        lines += ["cycle,compliance (mm/N)"]
        lines += [
            f"{cycle:.0f},{value:.4e}" for cycle, value in zip(cycles, compliance, strict=True)
        ]
        (folder / f"synthetic_{name}.csv").write_text("\n".join(lines) + "\n", encoding="ascii")


if __name__ == "__main__":
    default = Path(__file__).parents[1] / "configs" / "fatigue_records"
    write_records(Path(sys.argv[1]) if sys.argv[1:] else default)
