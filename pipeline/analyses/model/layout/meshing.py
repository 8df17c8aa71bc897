"""The config's mesh, with its own groups and points, made ready for the elements."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.model.layout.members import with_divided_members
from pipeline.analyses.model.layout.picking import with_picked_group
from pipeline.analyses.model.layout.region_cells import (
    cells_of,
    check_regions,
    of_types,
    refuse_taken,
)
from pipeline.analyses.model.schema import NEWTONS_IN, TONNES_IN, ModelConfig
from pipeline.analyses.model.schema.regions import CONTINUUM, DIMENSIONS, PLANE
from pipeline.fem.matrices.memory import check_memory
from pipeline.inputs.text import decode, read_bytes
from pipeline.mesh.decks.numbered import Numbers
from pipeline.mesh.gmsh.geometry import Meshing
from pipeline.mesh.mending import turned_right
from pipeline.mesh.mesh import Group, Mesh, Selection, merged
from pipeline.mesh.quality import Quality, assess, facing_up, quality_warnings
from pipeline.mesh.reading import DeckOptions, read_mesh
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import split_into_linear
from pipeline.mesh.suffixes import GEOMETRY
from pipeline.mesh.topology import (
    among,
    edges_of,
    facets_of,
    match,
    outer_facets,
)


@dataclass(frozen=True)
class ModelMesh:
    """`regions` holds each region's cells, without the ignored ones."""

    mesh: Mesh
    regions: dict[str, Selection]
    qualities: list[Quality]
    included_files: dict[str, str]
    warnings: list[str]


def prepare_mesh(config: ModelConfig) -> ModelMesh:
    sources = Sources(read_bytes, decode)
    mesh = _read(config, sources)
    for name, entry in config.groups.items():
        if not entry.is_numbered:
            refuse_taken(mesh.groups, ("groups", name))
            mesh = with_picked_group(mesh, name, entry)
    check_regions(config, mesh)
    mesh = turned_right(mesh, of_types(config, mesh, "solid"))

    qualities = assess(mesh, of_types(config, mesh, "solid"))
    if plane := of_types(config, mesh, *PLANE):
        mesh = facing_up(mesh, plane)
        qualities += assess(mesh, plane, plane=True)
    mesh = _with_linear_shells(config, mesh)
    beams, others = (
        of_types(config, mesh, "beam"),
        of_types(config, mesh, "shell", "rod", *CONTINUUM),
    )
    mesh = with_divided_members(config, mesh, beams, others)
    qualities += assess(mesh, of_types(config, mesh, "shell", "beam", "rod"))
    for name, point in config.points.items():
        refuse_taken(mesh.groups, ("points", name))
        mesh = mesh.with_group(name, Group(nodes=np.array([len(mesh.points)])))
        mesh = replace(mesh, points=np.vstack([mesh.points, point]))
    regions = {
        name: cells_of(config, mesh, name)
        for name, entry in config.regions.items()
        if entry.type != "ignore"
    }
    hashes = {str(f): hashlib.sha256(f.read_bytes()).hexdigest() for f in sources.files[1:]}
    return ModelMesh(mesh, regions, qualities, hashes, [*mesh.notes, *quality_warnings(qualities)])


def _read(config: ModelConfig, sources: Sources) -> Mesh:
    entry, dimension = config.mesh, config.dimension
    components = dimension if config.region_types.intersection(CONTINUUM) else 6

    def admit(cell_type: str, count: float) -> None:
        check_memory([(cell_type, count, components)])

    def uses_curves(group: str) -> bool:
        named = group.casefold() in map(str.casefold, config.regions)
        return named or any(DIMENSIONS.get(kind) == 1 for kind in config.region_types)

    meshing = Meshing(entry.order, entry.size, entry.refine, dimension, admit, uses_curves)
    mesh = read_mesh(sources, entry.file, meshing, entry.millimetres, _deck_options(config))
    if entry.format in GEOMETRY:
        return mesh
    orders = {SHAPES[name].order for name in mesh.cells if name != "vertex"}
    unmet = ["size"] * (entry.size is not None) + ["order"] * (
        orders != {entry.order or max(orders)}
    )
    note = (
        f"mesh.{' and mesh.'.join(unmet)} cannot change {entry.file.name}, which is a mesh "
        "already. mesh.refine divides its elements."
    )
    return replace(mesh, notes=(*mesh.notes, note)) if unmet else mesh


def _deck_options(config: ModelConfig) -> DeckOptions:
    groups = {
        name: Numbers(g.nodes, g.elements, {int(face[1]): some for face, some in g.faces.items()})
        for name, g in config.groups.items()
        if g.is_numbered
    }
    entry = config.mesh
    units = NEWTONS_IN.get(entry.force_unit or ""), TONNES_IN.get(entry.mass_unit or "")
    return DeckOptions(*units, entry.skip, groups)


def _with_linear_shells(config: ModelConfig, mesh: Mesh) -> Mesh:
    """Shells and beams are linear, and so are the cells that mark their edges.

    A shell that lies on a solid's face is turned to face outward, as that face does, unless a
    deck has offset it or its region keeps the deck's directions.
    """
    thin, bulk = of_types(config, mesh, "shell", "beam", "rod"), of_types(config, mesh, *CONTINUUM)
    if not thin:
        return mesh
    faces, cells = outer_facets(mesh, of_types(config, mesh, "solid")), dict(mesh.cells)
    own_way = (
        n for n, entry in config.regions.items() if getattr(entry, "direction", None) == "deck"
    )
    kept = merged(cells_of(config, mesh, name) for name in own_way)
    for kind in faces.keys() & thin.keys():
        nodes = cells[kind].nodes.copy()
        skin = match(mesh, kind, nodes[thin[kind]], faces[kind])
        details = mesh.fittings.details[cells[kind].details[thin[kind]]]
        found = skin.found & ~np.isin(thin[kind], kept.get(kind, ())) & (details["lift"] == 0)
        nodes[thin[kind][found]] = faces[kind][skin.rows[found]]
        cells[kind] = replace(cells[kind], nodes=nodes)
    mesh = replace(mesh, cells=cells)
    own = {kind: mesh.cells[kind].nodes[rows] for kind, rows in bulk.items()}
    tables = own, facets_of(mesh, bulk), edges_of(mesh, bulk)
    marks = {
        kind: rows[~among(mesh, kind, mesh.cells[kind].nodes, *tables)]
        for kind, rows in mesh.everything.items()
        if SHAPES[kind].dimension in (1, 2)
    }
    return split_into_linear(mesh, {k: r for k, r in merged([thin, marks]).items() if len(r)})
