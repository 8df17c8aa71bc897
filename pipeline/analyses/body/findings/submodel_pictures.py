"""A submodel's fields in one case, and their pictures."""

from pipeline.analyses.body.models.cases import Case, combine
from pipeline.analyses.body.models.submodel.detailed import DetailedRegion
from pipeline.analyses.panel.detailed import fields
from pipeline.analyses.panel.detailed.tubes import TubeMesh
from pipeline.analyses.panel.joint_forces import JointForces
from pipeline.arrays import Floats
from pipeline.figures import FieldPicture
from pipeline.results import Result


def add_fields(
    result: Result,
    name: str,
    detailed: DetailedRegion,
    forces: list[list[JointForces]],
    case: Case,
    moved: Floats,
) -> None:
    tubes = [stretch.part for stretch in detailed.stretches if isinstance(stretch.part, TubeMesh)]
    parts = [fields.tube_part(tube.shells, moved) for tube in tubes]
    for sandwich, meshes, four in zip(detailed.sandwiches, detailed.joints, forces, strict=True):
        parts += fields.sandwich_parts(sandwich, moved)
        for mesh, edge in zip(meshes, four, strict=True):
            parts += fields.joint_parts(mesh, combine(case.steady, edge.screws), moved)
    points = detailed.assembly.points
    name = result.add_fields(name, fields.field_set(points, parts, moved))
    result.figures.append(_picture(name, "faces", name, "face_stress", "principal"))
    if tubes:
        view = f"{name} tubes"
        result.fields[view] = fields.field_set(points, parts, moved, "tube_stress")
        result.figures.append(_picture(name, "tubes", view, "tube_stress", "von Mises"))


def _picture(name: str, parts: str, field: str, array: str, measure: str) -> FieldPicture:
    title = f"{name}: the {parts}, element by element"
    return FieldPicture(f"{name} {parts}", title, field, array, f"{measure} stress, MPa")
