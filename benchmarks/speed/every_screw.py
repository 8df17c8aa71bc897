"""Solves a body with every screw and writes its displacements, which is all that the peers do."""

import sys
from pathlib import Path

import numpy as np

from pipeline.analyses.body.models.explicit.jointed import JointedBody, JointedSolution
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.job import open_job


def solved(config: str | Path, *settings: str) -> JointedSolution:
    layout = open_job(Path(config), settings).subject
    return JointedBody(build_model(layout)).solve(layout.panels)


if __name__ == "__main__":
    np.savez("ours.npz", displacement=solved(*sys.argv[1:]).response.displacements)
