"""Where a panel really lies: on the outside of its members, not on their lines."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.layout import Layout
from pipeline.analyses.body.model import BodyModel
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
    stations = layout.lattice.stations
    return (stations.min(axis=0) + stations.max(axis=0)) / 2


def seat_panel(model: BodyModel, number: int) -> Seating:
    panel = model.layout.panels[number]
    axes = panel.rectangle.axes.copy()
    if (panel.rectangle.origin - inside_point(model.layout)) @ axes[2] < -1e-6:
        axes[2] *= -1
    heights, clearances = [], []
    for index, (joint, edge) in enumerate(
        zip(panel.joints, model.skins[number].edges, strict=True)
    ):
        members = np.unique(model.frame.member_of[model.frame.elements_along(edge.line)])
        outlines = np.vstack([outline_of(model, member) for member in members])
        heights.append(float((outlines @ axes[2]).max()) + max(joint.gaps))
        clearances.append(float((outlines @ axes[1 - index // 2] * (-1) ** index).max()))
    return Seating(axes, max(heights), clearances)


def outline_of(model: BodyModel, number: int) -> Floats:
    """(points, 3), from a member's line to points round its section."""
    frame, member = model.frame, model.layout.members[number]
    block = frame.stocks.index(member.stock)
    beams = frame.beams[block]
    axes = beams.axes[frame.elements_of[number][0] - frame.ranges[block].start]
    return member.entry.offset + beams.section.outline @ axes[1:]
