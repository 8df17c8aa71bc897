"""The sheet of one part: its flat view, its rows of holes, a section and notes."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.ops import polylabel

from pipeline.arrays import Floats
from pipeline.output.shop.joint_section import SECTION_HEIGHT, gap_text, joint_section, screw_text
from pipeline.output.shop.labels import MARGIN, Labels, ordinates
from pipeline.output.shop.paper import (
    BENDS,
    BOND,
    CUTOUTS,
    HOLES,
    LEADING,
    LETTERS,
    OUTLINE,
    Circles,
    Item,
    Line,
    Sheet,
    Text,
    mm,
    paragraph,
    standard_scale,
    wrapped,
)
from pipeline.output.shop.parts import Part, circle_of, marked_rows, side_towards
from pipeline.output.shop.tables import Table
from pipeline.output.shop.title_block import BLOCK_LEFT, BLOCK_TOP, BOTTOM, LEFT, RIGHT, TOP
from pipeline.shop_parts import FlatPanel, JointRow, ShopOrder

_COLUMNS = {
    **{"Row": 8, "Joint line": 25, "Holes": 10, "Drill Ø": 10, "Steps × pitch": 26},
    **{"From edge": 11, "First hole x; y": 24, "Last hole x; y": 24, "Fastener": 32, "Resin": 10},
    **{"Adhesive": 23, "Bond width": 11, "Gap": 15, "Member": 18, "Lap": 9},
}
_TEXT_LEFT = LEFT + 2
_MOST_TABLE_HEIGHT = 100.0
_CORNER_DEGREES = 20  # A smaller turn of an outline is part of a curve.


def part_sheets(part: Part, order: ShopOrder) -> list[Sheet]:
    """The first has the view. Rows that do not fit in its table follow on others."""
    panel, rows = part.panel, marked_rows(part.panel)
    more = f" and {len(part.panels) - 1} alike" if part.panels[1:] else ""
    subject = f"{part.mark}, {len(part.panels)} off: {panel.name}{more}"
    notes = [text for note in _notes(part, order) for text in wrapped(note, 256, most=3)]
    notes_top = BOTTOM + 2 + len(notes) * LEADING * LETTERS
    cells = [_cells(mark, row, order.screw_length(panel, row)) for mark, row in rows.items()]
    table, *further = Table.of(_COLUMNS, cells).split(_MOST_TABLE_HEIGHT, TOP - BOTTOM - 4)
    table_top = notes_top + 2 + table.height
    section_top = BLOCK_TOP + SECTION_HEIGHT

    size = np.ptp(panel.outline, axis=0)
    rooms = np.array(
        [
            [(LEFT, table_top), (BLOCK_LEFT, TOP)],
            [(LEFT, max(table_top, section_top)), (RIGHT, TOP)],
        ]
    )
    scales = [standard_scale(size, room[1] - room[0] - 2 * MARGIN) for room in rooms]
    scale, room = min(scales), rooms[np.argmin(scales)]
    datum = room.mean(axis=0) - (panel.outline.min(axis=0) + size / 2) / scale
    sheet = Sheet(subject, scale, tuple(datum), _view(panel, datum, scale, room))
    sheet.items += [
        *paragraph(notes, (_TEXT_LEFT, notes_top)),
        *table.drawn((_TEXT_LEFT, table_top)),
    ]
    mark = max(rows, key=lambda mark: (len(rows[mark].holes) > 0, rows[mark].bond.gaps[1]))
    length = order.screw_length(panel, rows[mark])
    sheet.items += joint_section(panel, mark, rows[mark], length, (BLOCK_LEFT, section_top))
    continued = (list(each.drawn((_TEXT_LEFT, TOP - 2))) for each in further)
    return [sheet, *(Sheet(f"{part.mark}: rows, continued", items=each) for each in continued)]


def _notes(part: Part, order: ShopOrder) -> Iterator[str]:
    panel = part.panel
    right, up, outside = map(side_towards, panel.axes)
    yield f"{part.mark}, {len(part.panels)} off: {', '.join(each.name for each in part.panels)}."
    yield (
        f"Seen from outside (the body's {outside}), with its {right} to the right and its {up} up. "
        "x runs along the lower edge from the corner at 0; 0, and y is square to it."
    )
    if panel.bends:
        yield (
            "Laid flat at the middle of the outer face, with sharp bends. Down is away from the "
            "viewer. A roll is centred on its line."
        )
    rings = [panel.outline, *(each for each in panel.cutouts if not circle_of(each))]
    if any(len(_corners(ring)) < len(ring) for ring in rings):
        yield "Cut curved edges and shallow corners to the DXF."
    layers = " + ".join(f"{material} {thickness:g}" for material, thickness in panel.layers)
    inner = " The core and the inner face stop clear of the members." * (len(panel.layers) > 1)
    yield f"From the outside in: {layers}.{inner}"
    yield "Lap is how far the panel's edge lies beyond the member's inner edge."
    holes = "hole places ±0.5, not adding up; drill Ø +0.1/0; " * bool(panel.hole_count)
    yield f"All in mm. Tolerances: outline ±1; {holes}gap ±{order.gap_tolerance:g}."
    if panel.hole_count:
        yield (
            "Holes go through the outer face and the member's wall. Where the table says resin, "
            "fill the hole before driving the screw."
        )
    else:
        yield "DO NOT DRILL: this panel is bonded only."


def _cells(mark: str, row: JointRow, screw_length: int | None) -> list[str]:
    holes = ["-"] * 3 + ["-" if row.inset is None else mm(row.inset), "-", "-"]
    resin = "-"
    if row.fastener:
        holes[:3] = str(len(row.holes)), f"{row.fastener.drill:g}", _steps(row) or "-"
        holes[4:] = (f"{mm(x)}; {mm(y)}" for x, y in row.holes[[0, -1]])
        resin = "yes" if row.fastener.resin_filled else "no"
    bond = row.bond.adhesive, mm(row.bond.width), gap_text(row)
    seat = row.seat.section, "-" if row.lap is None else mm(row.lap)
    return [mark, row.name, *holes, screw_text(row, screw_length), resin, *bond, *seat]


def _steps(row: JointRow) -> str:
    return " + ".join(f"{count}×{pitch:g}" for count, pitch in row.pitches)


def _view(panel: FlatPanel, datum: Floats, scale: float, room: Floats) -> list[Item]:
    def on_paper(points: Floats) -> Floats:
        return datum + points / scale

    outline, rows = on_paper(panel.outline), marked_rows(panel)
    material = shapely.Polygon(outline, list(map(on_paper, panel.cutouts)))
    items: list[Item] = []
    features = [datum[None], _corners(outline)]
    for row in rows.values():
        path = shapely.LineString(on_paper(row.path))
        band = path.buffer(row.bond.width / 2 / scale, cap_style="flat", join_style="mitre")
        for piece in shapely.get_parts(band.intersection(material)):
            if piece.area:
                items.append(Line(np.array(piece.exterior.coords[:-1]), BOND, True))
        if row.fastener:
            items.append(Circles(on_paper(row.holes), row.fastener.drill / scale, HOLES))
    items.append(Line(outline, OUTLINE, True))
    named = []
    for cutout in panel.cutouts:
        if circle := circle_of(cutout):
            centre, diameter = on_paper(circle[0]), circle[1]
            items.append(Circles(centre[None], diameter / scale, CUTOUTS))
            features.append(centre[None])
            named.append((f"Ø{mm(diameter)}", centre + diameter / scale * np.sqrt([0.125, 0.125])))
        else:
            items.append(Line(on_paper(cutout), CUTOUTS, True))
            features.append(_corners(on_paper(cutout)))
    items += [Line(on_paper(bend.ends), BENDS) for bend in panel.bends]
    features += [on_paper(bend.ends) for bend in panel.bends]
    box = np.array([outline.min(axis=0), outline.max(axis=0)])
    features.append(outline[np.append(outline.argmin(axis=0), outline.argmax(axis=0))])
    # Last, since the table has them too if a side is full.
    features += [on_paper(row.holes[[0, -1]]) for row in rows.values() if row.fastener]
    features += [
        on_paper(row.path[[0, -1]])
        for row in rows.values()
        if not row.fastener and row.inset is None
    ]
    items += ordinates(np.vstack(features), box, datum, scale)

    labels = Labels(shapely.box(*room[0] + 1, *room[1] - 1))
    labels.avoid(items)
    middle = np.array(polylabel(material, 1.0).coords[0])
    for mark, row in rows.items():
        told = f"{len(row.holes)} × Ø{row.fastener.drill:g}" if row.fastener else "bond only"
        clear = row.bond.width / 2 / scale
        pitches = " and ".join(dict.fromkeys(f"{pitch:g}" for _, pitch in row.pitches))
        texts = [f"{mark}: {told}, pitch {pitches}"] * bool(pitches) + [f"{mark}: {told}", mark]
        items += _along(labels, texts, on_paper(row.path), clear, middle)
    for bend in panel.bends:
        items += _along(labels, [bend.instruction], on_paper(bend.ends), 0.0, middle)
    for text, target in named:
        items += labels.with_leader(text, target)
    return items


def _corners(ring: Floats) -> Floats:
    edges = np.roll(ring, -1, axis=0) - ring
    ways = edges[:, 0] + 1j * edges[:, 1]
    return ring[np.abs(np.angle(ways * np.roll(ways, 1).conj(), deg=True)) > _CORNER_DEGREES]


def _along(
    labels: Labels, texts: list[str], path: Floats, clear: float, middle: Floats
) -> list[Item]:
    """The first of `texts` that fits beside the line, or else the last one on a leader."""
    route = shapely.LineString(path)

    def at(share: float) -> Floats:
        return np.array(route.interpolate(share, normalized=True).coords[0])

    def candidates(text: str) -> Iterator[Text]:
        for flip in (1, -1):
            for share in (0.5, 0.38, 0.62, 0.25, 0.75):
                way = at(share + 0.01) - at(share - 0.01)
                normal = np.array([-way[1], way[0]]) / np.hypot(*way)
                normal *= flip * (1 if normal @ (middle - at(share)) >= 0 else -1)
                # Text reads from the bottom or from the right.
                angle = 90 - round(float(np.degrees(np.arctan2(*way))), 6) % 180
                place = at(share) + (clear + 0.9 * LETTERS) * normal
                yield Text(text, tuple(place), align=0.5, angle=angle)

    found = labels.first_free(each for text in texts for each in candidates(text))
    return [found] if found else labels.with_leader(texts[-1], at(0.5))
