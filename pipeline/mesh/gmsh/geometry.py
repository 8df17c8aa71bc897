"""Meshing a .geo script or a STEP file."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.errors import InputError
from pipeline.mesh.gmsh.cad import model_span, open_geometry
from pipeline.mesh.gmsh.model import Entity, entity_name, extract_mesh
from pipeline.mesh.mesh import Mesh, file_error, refuse_too_many
from pipeline.mesh.quality import measures, untangled
from pipeline.mesh.shapes import SHAPES, shape_of
from pipeline.mesh.subdivision import first_order, subdivided

_QUICKLY_MESHED, _TRIAL_DIVISIONS = 300_000, 20
# How many of gmsh's cells fill a line, square or cube whose side is the element size.
_CELLS_PER_BOX = {1: 1.0, 2: 2.3, 3: 4.6}


@dataclass(frozen=True)
class Meshing:
    """`size` is in the file's own unit. `dimension` is the highest that the model needs.

    `admit` sees the type and the expected number of cells before they are made, and may refuse.
    """

    order: int | None = None
    size: float | None = None
    parts: int = 1
    dimension: int = 3
    admit: Callable[[str, float], None] | None = None

    def check(self, file: Path, cell_type: str, count: float) -> None:
        if self.admit is not None:
            self.admit(cell_type, count)
        refuse_too_many(count, file)

    def check_subdivision(self, file: Path, mesh: Mesh, order: int | None = None) -> None:
        name = max(mesh.cells, key=lambda name: (SHAPES[name].dimension, len(mesh.cells[name])))
        shape = shape_of(SHAPES[name].family, order or SHAPES[name].order)
        self.check(file, shape.name, len(mesh.cells[name]) * self.parts**shape.dimension)


def mesh_geometry(gmsh: Any, file: Path, copy: Path, meshing: Meshing) -> Mesh:
    """With physical groups, what is in none is left out, as gmsh does when it saves."""
    geometry = open_geometry(gmsh, file, copy, meshing.dimension)
    dimension, entities = geometry.dimension, geometry.entities
    meshing = replace(meshing, size=meshing.size and meshing.size / geometry.scale)
    order = meshing.order or int(gmsh.option.getNumber("Mesh.ElementOrder"))
    if order > 2:
        raise file_error(file, f"asks for elements of order {order}", "Use order 1 or 2.")
    _generate(gmsh, file, replace(meshing, dimension=dimension, order=order))
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    gmsh.model.mesh.setOrder(1)
    if order == 2 or meshing.parts > 1:
        gmsh.model.mesh.setOrder(2)

    notes, wanted = [], set(entities)
    if geometry.named:
        grouped = {entity for members in geometry.groups.values() for entity in members}
        highest = [entity for entity in entities if entity[0] == dimension]
        wanted = grouped if grouped.intersection(highest) else grouped.union(highest)
        if left_out := [entity_name(entity) for entity in highest if entity not in wanted]:
            notes.append(f"Left out, being in no physical group: {', '.join(left_out[:10])}.")
    mesh = extract_mesh(gmsh, file, sorted(wanted), geometry.groups)
    for entity in sorted(wanted):
        if entity[0] >= 2 and not len(gmsh.model.mesh.getElementTypes(*entity)):
            message = f"gmsh made no elements in {entity_name(entity)}"
            raise file_error(file, message, "Check the geometry there, or use a smaller size.")
    if meshing.size and _typical_edge(mesh) > 2 * meshing.size:
        notes.append(
            "The script fixes its own divisions, so mesh.size is not met: use mesh.refine."
        )
    if meshing.parts > 1:
        meshing.check_subdivision(file, mesh, order)
        mesh = _refined_on_geometry(gmsh, file, mesh, entities, meshing.parts)
    mesh = replace(mesh, notes=tuple(notes))
    mesh = untangled(mesh) if order == 2 else first_order(mesh)
    return replace(mesh, points=geometry.scale * mesh.points)


def _generate(gmsh: Any, file: Path, meshing: Meshing) -> None:
    mesher, dimension, size = gmsh.model.mesh, meshing.dimension, meshing.size
    if size is None and len(mesher.getElementTypes(dimension)):
        return  # The script has made its mesh.
    mesher.clear()
    gmsh.option.setNumber("Mesh.ElementOrder", 1)
    if size is not None:
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber(
            "Mesh.MeshSizeMin", min(size, gmsh.option.getNumber("Mesh.MeshSizeMin"))
        )
    _refuse_hopeless_size(gmsh, file, meshing)
    mesher.generate(dimension)


def _refuse_hopeless_size(gmsh: Any, file: Path, meshing: Meshing) -> None:
    """Where the bounding box suggests many cells, measure the part on coarse meshes first."""
    dimension = meshing.dimension
    factor = gmsh.option.getNumber("Mesh.MeshSizeFactor")
    at_points = gmsh.model.mesh.getSizes(gmsh.model.getEntities(0))
    size = gmsh.option.getNumber("Mesh.MeshSizeMax")
    if len(at_points) and at_points.min() > 0:
        size = min(size, at_points.max())
    across = model_span(gmsh) / (size * factor)
    if _CELLS_PER_BOX[dimension] * across**dimension <= _QUICKLY_MESHED:
        return
    entities = gmsh.model.getEntities(dimension)
    groups = {entity_name(entity): [entity] for entity in entities}
    trials = []
    try:
        for divisions in (_TRIAL_DIVISIONS / 2, _TRIAL_DIVISIONS):
            gmsh.option.setNumber("Mesh.MeshSizeFactor", factor * across / divisions)
            gmsh.model.mesh.generate(dimension)
            trials.append(extract_mesh(gmsh, file, entities, groups))
            gmsh.model.mesh.clear()
    except InputError:
        raise
    except Exception:  # A part too thin for so coarse a mesh is counted after the real meshing.
        gmsh.model.mesh.clear()
        return
    finally:
        gmsh.option.setNumber("Mesh.MeshSizeFactor", factor)
    counts: dict[str, float] = defaultdict(float)
    for label, group in trials[1].groups.items():
        before = sum(map(len, trials[0].groups[label].cells.values())) or 1
        growth = sum(map(len, group.cells.values())) / before
        for name, rows in group.cells.items():
            shape, corners = SHAPES[name], trials[1].points[trials[1].cells[name].nodes[rows]]
            # Cells that a script lays out itself do not follow the size, or only in part.
            if shape.is_simplex and growth > 1:
                count = (
                    measures(shape, corners).sum()
                    * _CELLS_PER_BOX[dimension]
                    / (size * factor) ** dimension
                )
            else:
                count = len(rows) * growth ** np.log2(across / _TRIAL_DIVISIONS)
            counts[shape_of(shape.family, meshing.order or 2).name] += count
    for name, count in counts.items():
        meshing.check(file, name, count)


def _typical_edge(mesh: Mesh) -> float:
    name = max(mesh.cells, key=lambda name: SHAPES[name].dimension)
    ends = mesh.points[mesh.cells[name].nodes[:, np.array(SHAPES[name].edges)]]
    return float(np.median(np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).max(axis=1)))


def _refined_on_geometry(
    gmsh: Any, file: Path, mesh: Mesh, entities: list[Entity], parts: int
) -> Mesh:
    """The mesh subdivided, with its new nodes moved onto the curved edges and faces."""
    from scipy.spatial import KDTree

    fine = subdivided(mesh, parts)
    curved = [
        entity
        for entity in entities
        if entity[0] in (1, 2)
        and gmsh.model.getType(*entity).split()[0] not in ("Line", "Plane", "Discrete", "Unknown")
    ]
    if not curved:
        return fine
    bounds = gmsh.model.getBoundary(
        [e for e in curved if e[0] == 2], combined=False, oriented=False
    )
    outline = sorted({*curved, *((1, abs(tag)) for _, tag in bounds)})
    skin = extract_mesh(gmsh, file, outline, {entity_name(entity): [entity] for entity in outline})
    skin = subdivided(skin, parts)
    moved, done = skin.points.copy(), np.arange(len(skin.points)) < len(mesh.points)
    reach = 0.02 * _typical_edge(mesh)
    for entity in outline:
        nodes = skin.nodes_of(skin.groups[entity_name(entity)])
        nodes = nodes[~done[nodes]]
        done[nodes] = True
        if entity in curved and len(nodes):
            start = skin.points[nodes]
            nearest = gmsh.model.getClosestPoint(*entity, start.ravel())[0].reshape(-1, 3)
            if len(nearest) == len(nodes):
                # A quadratic edge is already close: a far answer is a failed projection.
                near = np.linalg.norm(nearest - start, axis=1) < reach
                moved[nodes[near]] = nearest[near]
    tolerance = 1e-7 * reach
    shifted = np.flatnonzero(np.linalg.norm(moved - skin.points, axis=1) > 1e3 * tolerance)
    points = fine.points.copy()
    if len(shifted):
        distances, sources = KDTree(skin.points[shifted]).query(
            points, distance_upper_bound=tolerance
        )
        same = np.isfinite(distances)
        points[same] = moved[shifted[sources[same]]]
    return replace(fine, points=points)
