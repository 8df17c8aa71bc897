"""Solving one body again and again with other gaps and pitches.

Only the skins' moduli change, and the stiffness is linear in them: K = K_frame + Σ E_i·K_i.
So the mesh, the element matrices, the constraints and the solver's ordering are made once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pipeline.analyses.body.assessment import Assessment, assess
from pipeline.analyses.body.equivalence import EquivalentSkin, equivalent_skins
from pipeline.analyses.body.layout import Layout
from pipeline.analyses.body.model import build_model
from pipeline.analyses.body.panels import Panel
from pipeline.analyses.body.response import Response, recover
from pipeline.analyses.body.stability import frame_buckling
from pipeline.arrays import Floats
from pipeline.fem.assembly import symmetric_stiffness
from pipeline.fem.static import LinearStatic
from pipeline.fem.symmetric import Congruence, SymmetricMatrix
from pipeline.results import Check

# Entries this far below their two diagonal ones are the round-off of terms that cancel.
_ROUND_OFF = 1e-16


@dataclass(frozen=True)
class State:
    """A solved body. Each of `buckling` has each panel's share of the mode's energy."""

    panels: Sequence[Panel]
    equivalents: Sequence[EquivalentSkin]
    response: Response
    assessment: Assessment
    buckling: list[tuple[Check, Floats]]

    def checks(self, at_peak: bool = False) -> list[Check]:
        assessment = self.assessment.at_peak() if at_peak else self.assessment
        return [*assessment.checks, *(check for check, _ in self.buckling)]

    @property
    def moduli(self) -> Floats:
        return np.array([skin.modulus for skin in self.equivalents])


@dataclass(frozen=True)
class Trend:
    """How a state changes with one panel's modulus alone.

    A change Δ moves the displacements by `rate`·Δ/(1 + `saturation`·Δ). That is exact if the panel
    resists in one mode only, and close to it for a panel in shear.
    """

    rate: Floats
    saturation: float

    def advance(self, change: Floats) -> Floats:
        return change / (1 + self.saturation * change)


class Reanalysis:
    def __init__(self, layout: Layout) -> None:
        self.model = model = build_model(layout)
        self._first_moduli = np.array([skin.modulus for skin in self.equivalents(layout.panels)])
        structure = model.structure(self._first_moduli)
        self._dofs = structure.dofs
        self._first = _without_round_off(symmetric_stiffness(structure))
        self._system = LinearStatic(structure, self._first)
        self._reduce = Congruence(self._first, self._system.reduction.basis)
        self._factorised = self._first_moduli
        # A skin's nodes are its own, so each row of K belongs to one skin or to the frame.
        owners = np.full(self._dofs.used.shape, len(model.skins))
        for number, skin in enumerate(model.skins):
            owners[skin.nodes] = number
        self._owners = owners[self._dofs.used]

    def equivalents(self, panels: Sequence[Panel]) -> list[EquivalentSkin]:
        return equivalent_skins(self.model.layout.config, panels)

    def solve(self, panels: Sequence[Panel]) -> State:
        """For the model's panels with any other joints."""
        equivalents = self.equivalents(panels)
        moduli = np.array([skin.modulus for skin in equivalents])
        self._factorise(moduli)
        solution = self._system.solve(self.model.loads.nodal)
        response = self._response(solution.displacements, solution.internal_forces)
        assessment = assess(self.model, panels, equivalents, response)
        buckling = []
        for case in assessment.cases if self.model.layout.config.analysis.buckling else ():
            if not case.is_fatigue and (found := frame_buckling(self.model, self._system, case)):
                shape = self._dofs.from_nodes(found[1])
                energies = np.bincount(self._owners, shape * (self._system.matrix @ shape))
                buckling.append((found[0], energies / energies.sum()))
        return State(panels, equivalents, response, assessment, buckling)

    def trends(self, state: State) -> list[Trend]:
        """For each panel: K·du/dE_i = -K_i·u, with one factorisation for all."""
        self._factorise(state.moduli)
        system, basis = self._system, self._system.reduction.basis
        forces = system.matrix @ self._dofs.from_nodes(state.response.displacements).T
        trends = []
        for number, modulus in enumerate(state.moduli):
            own = self._owners == number
            rate = basis @ system.factor.solve(basis.T @ (-forces * own[:, None] / modulus))
            energies = rate * (system.matrix @ rate)
            # Each load counts alike, however large it is.
            shares = energies[own].sum(axis=0) / np.maximum(energies.sum(axis=0), 1e-300)
            trends.append(Trend(self._dofs.to_nodes(rate.T), float(shares.mean()) / modulus))
        return trends

    def nudged(self, state: State, panel: int, trend: Trend, advance: float) -> State:
        """The state moved a little along a panel's trend, with the moduli left as they are."""
        self._factorise(state.moduli)
        displacements = state.response.displacements + advance * trend.rate
        forces = self._system.matrix @ self._dofs.from_nodes(displacements).T
        response = self._response(displacements, forces)
        assessment = assess(self.model, state.panels, state.equivalents, response)
        # Rayleigh's quotient grows with the stiffness of whatever the mode strains.
        step = advance / state.equivalents[panel].modulus
        buckling = [
            (replace(check, allowable=check.allowable * (1 + step * shares[panel])), shares)
            for check, shares in state.buckling
        ]
        return replace(state, response=response, assessment=assessment, buckling=buckling)

    def _response(self, displacements: Floats, forces: Floats) -> Response:
        return recover(self.model, displacements, self._dofs.to_nodes(forces.T))

    def _factorise(self, moduli: Floats) -> None:
        if np.array_equal(moduli, self._factorised):
            return
        scales = np.append(moduli / self._first_moduli, 1.0)[self._owners]
        upper, system = self._first.upper, self._system
        system.matrix = self._first.with_values(
            upper.data * np.repeat(scales, np.diff(upper.indptr))
        )
        system.reduced_matrix = self._reduce(system.matrix)
        system.factor.refactorise(system.reduced_matrix)
        self._factorised = moduli


def _without_round_off(matrix: SymmetricMatrix) -> SymmetricMatrix:
    """A flat skin's stretching and bending do not couple; the solver is quicker for knowing it."""
    entries, roots = matrix.upper.tocoo(), np.sqrt(np.abs(matrix.diagonal()))
    keep = np.abs(entries.data) > _ROUND_OFF * roots[entries.row] * roots[entries.col]
    kept = (entries.data[keep], (entries.row[keep], entries.col[keep]))
    return SymmetricMatrix.of(sparse.csr_array(kept, shape=matrix.shape))
