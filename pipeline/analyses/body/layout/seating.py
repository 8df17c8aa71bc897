"""Where a panel really lies: on the outside of its members, not on their lines."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.arrays import Floats


@dataclass(frozen=True)
class Seating:
    """`axes` are the panel's u, v and outward normal.

    The outer face is flat, with its underside `height` out from the members' lines. `clearances`
    say how far each edge's members reach into the panel.
    """

    axes: Floats
    height: float
    clearances: list[float]


def inside_point(layout: Layout) -> Floats:
    if given := layout.config.explicit.inside:
        return np.array(layout.config.grid.point(given, ("explicit", "inside")))
    return layout.lattice.centre


def seat_panel(layout: Layout, number: int) -> Seating:
    panel = layout.panels[number]
    axes = panel.rectangle.axes.copy()
    if (panel.rectangle.origin - inside_point(layout)) @ axes[2] < -1e-6:
        axes[2] *= -1
    heights, clearances = [], []
    for edge, joint in enumerate(panel.joints):
        members = layout.lattice.members_under(number, edge)
        heights.append(max(member.reach(axes[2]) for member in members) + max(joint.gaps))
        clearances.append(max(member.reach(panel.rectangle.inward(edge)) for member in members))
    return Seating(axes, max(heights), clearances)
