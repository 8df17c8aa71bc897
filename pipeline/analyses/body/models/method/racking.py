"""E_eq and k2 of any flat panel, by racking its own outline.

The lines follow a pure shear ū = (y, x)/2, in the axes along which most of their length runs. They
do so once through their springs, and once tied to the skin:

    ∫ ε(w)ᵀ·A·ε(x) dA + ∫ C_l·(x - ū)·w ds = 0    for every w.

The skin's modulus makes it store the same energy. k2 is a line's central force over the skin's.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from skfem.helpers import sym_grad

from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.analyses.panel.membrane import EdgeFlow
from pipeline.arrays import Floats, Ints
from pipeline.fem.solvers.factor import Factor, factorise

# Of the mean shear flow. A line that racking loads less than this has no k2 of its own.
_LEAST_FLOW = 0.3


def _racking_strain(skin: Skin) -> Floats:
    """(2, 2): a unit shear angle between one of the lines and the direction square to it."""
    ends = skin.flat[np.array([edge.nodes[[0, -1]] for edge in skin.edges]) - skin.nodes[0]]
    x, y = (ends[:, 1] - ends[:, 0]).T
    doubled = 2 * np.arctan2(y, x)
    along = doubled[(np.cos(doubled[:, None] - doubled) ** 2 @ np.hypot(x, y)).argmax()]
    return np.array([[-np.sin(along), np.cos(along)], [np.cos(along), np.sin(along)]]) / 2


class Outline:
    """A panel's flat mesh, with the (3, 3) membrane rigidities of the panel and of a unit skin."""

    def __init__(self, skin: Skin, rigidity: Floats, unit_skin: Floats) -> None:
        cells = skin.own_cells
        triangles = cells if cells.shape[1] == 3 else np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
        points = skin.flat - skin.flat.mean(axis=0)
        mesh = skfem.MeshTri(np.ascontiguousarray(points.T), np.ascontiguousarray(triangles.T))
        self._basis = basis = skfem.Basis(
            mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=2
        )
        self._panel, self._skin = self._assemble(rigidity), self._assemble(unit_skin)
        self._factor: Factor | None = None
        self._area = float(skin.cell_areas.sum())
        self._shear = np.zeros(basis.N)
        for row, equations in zip(_racking_strain(skin), basis.split_indices(), strict=True):
            self._shear[equations] = row @ basis.doflocs[:, equations]
        facets = {pair: n for n, pair in enumerate(map(tuple, np.sort(mesh.facets.T).tolist()))}
        self._lines: list[tuple[Ints, Floats, Floats]] = []
        for edge in skin.edges:
            nodes, count = edge.nodes - skin.nodes[0], 2 * len(edge.nodes) - 1
            pairs = np.sort(np.column_stack([nodes[:-1], nodes[1:]])).tolist()
            equations = np.zeros((count, 2), dtype=int)
            equations[::2] = basis.nodal_dofs[:, nodes].T
            equations[1::2] = basis.facet_dofs[:, [facets[tuple(pair)] for pair in pairs]].T
            positions = np.interp(np.arange(count) / 2, np.arange(len(nodes)), edge.positions)
            # Simpson's rule, on the elements' own nodes, keeps the springs' matrix diagonal.
            sides, shares = np.diff(edge.positions), np.zeros(count)
            shares[1::2], shares[::2] = 2 / 3 * sides, np.convolve(sides, [1 / 6, 1 / 6])
            self._lines.append((equations, positions, shares))

    def _assemble(self, rigidity: Floats) -> sparse.csr_array:
        def voigt(field: Any) -> Floats:
            strain = sym_grad(field)
            return np.array([strain[0, 0], strain[1, 1], 2 * strain[0, 1]])

        @skfem.BilinearForm
        def membrane(u: Any, v: Any, _: Any) -> Any:
            return np.einsum("ij,i...,j...->...", rigidity, voigt(u), voigt(v))

        return sparse.csr_array(membrane.assemble(self._basis))

    @cached_property
    def _tied(self) -> tuple[float, list[EdgeFlow]]:
        held = np.unique(np.concatenate([equations for equations, _, _ in self._lines]))
        free, moved = np.setdiff1d(np.arange(len(self._shear)), held), self._shear.copy()
        moved[free] -= factorise(self._skin[free][:, free]).solve((self._skin @ moved)[free])
        forces = self._skin @ moved
        flows = [forces[equations] / shares[:, None] for equations, _, shares in self._lines]
        return self._per_mean_flow(forces, flows)

    def _per_mean_flow(self, forces: Floats, flows: list[Floats]) -> tuple[float, list[EdgeFlow]]:
        """q/γ, and each line's flow over q."""
        stiffness, found = float(forces @ self._shear) / self._area, []
        for (equations, positions, _), flow in zip(self._lines, flows, strict=True):
            chord = np.diff(self._basis.doflocs[:, equations[[0, -1], 0]])[:, 0]
            along = chord / np.linalg.norm(chord)
            local = flow @ np.array([along, [-along[1], along[0]]]).T / stiffness
            found.append(EdgeFlow(positions, *local.T))
        return stiffness, found

    def rack(self, joints: Sequence[EdgeJoint]) -> tuple[float, list[float | None], list[float]]:
        """E_eq, and for each line its k2, if it has one, and its largest force over the skin's."""
        springs = np.zeros(len(self._shear))
        rates = [
            joint.stiffness_at(at) for joint, (_, at, _) in zip(joints, self._lines, strict=True)
        ]
        for (equations, _, shares), rate in zip(self._lines, rates, strict=True):
            springs[equations] += (shares * rate)[:, None]
        matrix = sparse.csr_array(self._panel + sparse.diags_array(springs))
        if self._factor is None:
            self._factor = factorise(matrix)
        else:
            self._factor.refactorise(matrix)
        slip = self._factor.solve(self._panel @ self._shear)
        flows = [
            rate[:, None] * slip[line[0]] for rate, line in zip(rates, self._lines, strict=True)
        ]
        (stiffness, own), (unit_stiffness, tied) = (
            self._per_mean_flow(springs * slip, flows),
            self._tied,
        )
        central, peak = list[float | None](), []
        for joint, flow, of_skin in zip(joints, own, tied, strict=True):
            reference = of_skin.central(joint.window)
            is_loaded = abs(reference) > _LEAST_FLOW
            central.append(abs(flow.central(joint.window) / reference) if is_loaded else None)
            peak.append(flow.peak(joint.window) / (abs(reference) if is_loaded else 1.0))
        return stiffness / unit_stiffness, central, peak
