"""Times re-analysis, with all its checks, after changes that have not been solved before."""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from pipeline.analyses.body.checks.solved import solve_with_skins
from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.job import open_job

REPEATS = 9
RANDOM = np.random.default_rng(1)


def changed(panel: Panel) -> Panel:
    pitch, gap = RANDOM.uniform(25, 100), RANDOM.uniform(1, 6)
    joints = (replace(joint, pitch=pitch, gaps=(gap,) * len(joint.gaps)) for joint in panel.joints)
    return replace(panel, joints=tuple(joints))


def main(config: str) -> None:
    layout = lay_out(open_job(Path(config)).config)
    body, panels, found = Reanalysis(layout), list(layout.panels), {}
    body.solve(panels)
    for name, count in (("one panel changed", 1), ("every panel changed", len(panels))):
        walls, processor = [], []
        for _ in range(REPEATS):
            for index in RANDOM.choice(len(panels), count, replace=False):
                panels[index] = changed(panels[index])
            start, start_of_cpu = time.perf_counter(), time.process_time()
            checks = body.solve(list(panels)).checks()
            walls.append(time.perf_counter() - start)
            processor.append(time.process_time() - start_of_cpu)
        afresh = solve_with_skins(replace(layout, panels=list(panels))).assessment.checks
        pairs = zip(checks, afresh, strict=True)
        difference = max(abs(one.utilisation - other.utilisation) for one, other in pairs)
        found[name] = median(walls), median(processor), REPEATS, difference
    print(json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1])
