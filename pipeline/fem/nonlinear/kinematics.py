"""Strain from the displacement gradient: small, or logarithmic for any displacement.

The logarithmic strain E = ½·ln(FᵀF) ignores rotation, and its trace is ln J. A small-strain law
written on it holds at large strain (Miehe, Apel and Lambrecht's additive approach).
Operators here run component by component: (elements, points, 6, dimension × functions).
"""

from functools import cached_property

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem import voigt
from pipeline.fem.elements.integration import Integration, cofactors
from pipeline.fem.nonlinear.part import InadmissibleError

# A strain component s from the gradient's entry (i, j).
_SYMMETRIC = (np.arange(6)[:, None, None] == voigt.POSITION).astype(float)
# Second divided differences are symmetric: ten distinct triples of three values.
_TRIPLES, _TRIPLE_OF = np.unique(
    np.sort(np.indices((3, 3, 3)).reshape(3, -1).T), axis=0, return_inverse=True
)
# From T[a, b]·f[a, b, c] to the (6, 6) matrix of the form Σ T[a, b]·f[a, b, c]·δE[a, c]·ΔE[c, b].
_TENSOR = _SYMMETRIC / voigt.ENGINEERING[:, None, None]
_CURVATURE = np.einsum("sac,tcb->abcst", _TENSOR, _TENSOR).reshape(27, 36)
_CLOSE = 1e-6


def strain_operator(gradients: Floats) -> Floats:
    """Small strain, for (elements, points, dimension, functions) gradients."""
    size = gradients.shape[2]
    operator = _SYMMETRIC[:, :size, :size].reshape(-1, size) @ gradients
    return operator.reshape(*gradients.shape[:2], 6, -1)


class SmallStrain:
    def __init__(self, batch: Integration, gradient: Floats) -> None:
        self._batch = batch
        self.strain = voigt.strain_vector(gradient)

    def nominal_stress(self, stress: Floats) -> Floats:
        return voigt.stress_tensor(stress)

    def true_stress(self, stress: Floats, nominal: Floats, swelling: Floats) -> Floats:
        return stress

    def linearise(self, stress: Floats) -> tuple[Floats, Floats | float]:
        return strain_operator(self._batch.gradients), 0.0


class LogarithmicStrain:
    """Works in the principal axes of C = FᵀF, whose eigenvalues are c."""

    def __init__(self, batch: Integration, gradient: Floats) -> None:
        self._batch, self._deformation = batch, gradient + np.eye(3)
        if not (cofactors(self._deformation)[1] > 1e-6).all():
            raise InadmissibleError("an element turns inside out")
        # C − I, so that a tiny strain keeps its digits.
        excess, self._axes = np.linalg.eigh(gradient + gradient.mT @ self._deformation)
        self._values = 1 + excess
        if not (self._values > 1e-12).all():
            raise InadmissibleError("an element is crushed flat")
        logarithm = (self._axes * np.log1p(excess)[..., None, :]) @ self._axes.mT
        self.strain = voigt.strain_vector(logarithm) / 2

    @cached_property
    def _slopes(self) -> Floats:
        """(..., 3, 3) first divided differences of ln c: δE over δC/2, entry by entry."""
        values = self._values
        ratios = values[..., voigt.FIRST[3:]] / values[..., voigt.SECOND[3:]] - 1
        ratios[ratios == 0] = 1e-30
        across = np.log1p(ratios) / (ratios * values[..., voigt.SECOND[3:]])
        return voigt.stress_tensor(np.concatenate([1 / values, across], axis=-1))

    def _principal(self, stress: Floats) -> Floats:
        return self._axes.mT @ voigt.stress_tensor(stress) @ self._axes

    def nominal_stress(self, stress: Floats) -> Floats:
        """The first Piola-Kirchhoff stress, (..., 3, 3)."""
        second = self._axes @ (self._slopes * self._principal(stress)) @ self._axes.mT
        return self._deformation @ second

    def true_stress(self, stress: Floats, nominal: Floats, swelling: Floats) -> Floats:
        """Cauchy's, where `swelling` is ln J."""
        return voigt.stress_vector(nominal @ self._deformation.mT) * np.exp(-swelling)[..., None]

    def _second_differences(self) -> Floats:
        """(..., 3, 3, 3), of ln c. The eigenvalues are sorted, so each triple's ends are widest."""
        low, middle, high = _TRIPLES.T
        gaps = self._values[..., high] - self._values[..., low]
        close = gaps < _CLOSE * self._values[..., high]
        rise = self._slopes[..., middle, high] - self._slopes[..., low, middle]
        limit = -0.5 / self._values[..., middle] ** 2
        distinct = np.where(close, limit, rise / np.where(close, 1.0, gaps))
        return distinct[..., _TRIPLE_OF.reshape(3, 3, 3)]

    def linearise(self, stress: Floats) -> tuple[Floats, Floats]:
        """The operator for δE, and the (elements, size, size) stiffness that the stress adds."""
        batch, principal = self._batch, self._principal(stress)
        count, points, size, nodes = batch.gradients.shape
        gradients = self._axes.mT[..., :size] @ batch.gradients
        stretched = (self._deformation @ self._axes)[..., :size, :]
        # Green's strain in principal axes: δG[a, b] = sym(F·Na · ∂δu/∂Nb).
        mixing = np.tensordot(stretched, _SYMMETRIC, (3, 1)).swapaxes(2, 3)
        green = (mixing.reshape(count, points, -1, 3) @ gradients).reshape(count, points, 6, -1)

        products = (principal[..., None] * self._second_differences()).reshape(-1, 27)
        curvature = (products @ (4 * _CURVATURE)).reshape(count, points, 6, 6)
        stiffness = batch.product(green, curvature @ green)
        scalar = batch.product(gradients, (self._slopes * principal) @ gradients)
        for start in range(0, size * nodes, nodes):
            stiffness[:, start : start + nodes, start : start + nodes] += scalar
        back = voigt.strain_rotation(self._axes) * voigt.stress_vector(self._slopes)[..., None, :]
        return back @ green, stiffness
