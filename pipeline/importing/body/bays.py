"""The closed bays on a frame's outside, as panels to choose from."""

import numpy as np
import shapely

from pipeline.arrays import Floats
from pipeline.importing.body.folding import Grid
from pipeline.importing.body.junctions import Frame
from pipeline.importing.stated import Keys, free_name
from pipeline.importing.writing import block_lines

ADHESIVE = {"adhesive": {"shear": 1.0, "poisson": 0.49}}
JOINT = {"adhesive": "adhesive", "width": 40, "gap": 3, "pitch": 50}
_SIDES = (("rear", "front"), ("right", "left"), ("floor", "roof"))
# In mm: a narrower bay has no room for a panel.
_LEAST_WIDTH = 100.0


def panel_places(grid: Grid, outlines: list[Floats]) -> list[Keys]:
    """Rectangles along the axes are folded into spans. The others have corners."""
    boxes, others = [], []
    for corners in outlines:
        steps = np.count_nonzero(corners - np.roll(corners, 1, axis=0), axis=1)
        if len(corners) == 4 and (steps == 1).all():
            boxes.append(np.array([corners.min(axis=0), corners.max(axis=0)]))
        else:
            others.append({"corners": [grid.point(corner) for corner in corners.tolist()]})
    return [*(grid.places(boxes) if boxes else ()), *others]


def proposals(frame: Frame, grid: Grid, taken: list[str]) -> tuple[str, int]:
    """The text of a block that is commented out, and the number of panels in it."""
    ends = np.array([member.ends for member in frame.members if member.rise is None]).reshape(
        -1, 2, 3
    )
    starts, spans, _ = frame.segments
    everything = np.stack([starts, starts + spans], axis=1)
    entries: Keys = {}
    count = 0
    for axis, names in enumerate(_SIDES):
        flat, sides = [i for i in range(3) if i != axis], {name: list[Floats]() for name in names}
        shadows = shapely.linestrings(everything[..., flat])
        for level in np.unique(ends[ends[:, 0, axis] == ends[:, 1, axis], 0, axis]):
            for bay in _bays(ends[(ends[..., axis] == level).all(axis=1)][..., flat]):
                beyond = everything[shapely.distance(bay, shadows) < 1, :, axis] - level
                if beyond.min() > -1 or beyond.max() < 1:
                    corners = np.insert(np.array(bay.exterior.coords[:-1]), axis, level, axis=1)
                    sides[names[bool(beyond.max() < 1)]].append(corners)
        for name, outlines in sides.items():
            count += len(outlines)
            for place in panel_places(grid, outlines):
                entries[free_name(name, [*taken, *entries])] = place
    lines = [
        *block_lines("faces", {"material": "gfrp", "thickness": 3}, "add the three materials"),
        *block_lines("core", {"material": "foam", "thickness": 20}),
        *block_lines("joint", JOINT),
        *block_lines("panels", entries),
    ]
    heading = (
        "# The closed bays on the outside. To fit panels, uncomment this and strike the openings."
    )
    return ("\n".join(["", heading, *(f"# {line}" for line in lines), ""]) if count else ""), count


def _bays(lines: Floats) -> list[shapely.Polygon]:
    """Of (lines, 2, 2) in a plane. A brace does not divide a rectangle."""
    found: list[shapely.Polygon] = []
    for some in (lines[(lines[:, 0] == lines[:, 1]).any(axis=1)], lines):
        net = shapely.union_all(shapely.linestrings(some), grid_size=1e-3) if len(some) else None
        for bay in shapely.get_parts(shapely.polygonize(shapely.get_parts(net))) if net else ():
            is_new = not any(known.intersects(bay.representative_point()) for known in found)
            if is_new and not bay.buffer(-_LEAST_WIDTH / 2).is_empty:
                found.append(bay.simplify(0.01))
    return found
