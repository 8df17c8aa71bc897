"""The table of junctions, and a picture of the worst one."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.demands.frame import FrameDemand
from pipeline.analyses.body.checks.demands.welds import HotSpot
from pipeline.analyses.body.checks.solved import Solved
from pipeline.analyses.body.checks.table import Verdict
from pipeline.analyses.body.layout.geometry.paths import point_text
from pipeline.analyses.body.models.junctions import FrameJunction
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.arrays import Floats
from pipeline.fem.voigt import stress_tensor, von_mises
from pipeline.figures import FieldPicture, Marks
from pipeline.results import Check, FieldSet, Highlight, Result

_SHOWN = 5
_HIGHLIGHTED = {
    "junction": "junction",
    "weld": "weld of",
    "toe_on": "toe on",
    "load_case": "case",
    "hot_spot_range": "range, MPa",
    "weld_utilisation": "utilisation",
}
_OF_HOT_SPOTS = ("load_case", "weld", "toe_on", "hot_spot", "hot_spot_range", "weld_utilisation")


def add_junctions(result: Result, verdict: Verdict) -> None:
    model = verdict.ends[0].model
    if not model.junctions:
        return
    frames = [frame for end in verdict.ends for frame in end.frames if frame.case.is_fatigue]
    spots = [(frame, spot) for frame in frames for spot in frame.welds.hot_spots.values()]
    worst: dict[FrameJunction, tuple[FrameDemand, HotSpot]] = {}
    for frame, spot in sorted(spots, key=lambda pair: -pair[1].usage):
        worst.setdefault(spot.junction, (frame, spot))
    faces = [(f.check, end) for f, end in verdict.findings if f.check.name.startswith("chord_")]
    faces.sort(key=lambda pair: pair[0].utilisation)
    of_faces = {check.point: check.utilisation for check, _ in faces}
    rows = {
        junction: _described(model, junction)
        | dict.fromkeys(_OF_HOT_SPOTS)
        | (_hot_spot(*worst[junction]) if junction in worst else {})
        | {"face_utilisation": of_faces.get(tuple(model.points[junction.node].tolist()))}
        for junction in model.junctions
    }
    result.tables["junctions"] = result.values["junctions"] = list(rows.values())
    if worst:
        shown = [{label: rows[j][key] for key, label in _HIGHLIGHTED.items()} for j in worst]
        result.highlights.append(Highlight("Junctions with the worst hot spots", shown[:_SHOWN]))
    if meshed := [pair for pair in worst.values() if pair[1].toe is not None]:
        _draw_hot_spot(result, *meshed[0])
    elif faces:
        _draw_face(result, *faces[-1])


def _described(model: BodyModel, junction: FrameJunction) -> dict[str, Any]:
    own, springs = junction.model, junction.meeting.springs
    chord = own and ("mitre" if own.tubes[0].mitred else junction.names[own.tubes[0].arms[0]])
    return {
        "junction": point_text(model.points[junction.node]),
        "members": ", ".join(dict.fromkeys(junction.names)),
        "kind": own and own.kind,
        "through": chord,
        "give": "springs" if springs else "shells" if own and springs is None else "rigid",
        "note": junction.unfit,
    }


def _hot_spot(frame: FrameDemand, spot: HotSpot) -> dict[str, Any]:
    model, junction = frame.model, spot.junction
    row: dict[str, Any] = {
        "load_case": frame.case.name,
        "weld": model.layout.members[model.frame.member_of[spot.end[0]]].name,
        "hot_spot_range": 2 * float(np.abs(spot.swings).sum()) * frame.case.duty.largest_factor,
        "weld_utilisation": spot.usage,
    }
    if junction.model and spot.toe is not None:
        row["toe_on"] = junction.names[junction.model.walled[spot.toe]]
        row["hot_spot"] = point_text(model.points[junction.node] + junction.model.toes[spot.toe])
    return row


def _draw_hot_spot(result: Result, frame: FrameDemand, spot: HotSpot) -> None:
    """Between the two extremes of the cycle that is worst for the hot spot."""
    junction, row = spot.junction, _hot_spot(frame, spot)
    assert junction.model and spot.toe is not None
    swings = junction.forces(frame.forces[1:]).reshape(len(spot.swings), -1)
    forces = 2 * frame.case.duty.largest_factor * np.sign(spot.swings) @ swings
    principal = np.linalg.eigvalsh(stress_tensor(junction.model.surface_stresses(forces)))
    centre, size = frame.model.points[junction.node], row["hot_spot_range"]
    mark = Marks(f"hot spot, {size:.4g} MPa", "place", centre + junction.model.toes[[spot.toe]])
    title = f"The worst junction: the weld of {row['weld']} {point_text(centre)}, {frame.case.name}"
    label = "range of the principal stress outside, MPa"
    picture = FieldPicture("", title, "", "stress_range", label, marks=[mark])
    _draw(result, junction, centre, np.abs(principal).max(axis=1), picture, size)


def _draw_face(result: Result, check: Check, body: Solved) -> None:
    (frame,) = (each for each in body.frames if each.case.name == check.load_case)
    points = body.model.points
    junction = next(
        j for j in body.model.junctions if j.model and tuple(points[j.node]) == check.point
    )
    assert junction.model
    stress = von_mises(junction.model.surface_stresses(junction.forces(frame.forces[0]).ravel()))
    title = f"The most loaded chord face: {check.place}, {check.load_case}"
    picture = FieldPicture("", title, "", "von_mises", "elastic von Mises stress outside, MPa")
    _draw(
        result, junction, points[junction.node], stress, picture, float(np.quantile(stress, 0.99))
    )


def _draw(
    result: Result,
    junction: FrameJunction,
    centre: Floats,
    values: Floats,
    picture: FieldPicture,
    highest: float,
) -> None:
    """The stress in a sharp corner has no limit, so the colours stop at `highest`."""
    assert junction.model
    points, triangles = junction.model.surface
    cells, array = [("triangle", triangles)], picture.array
    walls = FieldSet(centre + points, cells, {array: values}, units={array: "MPa"})
    field = result.add_fields("worst junction", walls)
    limits = 0.0, highest or 1.0
    result.figures.append(replace(picture, name="worst_junction", field=field, limits=limits))
