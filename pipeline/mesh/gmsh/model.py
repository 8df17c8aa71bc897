"""Taking the mesh and its groups out of a gmsh session."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.arrays import Ints
from pipeline.mesh.mesh import Cells, Group, Mesh, file_error, merged, place_text, refuse_too_many
from pipeline.mesh.shapes import SHAPES, SOLVABLE, Shape

Entity = tuple[int, int]
ENTITY_WORDS = ("point", "curve", "surface", "volume")

_TYPES = {15: "vertex", 1: "line", 8: "line3", 2: "triangle", 9: "triangle6", 3: "quad"} | {
    16: "quad8",
    4: "tetra",
    11: "tetra10",
    5: "hexahedron",
    17: "hexahedron20",
    6: "wedge",
    18: "wedge15",
    7: "pyramid",
    19: "pyramid13",
}


def physical_groups(gmsh: Any) -> dict[str, list[Entity]]:
    """One without a name is called after its dimension and number, as in surface_3."""
    groups: dict[str, list[Entity]] = defaultdict(list)
    for dimension, tag in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(dimension, tag).strip()
        members = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        groups[name or entity_name((dimension, tag))] += [(dimension, abs(int(m))) for m in members]
    return dict(groups)


def entity_name(entity: Entity) -> str:
    return f"{ENTITY_WORDS[entity[0]]}_{entity[1]}"


def node_order(gmsh: Any, gmsh_type: int, shape: Shape) -> Ints:
    """Where gmsh keeps each of meshio's nodes, found from the reference coordinates."""
    if shape.dimension == 0:
        return np.array([0])
    places = gmsh.model.mesh.getElementProperties(gmsh_type)[4].reshape(-1, shape.dimension)
    # gmsh lists the corners in the same order, but draws the cell elsewhere.
    linear = SHAPES[shape.family].functions(shape.nodes) @ places[: len(shape.corners)]
    return np.linalg.norm(linear[:, None] - places, axis=2).argmin(axis=1)


def extract_mesh(
    gmsh: Any, file: Path, entities: Iterable[Entity], groups: Mapping[str, list[Entity]]
) -> Mesh:
    """The cells of `entities`. A cell's patch is its entity's number."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    tags, points = tags[order], coordinates.reshape(-1, 3)[order]
    blocks: dict[str, list[Cells]] = defaultdict(list)
    counts: dict[str, int] = defaultdict(int)
    rows: dict[Entity, dict[str, Ints]] = defaultdict(dict)
    for entity in entities:
        for gmsh_type, numbers, flat in zip(*gmsh.model.mesh.getElements(*entity), strict=True):
            nodes = np.searchsorted(tags, flat).reshape(len(numbers), -1)
            if gmsh_type not in _TYPES:
                label = gmsh.model.mesh.getElementProperties(gmsh_type)[0]
                message = (
                    f"has elements of type '{label}', which cannot be solved; the first is "
                    f"at {place_text(points[nodes[0]].mean(axis=0))}"
                )
                remedy = f"Use {SOLVABLE}. At second order, set Mesh.SecondOrderIncomplete = 1."
                raise file_error(file, message, remedy)
            name = _TYPES[gmsh_type]
            nodes = nodes[:, node_order(gmsh, gmsh_type, SHAPES[name])]
            blocks[name].append(Cells(nodes, numbers.astype(int), np.full(len(nodes), entity[1])))
            rows[entity][name] = counts[name] + np.arange(len(nodes))
            counts[name] += len(nodes)
    refuse_too_many(sum(counts.values()), file)
    cells = {
        name: Cells(
            *map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True))
        )
        for name, parts in blocks.items()
    }
    named = {name: Group(merged(rows[one] for one in members)) for name, members in groups.items()}
    return Mesh(points, cells, named)
