"""The plan of the solid model: the strip from the line of symmetry y = 0 to a free edge."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from pipeline.analyses.lap_joint.models.adherends import end_element_size
from pipeline.analyses.lap_joint.models.model import divisions
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.mesh.gmsh.perforated import Hole, Plan, Rings, graded, mesh_plan

# Two circles closer than this ratio are meshed as one.
_SAME_RADIUS = 1.015


@dataclass(frozen=True, eq=False)
class Layout:
    """Bands up to `head` lie under a head, and those up to `zones[i]` in adherend i's zone."""

    plan: Plan
    half_width: float
    holes: list[Hole]
    names: list[str]
    rings: Rings | None = None
    head: int = 0
    zones: tuple[int, ...] = (0, 0)


def _boxes(centres: list[float], span: tuple[float, float], reach: float, margin: float) -> Floats:
    """(centres, 2) edges. A box grows to the next rather than leave a sliver."""
    limits = [span[0] + margin, *((a + b) / 2 for a, b in pairwise(centres)), span[1] - margin]
    room = np.c_[limits[:-1], limits[1:]] - np.array(centres)[:, None]
    return np.array(centres)[:, None] + np.where(abs(room) < 1.7 * reach, room, [-reach, reach])


def _lines(fixed: list[float], boxes: Floats, size_at: Callable[[Floats], Floats]) -> Floats:
    stations = np.unique(np.round([*fixed, *boxes.ravel()], 9))
    lines = [stations[:1]]
    for start, end in pairwise(stations):
        boxed = any(low < (start + end) / 2 < high for low, high in boxes)
        lines.append(np.array([end]) if boxed else graded(start, end, size_at)[1:])
    return np.concatenate(lines)


def _rings(config: LapJoint, reach: float) -> tuple[Rings, int, tuple[int, ...]]:
    """The counts do not follow the zone's diameter, so that a calibration sees a smooth change."""
    grid = config.fasteners
    assert grid is not None
    zones = [one.damaged_zone.diameter / 2 if one.damaged_zone else 0.0 for one in config.adherends]
    radii = [grid.shank / 2]
    for radius in sorted([*filter(None, zones), grid.head[0] / 2]):
        if radius > _SAME_RADIUS * radii[-1]:
            radii.append(radius)
    head, *bands = (int(np.abs(np.subtract(radii, r)).argmin()) for r in (grid.head[0] / 2, *zones))
    # A solid shank's ring is half as thick as the cells of its grid are wide.
    counts = [2 if grid.bore else 0.5, 2, 1, 1][: len(radii)]
    if grid.slips and not any(zones):  # Sheet piles up against the shank.
        counts[1] = 4
    counts.append(max(1, round(2 * math.log(2 * reach / grid.head[0]))))
    scaled = [divisions(config, count) for count in counts]
    # In more rings, a soft zone that is squeezed creases at the hole's mouth.
    for band in range(1, max(bands) + 1):
        scaled[band] = min(scaled[band], 2 if grid.hole == "filled" else 1)
    return Rings(radii, scaled, divisions(config, 2), grid.bore / 2), head, tuple(bands)


def lay_out(config: LapJoint) -> Layout:
    grid, overlap, decay = config.fasteners, config.overlap, end_element_size(config)
    one_column = config.columns_share_width and config.mesh.symmetry != "half"
    half_width = (config.pitches[1] if one_column else config.width) / 2
    depth = max(adherend.depth for adherend in config.adherends)
    # A crack may run anywhere along the bond.
    longest = min(overlap / 6, 1.5 * decay if config.runs_to_failure else overlap)
    least, fine = min(decay / 3, longest), config.mesh.refinement

    def size_along(x: Floats) -> Floats:
        inside = np.minimum(x, overlap - x)
        outer = np.minimum(min(least, 2 * depth) - 0.6 * inside, config.arm / 4)
        return np.where(inside > 0, np.minimum(least + 0.4 * inside, longest), outer) / fine

    def size_across(y: Floats) -> Floats:
        return np.minimum(2 * depth + 0.6 * (half_width - y), half_width / 2) / fine

    ends = [-config.arm, 0.0, overlap, overlap + config.arm]
    if grid is None:
        xs, ys = _lines(ends, np.zeros((0, 2)), size_along), graded(0, half_width, size_across)
        return Layout(mesh_plan(xs, ys, [], None), half_width, [], [])

    count, rows = 1 if one_column else grid.columns, config.row_places
    columns = [(number - (count - 1) / 2) * config.pitches[1] for number in range(count)]
    widest = max(grid.head[0], *(getattr(a.damaged_zone, "diameter", 0) for a in config.adherends))
    reach = max(3 * grid.diameter, 0.75 * widest)
    # A stiff bond needs a graded margin at the overlap's ends.
    margin = max(0.0, min(2 * decay, rows[0] - 0.75 * widest)) if decay < rows[0] / 2 else 0.0
    along = _boxes(rows, (0.0, overlap), reach, margin if margin > least else 0.0)
    across = _boxes(columns, (-half_width, half_width), reach, 0.0).clip(min=0)
    holes, names = [], []
    for row, column in product(range(grid.rows), range(count // 2, count)):
        low, high = zip(along[row].round(9), across[column].round(9), strict=True)
        holes.append(Hole((round(rows[row], 9), round(columns[column], 9)), low, high))
        names.append(f"row {row + 1}" + f", column {column + 1}" * (count > 1))
    xs = _lines([*ends, *rows], along, size_along)
    ys = _lines([0.0, half_width, *columns[count // 2 :]], across[count // 2 :], size_across)
    rings, head, zones = _rings(config, max(np.ptp(along[0]) / 2, grid.head[0] / 2))
    return Layout(mesh_plan(xs, ys, holes, rings), half_width, holes, names, rings, head, zones)
