"""Flat panels for the shop's drawings, described by hand."""

import numpy as np

from pipeline.output.shop.title_block import Issue
from pipeline.shop_parts import Bend, Bond, Fastener, FlatPanel, JointRow, Seat, ShopOrder

ISSUE = Issue("A vehicle", "The author", "The checker", "B2", "0123456789ab", "2030-01-02")
SCREW = Fastener("screw", None, 4.8, 3.8, resin_filled=True)
SANDWICH = [("gfrp", 3.0), ("foam", 20.0), ("gfrp", 3.0)]


def row(name, start, end, stations=None, inset=15.0, gap=3.0):
    """By default with a hole at every 50 mm."""
    path = np.array([start, end], dtype=float)
    length = np.linalg.norm(path[1] - path[0])
    stations = np.arange(40, length - 39, 50) if stations is None else np.array(stations, float)
    holes = path[0] + np.outer(stations / length, path[1] - path[0])
    bond = Bond("polyurethane", 30.0, (gap, gap), 30 * gap * length)
    screw = SCREW if len(holes) else None
    return JointRow(name, path, holes, stations, inset, screw, bond, Seat("tube", 4.0, 15.0))


def panel(name, outline, rows, at=(0, 0, 0), **more):
    """In the body's right wall."""
    outline = np.array(outline, dtype=float)
    axes = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0.0]])
    return FlatPanel(name, outline, rows, SANDWICH, at + outline @ axes[:2], axes, **more)


def rectangle(name, width=1500, height=500, at=(0, 0, 0), inner=(), **more):
    rows = [
        row("bottom", (0, 15), (width, 15)),
        row("top", (width, height - 15), (0, height - 15)),
        row("rear", (15, 0), (15, height)),
        row("front", (width - 15, 0), (width - 15, height), stations=[]),
        *(row(f"pillar {x:g}", (x, 30), (x, height - 30), inset=None) for x in inner),
    ]
    return panel(name, [(0, 0), (width, 0), (width, height), (0, height)], rows, at, **more)


def circle(x, y, diameter):
    turns = np.arange(32) * np.pi / 16
    return np.column_stack([np.cos(turns), np.sin(turns)]) * diameter / 2 + (x, y)


def awkward_panels():
    graded = [40, 65, 90, 115, 215, 315, 415, 515, 615, 640, 665]
    rows = [row("sill", (0, 15), (1400, 15)), row("post", (15, 0), (15, 950), graded)]
    rows.append(row("leg", (1386.2, -5.8), (986.2, 944.2), gap=6.0))
    window = np.array([(150, 650), (500, 650), (500, 850), (150, 850.0)])
    cutouts = [circle(650, 400, 300), window]
    bends = [Bend(np.array([(0, y), (1300, y)], dtype=float), "bend 25° down") for y in (300, 330)]
    return [
        panel("arch", [(0, 0), (1400, 0), (1000, 950), (0, 950)], rows, cutouts=cutouts),
        rectangle("cove", 1300, 800, (1500, 0, 0), bends=bends),
        rectangle("roof/" + "ж" * 150, 12000, 2400, (0, 0, 1000), np.arange(1, 40) * 300),
        rectangle("strip", 6000, 120, (3000, 0, 0)),
        rectangle("tall", 200, 2400, (9500, 0, -1500)),
        rectangle("$x^2$ %%d \\U+0041\n=1", 130, 130, (10000, 0, 0)),
        rectangle("behind the arch", 900, 500, (100, 400, 0)),
    ]


def order(panels):
    return ShopOrder(panels, [np.array([(0, 0, 0), (3000, 0, 0.0)])], gap_tolerance=0.5)
