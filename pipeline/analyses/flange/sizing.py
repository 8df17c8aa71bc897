"""The least number of fasteners that passes every check."""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.flange.stresses import demands, row_forces
from pipeline.arrays import Floats, Ints

MOST_ROWS = MOST_IN_A_ROW = 200


@dataclass(frozen=True)
class Layout:
    rows: tuple[int, ...]
    pitch: float
    utilisation: float

    @property
    def count(self) -> int:
        return sum(self.rows)


def _utilisations(config: Flange, counts: Ints, pitch: float) -> Floats:
    found = demands(config, counts, row_forces(config, counts, pitch))
    ratios = [item.values.max(axis=1) / item.allowable for item in found if item.allowable]
    return np.max(ratios, axis=0)


def least_fasteners(config: Flange) -> Layout | None:
    """Among the given layout and the paper's k, m, ..., m, k over the same length.

    Of equal counts, the least utilised. The config must have an allowable.
    """
    given = _utilisations(config, np.array([config.rows]), config.pitch)[0]
    longest = config.sizing.greatest_pitch or math.inf
    admitted = given <= 1 and min(config.pitch, config.length) <= longest
    passing = [Layout(tuple(config.rows), config.pitch, float(given))] if admitted else []
    spacing = config.sizing.least_spacing * config.fastener.diameter
    inner = config.sizing.inner_row or min(config.rows[1:-1], default=1)
    widest = min(int(config.narrowest / spacing + 1e-9), MOST_IN_A_ROW)
    most_rows = min(int(config.length / spacing + 1e-9) + 1, MOST_ROWS)
    fewest_rows = max(math.ceil(config.length / longest - 1e-9), 1) + 1 if config.length else 1
    for rows in range(fewest_rows, most_rows + 1):
        counts = np.full((widest, rows), inner)
        counts[:, [0, -1]] = np.arange(1, widest + 1)[:, None]
        fewest = min((layout.count for layout in passing), default=np.inf)
        counts = counts[(counts.sum(axis=1) <= fewest) & (counts.max(axis=1) <= widest)]
        if not len(counts):
            break
        pitch = config.length / (rows - 1) if rows > 1 else config.pitch
        utilisations = _utilisations(config, counts, pitch)
        passing += [
            Layout(tuple(counts[index].tolist()), pitch, float(utilisations[index]))
            for index in np.flatnonzero(utilisations <= 1)[:1]
        ]
    return min(passing, key=lambda layout: (layout.count, layout.utilisation), default=None)
