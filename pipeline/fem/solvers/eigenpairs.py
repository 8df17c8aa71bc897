"""The largest μ of A·x = μ·B·x, with none left out. B is definite and factorised.

A may be singular, so parts without mass or without stress need no special care. Lanczos iteration
drops copies of a repeated value. But B − A/t has as many negative pivots as there are μ above t
(a Sturm count), so the search goes on, away from the vectors found, until the two numbers agree.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.matrices.symmetric import SymmetricMatrix
from pipeline.fem.solvers.factor import Factor, negative_eigenvalues

_DENSE_SIZE = 200
# Sought beyond those wanted, which speeds up the last of them.
_SPARE_MODES = 4
_TOLERANCE, _RESIDUAL_TOLERANCE = 1e-11, 1e-5
# How far t stays from any μ found. The wider share is for matrices with much round-off.
_MARGINS = (1e-4, 1e-2)


def dominant_value(matrix: SymmetricMatrix, definite: SymmetricMatrix, factor: Factor) -> float:
    """The μ of the largest magnitude, roughly."""
    if _is_small(matrix, 1):
        values = _all_pairs(matrix, definite)[0]
    else:
        values = _lanczos(matrix.__matmul__, definite, factor, 1, which="LM", tolerance=1e-3)[0]
    return float(values[np.abs(values).argmax()])


def largest_pairs(
    matrix: SymmetricMatrix, definite: SymmetricMatrix, factor: Factor, count: int, least: float
) -> tuple[Floats, Floats, float]:
    """The largest μ above `least` times the first, their vectors, and the worst residual.

    The vectors have xᵀBx = 1.
    """
    if _is_small(matrix, count + _SPARE_MODES):
        values, vectors = _falling(*_all_pairs(matrix, definite), least)
    else:
        values, vectors = _counted_pairs(matrix, definite, factor, count, least)
    values, vectors = values[:count], vectors[:, :count]
    forces = matrix @ vectors
    misfit = np.linalg.norm(forces - values * (definite @ vectors), axis=0)
    terms = np.abs(forces) + values * (abs(definite) @ np.abs(vectors))
    residual = float((misfit / np.linalg.norm(terms, axis=0)).max(initial=0.0))
    if not residual <= _RESIDUAL_TOLERANCE:
        raise SolveError(f"The modes were not found: the relative residual is {residual:.1e}.")
    return values, vectors, residual


def _counted_pairs(
    matrix: SymmetricMatrix, definite: SymmetricMatrix, factor: Factor, count: int, least: float
) -> tuple[Floats, Floats]:
    sought, margins = count + _SPARE_MODES, list(_MARGINS)
    values, vectors = _falling(*_lanczos(matrix.__matmul__, definite, factor, sought), least)
    while len(values):
        bound = _bound(values, count, margins[0], least)
        found = int(np.count_nonzero(values > bound))
        there_are = negative_eigenvalues(definite.plus(-1 / bound, matrix), factor)
        if there_are == found:
            break
        rest = _without(matrix, definite, vectors)
        more, shapes = _lanczos(rest, definite, factor, sought, seed=len(values))
        if more.max() > bound:
            values, vectors = _falling(np.append(values, more), np.hstack([vectors, shapes]), least)
        elif there_are is None:
            break  # Where pivots cannot be counted, a fresh search that finds nothing must do.
        elif len(margins) > 1:
            del margins[0]
        else:
            raise SolveError(
                f"The modes cannot be trusted: {found} were found in a range that holds "
                f"{there_are}. Look for stiffnesses that differ by many orders of magnitude."
            )
    return values, vectors


def _bound(values: Floats, count: int, margin: float, least: float) -> float:
    """A t such that the first `count` values are right if no μ above it is missing."""
    if len(values) < count:
        return float(max(values[-1] / 2, least * values[0]))
    # Further copies of the last value would change nothing, so t lies just above it.
    last = count - 1
    while last and values[last - 1] < values[last] * (1 + 2 * margin):
        last -= 1
    return float(values[last] * (1 + margin))


def _without(
    matrix: SymmetricMatrix, definite: SymmetricMatrix, vectors: Floats
) -> Callable[[Floats], Floats]:
    """The product with an A in which these vectors have μ = 0."""
    weighted = definite @ vectors

    def product(x: Floats) -> Floats:
        forces = matrix @ (x - vectors @ (weighted.T @ x))
        return forces - weighted @ (vectors.T @ forces)

    return product


def _falling(values: Floats, vectors: Floats, least: float) -> tuple[Floats, Floats]:
    order = np.argsort(-values)
    order = order[values[order] > least * max(values.max(), 0.0)]
    return values[order], vectors[:, order]


def _is_small(matrix: SymmetricMatrix, count: int) -> bool:
    return matrix.shape[0] <= max(_DENSE_SIZE, 3 * count)


def _all_pairs(matrix: SymmetricMatrix, definite: SymmetricMatrix) -> tuple[Floats, Floats]:
    return linalg.eigh(matrix.full().toarray(), definite.full().toarray())


def _lanczos(
    product: Callable[[Floats], Floats],
    definite: SymmetricMatrix,
    factor: Factor,
    count: int,
    *,
    which: str = "LA",
    tolerance: float = _TOLERANCE,
    seed: int = 0,
) -> tuple[Floats, Floats]:
    size = definite.shape[0]
    start = factor.solve(product(np.random.default_rng(seed).standard_normal(size)))
    # ARPACK's tolerance turns absolute for tiny values, so bring the largest near 1.
    scale = np.linalg.norm(start) / np.linalg.norm(factor.solve(product(start)))

    def operator(apply: Callable[[Floats], Floats]) -> LinearOperator:
        return LinearOperator(definite.shape, apply, dtype=float)

    try:
        values, vectors = eigsh(
            operator(lambda x: scale * product(x)),
            count,
            M=operator(definite.__matmul__),
            Minv=operator(factor.solve),
            which=which,
            v0=start / np.abs(start).max(),
            ncv=min(size, max(2 * count + 1, 24)),
            tol=tolerance,
            maxiter=300,
        )
    except ArpackError:
        raise SolveError("The search for modes did not converge. Ask for fewer.") from None
    return values / scale, vectors
