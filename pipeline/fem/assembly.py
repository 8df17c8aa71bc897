"""Summing element matrices and vectors into the structure's."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import DofMap
from pipeline.fem.memory import check_memory
from pipeline.fem.structure import ElementBlock, Structure, chunk_slices
from pipeline.fem.symmetric import Pattern, SymmetricMatrix


def assemble(dofs: DofMap, matrices: Iterable[tuple[ElementBlock, Floats]]) -> sparse.csr_array:
    """The sum of each block's (elements, size, size) matrices, symmetric or not."""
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


def element_matrices(block: Any, kernel: str, *arguments: Any) -> Iterator[Floats]:
    """A block's `stiffness`, `mass` or `geometric_stiffness`, in consecutive chunks.

    A block that sets `chunked` takes a `span` of its elements. One without the kernel adds nothing.
    """
    compute = getattr(block, kernel, None)
    if compute is None or not len(block.cells):
        return
    if getattr(block, "chunked", False):
        yield from (compute(*arguments, span=span) for span in chunk_slices(block))
    else:
        yield compute(*arguments)


def sum_kernels(
    pattern: Pattern, blocks: Iterable[ElementBlock], kernel: str, *arguments: Any
) -> SymmetricMatrix:
    total = pattern.zeros()
    for block in blocks:
        chunks = element_matrices(block, kernel, *arguments)
        for scatter, matrices in pattern.scatters(block.cells, block.components, chunks):
            scatter.add(total.upper.data, matrices)
    return total


def check_structure_fits(structure: Structure) -> None:
    check_memory((b.cell_type, len(b.cells), len(b.components)) for b in structure.blocks)


def pattern_of(structure: Structure) -> Pattern:
    """Refuses a structure that cannot fit in memory."""
    check_structure_fits(structure)
    return Pattern(structure.dofs, (block.cells for block in structure.blocks))


def symmetric_stiffness(structure: Structure) -> SymmetricMatrix:
    """The elements' stiffness with that of the elastic supports."""
    matrix = sum_kernels(pattern_of(structure), structure.blocks, "stiffness")
    matrix.upper.data[matrix.upper.indptr[:-1]] += support_springs(structure)
    return matrix


def add_at_nodes(nodal: Floats, cells: Ints, values: Floats) -> None:
    """Add (elements, nodes, k) values to the first k components of a (nodes, 6) array."""
    np.add.at(nodal[:, : values.shape[-1]], cells, values)
