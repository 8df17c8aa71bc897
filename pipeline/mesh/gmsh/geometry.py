"""Meshing a .geo script or a STEP file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.errors import ProblemCollector, listed
from pipeline.mesh.gmsh.cad import loose_entities, open_geometry
from pipeline.mesh.gmsh.forecast import Counts, counted, forecasts, trials_needed
from pipeline.mesh.gmsh.geo_script import without_meshing
from pipeline.mesh.gmsh.model import Entity, entity_name, extract_mesh
from pipeline.mesh.gmsh.session import start_afresh
from pipeline.mesh.mesh import Mesh, file_error, refuse_too_many
from pipeline.mesh.quality import untangled
from pipeline.mesh.shapes import SHAPES, shape_of
from pipeline.mesh.subdivision import first_order, subdivided


@dataclass(frozen=True)
class Meshing:
    """`size` is in the file's own unit. `dimension` is the highest that the model needs.

    `admit` sees the type and the expected number of cells before they are made, and may refuse.
    `uses_curves` tells by a group's name whether a STEP file's loose curves in it are wanted.
    """

    order: int | None = None
    size: float | None = None
    parts: int = 1
    dimension: int = 3
    admit: Callable[[str, float], None] | None = None
    uses_curves: Callable[[str], bool] = lambda _: False

    def check(self, file: Path, cell_type: str, count: float) -> None:
        problems = ProblemCollector()
        with problems:
            refuse_too_many(count, file)
        with problems:
            if self.admit is not None:
                self.admit(cell_type, count)
        problems.raise_any()

    def check_counts(self, file: Path, counts: Counts) -> None:
        """Of first-order cells that have yet to be subdivided."""
        if counts:
            commonest = shape_of(max(counts, key=counts.__getitem__), self.order or 2)
            self.check(file, commonest.name, sum(counts.values()) * self.parts**self.dimension)

    def check_subdivision(self, file: Path, mesh: Mesh) -> None:
        name = max(mesh.cells, key=lambda name: (SHAPES[name].dimension, len(mesh.cells[name])))
        self.check(file, name, len(mesh.cells[name]) * self.parts ** SHAPES[name].dimension)


def mesh_geometry(gmsh: Any, file: Path, copy: Path, meshing: Meshing) -> Mesh:
    """With physical groups, what is in none is left out, as gmsh does when it saves."""
    _rehearse(gmsh, file, copy, meshing)
    geometry = open_geometry(gmsh, file, copy, meshing.dimension)
    dimension, entities = geometry.dimension, geometry.entities
    meshing = replace(meshing, size=meshing.size and meshing.size / geometry.scale)
    order = meshing.order or int(gmsh.option.getNumber("Mesh.ElementOrder"))
    if order > 2:
        raise file_error(file, f"asks for elements of order {order}", "Use order 1 or 2.")
    _generate(gmsh, file, copy, replace(meshing, dimension=dimension, order=order))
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
    elif copy.suffix != ".geo" and dimension > 1:
        used = [members for name, members in geometry.groups.items() if meshing.uses_curves(name)]
        loose = loose_entities(gmsh, kept={entity for members in used for entity in members})
        wanted.difference_update(loose)
        if curves := [entity_name(entity) for entity in loose if entity[0] == 1]:
            notes.append(
                f"Left out of {file.name}, being the edge of no face: {listed(curves)}. To use "
                "such a curve, give it a region."
            )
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
        mesh = _refined_on_geometry(gmsh, file, mesh, entities, meshing.parts)
    mesh = replace(mesh, notes=tuple(notes))
    mesh = untangled(mesh) if order == 2 else first_order(mesh)
    return replace(mesh, points=geometry.scale * mesh.points)


def _generate(gmsh: Any, file: Path, copy: Path, meshing: Meshing) -> None:
    dimension = meshing.dimension
    if meshing.size is not None or not len(gmsh.model.mesh.getElementTypes(dimension)):
        _clear_and_size(gmsh, meshing.size)
        if trials := trials_needed(gmsh, dimension):
            for counts in forecasts(gmsh, dimension, trials):
                meshing.check_counts(file, counts)
            start_afresh(gmsh)
            open_geometry(gmsh, file, copy, dimension)
            _clear_and_size(gmsh, meshing.size)
        gmsh.model.mesh.generate(dimension)
    meshing.check_counts(file, counted(gmsh, dimension))


def _clear_and_size(gmsh: Any, size: float | None) -> None:
    gmsh.model.mesh.clear()
    gmsh.option.setNumber("Mesh.ElementOrder", 1)
    if size is not None:
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber(
            "Mesh.MeshSizeMin", min(size, gmsh.option.getNumber("Mesh.MeshSizeMin"))
        )


def _rehearse(gmsh: Any, file: Path, copy: Path, meshing: Meshing) -> None:
    """A script that meshes by itself would do so before any check, so it first runs without."""
    with without_meshing(copy.parent) as statements:
        if not statements:
            return
        try:
            dimension = open_geometry(gmsh, file, copy, meshing.dimension).dimension
            order = meshing.order or min(int(gmsh.option.getNumber("Mesh.ElementOrder")), 2)
            parts = 2 ** statements.count("RefineMesh")
            own = replace(meshing, dimension=dimension, order=order, size=None, parts=parts)
            if parts > 1:
                _generate(gmsh, file, copy, own)
            else:
                _clear_and_size(gmsh, None)
                for counts in forecasts(gmsh, dimension, trials_needed(gmsh, dimension)):
                    own.check_counts(file, counts)
        except Exception as error:
            if type(error) is not Exception:  # gmsh's own: the rest may have needed the mesh.
                raise
    start_afresh(gmsh)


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
