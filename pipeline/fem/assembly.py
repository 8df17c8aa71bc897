"""Summing element matrices and vectors into the structure's."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import DofMap
from pipeline.fem.structure import ElementBlock, Structure


def assemble(dofs: DofMap, matrices: Iterable[tuple[ElementBlock, Floats]]) -> sparse.csr_array:
    """The sum of each block's (elements, size, size) matrices."""
    shape = (dofs.count, dofs.count)
    parts = []
    for block, values in matrices:
        equations = dofs.of_cells(block.cells, block.components)
        rows = np.broadcast_to(equations[:, :, None], values.shape).ravel()
        columns = np.broadcast_to(equations[:, None, :], values.shape).ravel()
        parts.append(sparse.coo_array((values.ravel(), (rows, columns)), shape=shape).tocsr())
    # Summed in pairs, so that many small blocks cost no more than one large one.
    while len(parts) > 1:
        parts = [sum(parts[i + 1 : i + 2], parts[i]) for i in range(0, len(parts), 2)]
    return parts[0] if parts else sparse.csr_array(shape)


def support_springs(structure: Structure) -> Floats:
    """The stiffness that elastic supports add to each equation's diagonal."""
    nodal = np.zeros(structure.dofs.used.size)
    for spring in structure.constraints.springs:
        np.add.at(nodal, spring.slots, spring.values)
    return nodal[structure.dofs.used.ravel()]


def stiffness_matrix(structure: Structure) -> sparse.csr_array:
    """The elements' stiffness with that of the elastic supports."""
    matrix = assemble(structure.dofs, ((block, block.stiffness()) for block in structure.blocks))
    if structure.constraints.springs:
        matrix = (matrix + sparse.diags_array(support_springs(structure))).tocsr()
    return matrix


def add_at_nodes(nodal: Floats, cells: Ints, values: Floats) -> None:
    """Add (elements, nodes, k) values to the first k components of a (nodes, 6) array."""
    np.add.at(nodal[:, : values.shape[-1]], cells, values)
