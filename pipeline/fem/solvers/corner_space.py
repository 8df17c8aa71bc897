"""The coarse space of quadratic solids: each mid-side node moves as the mean of its edge's ends."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipeline.arrays import Ints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.reference import reference
from pipeline.fem.reduction import Reduction
from pipeline.fem.structure import Structure

_QUADRATIC_SOLIDS = ("tetra10", "hexahedron20")
_STRAIGHT = 1e-10  # a mid-side node's distance from its chord, over the model's size


@dataclass(frozen=True)
class CornerSpace:
    """`spread` gives all the unknowns from the coarse ones, whose numbers are in `kept`.

    If every edge `is_straight`, each element can move rigidly in it, so it holds any mechanism.
    """

    kept: Ints
    spread: sparse.csr_array
    is_straight: bool


def corner_space(structure: Structure, reduction: Reduction) -> CornerSpace:
    """A node stays coarse if it is any cell's corner, or if a link or another element has it."""
    points, index = structure.points, structure.dofs.index
    ends, stays = np.full((len(points), 2), -1), np.zeros(len(points), dtype=bool)
    for block in structure.blocks:
        corners = block.cells.shape[1]
        if block.cell_type in _QUADRATIC_SOLIDS:
            cell = reference(block.cell_type)
            corners = len(cell.linear.nodes)
            edges = np.argsort(-cell.linear.shapes(cell.nodes[corners:]), axis=1)[:, :2]
            ends[block.cells[:, corners:]] = block.cells[:, edges]
        stays[block.cells[:, :corners]] = True
    for link in structure.constraints.links:
        stays[link.dependent // 6] = stays[link.masters // 6] = True
    middles = np.flatnonzero(~stays & (ends[:, 0] >= 0))

    rows = index[middles][:, TRANSLATIONS].ravel()
    columns = index[ends[middles]][..., TRANSLATIONS].swapaxes(1, 2).ravel()
    size = structure.dofs.count
    means = sparse.csr_array((np.full(len(columns), 0.5), (rows.repeat(2), columns)), (size, size))
    kept = np.flatnonzero(~np.isin(reduction.free, rows))
    coarse = reduction.basis[:, kept]
    bow = np.abs(points[middles] - points[ends[middles]].mean(axis=1)).max(initial=0.0)
    is_straight = bool(bow <= _STRAIGHT * np.ptp(points, axis=0).max())
    spread = (coarse + means @ coarse).tocsr()[reduction.free]
    # With wider indices than the stiffness has, each product would copy the stiffness's.
    spread.indices, spread.indptr = spread.indices.astype(np.int32), spread.indptr.astype(np.int32)
    return CornerSpace(kept, spread, is_straight)
