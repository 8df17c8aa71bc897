"""The cell arrays from which beams are drawn with their sections."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.beam import Beams
from pipeline.results import SECTION_ARRAYS


def section_arrays(blocks: Iterable[Any]) -> dict[str, Floats]:
    """Over all blocks' cells in order, NaN but for beams. Empty if there is no beam."""
    rows = []
    for block in blocks:
        rows.append(np.full((len(block.cells), 7), np.nan))
        if isinstance(block, Beams):
            outline = block.section.outline
            sizes, radii = np.ptp(outline, axis=0), np.linalg.norm(outline, axis=1)
            rows[-1][:, :6] = (sizes[:, None] * block.axes[:, 1:]).reshape(-1, 6)
            rows[-1][:, 6] = np.allclose(radii, radii[0])
    table = np.vstack(rows)
    if np.isnan(table).all():
        return {}
    return dict(zip(SECTION_ARRAYS, (table[:, :3], table[:, 3:6], table[:, 6]), strict=True))
