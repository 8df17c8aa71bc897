"""The error of the limit-state finder on synthetic records: python -m benchmarks.fatigue_limit"""

import numpy as np

from pipeline.analyses.fatigue_test.stages import find_stages
from tests.fatigue_shapes import BEDDINGS, RUNAWAYS, record

LOGGING = {
    "0.05 %, 2,000": {"noise": 0.0005, "readings": 2000},
    "0.2 %, 500": {},
    "0.5 %, 1,000, 2 % spikes": {"noise": 0.005, "readings": 1000, "spikes": 0.02},
    "0.2 %, 60": {"readings": 60},
    "0.2 %, 300 log-spaced": {"readings": 300, "spacing": np.geomspace},
    "1 %, 300": {"noise": 0.01, "readings": 300},
}


def main() -> None:
    random = np.random.default_rng(7)
    covered, secant_errors = [], []
    print("| runaway |", " | ".join(LOGGING), "|")
    print("| --- " * (len(LOGGING) + 1) + "|")
    for runaway in RUNAWAYS:
        cells = []
        for logging in LOGGING.values():
            errors = []
            for bedding in range(len(BEDDINGS)):
                cycles, compliance, limit, growth = record(runaway, bedding, random, **logging)
                found = find_stages(cycles, compliance)
                low, high = found.limit_interval
                errors.append(100 * (found.limit_cycle / limit - 1))
                covered.append(low <= limit <= high)
                secant_errors.append(100 * (found.growth / found.limit_cycle * limit / growth - 1))
            cells.append(f"{np.mean(errors):+.1f} ({np.abs(errors).max():.1f})")
        print(f"| {runaway} |", " | ".join(cells), "|", flush=True)
    print(f"The likely range holds the true limit in {100 * np.mean(covered):.0f} % of records.")
    print(f"Secant error: mean {np.mean(secant_errors):+.1f} %, SD {np.std(secant_errors):.1f} %.")


if __name__ == "__main__":
    main()
