"""The groups that a config picks by position."""

import numpy as np

from pipeline.analyses.model.schema import GroupEntry
from pipeline.errors import InputError
from pipeline.mesh.mesh import Group, Mesh, merged, place_text
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.topology import edges_of, match, outer_facets, within

# Of the model's size: above the rounding of coordinates in an eight-column deck.
_PICKING_TOLERANCE = 1e-5


def with_picked_group(mesh: Mesh, name: str, entry: GroupEntry) -> Mesh:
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
