"""A body's assessment as the numbers, tables and warnings of a result."""

from collections.abc import Iterator
from typing import Any

from pipeline.analyses.body.checks.assessment import Assessment
from pipeline.analyses.body.findings.fields import worst_edges
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import combine
from pipeline.arrays import Floats
from pipeline.errors import listed
from pipeline.results import Highlight, Row

_JOINTS_SHOWN = 3
_SHOWN_COLUMNS = {
    "panel": "panel",
    "edge": "edge",
    "load_case": "case",
    "gap": "h, mm",
    "pitch": "p, mm",
    "F0": "F0, N",
    "k2": "k2",
    "F": "F, N",
    "cycles": "cycles",
    "bond_strain": "bond strain",
}


def case_values(assessment: Assessment, reactions: dict[str, Floats]) -> dict[str, Any]:
    """For each case, the frame's figures and the force of each support."""
    return {
        case.name: {"mode": case.entry.mode}
        | frame.summary
        | {"reactions": {name: combine(case.crest, of)[:3] for name, of in reactions.items()}}
        for case, frame in zip(assessment.cases, assessment.frames, strict=True)
    }


def key_quantities(assessment: Assessment) -> dict[str, float]:
    """For each case: the governing screw's F0, the worst bond's strain, and the frame's figures."""
    quantities = {}
    for case, frame in zip(assessment.cases, assessment.frames, strict=True):
        rows = [edge.row for edge in worst_edges(assessment, case)]
        for name in ("F0", "bond_strain", "frame_stress", "deflection", "weld_stress_range"):
            values = (row.get(name) for row in (*rows, frame.summary))
            if (value := next((each for each in values if each is not None), None)) is not None:
                quantities[f"{case.name}.{name}"] = value
    return quantities


def tables(model: BodyModel, assessment: Assessment) -> dict[str, Any]:
    profiles = [
        {name: edge.row[name] for name in ("panel", "edge", "load_case")} | {"x": x, "tau": tau}
        for edge in assessment.edges
        for x, tau in zip(edge.positions.tolist(), edge.shear_stress.tolist(), strict=True)
    ]
    numbered: dict[str, Any] = {"member": model.layout.members, "panel": model.layout.panels}
    return {
        "joints": [edge.row for edge in assessment.edges],
        "shear_profiles": profiles,
        "frame": [row for frame in assessment.frames for row in frame.rows],
        "parts": [
            {"type": kind, "number": number, "name": part.name}
            for kind, parts in numbered.items()
            for number, part in enumerate(parts)
        ],
    }


def worst_joints(assessment: Assessment) -> Highlight:
    rows: list[Row] = [
        edge.row
        for case in assessment.cases
        for edge in worst_edges(assessment, case)[:_JOINTS_SHOWN]
    ]
    shown = [name for name in _SHOWN_COLUMNS if any(row[name] is not None for row in rows)]
    return Highlight("Worst joints", [{_SHOWN_COLUMNS[n]: row[n] for n in shown} for row in rows])


def life_table(life: dict[str, Any]) -> Highlight:
    unit = life["unit"]
    rows = [
        {"part": part, "place": life[f"{part}_place"]}
        | {f"life, {unit}": life[part], f"required, {unit}": life["required"]}
        for part in ("screws", "welds")
        if life[part] is not None
    ]
    return Highlight("Life under all spectra", rows)


def corner_warnings(assessment: Assessment) -> Iterator[str]:
    """The method checks the central screw. Say where another one would change the verdict."""
    missed = [
        edge
        for edge in assessment.edges
        if edge.check.holds and (edge.row["F_peak"] or 0) > edge.check.allowable
    ]
    if missed:
        worst = max(edge.row["F_peak"] / edge.check.allowable for edge in missed)
        places = list(dict.fromkeys(edge.check.place for edge in missed))
        yield (
            f"The central screw holds, but the most loaded one (F_peak) reaches a utilisation of "
            f"up to {worst:.3f} on: {listed(places)}."
        )
