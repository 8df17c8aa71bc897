"""A dimensioned view of each plane that holds panels, seen from outside."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.layout.rectangles import TOLERANCE
from pipeline.analyses.body.schema.panels import EDGE_NAMES
from pipeline.arrays import Floats
from pipeline.sketches import Circle, Dimension, Note, Outline, Style, View
from pipeline.studies.design.schedule import HoleRow

_LABEL_DEPTH = 0.12  # of a panel's short side
_FRAME = Style(line="centre", colour="grey", label="FRAME")
_PANEL = Style(label="PANELS")
_HOLE = Style(colour="red", label="HOLES")


def wall_views(layout: Layout, rows: Sequence[HoleRow]) -> list[View]:
    centre = layout.lattice.stations.mean(axis=0)
    walls = defaultdict(list)
    for row in rows:
        normal, origin = row.panel.rectangle.axes[2], row.panel.rectangle.origin
        # In a flat body nothing is outside: look from the right, from the rear or from above.
        away = (origin - centre) @ normal
        normal = normal * np.sign(away if abs(away) > TOLERANCE else normal @ [-0.3, -1, 2] or 1)
        walls[*(normal.round(4) + 0.0), round(origin @ normal, 1)].append((row, normal))
    return [_view(layout, [row for row, _ in wall], wall[0][1]) for wall in walls.values()]


def _view(layout: Layout, rows: list[HoleRow], normal: Floats) -> View:
    panels = list(dict.fromkeys(row.panel for row in rows))
    rectangle = panels[0].rectangle
    up = rectangle.axes[1]
    onto_paper = np.array([np.cross(up, normal), up]).T

    def flat(points: Floats) -> list[tuple[float, float]]:
        return [(x, y) for x, y in (points.reshape(-1, 3) @ onto_paper).round(3).tolist()]

    def in_plane(points: Floats) -> bool:
        return bool(np.abs((points - rectangle.origin) @ normal).max() < TOLERANCE)

    members = (np.array([member.start, member.end]) for member in layout.members)
    shapes: list[Outline | Circle] = [
        Outline(flat(ends), _FRAME, closed=False) for ends in members if in_plane(ends)
    ]
    notes = [
        Note(opening.name, flat(opening.rectangle.corners.mean(axis=0))[0])
        for opening in layout.openings
        if in_plane(opening.rectangle.corners)
    ]
    for panel in panels:
        shapes.append(Outline(flat(panel.rectangle.corners), _PANEL))
        notes.append(
            Note(panel.name, flat(panel.rectangle.corners.mean(axis=0))[0], angle=_angle(panel))
        )
    for row in rows:
        shapes += [Circle(hole, row.joint.screw.pilot, _HOLE) for hole in flat(row.points)]
        middle = row.panel.rectangle.edges[row.edge].mean(axis=0)
        depth = row.inset + _LABEL_DEPTH * min(row.panel.rectangle.size)
        place = flat(middle + depth * row.panel.rectangle.inward(row.edge))[0]
        notes.append(Note(_label(row), place, angle=90.0 * (row.edge // 2)))
    corners = np.array([flat(panel.rectangle.corners) for panel in panels]).reshape(-1, 2)
    drawn = np.vstack([shape.points for shape in shapes if isinstance(shape, Outline)])
    return View(
        _title(rectangle.origin, normal, onto_paper, panels),
        shapes,
        list(_chains(corners, drawn)),
        notes,
    )


def _angle(panel: Panel) -> float:
    return 90.0 * (panel.rectangle.size[1] > panel.rectangle.size[0])


def _label(row: HoleRow) -> str:
    joint, positions = row.joint, row.joint.screw_positions
    if joint.pitch is None:
        return "no screws"
    holes = (
        f"{len(positions)}×d{joint.screw.pilot:g}{'' if joint.screw.hole == 'filled' else ' dry'}"
    )
    return f"{holes} / {joint.pitch:g} / {positions[0]:.4g} / {row.inset:g}"


def _chains(corners: Floats, drawn: Floats) -> Iterator[Dimension]:
    """Chains of dimensions between the panels' edges, below the wall and to its left."""
    (left, bottom), offset = drawn.min(axis=0), 0.04 * np.ptp(drawn, axis=0).max()
    across, upward = (
        np.unique(np.append(corners[:, i], (left, bottom)[i]).round(1)) for i in (0, 1)
    )
    for start, end in pairwise(across.tolist()):
        yield Dimension((start, bottom), (end, bottom), -offset)
    for start, end in pairwise(upward.tolist()):
        yield Dimension((left, start), (left, end), offset)


def _title(origin: Floats, normal: Floats, onto_paper: Floats, panels: list[Panel]) -> str:
    def side(direction: Floats) -> str:
        axis = int(np.abs(direction).argmax())
        return EDGE_NAMES[axis][int(direction[axis] > 0)]

    axis = int(np.abs(normal).argmax())
    square = abs(normal[axis]) > 1 - 1e-9
    where = f"{'xyz'[axis]} = {origin[axis] + 0.0:g}" if square else f"of {panels[0].name}"
    return (
        f"{side(normal)} wall {where}\n"
        f"Seen from the {side(normal)}: the body's {side(onto_paper[:, 0])} is to the right and "
        f"its {side(onto_paper[:, 1])} is up. Dimensions in mm, to the members' centre lines.\n"
        "Along each edge: holes × pilot diameter d / pitch / first hole from either end / "
        "distance of the row from the outline.\n"
        "Fill each hole with resin before driving its screw, unless it is marked dry."
    )
