"""What a checker and the viewer need of a solved body, beyond its checks."""

from dataclasses import replace

import numpy as np

from pipeline.analyses.beam_outlines import section_arrays
from pipeline.analyses.body.checks.solved import SolvedBody
from pipeline.analyses.body.findings.workings import governing_joints
from pipeline.analyses.body.models.response import Case, combine
from pipeline.arrays import Floats
from pipeline.results import SECTION_ARRAYS, FieldSet, Highlight, Result, Row

_UNITS = {"shear_y": "N", "shear_z": "N", "torque": "N·mm", "moment_y": "N·mm", "moment_z": "N·mm"}


def add_presentation(result: Result, body: SolvedBody) -> None:
    frame, layout = body.model.frame, body.model.layout
    result.workings += governing_joints(layout, body.assessment)
    result.evidence.append(_balance(body))
    sections = section_arrays(frame.beams)
    labels = {
        "member": [member.name for member in layout.members],
        "panel": [panel.name for panel in layout.panels],
    }
    for name, fields in list(result.fields.items()):
        if "displacement" in fields.point_data:
            # A mode's shape has no size.
            units = _UNITS if name in layout.config.cases else {"displacement": ""}
            result.fields[name] = replace(_with_sections(fields, sections, labels), units=units)
    for case in body.assessment.cases:
        if screws := _screws(body, case, result):
            result.add_fields(f"{case.name} screws", screws)


def _with_sections(
    fields: FieldSet, sections: dict[str, Floats], labels: dict[str, list[str]]
) -> FieldSet:
    """For fields whose first cells are the frame's."""
    (kind, beams), *others = fields.cells
    if kind != "line" or len(beams) != len(sections[SECTION_ARRAYS[0]]):
        return fields
    extra = sum(len(cells) for _, cells in others)
    padded = {
        name: np.concatenate([values, np.full((extra, *values.shape[1:]), np.nan)])
        for name, values in sections.items()
    }
    named = {name: names for name, names in labels.items() if name in fields.cell_data}
    return replace(fields, cell_data={**fields.cell_data, **padded}, labels=named)


def _screws(body: SolvedBody, case: Case, result: Result) -> FieldSet | None:
    """Each screw is drawn on its panel, clear of the member that would hide it.

    The method checks one force for an edge, so all its screws show that check's utilisation,
    unless the explicit model has given each its own.
    """
    own: dict[str, list[float]] = {}
    for row in result.tables.get("screws", ()):
        if row["load_case"] == case.name:
            own.setdefault(f"{row['panel']} {row['edge']}", []).append(row["utilisation"])
    of_edges = {
        edge.check.place: max(check.utilisation for check in (edge.check, *edge.overloads))
        for edge in body.assessment.edges
        if edge.check.load_case == case.name
    }
    moved = combine(case.crest, body.response.displacements)[:, :3]
    names: list[str] = []
    rows = []
    layout = body.model.layout
    for number, (panel, skin) in enumerate(zip(layout.panels, body.model.skins, strict=True)):
        for index, (joint, edge) in enumerate(zip(panel.joints, skin.edges, strict=True)):
            if not len(along := joint.screw_positions):
                continue
            rectangle, place = panel.rectangle, f"{panel.name} {joint.name}"
            members = layout.lattice.members_under(number, index)
            hidden = max(member.reach(rectangle.inward(index)) for member in members)
            clear = min(max(hidden, 0.0) + joint.width / 2, min(rectangle.size) / 4)
            points = rectangle.on_edge(index, along, clear)
            motion = [np.interp(along, edge.positions, part) for part in moved[edge.line].T]
            used = np.broadcast_to(own.get(place, of_edges[place]), len(along))
            rows.append(np.column_stack([points, *motion, used, np.full(len(along), len(names))]))
            names.append(place)
    if not rows:
        return None
    table = np.vstack(rows)
    return FieldSet(
        table[:, :3],
        [("vertex", np.arange(len(table))[:, None])],
        {"displacement": table[:, 3:6]},
        {"utilisation": table[:, 6], "screw_row": table[:, 7]},
        labels={"screw_row": names},
        shown_with=case.name,
    )


def _balance(body: SolvedBody) -> Highlight:
    rows: list[Row] = []
    for case in body.assessment.cases:
        applied = combine(case.crest, body.model.loads.nodal)[:, :3].sum(axis=0)
        held = {name: combine(case.crest, of)[:3] for name, of in body.solution.reactions.items()}
        forces = [
            *held.items(),
            ("all supports", np.sum([*held.values()], axis=0)),
            ("all loads", applied),
        ]
        rows += [
            {"case": case.name, "force of": name}
            | {
                f"F{axis}, N": round(float(part), 1) + 0.0
                for axis, part in zip("xyz", force, strict=True)
            }
            for name, force in forces
        ]
    return Highlight("Reactions against loads (a fatigue case at its crest)", rows)
