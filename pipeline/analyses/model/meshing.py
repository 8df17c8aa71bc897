"""The config's mesh, with its own groups and points, made ready for the elements."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.model.members import with_divided_members
from pipeline.analyses.model.region_schema import DIMENSIONS
from pipeline.analyses.model.schema import MILLIMETRES_IN, GroupEntry, ModelConfig
from pipeline.arrays import Ints
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.fem.memory import check_memory
from pipeline.inputs.text import decode, read_bytes
from pipeline.mesh.geometry import Meshing
from pipeline.mesh.mesh import Group, Mesh, Selection, merged, place_text
from pipeline.mesh.quality import Quality, assess, facing_up, quality_warnings
from pipeline.mesh.reading import read_mesh
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources
from pipeline.mesh.subdivision import split_into_linear
from pipeline.mesh.topology import (
    among,
    corner_keys,
    edges_of,
    facets_of,
    match,
    outer_facets,
    within,
)

PLANE = ("plane_stress", "plane_strain")
CONTINUUM = ("solid", *PLANE)
_WORDS = ("points", "lines", "surface elements", "volume elements")
# Of the model's size: above the rounding of coordinates in an eight-column deck.
_PICKING_TOLERANCE = 1e-5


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
    problems = ProblemCollector()
    for name, entry in config.groups.items():
        _refuse_taken(mesh, ("groups", name))
        mesh = _with_picked_group(mesh, name, entry)
    for name in config.regions:
        with problems:
            _cells_of(config, mesh, name)
    problems.raise_any()
    _refuse_double_use(config, mesh)
    _refuse_strays(config, mesh)
    _refuse_mixed_orders(config, mesh)

    qualities = assess(mesh, _of_types(config, mesh, "solid"))
    if plane := _of_types(config, mesh, *PLANE):
        _refuse_tilt(mesh, plane)
        mesh = facing_up(mesh, plane)
        qualities += assess(mesh, plane, plane=True)
    mesh = _with_linear_shells(config, mesh)
    beams, others = _of_types(config, mesh, "beam"), _of_types(config, mesh, "shell", *CONTINUUM)
    mesh = with_divided_members(config, mesh, beams, others)
    qualities += assess(mesh, _of_types(config, mesh, "shell", "beam"))
    for name, point in config.points.items():
        _refuse_taken(mesh, ("points", name))
        mesh = mesh.with_group(name, Group(nodes=np.array([len(mesh.points)])))
        mesh = replace(mesh, points=np.vstack([mesh.points, point]))
    regions = {
        name: _cells_of(config, mesh, name)
        for name, entry in config.regions.items()
        if entry.type != "ignore"
    }
    hashes = {str(f): hashlib.sha256(f.read_bytes()).hexdigest() for f in sources.files[1:]}
    return ModelMesh(mesh, regions, qualities, hashes, [*mesh.notes, *quality_warnings(qualities)])


def _read(config: ModelConfig, sources: Sources) -> Mesh:
    entry, types = config.mesh, {region.type for region in config.regions.values()} - {"ignore"}
    if not types:
        raise InputError.at(("regions",), "are all ignored", "Give one a type such as solid.")
    if "solid" in types and types.intersection(PLANE):
        raise InputError.at(("regions",), "mix solids and plane regions", "Use shells for sheets.")
    if entry.format == "step" and entry.unit is not None:
        raise InputError.at(("mesh", "unit"), "a STEP file states its own unit", "Remove the key.")
    dimension = max(DIMENSIONS[name] for name in types)
    components = dimension if types.intersection(CONTINUUM) else 6

    def admit(cell_type: str, count: float) -> None:
        check_memory([(cell_type, count, components)])

    meshing = Meshing(entry.order, entry.size, entry.refine, dimension, admit)
    mesh = read_mesh(sources, entry.file, meshing, MILLIMETRES_IN.get(entry.unit or ""))
    if entry.format in ("geo", "step"):
        return mesh
    orders = {SHAPES[name].order for name in mesh.cells if name != "vertex"}
    unmet = ["size"] * (entry.size is not None) + ["order"] * (
        orders != {entry.order or max(orders)}
    )
    note = (
        f"mesh.{' and mesh.'.join(unmet)} cannot change {entry.file.name}, which is a mesh "
        "already. "
        "mesh.refine divides its elements."
    )
    return replace(mesh, notes=(*mesh.notes, note)) if unmet else mesh


def _refuse_taken(mesh: Mesh, key: KeyPath) -> None:
    if key[1] in mesh.groups:
        raise InputError.at(key, "there is a group of this name already", "Rename it.")


def _with_picked_group(mesh: Mesh, name: str, entry: GroupEntry) -> Mesh:
    key = ("groups", name)
    sources = [mesh.group(source, (*key, "of")) for source in entry.of] or [Group(mesh.everything)]
    nodes = np.unique(np.concatenate([mesh.nodes_of(source) for source in sources]))
    slack = _PICKING_TOLERANCE * np.ptp(mesh.points, axis=0).max()
    low, high = mesh.points[nodes].min(axis=0), mesh.points[nodes].max(axis=0)
    for axis, span in enumerate((entry.x, entry.y, entry.z)):
        if span is not None:
            along = mesh.points[nodes, axis]
            nodes = nodes[(along >= min(span) - slack) & (along <= max(span) + slack)]
    if not len(nodes):
        remedy = f"The nodes lie between {place_text(low)} and {place_text(high)}."
        raise InputError.at(key, "no node lies there", remedy)

    pool = Group(merged(source.cells for source in sources))
    top = pool.of_dimension(max(pool.dimensions, default=0))
    if entry.of or all(SHAPES[kind].dimension < 3 for kind in top):
        inside = np.isin(np.arange(len(mesh.points)), nodes)
        kept = {k: rows[inside[mesh.cells[k].nodes[rows]].all(axis=1)] for k, rows in top.items()}
        if kept := {kind: rows for kind, rows in kept.items() if len(rows)}:
            return mesh.with_group(name, Group(kept))
    solids = pool.of_dimension(3)
    lower = within(mesh, outer_facets(mesh, solids), nodes) if solids else {}
    selection = {}
    for kind, cells in (lower or within(mesh, edges_of(mesh, pool.cells), nodes)).items():
        known = match(
            mesh, kind, cells, mesh.cells[kind].nodes if kind in mesh.cells else cells[:0]
        )
        mesh, added = mesh.with_cells(kind, cells[~known.found])
        selection[kind] = np.concatenate([known.rows[known.found], added])
    return mesh.with_group(name, Group(selection) if selection else Group(nodes=nodes))


def _cells_of(config: ModelConfig, mesh: Mesh, name: str) -> Selection:
    group, kind = mesh.group(name, ("regions", name)), config.regions[name].type
    cells = group.cells if kind == "ignore" else group.of_dimension(DIMENSIONS[kind])
    if not cells:
        held = " and ".join(_WORDS[dimension] for dimension in group.dimensions) or "no elements"
        needed = "elements" if kind == "ignore" else _WORDS[DIMENSIONS[kind]]
        message = f"a region of type {kind} needs {needed}, but the group holds {held}"
        raise InputError.at(("regions", name), message, "Check the group and the type.")
    return cells


def _of_types(config: ModelConfig, mesh: Mesh, *types: str) -> Selection:
    names = (name for name, entry in config.regions.items() if entry.type in types)
    return merged(_cells_of(config, mesh, name) for name in names)


def _where(mesh: Mesh, kind: str, row: int) -> str:
    cells = mesh.cells[kind]
    centre = mesh.points[cells.nodes[row]].mean(axis=0)
    return f"element {cells.numbers[row]} ({kind}) at {place_text(centre)}"


def _refuse_double_use(config: ModelConfig, mesh: Mesh) -> None:
    owners: dict[str, list[tuple[str, Ints]]] = {}
    for name in config.regions:
        for kind, rows in _cells_of(config, mesh, name).items():
            keys = corner_keys(mesh, kind, mesh.cells[kind].nodes[rows])
            repeated = np.ones(len(keys), dtype=bool)
            repeated[np.unique(keys, return_index=True)[1]] = False
            clashes = [(other, np.isin(keys, taken)) for other, taken in owners.get(kind, [])]
            for other, shared in [(name, repeated), *clashes]:
                if shared.any():
                    fault = "is in the mesh twice" if other == name else f"is in '{other}' too"
                    message = f"{_where(mesh, kind, rows[np.argmax(shared)])} {fault}"
                    raise InputError.at(("regions", name), message, "Use each element once.")
            owners.setdefault(kind, []).append((name, keys))


def _refuse_strays(config: ModelConfig, mesh: Mesh) -> None:
    """An element outside the regions may only mark a face or an edge of one inside."""
    claimed = _of_types(config, mesh, *DIMENSIONS, "ignore")
    table = {kind: mesh.cells[kind].nodes[rows] for kind, rows in claimed.items()}
    for kind, rows in mesh.everything.items():
        dimension, rest = SHAPES[kind].dimension, np.setdiff1d(rows, claimed.get(kind, rows[:0]))
        if not dimension or not len(rest):
            continue
        parts = {1: edges_of, 2: facets_of}.get(dimension, lambda *_: {})(mesh, claimed)
        rest = rest[~among(mesh, kind, mesh.cells[kind].nodes[rest], table, parts)]
        if len(rest):
            holders = [n for n, g in mesh.groups.items() if rest[0] in g.cells.get(kind, ())]
            message = (
                f"{len(rest)} elements are in no region, such as {_where(mesh, kind, rest[0])}"
            )
            message += f" of the group '{holders[0]}'" if holders else ", which is in no group"
            remedy = "Give them a region; 'type: ignore' leaves them out."
            raise InputError.at(("regions",), message, remedy)


def _refuse_mixed_orders(config: ModelConfig, mesh: Mesh) -> None:
    """Continuum cells whose shared faces differ would open cracks."""
    cells = _of_types(config, mesh, *CONTINUUM)
    kinds = list(cells)
    for index, kind in enumerate(kinds):
        for other in kinds[:index]:
            if SHAPES[kind].facet_shape is not SHAPES[other].facet_shape:
                shared = np.intersect1d(
                    mesh.nodes_in({kind: cells[kind]}), mesh.nodes_in({other: cells[other]})
                )
                if len(shared):
                    message = (
                        f"{kind} and {other} elements share nodes at "
                        f"{place_text(mesh.points[shared[0]])}, but their faces do not match"
                    )
                    remedy = "Use one type of element, or separate nodes and a tie."
                    raise InputError.at(("mesh", "file"), message, remedy)


def _refuse_tilt(mesh: Mesh, plane: Selection) -> None:
    extent = np.ptp(mesh.points[mesh.nodes_in(plane)], axis=0)
    if extent[2] > 1e-7 * extent.max():
        message = f"plane regions must lie parallel to xy, but they span {extent[2]:.3g} mm in z"
        raise InputError.at(("regions",), message, "Draw them in xy, or use type: shell.")


def _with_linear_shells(config: ModelConfig, mesh: Mesh) -> Mesh:
    """Shells and beams are linear, and so are the cells that mark their edges.

    A shell that lies on a solid's face is turned to face outward, as that face does.
    """
    thin, bulk = _of_types(config, mesh, "shell", "beam"), _of_types(config, mesh, *CONTINUUM)
    if not thin:
        return mesh
    faces, cells = outer_facets(mesh, _of_types(config, mesh, "solid")), dict(mesh.cells)
    for kind in faces.keys() & thin.keys():
        nodes = cells[kind].nodes.copy()
        skin = match(mesh, kind, nodes[thin[kind]], faces[kind])
        nodes[thin[kind][skin.found]] = faces[kind][skin.rows[skin.found]]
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
