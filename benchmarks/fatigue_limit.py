"""The error of the limit-state finder on synthetic records: python -m benchmarks.fatigue_limit

Given the files of measured records, it prints each one's limit from all, even and odd readings.
"""

import sys
from pathlib import Path

import numpy as np

from pipeline.analyses.fatigue_test.limit.stages import find_stages
from pipeline.analyses.fatigue_test.records.reading import read_record
from pipeline.analyses.fatigue_test.schema import Specimen
from tests.support.fatigue_shapes import BEDDINGS, RUNAWAYS, record, step, walk, wave

LOGGING = {
    "0.05 %, 2,000": {"noise": 0.0005, "readings": 2000},
    "0.2 %, 500": {},
    "0.5 %, 1,000, 2 % spikes": {"noise": 0.005, "readings": 1000, "spikes": 0.02},
    "0.2 %, 60": {"readings": 60},
    "0.2 %, 300 log-spaced": {"readings": 300, "spacing": np.geomspace},
    "1 %, 300": {"noise": 0.01, "readings": 300},
}
FAULTS = {fault.__name__: {"fault": fault} for fault in (step, wave, walk)}


def print_table(columns: dict[str, dict], random: np.random.Generator) -> None:
    errors, secant_errors, covered, reported = [], [], [], []
    print("| runaway |", " | ".join(columns), "|")
    print("| --- " * (len(columns) + 1) + "|")
    for runaway in RUNAWAYS:
        cells = []
        for options in columns.values():
            for bedding in range(len(BEDDINGS)):
                cycles, compliance, limit, growth = record(runaway, bedding, random, **options)
                found = find_stages(cycles, compliance)
                low, high = found.limit_interval or (0, 0)
                errors.append(100 * (found.limit_cycle / limit - 1))
                secant_errors.append(100 * (found.growth / found.limit_cycle * limit / growth - 1))
                covered.append(low <= limit <= high)
                reported.append(bool(found.steps) or found.drifts)
            own = errors[-len(BEDDINGS) :]
            cells.append(f"{np.mean(own):+.1f} ({np.abs(own).max():.1f})")
        print(f"| {runaway} |", " | ".join(cells), "|", flush=True)
    for name, values in (("Limit", errors), ("Secant", secant_errors)):
        print(f"{name} error: mean {np.mean(values):+.1f} %, SD {np.std(values):.1f} %.")
    print(f"The likely range holds the true limit in {100 * np.mean(covered):.0f} % of records.")
    print(f"A step or a drift is reported in {100 * np.mean(reported):.0f} %.\n")


def print_repeatability(file: Path) -> None:
    found = read_record(Specimen(file=file, amplitude=1), ())
    parts = (slice(None), slice(0, None, 2), slice(1, None, 2))
    limits = [find_stages(found.cycles[part], found.compliance[part]).limit_cycle for part in parts]
    print(file.name, *(f"{limit / found.cycles[-1]:.2f}" if limit else "none" for limit in limits))


if __name__ == "__main__" and sys.argv[1:]:
    for name in sys.argv[1:]:
        print_repeatability(Path(name))
elif __name__ == "__main__":
    print_table(LOGGING, np.random.default_rng(7))
    print_table(FAULTS, np.random.default_rng(8))
