"""Solving one body again and again with other gaps and pitches.

Only the skins' moduli change, and the stiffness is linear in them. So the mesh, the condensed
skins, the constraints and the solver's ordering are made once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analyses.body.checks.assessment import Assessment, assess
from pipeline.analyses.body.findings.stability import frame_buckling
from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.models.condensed import CondensedBody
from pipeline.analyses.body.models.equivalence import EquivalentSkin, equivalent_skins
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.body.models.response import Case, Response, recover
from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.matrices.threads import one_blas_thread
from pipeline.fem.solvers.static import LinearStatic
from pipeline.results import Check

_AGREEMENT = 1e-5  # with the whole model, in the energy norm


@dataclass(frozen=True)
class State:
    """A solved body. Each of `buckling` has each panel's share of the mode's energy.

    `unknowns` are those of the condensed body, and `response` holds the frame's displacements only.
    """

    panels: Sequence[Panel]
    equivalents: Sequence[EquivalentSkin]
    unknowns: Floats
    response: Response
    assessment: Assessment
    buckling: list[tuple[Check, Floats]]

    def checks(self, at_peak: bool = False) -> list[Check]:
        assessment = self.assessment.at_peak() if at_peak else self.assessment
        return [*assessment.checks, *(check for check, _ in self.buckling)]

    @property
    def moduli(self) -> Floats:
        return _moduli(self.equivalents)


@dataclass(frozen=True)
class Trend:
    """How a state changes with one panel's modulus alone.

    A change Δ moves the unknowns by `rate`·Δ/(1 + `saturation`·Δ). That is exact if the panel
    resists in one mode only, and close to it for a panel in shear.
    """

    rate: Floats
    saturation: float

    def advance(self, change: Floats) -> Floats:
        return change / (1 + self.saturation * change)


class Reanalysis:
    def __init__(self, layout: Layout) -> None:
        self.model = model = build_model(layout)
        moduli = _moduli(self.equivalents(layout.panels))
        # The whole model is solved once: it names what is loose, and vouches for the condensed one.
        whole = LinearStatic(model.structure(moduli)).solve(model.loads.nodal).displacements
        self._body = body = CondensedBody(model)
        self._loads = body.reduce(model.loads.nodal)
        unknowns = body.solve(moduli, self._loads)
        misfit = self._energies(moduli, unknowns - body.unknowns_of(whole))
        if not (misfit <= _AGREEMENT**2 * self._energies(moduli, unknowns)).all():
            raise SolveError(
                "The body's solution is lost in round-off. Look for stiffnesses that differ by "
                "many orders of magnitude."
            )

    def equivalents(self, panels: Sequence[Panel]) -> list[EquivalentSkin]:
        return equivalent_skins(self.model.layout.config, panels)

    @one_blas_thread()
    def solve(self, panels: Sequence[Panel]) -> State:
        """For the model's panels with any other joints."""
        equivalents = self.equivalents(panels)
        moduli = _moduli(equivalents)
        unknowns = self._body.solve(moduli, self._loads)
        response = self._response(moduli, unknowns)
        assessment = assess(self.model, panels, equivalents, response)
        buckling = self._buckling(moduli, assessment.cases)
        return State(panels, equivalents, unknowns, response, assessment, buckling)

    @one_blas_thread()
    def trends(self, state: State) -> list[Trend]:
        """For each panel: K·du/dE_i = -S_i·u, with one factorisation for all."""
        body, moduli, trends = self._body, state.moduli, []
        for alone in np.eye(len(moduli)):
            pushing = -body.skin_forces(alone, state.unknowns)
            rate = body.solve(moduli, pushing)
            own, total = ((rate * f).sum(axis=0) for f in (body.skin_forces(alone, rate), pushing))
            # Each load counts alike, however large it is.
            trends.append(Trend(rate, float((own / np.maximum(total, 1e-300)).mean())))
        return trends

    def nudged(self, state: State, panel: int, trend: Trend, advance: float) -> State:
        """The state moved a little along a panel's trend, with the moduli left as they are."""
        unknowns = state.unknowns + advance * trend.rate
        response = self._response(state.moduli, unknowns)
        assessment = assess(self.model, state.panels, state.equivalents, response)
        # Rayleigh's quotient grows with the stiffness of whatever the mode strains.
        step = advance / state.equivalents[panel].modulus
        buckling = [
            (replace(check, allowable=check.allowable * (1 + step * shares[panel])), shares)
            for check, shares in state.buckling
        ]
        return State(state.panels, state.equivalents, unknowns, response, assessment, buckling)

    def _response(self, moduli: Floats, unknowns: Floats) -> Response:
        body = self._body
        return recover(self.model, body.displacements(unknowns), body.edge_forces(moduli, unknowns))

    def _energies(self, moduli: Floats, unknowns: Floats) -> Floats:
        return (unknowns * self._body.forces(moduli, unknowns)).sum(axis=0)

    def _buckling(self, moduli: Floats, cases: Sequence[Case]) -> list[tuple[Check, Floats]]:
        static = [case for case in cases if not case.is_fatigue]
        if not (static and self.model.layout.config.analysis.buckling):
            return []
        system, buckling = LinearStatic(self.model.structure(moduli)), []
        for check, shape in filter(None, (frame_buckling(self.model, system, c) for c in static)):
            mode = self._body.unknowns_of(shape[None])
            own = [np.vdot(mode, self._body.skin_forces(one, mode)) for one in np.diag(moduli)]
            buckling.append((check, np.array(own) / self._energies(moduli, mode)))
        return buckling


def _moduli(equivalents: Sequence[EquivalentSkin]) -> Floats:
    return np.array([skin.modulus for skin in equivalents])
