"""Where the shop drills."""

from collections.abc import Sequence

import numpy as np

from pipeline.analyses.body.panels import Panel
from pipeline.arrays import Floats
from pipeline.results import Row

_INWARD = ((1, 1.0), (1, -1.0), (0, 1.0), (0, -1.0))  # For each edge: a panel axis and its sign.


def inward(panel: Panel, edge: int) -> Floats:
    axis, sign = _INWARD[edge]
    return sign * panel.rectangle.axes[axis]


def hole_points(panel: Panel, edge: int) -> Floats:
    """(holes, 3): down the middle of the bond, which lies inside the panel's outline."""
    joint, (start, end) = panel.joints[edge], panel.rectangle.edges[edge]
    along = np.outer(joint.screw_positions / joint.length, end - start)
    return start + along + joint.width / 2 * inward(panel, edge)


def drilling_schedule(panels: Sequence[Panel]) -> list[Row]:
    """A row for each edge. Positions count from its rear, right or lower end."""
    rows: list[Row] = []
    for panel in panels:
        for joint in panel.joints:
            positions = joint.screw_positions.round(1).tolist()
            holes = {
                "first_hole": positions[0] if positions else None,
                "row_inset": joint.width / 2,
                "screw_diameter": joint.screw.diameter,
                "pilot_diameter": joint.screw.pilot,
                "resin_filling": "yes" if joint.screw.hole == "filled" else "no",
                "hole_positions": " ".join(f"{position:g}" for position in positions),
            }
            rows.append(
                {"panel": panel.name, "edge": joint.name, "length": joint.length}
                | {"pitch": joint.pitch, "count": len(positions)}
                | (holes if positions else dict.fromkeys(holes))
            )
    return rows


def hole_list(panels: Sequence[Panel]) -> list[Row]:
    """A row for each hole, in the body's axes."""
    return [
        {"panel": panel.name, "edge": joint.name, "position": round(position, 1)}
        | dict(zip("xyz", point.round(1).tolist(), strict=True))
        | {"pilot_diameter": joint.screw.pilot}
        for panel in panels
        for edge, joint in enumerate(panel.joints)
        for position, point in zip(joint.screw_positions, hole_points(panel, edge), strict=True)
    ]
