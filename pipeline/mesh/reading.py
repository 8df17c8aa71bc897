"""From a user's geometry or mesh file to a mesh in millimetres."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.mesh.gmsh.cad import model_span, open_geometry
from pipeline.mesh.gmsh.geo_script import Staging
from pipeline.mesh.gmsh.geometry import Meshing, mesh_geometry
from pipeline.mesh.gmsh.msh import msh_content, read_msh
from pipeline.mesh.gmsh.session import session_for
from pipeline.mesh.mesh import Mesh, distinct_numbers, file_error
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import subdivided
from pipeline.mesh.suffixes import GEOMETRY, format_of

_SMALL_FOR_MILLIMETRES = 15.0


def read_mesh(sources: Sources, file: Path, meshing: Meshing, unit: float | None = None) -> Mesh:
    """`unit` is the file's unit in mm, or None if it was not stated. `meshing.size` is in mm."""
    kind = format_of(file)
    meshing = replace(meshing, size=meshing.size and meshing.size / (unit or 1.0))
    if kind == "abaqus":
        from pipeline.mesh.decks.abaqus import read_abaqus

        mesh = read_abaqus(sources, file)
    elif kind == "nastran":
        from pipeline.mesh.decks.nastran import read_nastran

        mesh = read_nastran(sources, file)
    else:
        with _in_gmsh(sources, file) as (gmsh, copy, notes):
            if kind in GEOMETRY:
                mesh = mesh_geometry(gmsh, file, copy, meshing)
            else:
                mesh = read_msh(gmsh, file, copy)
        mesh = replace(mesh, notes=(*notes, *mesh.notes))
    if not any(SHAPES[name].dimension for name in mesh.cells):
        raise file_error(file, "holds no elements", "Mesh the part before saving it.")
    if not np.isfinite(mesh.points).all():
        raise file_error(file, "has a coordinate that is not a number", "Save the mesh again.")
    if kind not in GEOMETRY:
        meshing.check_subdivision(file, mesh)
        mesh = subdivided(mesh, meshing.parts)
    mesh = _without_unused_points(mesh)
    span = np.ptp(mesh.points[mesh.nodes_in(mesh.everything)], axis=0).max()
    mesh = replace(mesh, notes=(*mesh.notes, *_unit_notes(file, span, unit)))
    return replace(mesh, points=mesh.points * (unit or 1.0))


@dataclass(frozen=True)
class Outline:
    """What is known of geometry before it is meshed: each group's dimensions, and warnings."""

    groups: dict[str, list[int]]
    notes: tuple[str, ...]


def read_outline(sources: Sources, file: Path, dimension: int, unit: float | None) -> Outline:
    """Of a script or a STEP file, for a model whose regions have up to that `dimension`."""
    with _in_gmsh(sources, file) as (gmsh, copy, notes):
        geometry = open_geometry(gmsh, file, copy, dimension)
        span = geometry.scale * model_span(gmsh)
    groups = {
        name: sorted({entity[0] for entity in members}) for name, members in geometry.groups.items()
    }
    return Outline(groups, (*notes, *_unit_notes(file, span, unit)))


def _unit_notes(file: Path, span: float, unit: float | None) -> Iterator[str]:
    if unit is None and format_of(file) != "step" and span <= _SMALL_FOR_MILLIMETRES:
        yield (
            f"The mesh is only {span:.3g} mm across. If {file.name} is in metres, set "
            "mesh.unit: m; mesh.unit: mm ends this warning."
        )


def _without_unused_points(mesh: Mesh) -> Mesh:
    sets = [group.nodes for group in mesh.groups.values() if group.nodes is not None]
    kept = distinct_numbers(np.concatenate([mesh.nodes_in(mesh.everything), *sets]))
    number = np.zeros(len(mesh.points), dtype=int)
    number[kept] = np.arange(len(kept))
    cells = {name: replace(block, nodes=number[block.nodes]) for name, block in mesh.cells.items()}
    groups = {
        name: group if group.nodes is None else replace(group, nodes=number[group.nodes])
        for name, group in mesh.groups.items()
    }
    return replace(mesh, points=mesh.points[kept], cells=cells, groups=groups)


@contextmanager
def _in_gmsh(sources: Sources, file: Path) -> Iterator[tuple[Any, Path, list[str]]]:
    """A session, a checked copy of the file for it to read, and notes on what the copy lacks."""
    with tempfile.TemporaryDirectory() as folder:
        staging = Staging(Path(folder), sources)
        if format_of(file) == "geo":
            copy = staging.script(file)
        elif format_of(file) == "step":
            copy = staging.cad_file(file)
        else:
            copy = Path(folder, "input.msh")
            copy.write_bytes(msh_content(sources, file))
            staging.originals[copy.name] = file
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        with session_for(file, size) as gmsh:
            try:
                yield gmsh, copy, staging.notes
            except Exception as error:
                if type(error) is not Exception:  # gmsh raises nothing more specific.
                    raise
                message = f"gmsh cannot use it: {staging.in_users_words(str(error))}"
                raise file_error(file, message, "Open it in gmsh and repair it.") from None
