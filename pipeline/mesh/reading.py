"""From a user's geometry or mesh file to a mesh in millimetres."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.mesh.geo_script import Staging
from pipeline.mesh.geometry import Meshing, mesh_script, mesh_step
from pipeline.mesh.mesh import Mesh, file_error
from pipeline.mesh.msh import msh_content, read_msh
from pipeline.mesh.session import gmsh_session
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import subdivided
from pipeline.mesh.suffixes import FORMATS

_SMALL_FOR_MILLIMETRES = 15.0


def read_mesh(sources: Sources, file: Path, meshing: Meshing, unit: float | None = None) -> Mesh:
    """`unit` is the file's unit in mm, or None if it was not stated. `meshing.size` is in mm."""
    kind = FORMATS[file.suffix.lower()]
    meshing = replace(meshing, size=meshing.size and meshing.size / (unit or 1.0))
    if kind == "abaqus":
        from pipeline.mesh.abaqus import read_abaqus

        mesh = read_abaqus(sources, file)
    elif kind == "nastran":
        from pipeline.mesh.nastran import read_nastran

        mesh = read_nastran(sources, file)
    else:
        mesh = _through_gmsh(sources, file, kind, meshing)
    if not any(SHAPES[name].dimension for name in mesh.cells):
        raise file_error(file, "holds no elements", "Mesh the part before saving it.")
    if not np.isfinite(mesh.points).all():
        raise file_error(file, "has a coordinate that is not a number", "Save the mesh again.")
    if kind not in ("geo", "step"):
        meshing.check_subdivision(file, mesh)
        mesh = subdivided(mesh, meshing.parts)
    mesh = _without_unused_points(mesh)
    span = np.ptp(mesh.points[mesh.nodes_in(mesh.everything)], axis=0).max()
    if unit is None and kind != "step" and span <= _SMALL_FOR_MILLIMETRES:
        note = (
            f"The mesh is only {span:.3g} mm across. If {file.name} is in metres, set "
            "mesh.unit: m; mesh.unit: mm ends this warning."
        )
        mesh = replace(mesh, notes=(*mesh.notes, note))
    return replace(mesh, points=mesh.points * (unit or 1.0))


def _without_unused_points(mesh: Mesh) -> Mesh:
    sets = [group.nodes for group in mesh.groups.values() if group.nodes is not None]
    kept = np.unique(np.concatenate([mesh.nodes_in(mesh.everything), *sets]))
    number = np.zeros(len(mesh.points), dtype=int)
    number[kept] = np.arange(len(kept))
    cells = {name: replace(block, nodes=number[block.nodes]) for name, block in mesh.cells.items()}
    groups = {
        name: group if group.nodes is None else replace(group, nodes=number[group.nodes])
        for name, group in mesh.groups.items()
    }
    return replace(mesh, points=mesh.points[kept], cells=cells, groups=groups)


def _through_gmsh(sources: Sources, file: Path, kind: str, meshing: Meshing) -> Mesh:
    with tempfile.TemporaryDirectory() as folder:
        staging = Staging(Path(folder), sources)
        reader: Callable[[Any, Path, Path, Meshing], Mesh]
        if kind == "geo":
            copy, reader = staging.script(file), mesh_script
        elif kind == "step":
            copy, reader = staging.cad_file(file), mesh_step
        else:
            copy, reader = Path(folder, "input.msh"), read_msh
            copy.write_bytes(msh_content(sources, file))
            staging.originals[copy.name] = file
        with gmsh_session() as gmsh:
            try:
                mesh = reader(gmsh, file, copy, meshing)
            except Exception as error:
                if type(error) is not Exception:  # gmsh raises nothing more specific.
                    raise
                message = f"gmsh cannot use it: {staging.in_users_words(str(error))}"
                raise file_error(file, message, "Open it in gmsh and repair it.") from None
    return replace(mesh, notes=(*staging.notes, *mesh.notes))
