"""From a user's geometry or mesh file to a mesh in millimetres."""

import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.mesh.geo_script import Staging
from pipeline.mesh.geometry import Meshing, mesh_script, mesh_step
from pipeline.mesh.gmsh_model import entity_name, extract_mesh, physical_groups
from pipeline.mesh.mesh import Mesh, file_error, merged
from pipeline.mesh.session import gmsh_session
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import subdivided
from pipeline.mesh.suffixes import FORMATS
from pipeline.mesh.topology import corner_keys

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
            copy, reader = Path(folder, "input.msh"), _read_msh
            copy.write_bytes(_msh_content(sources, file))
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


def _msh_content(sources: Sources, file: Path) -> bytes:
    """gmsh would run anything that lacks the header as a script."""
    content = sources.read_bytes(file)
    if not re.match(rb"\$MeshFormat\s+[\d.]+ 1 ", content):
        lines = (line.strip() for line in sources.decode(content, file).rstrip("\x1a").split("\n"))
        content = "".join(f"{line}\n" for line in lines if line).encode()
    if not re.match(rb"\$MeshFormat\s+(2(\.[012])?|4\.1)\s", content):
        remedy = "Save it from gmsh as version 2.2 or 4.1. ANSYS meshes share the extension."
        raise file_error(file, "is not a gmsh mesh of version 2.2 or 4.1", remedy)
    if b"$EndElements" not in content:
        raise file_error(file, "has no complete list of elements", "Save the mesh again.")
    return content


def _read_msh(gmsh: Any, file: Path, copy: Path, _: Meshing) -> Mesh:
    content = copy.read_bytes()
    if re.match(rb"\$MeshFormat\s+2[.\d]* 0", content):
        copy.write_bytes(_one_entity_for_each_group(content))
    gmsh.merge(str(copy))
    entities = gmsh.model.getEntities()
    groups = physical_groups(gmsh) or {entity_name(entity): [entity] for entity in entities}
    return _without_repeats(extract_mesh(gmsh, file, entities, groups))


def _one_entity_for_each_group(content: bytes) -> bytes:
    """Version 2.2 tags each element with its group, but gmsh gives groups to whole entities.

    Other programs put all elements in one entity, which would then join every group.
    """
    before, start, rest = content.partition(b"$Elements\n")
    listed, end, after = rest.partition(b"$EndElements")
    entities: dict[tuple[bytes, ...], int] = {}
    rows = [line.split() for line in listed.splitlines()]
    owners = {tuple(row[3:5]) for row in rows if len(row) > 5 and row[2] not in (b"0", b"1")}
    if len({entity for _, entity in owners}) == len(owners) > 0 or {b"0"} == {g for g, _ in owners}:
        return content
    for row in rows:
        if len(row) > 4 and row[2] != b"0":
            if row[2] == b"1":
                row[2:4] = b"2", row[3], b"0"
            row[4] = b"%d" % entities.setdefault(tuple(row[3:5]), len(entities) + 1)
    return before + start + b"".join(b" ".join(row) + b"\n" for row in rows) + end + after


def _without_repeats(mesh: Mesh) -> Mesh:
    """Version 2.2 lists an element once for each of its groups."""
    cells, position = {}, {}
    for name, block in mesh.cells.items():
        keys = corner_keys(mesh, name, block.nodes)
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        kept = np.sort(first)
        cells[name], position[name] = block.take(kept), np.searchsorted(kept, first)[which]
    groups = {
        label: replace(g, cells=merged([{name: position[name][r] for name, r in g.cells.items()}]))
        for label, g in mesh.groups.items()
    }
    return replace(mesh, cells=cells, groups=groups)
