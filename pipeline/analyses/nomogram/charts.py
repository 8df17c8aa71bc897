"""The nomograms."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.analyses.nomogram.pitches import JointLaw
from pipeline.analyses.nomogram.schema import NomogramConfig
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Row

_GAP, _ASPECT = "gap h, mm", "aspect ratio d"
_ROUND_STIFFNESSES = [
    first * 10.0**power for power in range(-1, 5) for first in (1, 1.5, 2, 3, 5, 7)
]
_MOST_CURVES = 8


def nomograms(config: NomogramConfig, rows: Sequence[Row]) -> list[Chart]:
    law = JointLaw.of(config)
    gaps = np.linspace(config.gaps[0], config.gaps[-1], 201)
    bond = f"bond {law.width:g} mm wide, G = {law.shear_modulus:g} MPa"
    panel = f"{config.model} model, short side {config.short_side:g} mm"
    curves = [
        Curve(
            _label(pitch),
            gaps,
            [law.stiffness(gap, pitch) for gap in gaps],
            "line" if len(config.gaps) > 1 else "points",
        )
        for pitch in config.pitches
    ]
    charts = [
        Chart(
            "line_stiffness",
            f"Line stiffness of the joint ({bond})",
            [Plot("", _GAP, "C_l, N/mm²", curves, log_y=True)],
        ),
        Chart(
            "equivalent_modulus",
            f"Modulus of the {config.skin_thickness:g} mm equivalent skin ({panel})",
            _by_gap(config, rows, "equivalent_modulus", "E_eq, GPa", 1e-3),
        ),
        Chart(
            "k2", f"Load factor of the central screw ({panel})", _by_gap(config, rows, "k2", "k2")
        ),
    ]
    if len(config.gaps) > 1 and (inverse := _pitch_curves(config, law, gaps.tolist())):
        title = f"Pitch for a wanted line stiffness ({bond})"
        charts.append(Chart("pitch", title, [Plot("", _GAP, "pitch p, mm", inverse)]))
    return charts


def _label(pitch: float | None) -> str:
    return "no screws" if pitch is None else f"p = {pitch:g} mm"


def _by_gap(
    config: NomogramConfig, rows: Sequence[Row], column: str, label: str, scale: float = 1.0
) -> list[Plot]:
    def curve(gap: float, pitch: float | None) -> Curve:
        values = [scale * row[column] for row in rows if (row["gap"], row["pitch"]) == (gap, pitch)]
        return Curve(_label(pitch), config.aspect_ratios, values, "line_points")

    return [
        Plot(f"h = {gap:g} mm", _ASPECT, label, [curve(gap, pitch) for pitch in config.pitches])
        for gap in config.gaps
    ]


def _pitch_curves(config: NomogramConfig, law: JointLaw, gaps: list[float]) -> list[Curve]:
    """For the wanted stiffnesses, or else for round ones, within the screw's range of pitch."""
    closest, widest = config.screw.pitch_range
    curves = []
    wanted = sorted({each.line_stiffness for each in config.wanted})
    for stiffness in wanted or _ROUND_STIFFNESSES:
        pitches = np.array([law.pitch_for(stiffness, gap) or math.inf for gap in gaps])
        inside = (pitches >= closest) & (pitches <= widest)
        if inside.sum() > 1:
            curves.append(
                Curve(f"C_l = {stiffness:g} N/mm²", np.array(gaps)[inside], pitches[inside])
            )
    return curves if wanted else curves[:: max(1, math.ceil(len(curves) / _MOST_CURVES))]
