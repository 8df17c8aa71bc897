"""The buckling of one panel on its joints, with the frame held still.

Eigenvalues are inverse buckling factors, so that a panel in tension has one of zero.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh

from pipeline.analyses.body.models.explicit.shells import PanelShells
from pipeline.arrays import Floats, Ints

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
            return HeldPanel(self, matrix, order, None)
        return HeldPanel(self, matrix, order, factor)


@dataclass(frozen=True, eq=False)
class HeldPanel:
    """`factor` is banded, for the equations in `order`. It is None if the panel is loose."""

    stability: Stability
    matrix: sparse.csr_array
    order: Ints
    factor: Floats | None

    def _solve(self, right: Floats) -> Floats:
        moved = np.empty_like(right)
        moved[self.order] = cho_solve_banded(
            (self.factor, True), right[self.order], check_finite=False
        )
        return moved

    def eigenvalue(self, forces: Floats) -> tuple[float, int]:
        """The largest for (elements, 3) membrane forces, and the node that moves most in it."""
        if self.factor is None:
            return np.inf, 0
        softening = self.stability.softening(forces)
        start = self._solve(np.random.default_rng(0).standard_normal(len(self.order)))
        # Shifted by the size of the spectrum, so that an eigenvalue near zero converges too.
        probe = self._solve(softening @ start)
        shift = np.sqrt((probe @ (self.matrix @ probe)) / (start @ (self.matrix @ start)))
        if not shift:
            return 0.0, 0
        inverse = LinearOperator(self.matrix.shape, self._solve, dtype=float)
        shifted = softening + shift * self.matrix
        values, vectors = eigsh(
            shifted, 1, self.matrix, which="LA", v0=start, tol=_TOLERANCE, Minv=inverse
        )
        travel = np.linalg.norm(vectors.reshape(-1, 6)[:, :3], axis=1)
        return max(float(values[0] - shift), 0.0), int(travel.argmax())
