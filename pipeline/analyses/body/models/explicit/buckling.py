"""The buckling of one panel on its joints, with the frame held still.

Eigenvalues are inverse buckling factors, so that a panel in tension has one of zero.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cholesky_banded
from scipy.linalg.blas import dtbsv
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh

from pipeline.analyses.body.models.explicit.shells import PanelShells
from pipeline.arrays import Floats, Ints

_VECTORS = 14
_TOLERANCE = 2e-3  # of the residual: the eigenvalue's error is about its square.
# With the shells' usual half bow, four elements across a panel overrate it in shear by up to 19 %.
# With this one a coarse mesh errs on the safe side, and both converge to the same load.
_BOW = 0.75


def compression(forces: Floats) -> Floats:
    """The larger principal compression of (..., 3) forces or stresses; negative if none."""
    xx, yy, xy = forces[..., 0], forces[..., 1], forces[..., 2]
    return np.sqrt((xx - yy) ** 2 / 4 + xy**2) - (xx + yy) / 2


class Stability:
    """What the buckling of equal panels shares, whatever their joints."""

    def __init__(self, own: PanelShells) -> None:
        self.own = own
        rows, columns = np.broadcast_arrays(own.equations[:, :, None], own.equations[:, None])
        self._size = 6 * len(own.shells.points)
        keys, self._places = np.unique((rows * self._size + columns).ravel(), return_inverse=True)
        self._pattern = (
            keys % self._size,
            np.searchsorted(keys, self._size * np.arange(self._size + 1)),
        )
        self.stiffness = self._summed(own.stiffness)
        self.uniform: dict[float, float] = {}

    def _summed(self, matrices: Floats) -> sparse.csr_array:
        values = np.bincount(self._places, matrices.ravel())
        return sparse.csr_array((values, *self._pattern), shape=(self._size,) * 2)

    @cached_property
    def _unit(self) -> Floats:
        return self.own.shells.unit_geometric_stiffnesses(_BOW)

    def softening(self, forces: Floats) -> sparse.csr_array:
        """For (elements, 3) membrane forces."""
        return self._summed(np.einsum("ek,keij->eij", -forces, self._unit))

    def on(self, joints: sparse.csr_array) -> "HeldPanel":
        """`joints` is their stiffness at the panel's nodes."""
        matrix = sparse.csr_array(self.stiffness + joints)
        order = reverse_cuthill_mckee(sparse.csr_matrix(matrix), symmetric_mode=True)
        entries, rank = matrix.tocoo(), np.argsort(order)
        rows, columns = rank[entries.row], rank[entries.col]
        lower = rows >= columns
        band = np.zeros(((rows - columns).max() + 1, self._size), order="F")
        band[(rows - columns)[lower], columns[lower]] = entries.data[lower]
        try:
            factor = cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
        except LinAlgError:
            return HeldPanel(self, order, None)
        return HeldPanel(self, order, factor)


@dataclass(frozen=True, eq=False)
class HeldPanel:
    """`factor` is L of K = L·Lᵀ, banded, for the equations in `order`. A loose panel has none."""

    stability: Stability
    order: Ints
    factor: Floats | None

    def _solve(self, right: Floats, transposed: bool) -> Floats:
        assert self.factor is not None
        return np.asarray(
            dtbsv(len(self.factor) - 1, self.factor, right, lower=1, trans=transposed)
        )

    def _shape(self, vector: Floats) -> Floats:
        moved = np.empty_like(vector)
        moved[self.order] = self._solve(vector, transposed=True)
        return moved

    def eigenvalue(self, forces: Floats) -> tuple[float, int]:
        """The largest for (elements, 3) membrane forces, and the node that moves most in it."""
        if self.factor is None:
            return np.inf, 0
        softening, size = self.stability.softening(forces), len(self.order)

        def softened(vector: Floats) -> Floats:
            return self._solve((softening @ self._shape(vector))[self.order], transposed=False)

        start = softened(np.random.default_rng(0).standard_normal(size))
        if not start.any():
            return 0.0, 0
        # Shifted by the size of the spectrum, so that an eigenvalue near zero converges too.
        start /= np.linalg.norm(start)
        shift = float(np.linalg.norm(softened(start)))
        shifted = LinearOperator((size, size), lambda v: softened(v) / shift + v, dtype=float)
        values, vectors = eigsh(shifted, 1, which="LA", v0=start, ncv=_VECTORS, tol=_TOLERANCE)
        travel = np.linalg.norm(self._shape(vectors[:, 0]).reshape(-1, 6)[:, :3], axis=1)
        return max(float(values[0] - 1) * shift, 0.0), int(travel.argmax())
