"""Short cuts for tests that work on blocks and structures directly."""

import numpy as np

from pipeline.arrays import Ints
from pipeline.fem.assembly import add_at_nodes, symmetric_stiffness
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.recovery import average_at_nodes


def stiffness_matrix(structure):
    return symmetric_stiffness(structure).full()


def gravity_loads(structure, acceleration):
    loads = np.zeros((len(structure.points), 6))
    for block in structure.blocks:
        add_at_nodes(loads, block.cells, block.weight_forces(np.asarray(acceleration, dtype=float)))
    return loads


def nodal_shell_stresses(block, displacements, height, ply=None, temperature=0.0):
    stresses = block.stresses(displacements, block.facets.node_places, height, ply, temperature)
    return average_at_nodes(block.cells, stresses, len(block.points))


def boundary_faces(block: Continuum, facets: Ints | None = None) -> Faces:
    """The block's outer faces (edges, if it is plane), with their normals pointing out.

    Given (facets, nodes) cells, only the faces with the same corners, in any node order. Facets
    that are not on this block's boundary are left out: compare the counts.
    """
    cell, face = block.reference, reference(block.reference.face_type)
    faces = block.cells[:, cell.faces].reshape(-1, len(face.nodes))
    if block.orientation < 0:
        faces[:, :2] = faces[:, 1::-1].copy()
    corners = len(face.linear.nodes)
    keys = faces[:, :corners]
    if facets is not None and facets.shape[1] in (corners, len(face.nodes)):
        keys = np.vstack([keys, facets[:, :corners]])
    labels = _row_labels(np.sort(keys, axis=1))
    own = labels[: len(faces)]
    chosen = np.bincount(own)[own] == 1
    if facets is not None:
        chosen &= np.isin(own, labels[len(faces) :])
    return Faces(block.points, faces[chosen], cell.face_type, block.thickness)


def _row_labels(rows: Ints) -> Ints:
    """Equal rows get equal numbers."""
    order = np.lexsort(rows.T)
    labels = np.zeros(len(rows), dtype=int)
    labels[order[1:]] = np.cumsum(np.diff(rows[order], axis=0).any(axis=1))
    return labels
