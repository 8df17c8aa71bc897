"""A plane-stress sheet joined by line springs to four rigid, pinned bars that rack by γ = 1.

The unknown is the slip w = u - ū, where ū = (y, x)/2 is the pure shear that the bars follow:

    t·∫ σ(ū + w) : ε(v) dA + ∮ C_l·w·v ds = 0    for every v.

Edges run: low y, high y (both along x), then low x, high x (both along y).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, sym_grad, trace

from pipeline.arrays import Floats, Ints
from pipeline.errors import SolveError
from pipeline.joints.profiles import sliding_window_weights

ALONG = (0, 0, 1, 1)
_OUTWARD = (-1.0, 1.0, -1.0, 1.0)
_BALANCE_TOLERANCE = 1e-6


@dataclass(frozen=True)
class EdgeFlow:
    """What a joint puts on the sheet, in N/mm over the mean shear flow, at `positions` from 0."""

    positions: Floats
    along: Floats
    across: Floats

    def central(self, length: float) -> float:
        """The mean flow along the edge over its central `length`: k2, when that is the pitch."""
        return float(sliding_window_weights(self.positions, length)[0] @ self.along / length)

    def peak(self, length: float) -> float:
        """The largest mean resultant flow over any `length` of the edge."""
        weights = sliding_window_weights(self.positions, length)
        return float(np.hypot(weights @ self.along, weights @ self.across).max()) / length


@dataclass(frozen=True)
class Racking:
    """`stiffness` is the mean shear flow for a unit racking angle, q/γ = 2U/(γ²·a·b), in N/mm."""

    stiffness: float
    edges: tuple[EdgeFlow, ...]

    def equivalent_modulus(self, poisson: float, skin_thickness: float) -> float:
        return 2 * (1 + poisson) * self.stiffness / skin_thickness


@dataclass(frozen=True)
class Sheet:
    """`thickness` is that of all the faces together; `divisions` counts along the short side."""

    size: tuple[float, float]
    young: float
    poisson: float
    thickness: float
    divisions: int = 8

    @cached_property
    def basis(self) -> Any:
        lines = []
        for side in self.size:
            count = round(self.divisions * (side / min(self.size)) ** 0.7)
            even = np.linspace(-1, 1, count + 1)
            # Finer towards the corners, where the joint's force changes fastest.
            lines.append(side / 2 * (0.4 * even + 0.6 * np.sin(np.pi / 2 * even)))
        element = skfem.ElementVector(skfem.ElementQuad2())
        return skfem.Basis(skfem.MeshQuad.init_tensor(*lines), element, intorder=4)

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        shear = self.young / (2 * (1 + self.poisson))
        lame = self.young * self.poisson / (1 - self.poisson**2)

        @skfem.BilinearForm
        def plane_stress(u: Any, v: Any, _: Any) -> Any:
            strain, virtual = sym_grad(u), sym_grad(v)
            return 2 * shear * ddot(strain, virtual) + lame * trace(strain) * trace(virtual)

        return sparse.csr_array(self.thickness * plane_stress.assemble(self.basis))

    @cached_property
    def _nodes(self) -> tuple[Ints, Floats]:
        """Each node's two equations, and its position."""
        equations = np.column_stack(self.basis.split_indices())
        return equations, self.basis.doflocs[:, equations[:, 0]].T

    @cached_property
    def _edges(self) -> list[tuple[Ints, Floats, Floats]]:
        """For each edge, its nodes' equations, their distance along it, and their share of it."""
        equations, points = self._nodes
        edges = []
        for along, outward in zip(ALONG, _OUTWARD, strict=True):
            on_edge = np.isclose(points[:, 1 - along], outward * self.size[1 - along] / 2)
            order = np.argsort(points[on_edge, along])
            positions = points[on_edge, along][order] + self.size[along] / 2
            # Simpson's rule, on the element's own nodes, keeps the springs' matrix diagonal.
            sides = np.diff(positions[::2])
            shares = np.zeros(len(positions))
            shares[1::2], shares[::2] = 2 / 3 * sides, np.convolve(sides, [1 / 6, 1 / 6])
            edges.append((equations[on_edge][order], positions, shares))
        return edges

    @property
    def edge_positions(self) -> list[Floats]:
        return [positions for _, positions, _ in self._edges]

    @cached_property
    def _pure_shear(self) -> Floats:
        equations, points = self._nodes
        displacement = np.zeros(self.basis.N)
        displacement[equations] = points[:, ::-1] / 2
        return displacement

    @cached_property
    def _condensed(self) -> tuple[Ints, Floats, Floats]:
        """The boundary equations, the stiffness condensed onto them, and the forces that hold ū."""
        boundary = np.unique(np.concatenate([equations for equations, _, _ in self._edges]))
        inside = np.setdiff1d(np.arange(self.basis.N), boundary)
        coupling = self._stiffness[inside][:, boundary]
        following = splu(self._stiffness[inside][:, inside].tocsc()).solve(coupling.toarray())
        condensed = self._stiffness[boundary][:, boundary].toarray() - coupling.T @ following
        return boundary, condensed, (self._stiffness @ self._pure_shear)[boundary]

    def rack(self, line_stiffness: Sequence[Floats | float], across_share: float = 1.0) -> Racking:
        """For each edge's C_l: one value, or one at each of its `edge_positions`.

        The springs across an edge are `across_share` times as stiff as those along it.
        """
        boundary, condensed, holding = self._condensed
        rates = [
            np.multiply.outer(stiffness + 0 * positions, [1.0, across_share][:: 1 - 2 * along])
            for stiffness, positions, along in zip(
                line_stiffness, self.edge_positions, ALONG, strict=True
            )
        ]
        springs, slip = np.zeros((2, self.basis.N))
        for (equations, _, shares), rate in zip(self._edges, rates, strict=True):
            springs[equations] += shares[:, None] * rate
        matrix = condensed + np.diag(springs[boundary])
        try:
            slip[boundary] = cho_solve(
                cho_factor(matrix, check_finite=False), -holding, check_finite=False
            )
        except LinAlgError:
            slip[:] = np.nan
        forces = -springs * slip
        _check_balance(matrix @ slip[boundary] + holding, forces[boundary], forces[self._nodes[0]])

        stiffness = float(forces @ self._pure_shear) / (self.size[0] * self.size[1])
        flows = []
        for (equations, positions, _), rate, along, outward in zip(
            self._edges, rates, ALONG, _OUTWARD, strict=True
        ):
            flow = -outward * rate * slip[equations] / stiffness
            flows.append(EdgeFlow(positions, flow[:, along], flow[:, 1 - along]))
        return Racking(stiffness, tuple(flows))


def _check_balance(residual: Floats, forces: Floats, by_node: Floats) -> None:
    misfit = max(np.abs(residual).sum(), np.abs(by_node.sum(axis=0)).max())
    if not misfit <= _BALANCE_TOLERANCE * np.abs(forces).sum():
        raise SolveError(
            "The panel model is out of balance: its joints and faces differ too much in "
            "stiffness. Check the moduli for a wrong unit."
        )


@lru_cache(maxsize=64)
def shared_sheet(sheet: Sheet) -> Sheet:
    """The first sheet equal to this one, so that equal panels are condensed once."""
    return sheet
