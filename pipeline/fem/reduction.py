"""The one constraint mechanism: the equations A·u = b are solved as u = C·q + g.

Most equations name a displacement that no other one names, and are substituted in bulk. The few
that compete for a displacement, or that form a loop, then go through Gaussian elimination.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.dofs import COMPONENTS
from pipeline.fem.matrices.symmetric import SymmetricMatrix
from pipeline.fem.structure import Structure, position_text

_CANCELLED = 1e-10
_LINK = -1


@dataclass(frozen=True)
class Equations:
    """A·u = b. Row i has a 1 at `leading[i]`, and comes from `constraints.held[owner[i]]`.

    Links come first, with a negative owner.
    """

    matrix: sparse.csr_array
    values: Floats
    leading: Ints
    owner: Ints


@dataclass(frozen=True)
class Reduction:
    """u = `basis`·q + `imposed`. The unknowns q are the displacements numbered in `free`.

    Row `rows[i]` of the equations fixes displacement `pivots[i]`; other rows are redundant.
    """

    basis: sparse.csr_array
    imposed: Floats
    free: Ints
    equations: Equations
    rows: Ints
    pivots: Ints

    def reduce(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """CᵀKC."""
        if self.basis.nnz == len(self.free):
            return matrix[self.free][:, self.free]
        return (self.basis.T.tocsr() @ (matrix @ self.basis)).tocsr()

    def reduce_symmetric(self, matrix: SymmetricMatrix) -> SymmetricMatrix:
        """CᵀKC, without ever holding the whole of K."""
        if self.basis.nnz == len(self.free):
            return matrix.restricted(self.free)
        half = self.reduce(matrix.plus_diagonal(-matrix.diagonal() / 2).upper)
        return SymmetricMatrix.of(half + half.T)

    @cached_property
    def _pivot_factor(self) -> Any:
        return splu(self.equations.matrix[self.rows][:, self.pivots].T.tocsc())

    def imposing(self, wanted: Floats) -> Floats:
        """g for other values at the supports: both are (displacements, cases)."""
        equations, moved = self.equations, np.zeros(wanted.shape)
        values = np.where(equations.owner[:, None] >= 0, wanted[equations.leading], 0.0)
        if values.any():
            moved[self.pivots] = self._pivot_factor.solve(values[self.rows], "T")
        return moved

    def multipliers(self, constraint_forces: Floats) -> Floats:
        """λ in Aᵀλ = internal − external force: (cases, displacements) to (cases, equations)."""
        result = np.zeros((len(constraint_forces), len(self.equations.values)))
        if len(self.rows):
            result[:, self.rows] = self._pivot_factor.solve(constraint_forces[:, self.pivots].T).T
        return result


def build_reduction(structure: Structure) -> Reduction:
    equations = _equations(structure)
    matrix, values = equations.matrix, equations.values
    rows = _substitutable_rows(equations)
    pivots = equations.leading[rows]
    basis, imposed, free = _substitute(matrix[rows], values[rows], pivots)

    rest = np.setdiff1d(np.arange(len(values)), rows)
    if len(rest):
        remaining = (matrix[rest] @ basis).tocsr()
        remaining.data[np.abs(remaining.data) < _CANCELLED] = 0.0
        remaining.eliminate_zeros()
        misfit = values[rest] - matrix[rest] @ imposed
        kept, chosen, triangular, misfit = _eliminate(remaining, misfit)
        inner, inner_imposed, inner_free = _substitute(triangular, misfit, chosen)
        rows, pivots = np.concatenate([rows, rest[kept]]), np.concatenate([pivots, free[chosen]])
        imposed, basis, free = imposed + basis @ inner_imposed, basis @ inner, free[inner_free]
        _refuse_contradiction(structure, equations, imposed)
    return Reduction(basis, imposed, free, equations, rows, pivots)


def _equations(structure: Structure) -> Equations:
    index, size = structure.dofs.index.ravel(), structure.dofs.count
    empty: Any = np.zeros(0, dtype=int)
    leading, values, owner, rows, columns, weights = ([empty] for _ in range(6))
    count = 0
    for link in structure.constraints.links:
        row, column = np.nonzero(link.weights)
        rows.append(count + row)
        columns.append(index[link.masters[row, column]])
        weights.append(-link.weights[row, column])
        leading.append(index[link.dependent])
        values.append(np.zeros(len(link.dependent)))
        owner.append(np.full(len(link.dependent), _LINK))
        count += len(link.dependent)
    for number, support in enumerate(structure.constraints.held):
        exists = index[support.slots] >= 0
        impossible = support.slots[~exists & (support.values != 0)]
        if len(impossible):
            message = (
                f"The support '{support.name}' imposes {COMPONENTS[impossible[0] % 6]} at "
                f"{position_text(structure.points[impossible[0] // 6])}, where no element has it"
            )
            raise InputError(Problem(message, "Impose a component that the elements have."))
        leading.append(index[support.slots[exists]])
        values.append(support.values[exists])
        owner.append(np.full(np.count_nonzero(exists), number))
    first = np.concatenate(leading)
    entries = np.concatenate([np.ones(len(first)), *weights])
    places = (np.concatenate([np.arange(len(first)), *rows]), np.concatenate([first, *columns]))
    matrix = sparse.coo_array((entries, places), shape=(len(first), size)).tocsr()
    return Equations(matrix, np.concatenate(values, dtype=float), first, np.concatenate(owner))


def _substitutable_rows(equations: Equations) -> Ints:
    """The first row to lead with each displacement, unless it takes part in a loop."""
    rows = np.sort(np.unique(equations.leading, return_index=True)[1])
    if not len(rows):
        return rows
    needs = equations.matrix[rows][:, equations.leading[rows]]
    _, loops = connected_components(needs, connection="strong")
    return rows[(np.bincount(loops)[loops] == 1) & (needs.diagonal() == 1.0)]


def _substitute(
    matrix: sparse.csr_array, values: Floats, pivots: Ints
) -> tuple[sparse.csr_array, Floats, Ints]:
    """C, g and the free columns, for loop-free equations with a 1 at each pivot."""
    count, size = matrix.shape
    placing = sparse.csr_array((np.ones(count), (pivots, np.arange(count))), shape=(size, count))
    # u = T·u + g, where T is the identity on free rows. Squaring T halves every chain.
    transfer = (sparse.eye_array(size) - placing @ matrix).tocsr()
    transfer.eliminate_zeros()
    imposed = placing @ values
    is_pivot = np.zeros(size, dtype=bool)
    is_pivot[pivots] = True
    while is_pivot[transfer.indices].any():
        imposed = imposed + transfer @ imposed
        transfer = transfer @ transfer
    free = np.flatnonzero(~is_pivot)
    return transfer[:, free], imposed, free


def _eliminate(
    matrix: sparse.csr_array, values: Floats
) -> tuple[Ints, Ints, sparse.csr_array, Floats]:
    """The independent rows, their pivots, and those rows in triangular form with their values."""
    solved: dict[int, tuple[int, dict[int, float], float]] = {}
    kept: list[int] = []
    for number in np.flatnonzero(np.diff(matrix.indptr)):
        span = slice(matrix.indptr[number], matrix.indptr[number + 1])
        row = defaultdict(float, zip(matrix.indices[span].tolist(), matrix.data[span], strict=True))
        value, scale = values[number], np.abs(matrix.data[span]).max()
        while known := [column for column in row if column in solved]:
            earliest = min(known, key=lambda column: solved[column][0])
            _, other, other_value = solved[earliest]
            multiple = row[earliest]
            for column, weight in other.items():
                row[column] -= multiple * weight
            del row[earliest]
            value -= multiple * other_value
        terms = {column: w for column, w in row.items() if abs(w) > _CANCELLED * scale}
        if terms:
            pivot = max(terms, key=lambda column: abs(terms[column]))
            scaled = {column: weight / terms[pivot] for column, weight in terms.items()}
            solved[pivot] = (len(kept), scaled, value / terms[pivot])
            kept.append(int(number))
    triangular = sparse.dok_array((len(kept), matrix.shape[1]))
    for position, terms, _ in solved.values():
        triangular[position, list(terms)] = list(terms.values())
    right = np.array([value for _, _, value in solved.values()], dtype=float)
    return np.array(kept, dtype=int), np.array(list(solved), dtype=int), triangular.tocsr(), right


def _refuse_contradiction(structure: Structure, equations: Equations, imposed: Floats) -> None:
    misfit = np.abs(equations.matrix @ imposed - equations.values)
    row = int(np.argmax(misfit))
    if misfit[row] > 1e-8 * np.abs(imposed).max(initial=np.abs(equations.values).max()):
        node, component = np.argwhere(structure.dofs.index == equations.leading[row])[0]
        owner = equations.owner[row]
        who = "A link" if owner < 0 else f"The support '{structure.constraints.held[owner].name}'"
        message = (
            f"{who} contradicts another support or link in {COMPONENTS[component]} at "
            f"{position_text(structure.points[node])}"
        )
        raise InputError(Problem(message, "Impose each displacement once."))
