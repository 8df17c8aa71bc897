"""Looking over a drawing."""

import shapely


def overprinted(boxes):
    """The pairs of them that overlap."""
    first, second = shapely.STRtree(boxes).query(boxes, "intersects")
    return [(a, b) for a, b in zip(first, second, strict=True) if a < b]
