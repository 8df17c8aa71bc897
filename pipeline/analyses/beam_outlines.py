"""The cell arrays from which beams are drawn with their sections.

The last array numbers each beam's outline: 0 is a box, 1 is a circle, and the others are named by
`section_labels`, as well-known text in shares of the width and the height.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.beam import Beams
from pipeline.fem.sections.beam import BeamSection
from pipeline.results import SECTION_ARRAYS


def section_arrays(blocks: Iterable[Any]) -> dict[str, Floats]:
    """Over all blocks' cells in order, NaN but for beams. Empty if there is no beam."""
    rows, blocks = [], list(blocks)
    outlines = _outlines(blocks)
    for block in blocks:
        rows.append(np.full((len(block.cells), 7), np.nan))
        if isinstance(block, Beams):
            sizes = np.ptp(block.section.rings[0], axis=0)
            rows[-1][:, :6] = (sizes[:, None] * block.axes[:, 1:]).reshape(-1, 6)
            rows[-1][:, 6] = outlines.index(_outline(block.section))
    table = np.vstack(rows)
    if np.isnan(table).all():
        return {}
    return dict(zip(SECTION_ARRAYS, (table[:, :3], table[:, 3:6], table[:, 6]), strict=True))


def section_labels(blocks: Iterable[Any]) -> dict[str, list[str]]:
    """For the field set's `labels`, from the same blocks. Without them, a box is drawn."""
    outlines = _outlines(blocks)
    return {SECTION_ARRAYS[2]: outlines} if len(outlines) > 2 else {}


def _outlines(blocks: Iterable[Any]) -> list[str]:
    own = (_outline(block.section) for block in blocks if isinstance(block, Beams))
    return list(dict.fromkeys(["box", "circle", *own]))


def _outline(section: BeamSection) -> str:
    if section.boundary is None or section.is_tabulated:
        return "circle" if section.is_round else "box"
    import shapely

    outer, *holes = (ring / np.ptp(section.rings[0], axis=0) for ring in section.rings)
    polygon = shapely.Polygon(outer, holes)
    # Arcs need few sides in a picture, but a thin wall must keep its two faces.
    coarse = polygon.simplify(min(0.01, 0.4 * polygon.area / polygon.length))
    return str(shapely.to_wkt(coarse, rounding_precision=5))
