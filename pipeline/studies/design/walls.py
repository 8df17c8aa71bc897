"""A dimensioned view of each plane that holds panels, seen from outside."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from pipeline.analyses.body.layout import Layout
from pipeline.analyses.body.panel_schema import EDGE_NAMES
from pipeline.analyses.body.panels import Panel
from pipeline.analyses.body.rectangles import TOLERANCE
from pipeline.arrays import Floats
from pipeline.sketches import Circle, Dimension, Note, Outline, Style, View
from pipeline.studies.design.schedule import hole_points, inward

_FRAME = Style(line="centre", colour="grey", label="FRAME")
_PANEL = Style(label="PANELS")
_HOLE = Style(colour="red", label="HOLES")


def wall_views(layout: Layout, panels: Sequence[Panel]) -> list[View]:
    centre = layout.lattice.stations.mean(axis=0)
    walls = defaultdict(list)
    for panel in panels:
        normal, origin = panel.rectangle.axes[2], panel.rectangle.origin
        # In a flat body nothing is outside: look from the right, from the rear or from above.
        away = (origin - centre) @ normal
        normal = normal * np.sign(away if abs(away) > TOLERANCE else normal @ [-0.3, -1, 2] or 1)
        walls[*(normal.round(4) + 0.0), round(origin @ normal, 1)].append((panel, normal))
    return [_view(layout, [p for p, _ in wall], wall[0][1]) for wall in walls.values()]


def _view(layout: Layout, panels: list[Panel], normal: Floats) -> View:
    rectangle = panels[0].rectangle
    up = rectangle.axes[1]
    onto_paper = np.array([np.cross(up, normal), up]).T

    def flat(points: Floats) -> list[tuple[float, float]]:
        return [(x, y) for x, y in (np.atleast_2d(points) @ onto_paper).round(3).tolist()]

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
        for edge, joint in enumerate(panel.joints):
            holes = flat(hole_points(panel, edge)) if joint.pitch else []
            shapes += [Circle(hole, joint.screw.pilot, _HOLE) for hole in holes]
        notes += [Note(text, flat(place)[0]) for text, place in _labels(panel)]
    corners = np.array([flat(panel.rectangle.corners) for panel in panels]).reshape(-1, 2)
    drawn = np.vstack([shape.points for shape in shapes if isinstance(shape, Outline)])
    return View(
        _title(rectangle.origin, normal, onto_paper, panels),
        shapes,
        list(_chains(corners, drawn)),
        notes,
    )


def _labels(panel: Panel) -> Iterator[tuple[str, Floats]]:
    """The panel's name, and beside each edge its holes."""
    size, centre = panel.rectangle.size, panel.rectangle.corners.mean(axis=0)
    up = panel.rectangle.axes[1] * size[1]
    yield panel.name, centre + 0.12 * up
    for edge, joint in enumerate(panel.joints):
        positions = joint.screw_positions
        text = "no screws"
        if joint.pitch:
            text = (
                f"{len(positions)} × d{joint.screw.pilot:g} / {joint.pitch:g} / {positions[0]:.4g}"
            )
            text += "" if joint.screw.hole == "filled" else " dry"
        if edge < 2:
            yield text, centre - 0.33 * size[1] * inward(panel, edge)
        else:
            # Side by side if there is room, and else one below the other.
            drop = 0.1 if size[0] >= 2 * size[1] or edge == 2 else 0.2
            mark = max(size[0] / 2 - 0.55 * min(size), 0.08 * size[0])
            yield text, centre - mark * inward(panel, edge) - drop * up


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
    insets = sorted({joint.width / 2 for panel in panels for joint in panel.joints if joint.pitch})
    inset_text = " or ".join(f"{inset:g}" for inset in insets) or "0"
    return (
        f"{side(normal)} wall {where}\n"
        f"Seen from the {side(normal)}: the body's {side(onto_paper[:, 0])} is to the right and "
        f"its {side(onto_paper[:, 1])} is up. Dimensions in mm, to the members' centre lines.\n"
        "Each edge: holes × pilot diameter d / pitch / first hole from either end. "
        f"Rows lie {inset_text} inside the panel's outline.\n"
        "Fill each hole with resin before driving its screw, unless it is marked dry."
    )
