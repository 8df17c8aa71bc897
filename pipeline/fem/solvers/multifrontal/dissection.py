"""An order of elimination by METIS's nested dissection, and which unknowns to eliminate together.

Only leading nodes are dissected. Any other node, such as a mid-side one, has leaders that are in
all of its cells, and adds no fill if it goes with the first of them. A poor order costs only time.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipeline.arrays import Ints
from pipeline.fem.matrices.pattern import cell_incidence
from pipeline.fem.reduction import Reduction
from pipeline.fem.structure import Structure

# What a front costs besides its arithmetic, in operations: to start, and for each entry passed on.
_FRONT_COST, _ENTRY_COST = 1.5e7, 120.0


@dataclass(frozen=True)
class Dissection:
    """The unknowns in the order of elimination, and the bounds of those that go together.

    `work_per_entry` is an estimate of the operations for each entry of the factor.
    """

    order: Ints
    bounds: Ints
    work_per_entry: float


def dissect(
    structure: Structure, reduction: Reduction, kept: Ints | slice = slice(None)
) -> Dissection:
    """Of all the unknowns, or of those that are `kept`."""
    incidence, node_of = _incidence(structure, reduction.free[kept], reduction.basis[:, kept])
    graph, leaders = _leading_graph(incidence)
    order = _order(graph)
    later = sparse.triu(graph[order][:, order], format="csr")
    each = len(node_of) / len(order)
    fronts, borders = _group(later, each)
    front_of = _least(leaders[:, order], fronts)
    # Nodes that border the same earlier front stay together, so that updates add in long runs.
    earliest = _least(incidence.T.tocsr(), _least(incidence, front_of))
    unknowns = np.lexsort((earliest[node_of], front_of[node_of]))
    changes = np.diff(front_of[node_of[unknowns]], prepend=-1, append=-1)
    work_per_entry = each * float(borders @ borders) / max(int(borders.sum()), 1)
    return Dissection(unknowns, np.flatnonzero(changes), work_per_entry)


def _order(graph: sparse.csr_array) -> Ints:
    try:
        import pymetis
    except ImportError:  # It has no wheel for Windows or for ARM Linux.
        return _by_minimum_degree(graph)
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    return np.asarray(pymetis.nested_dissection(adjacency, options=pymetis.Options(seed=1))[0])


def _by_minimum_degree(graph: sparse.csr_array) -> Ints:
    """SciPy offers this order only with a factor. One that drops its entries costs little."""
    from scipy.sparse.linalg import spilu

    dominant = sparse.csc_matrix(1e-9 * graph.astype(bool) + sparse.eye_array(graph.shape[0]))
    options = {"SymmetricMode": True}
    return np.argsort(spilu(dominant, permc_spec="MMD_AT_PLUS_A", options=options).perm_c)


def _incidence(
    structure: Structure, free: Ints, basis: sparse.csr_array
) -> tuple[sparse.csr_array, Ints]:
    """(cells, nodes) over the nodes with unknowns, and each unknown's node.

    A cell holds the masters of its nodes. A node that is in no cell gets one of its own.
    """
    count, owner = len(structure.points), np.nonzero(structure.dofs.used)[0]
    nodes, node_of = np.unique(owner[free], return_inverse=True)
    equation, unknown = basis.tocoo().coords
    pairs = np.ones(len(equation), dtype=bool), (owner[equation], node_of[unknown])
    masters = sparse.csr_array(pairs, shape=(count, len(nodes)))
    incidence = cell_incidence(count, [block.cells for block in structure.blocks]) @ masters
    alone = np.bincount(incidence.indices, minlength=len(nodes)) == 0
    own = sparse.eye_array(len(nodes), dtype=bool, format="csr")[alone]
    return sparse.vstack([incidence, own], format="csr", dtype=np.int32), node_of


def _least(pattern: sparse.csr_array, values: Ints) -> Ints:
    """For each row, the least of the values of its columns."""
    least = np.full(pattern.shape[0], values.max())
    rows = np.repeat(np.arange(len(least)), np.diff(pattern.indptr))
    np.minimum.at(least, rows, values[pattern.indices])
    return least


def _leading_graph(incidence: sparse.csr_array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Which leaders share a cell, and for every node the leaders that are in all of its cells."""
    shared = incidence.T.tocsr() @ incidence
    cells = np.bincount(incidence.indices, minlength=incidence.shape[1])
    node = np.repeat(np.arange(len(cells)), np.diff(shared.indptr))
    within = shared.data == cells[node]
    node, other = node[within], shared.indices[within]
    leads = np.ones(len(cells), dtype=bool)
    leads[node[cells[other] > cells[node]]] = False
    graph = shared[leads][:, leads]
    graph.setdiag(0)
    graph.eliminate_zeros()
    covering = sparse.csr_array((np.ones(len(node), dtype=bool), (node, other)), shape=shared.shape)
    return graph, covering[:, leads]


def _group(later: sparse.csr_array, unknowns_each: float) -> tuple[Ints, Ints]:
    """Each leader's front, and how many later leaders it is joined to, given its later neighbours.

    A front's descendants come just before it. A front joins its parent wherever the zeros that
    this brings cost less than a front does.
    """

    def cost(pivots: int, border: int) -> float:
        own, passed = unknowns_each * pivots, unknowns_each * border
        return ((own + passed) ** 3 - passed**3) / 3 + _ENTRY_COST * passed**2 / 2 + _FRONT_COST

    count, starts, neighbours = later.shape[0], later.indptr.tolist(), later.indices.tolist()
    members = [[leader] for leader in range(count)]
    # The last entry gathers the roots.
    children: list[list[int]] = [[] for _ in range(count + 1)]
    borders: dict[int, set[int]] = {}
    sizes = [0] * count
    for leader in range(count):
        below = sorted(children[leader], key=sizes.__getitem__, reverse=True)
        border = borders.pop(below[0]) if below else set()
        border.update(neighbours[starts[leader] : starts[leader + 1]], *map(borders.pop, below[1:]))
        border.discard(leader)
        borders[leader], sizes[leader], children[leader] = border, len(border), []
        for child in below:
            own, other = len(members[leader]), len(members[child])
            if cost(own + other, len(border)) < cost(own, len(border)) + cost(other, sizes[child]):
                members[child] += members[leader]
                members[leader] = members[child]
                children[leader] += children[child]
            else:
                children[leader].append(child)
        children[min(border, default=count)].append(leader)

    front_of, waiting, number = np.empty(count, dtype=int), children[count], count
    while waiting:
        leader, number = waiting.pop(), number - 1
        front_of[members[leader]] = number
        waiting += children[leader]
    return front_of, np.array(sizes)
