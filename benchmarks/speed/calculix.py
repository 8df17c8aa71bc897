"""Reading the .dat file of CalculiX."""

import re
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats


def printed(path: Path, heading: str) -> list[tuple[float, Floats]]:
    """The time and the rows of each table under a heading."""
    pattern = rf"{re.escape(heading)} and time +(\S+)\s*\n\s*\n((?: +[-\d].*\n)+)"
    return [
        (float(time), np.array([line.split()[:4] for line in rows.splitlines()], float))
        for time, rows in re.findall(pattern, path.read_text())
    ]
