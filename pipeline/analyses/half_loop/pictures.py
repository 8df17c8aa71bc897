"""The half-loop's figures: its sketch, its fibre fraction and the map of variants."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.analyses.half_loop.schema import HalfLoop
from pipeline.analyses.half_loop.sizing import Variant
from pipeline.arrays import Floats, Ints
from pipeline.figures import Chart, Curve, MapCell, Plot, VariantMap
from pipeline.joints.half_loop import Loop
from pipeline.sketches import Circle, Dimension, Note, Outline, Point, Sketch, Style, View

_METAL = Style("#c3c9d1", label="bushing")
_COMPOSITE = Style("#f0cf8e", label="composite")
_BORE, _HIDDEN, _AXIS = Style("white"), Style(line="hidden"), Style(line="centre")
_FEASIBLE, _UNWOUND = "feasible", "cannot be wound"
_COLOURS = {
    _FEASIBLE: "#9fd8a8",
    "rib rupture": "#f19a94",
    "shear-out": "#f6c08a",
    "fibre crowding": "#b9a7e0",
    "fibre depletion": "#a5cdf0",
    "rib thickness": "#efe49a",
    _UNWOUND: "#d0d3d8",
}
_MOST_CURVES = 6
_MOST_DRAWN_RIBS = 200


def variant_map(variants: Sequence[Variant], chosen: Variant) -> VariantMap:
    panels: dict[str, list[MapCell]] = {}
    for variant in variants:
        worst, loop = variant.governing, variant.loop
        category = _FEASIBLE if variant.feasible else worst.name if worst else _UNWOUND
        text = f"{1000 * variant.mass:.4g}" if variant.feasible else ""
        cell = MapCell(loop.rib_ratio, loop.fibre_ratio, category, text, variant is chosen)
        panels.setdefault(f"wall {variant.wall_thickness:g} mm", []).append(cell)
    title = "Variants: the mass in grams, or the worst failure. The chosen one is framed"
    return VariantMap("variants", title, "rib ratio k", "fibre ratio ξ", panels, _COLOURS)


def fibre_profile(config: HalfLoop, loop: Loop) -> tuple[Floats, Ints, Floats]:
    """Distances along the outer edge up to the crown, their zones, and the fibre fractions."""
    angles = np.array([0.0, loop.tangent_angle, loop.crown_angle])
    ends = loop.entry_length + loop.rib_radius * angles
    distance = np.unique([*np.linspace(0, ends[-1], 120), *ends[:2], loop.densest_distance])
    zones = 1 + np.searchsorted(ends[:2], distance)
    return distance, zones, config.branch.fibre_fraction * loop.compaction(distance)


def fibre_chart(config: HalfLoop, variants: Sequence[Variant], chosen: Variant) -> Chart:
    plots = []
    for varied, kept, symbol in (
        ("rib_ratio", "fibre_ratio", "k"),
        ("fibre_ratio", "rib_ratio", "ξ"),
    ):
        family = [
            variant
            for variant in variants
            if variant.checks
            and variant is not chosen
            and variant.wall_thickness == chosen.wall_thickness
            and getattr(variant.loop, kept) == getattr(chosen.loop, kept)
        ]
        curves = []
        for variant in [chosen, *family[:: len(family) // _MOST_CURVES + 1]]:
            distance, _, fraction = fibre_profile(config, variant.loop)
            label = f"{symbol} = {getattr(variant.loop, varied):g}"
            curves.append(Curve(label + ", chosen" * (variant is chosen), distance, fraction))
        reach = max(curve.x[-1] for curve in curves)
        for name, limit in zip(
            ("least", "greatest"), config.branch.fibre_fraction_limits, strict=True
        ):
            curves.append(Curve(f"{name} allowed", [0, reach], [limit, limit], "dashed"))
        along = "distance along the outer edge, up to the crown, mm"
        plots.append(Plot(f"As {symbol} varies", along, "fibre volume fraction", curves))
    return Chart("fibre_fraction", "Fibre fraction round the loop", plots)


def sketch(config: HalfLoop, variant: Variant, *, passes: bool) -> Sketch:
    which = "The lightest variant" if passes else "NOT FEASIBLE: the nearest variant"
    title = f"{which}: {variant.rib_count} ribs, {1000 * variant.mass:.4g} g. Dimensions in mm"
    return Sketch("sketch", title, [_plan(config, variant), _section(config, variant)])


def _plan(config: HalfLoop, variant: Variant) -> View:
    loop = variant.loop
    outer, inner, width = loop.rib_radius, loop.bushing_radius, loop.branch_width
    cosine, sine = math.cos(loop.branch_angle), math.sin(loop.branch_angle)

    def turned(x: float, y: float) -> Point:
        return x * cosine + y * sine, y * cosine - x * sine

    def arc(radius: float, start: float, end: float) -> list[Point]:
        angles = np.linspace(start, end, 40)
        return [turned(radius * math.sin(angle), radius * math.cos(angle)) for angle in angles]

    root = -1.6 * outer
    half = [
        *arc(outer, loop.crown_angle, 0),
        turned(root, outer),
        turned(root, outer - width),
        turned(-loop.entry_length, outer - width),
        *arc(inner, loop.tangent_angle, loop.crown_angle),
    ]
    band = half + [(x, -y) for x, y in reversed(half)]
    shapes: list[Outline | Circle] = [
        Circle((0, 0), 2 * outer, _METAL),
        Outline(band, _COMPOSITE),
        Circle((0, 0), 2 * outer, _HIDDEN),
        Circle((0, 0), 2 * inner, _METAL),
        Circle((0, 0), variant.bolt_diameter, _BORE),
        Outline([(root, 0), (1.15 * outer, 0)], _AXIS, closed=False),
    ]
    across = Dimension(turned(root, outer - width), turned(root, outer), 0.15 * outer)
    text = f"branches at ±{config.branch.angle:g}°"
    note = Note(text, (0.2 * outer, 1.4 * outer), turned(-0.7 * outer, outer))
    return View("Through a petal", shapes, [across], [note])


def _section(config: HalfLoop, variant: Variant) -> View:
    height, rib, petal = config.branch.height, variant.rib_thickness, variant.petal_thickness
    outer, inner = variant.loop.rib_radius, variant.loop.bushing_radius
    bore, step = variant.bolt_diameter / 2, 0.2 * outer
    shapes = [
        Outline.rectangle((0, -outer), (height, outer), _METAL),
        Outline.rectangle((0, -bore), (height, bore), _BORE),
        Outline([(-step / 2, 0), (height + step / 2, 0)], _AXIS, closed=False),
    ]
    # The two outer ribs are half as thick, so that every petal is bonded on both faces.
    starts = rib / 2 + (rib + petal) * np.arange(min(variant.rib_count, _MOST_DRAWN_RIBS))
    shapes += [
        Outline.rectangle((start, side * inner), (start + petal, side * outer), _COMPOSITE)
        for start in starts
        for side in (1, -1)
    ]
    dimensions = [
        Dimension((height, -radius), (height, radius), -step * place, "⌀{}")
        for place, radius in enumerate((bore, inner, outer), start=1)
    ]
    dimensions.append(Dimension((0, -outer), (height, -outer), -step))
    ribs = f"outer ribs {rib / 2:.3g}"
    if variant.rib_count > 1:
        ribs = f"{variant.rib_count - 1} ribs of {rib:.3g}, {ribs}"
    text = f"{variant.rib_count} petals of {petal:.3g}\n{ribs}"
    note = Note(text, (height / 2 + step, 1.35 * outer), (starts[0] + petal / 2, outer))
    return View("Along the bolt", shapes, dimensions, [note])
