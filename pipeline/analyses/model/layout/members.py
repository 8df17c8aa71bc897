"""Dividing beams, so that a member can buckle and vibrate between the nodes that it was given."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pipeline.analyses.model.schema import ModelConfig
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.mesh import Mesh, Selection
from pipeline.mesh.subdivision import with_divided_lines
from pipeline.mesh.topology import among, edges_of, match

# Eight elements give a clamped column's buckling load within 0.1 %.
_LEAST_PIECES, _MOST_PIECES = 8, 64
# Up to it, mesh.refine multiplies the pieces, so that a convergence study sees finer meshes.
_MOST_REFINEMENT = 4
_STRAIGHT = np.cos(np.radians(20))


def with_divided_members(
    config: ModelConfig, mesh: Mesh, beams: Selection, others: Selection
) -> Mesh:
    """A member runs between joints, kinks and supports. Beams on the edges of `others` stay."""
    if config.analysis.type not in ("modal", "buckling") or "line" not in beams:
        return mesh
    cells = mesh.cells["line"].nodes[beams["line"]]
    cells = cells[~among(mesh, "line", cells, edges_of(mesh, others))]
    spans = mesh.points[cells[:, 1]] - mesh.points[cells[:, 0]]
    lengths = np.linalg.norm(spans, axis=1)
    if not len(cells) or not lengths.all():
        return mesh
    fitted = [part.nodes for part in mesh.fittings.parts]
    pinned = mesh.fittings.details["pins"][mesh.cells["line"].details].any(axis=2)
    fitted.append(mesh.cells["line"].nodes[pinned])
    held = np.concatenate([mesh.nodes_in(others), *fitted, *_joined_nodes(config, mesh)])
    member = _members(cells, spans / lengths[:, None], held, len(mesh.points))
    pieces = np.clip(2 * config.analysis.mode_count + 2, _LEAST_PIECES, _MOST_PIECES)
    pieces *= min(config.mesh.refine, _MOST_REFINEMENT)
    parts = np.ceil(pieces * lengths / np.bincount(member, lengths)[member] - 1e-6).astype(int)
    for count in np.unique(parts[parts > 1]):
        found = match(mesh, "line", mesh.cells["line"].nodes, cells[parts == count]).found
        mesh = with_divided_lines(mesh, np.flatnonzero(found), int(count))
    return mesh


def _joined_nodes(config: ModelConfig, mesh: Mesh) -> list[Ints]:
    """Those that supports, springs and links act on singly, and not along whole beams."""
    names, nodes = list(config.supports), []
    names += [entry.group for entry in config.masses.values()]
    names += [group for entry in config.regions.values() for group in getattr(entry, "pins", ())]
    for ends in (*config.links, *config.springs.values()):
        names += [ends.group, ends.to or ends.group]
    for name in names:
        with suppress(InputError):  # An unknown name is reported later, with its key.
            group = mesh.group(name, ())
            points = replace(group, cells=group.of_dimension(0))
            along = mesh.cells["line"].nodes[group.cells.get("line", [])]
            nodes += [mesh.nodes_of(points), np.flatnonzero(np.bincount(along.ravel()) == 1)]
    return nodes


def _members(cells: Ints, directions: Floats, held: Ints, node_count: int) -> Ints:
    """Each cell's member number."""
    from scipy.sparse import coo_array  # Here, since `check` seldom needs it.
    from scipy.sparse.csgraph import connected_components

    outward = np.zeros((node_count, 3))
    np.add.at(outward, cells, np.stack([directions, -directions], axis=1))
    inner = np.bincount(cells.ravel(), minlength=node_count) == 2
    inner &= (outward**2).sum(axis=1) < 2 * (1 - _STRAIGHT)
    inner[held] = False
    rows, ends = np.nonzero(inner[cells])
    touching = coo_array((np.ones(len(rows)), (rows, cells[rows, ends])), (len(cells), node_count))
    return connected_components(touching @ touching.T, directed=False)[1]
