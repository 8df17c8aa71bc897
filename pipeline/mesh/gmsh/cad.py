"""Opening a .geo script or a STEP file in gmsh, up to the point of meshing it."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.mesh.gmsh.model import Entity, entity_name, physical_groups
from pipeline.mesh.mesh import file_error

_ELEMENTS_PER_CIRCLE = 12


@dataclass(frozen=True)
class Geometry:
    """`entities` are those up to the `dimension` that is meshed. `scale` is the script's own.

    Without physical groups (`named`), each entity is a group too: volume_1, surface_1 and so on.
    """

    dimension: int
    entities: list[Entity]
    groups: dict[str, list[Entity]]
    named: bool
    scale: float


def open_geometry(gmsh: Any, file: Path, copy: Path, needed: int) -> Geometry:
    """`copy` is the checked copy of `file`. The model has regions of the `needed` dimension."""
    # Set before a script runs, so that it may override them or mesh by itself.
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    if copy.suffix == ".geo":
        _run_script(gmsh, copy)
        gmsh.model.geo.synchronize()
        groups = physical = physical_groups(gmsh)
    else:
        groups, physical = _import_step(gmsh, file, copy), {}
    needed = max([needed, *(entity[0] for members in physical.values() for entity in members)])
    dimension = min(needed, gmsh.model.getDimension())
    if dimension < 1:
        remedy = "Check that it is the right file."
        raise file_error(file, "holds no curve, surface or volume", remedy)
    entities = [entity for entity in gmsh.model.getEntities() if entity[0] <= dimension]
    if not physical:
        groups = groups | {entity_name(entity): [entity] for entity in entities}
    scale = gmsh.option.getNumber("Mesh.ScalingFactor")
    return Geometry(dimension, entities, groups, bool(physical), scale)


def model_span(gmsh: Any) -> float:
    """The longest side of the box around the geometry."""
    return float(np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0).max())


def loose_entities(gmsh: Any, kept: set[Entity]) -> list[Entity]:
    """Curves that neither bound a face nor lie in one, and the points that only they end in."""
    model = gmsh.model
    inside = {one for face in model.getEntities(2) for one in model.mesh.getEmbedded(*face)}
    loose = [
        curve
        for curve in model.getEntities(1)
        if curve not in kept and curve not in inside and not len(model.getAdjacencies(*curve)[0])
    ]
    tags = {tag for _, tag in loose}
    ends = set(model.getBoundary(loose, combined=False, oriented=False)) - inside - kept
    return loose + [end for end in ends if tags.issuperset(model.getAdjacencies(*end)[0])]


def _run_script(gmsh: Any, copy: Path) -> None:
    """To its end even after an error: gmsh would run an abandoned rest with the next script."""
    raising = gmsh.option.getNumber("General.AbortOnError")
    gmsh.option.setNumber("General.AbortOnError", 0)
    gmsh.logger.start()
    try:
        gmsh.merge(str(copy))
    finally:
        errors = [line for line in gmsh.logger.get() if line.startswith("Error")]
        gmsh.logger.stop()
        gmsh.option.setNumber("General.AbortOnError", raising)
        if errors:
            raise Exception(errors[0].removeprefix("Error: "))  # As gmsh itself raises them.


def _import_step(gmsh: Any, file: Path, copy: Path) -> dict[str, list[Entity]]:
    """Bodies that touch are joined. Their names, and those of faces, become groups."""
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", _ELEMENTS_PER_CIRCLE)
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    try:
        gmsh.model.occ.importShapes(str(copy), highestDimOnly=False)
    finally:
        gmsh.option.setString("Geometry.OCCTargetUnit", "")
    gmsh.model.occ.synchronize()
    labels = {entity: gmsh.model.getEntityName(*entity) for entity in gmsh.model.getEntities()}
    pieces = _join_bodies(gmsh, file, [entity for entity, label in labels.items() if label])
    groups: dict[str, list[Entity]] = defaultdict(list)
    for entity, label in labels.items():
        if name := label.rpartition("/")[2].strip():
            groups[name] += pieces.get(entity, [entity])
    return dict(groups)


def _join_bodies(gmsh: Any, file: Path, labelled: list[Entity]) -> dict[Entity, list[Entity]]:
    """What became of each entity. Booleans renumber, so each volume is checked afterwards."""
    occ = gmsh.model.occ
    bodies = [
        entity
        for entity in gmsh.model.getEntities()
        if entity[0] and not len(gmsh.model.getAdjacencies(*entity)[0])
    ]
    if len(bodies) < 2:
        return {}
    inputs = list(dict.fromkeys([*bodies, *labelled]))
    volumes = {entity: occ.getMass(*entity) for entity in bodies if entity[0] == 3}
    pieces = dict(zip(inputs, occ.fragment(inputs[:1], inputs[1:])[1], strict=True))
    occ.synchronize()
    owners: dict[Entity, Entity] = {}
    for body, volume in volumes.items():
        for piece in pieces[body]:
            if owners.setdefault(piece, body) != body:
                message = f"solids {owners[piece][1]} and {body[1]} overlap"
                raise file_error(file, message, "Cut one from the other, or unite them.")
        if not np.isclose(sum(occ.getMass(*piece) for piece in pieces[body]), volume, rtol=1e-4):
            message = f"solid {body[1]} changed its volume when joined to its neighbours"
            raise file_error(file, message, "Repair the geometry where the solids touch.")
    return pieces
