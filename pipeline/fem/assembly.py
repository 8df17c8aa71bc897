"""Summing element matrices and vectors into the structure's."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import DofMap
from pipeline.fem.matrices.memory import check_memory
from pipeline.fem.matrices.pattern import Pattern, Scatter
from pipeline.fem.matrices.symmetric import SymmetricMatrix
from pipeline.fem.matrices.threads import mapped_ahead
from pipeline.fem.structure import ElementBlock, Structure, chunk_slices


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


def _spans(block: Any, kernel: str) -> list[slice]:
    """A block that sets `chunked` takes a `span` of its elements. It may lack the kernel."""
    if not (hasattr(block, kernel) and len(block.cells)):
        return []
    return chunk_slices(block) if getattr(block, "chunked", False) else [slice(None)]


def sum_kernels(
    pattern: Pattern, blocks: Iterable[ElementBlock], kernel: str, *arguments: Any
) -> SymmetricMatrix:
    """The blocks' `stiffness`, `mass` or `geometric_stiffness`.

    Threads work out the chunks, which are added in their order so that the sum is repeatable.
    """

    def work_out(chunk: tuple[ElementBlock, slice]) -> tuple[Scatter, Floats]:
        block, span = chunk
        scatter = pattern.scatter(block.cells[span], block.components)
        part = {} if span == slice(None) else {"span": span}
        return scatter, getattr(block, kernel)(*arguments, **part)

    total = pattern.zeros()
    chunks = [(block, span) for block in blocks for span in _spans(block, kernel)]
    for scatter, matrices in mapped_ahead(work_out, chunks):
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
