"""A panel entry's cut-outs, laid onto its instances."""

from collections.abc import Iterator

import numpy as np
import shapely

from pipeline.analyses.body.layout.geometry.coordinates import Locator
from pipeline.analyses.body.layout.geometry.copies import Copy
from pipeline.analyses.body.layout.geometry.paths import SURFACE_TOLERANCE
from pipeline.analyses.body.layout.geometry.shapes import Shape, projection_axis, rounded
from pipeline.analyses.body.schema.panels import Cutout
from pipeline.analyses.body.schema.places import AXES
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath

_SEGMENTS_IN_A_QUARTER = 6


def holes_in(
    shape: Shape, cutout: Cutout, locator: Locator, copy: Copy, key: KeyPath
) -> Iterator[shapely.Polygon]:
    """Those of the cut-out's instances that touch this panel, on the flat panel."""
    direction = projection_axis(shape)
    axis = int(direction.argmax())
    for points, is_anywhere in _outlines(cutout, locator, axis, key):
        placed, (low, high) = copy.placed(points), shape.bounds[:, axis]
        if not is_anywhere and not ((placed[:, axis] >= low) & (placed[:, axis] <= high)).all():
            continue
        flat = shape.surface.hit(placed, direction)
        if cutout.diameter:
            hole = shapely.Point(flat[0]).buffer(cutout.diameter / 2, _SEGMENTS_IN_A_QUARTER)
        else:
            hole = shapely.Polygon(flat)
        if hole.is_valid and cutout.corner_radius:
            hole = rounded(hole, cutout.corner_radius)
            if hole.is_empty:
                message = "is over half the cut-out's width"
                raise InputError.at((*key, "corner_radius"), message, "Make it smaller.")
        whole = shapely.Polygon(shape.polygon.exterior).buffer(-SURFACE_TOLERANCE)
        if whole.intersects(hole.convex_hull):
            yield hole


def _outlines(
    cutout: Cutout, locator: Locator, axis: int, key: KeyPath
) -> Iterator[tuple[Floats, bool]]:
    """Each instance's points, and whether it leaves out where it lies along `axis`."""
    if given := cutout.corners or [each for each in [cutout.centre] if each]:
        yield np.array([locator.point(corner, key) for corner in given]), False
        return
    for each in locator.instances("", cutout, key):
        corners = each.corners(key)
        if axis not in each.spanned_axes:
            points = np.array([locator.point(corner, key) for corner in corners])
            yield points, getattr(cutout, AXES[axis]) is None
