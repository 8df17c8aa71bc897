"""gmsh's own meshes, versions 2.2 and 4.1. meshio cannot read all that gmsh saves."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.arrays import Ints
from pipeline.mesh.gmsh.model import entity_name, extract_mesh, physical_groups
from pipeline.mesh.mesh import Mesh, file_error, merged
from pipeline.mesh.sources import Sources
from pipeline.mesh.topology import corner_keys


def msh_content(sources: Sources, file: Path) -> bytes:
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


def read_msh(gmsh: Any, file: Path, copy: Path) -> Mesh:
    content = copy.read_bytes()
    if found := re.match(rb"\$MeshFormat\s+2[.\d]* ([01])", content):
        before, start, rest = content.partition(b"$Elements\n")
        listed, end, after = rest.rpartition(b"$EndElements")
        try:
            listed = _retag_text(listed) if found[1] == b"0" else _retag_binary(gmsh, listed)
        except (ValueError, IndexError):
            raise file_error(file, "has a damaged list of elements", "Save it again.") from None
        copy.write_bytes(before + start + listed + end + after)
    gmsh.merge(str(copy))
    entities = gmsh.model.getEntities()
    groups = physical_groups(gmsh) or {entity_name(entity): [entity] for entity in entities}
    return _without_repeats(extract_mesh(gmsh, file, entities, groups))


def _entities(tags: Ints) -> Ints:
    """One entity for each distinct pair in (elements, 2) groups and entities.

    Version 2.2 tags each element with its group, but gmsh gives groups to whole entities. Other
    programs put all elements in one entity, which would then join every group.
    """
    if not tags[:, 0].any():
        return tags[:, 1]
    return 1 + np.unique(tags, axis=0, return_inverse=True)[1].ravel()


def _retag_text(listed: bytes) -> bytes:
    count, *rows = (line.split() for line in listed.splitlines())
    for row in rows:
        row[2 : 3 + min(int(row[2]), 2)] = (
            b"%d" % max(int(row[2]), 2),
            *[*row[3 : 3 + int(row[2])], b"0", b"0"][:2],
        )
    tags = np.array([[int(row[3]), int(row[4])] for row in rows], dtype=int).reshape(-1, 2)
    for row, entity in zip(rows, _entities(tags), strict=True):
        row[4] = b"%d" % entity
    return b"".join(b" ".join(row) + b"\n" for row in (count, *rows))


def _retag_binary(gmsh: Any, listed: bytes) -> bytes:
    count, _, packed = listed.partition(b"\n")
    words = np.frombuffer(packed[: len(packed) // 4 * 4], dtype=np.int32).copy()
    node_count = cache(lambda kind: gmsh.model.mesh.getElementProperties(kind)[3])
    starts: list[int] = []
    position = 0
    while len(starts) < int(count):
        kind, following, tag_count = words[position : position + 3].tolist()
        size = 1 + tag_count + node_count(kind)
        if tag_count < 2 or not 0 < following * size <= len(words):
            raise ValueError
        starts += range(position + 3, position + 3 + following * size, size)
        position += 3 + following * size
    where = np.array(starts, dtype=int)[:, None] + [1, 2]
    words[where[:, 1]] = _entities(words[where])
    return count + b"\n" + words.tobytes() + b"\n"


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
