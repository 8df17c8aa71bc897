"""Displacement control by single steps, for a caller that chooses them and may take them back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.assembly import check_structure_fits
from pipeline.fem.nonlinear.newton import Newton
from pipeline.fem.nonlinear.part import Part
from pipeline.fem.nonlinear.system import Footprint, Level, System, Trial
from pipeline.fem.reduction import build_reduction
from pipeline.fem.structure import Structure


@dataclass(frozen=True, eq=False)
class Station:
    """An equilibrium. `force` does work on `travel`. `imbalance` is the sum of all x reactions.

    `forces` holds each part's cells and its internal forces on them.
    """

    travel: float
    force: float
    imbalance: float
    iterations: int
    unknowns: Floats
    displacements: Floats
    states: tuple[Any, ...]
    forces: tuple[tuple[Ints, Floats], ...]


class Pull:
    """The structure's imposed displacements are scaled by the travel, which is the load factor.

    Its blocks stay linear. `least_force` is the least scale against which a residual is judged.
    `start` holds the (nodes, 6) displacements and the parts' states at no travel, if not at rest.
    """

    def __init__(
        self,
        structure: Structure,
        parts: Sequence[Part],
        least_force: float,
        tolerance: float = 1e-4,
        start: tuple[Floats, Sequence[Any]] | None = None,
        patience: int = Newton.patience,
    ) -> None:
        footprints = [Footprint(part.cells, part.components) for part in parts]
        whole = replace(structure, blocks=[*structure.blocks, *footprints])
        check_structure_fits(whole)
        self._nothing = np.zeros(whole.dofs.count)
        reduction = build_reduction(whole)
        self._system = system = System(whole, reduction, structure.blocks, parts, self._nothing)
        self._newton = Newton(system, tolerance, searching=True, watching=False, patience=patience)
        self._floor = least_force
        self._reactions = np.nonzero(whole.dofs.used)[1] == 0
        self._reactions[reduction.free] = False
        self.fault = ""

        moved = whole.dofs.from_nodes(start[0]) if start else self._nothing
        states = start[1] if start else [part.initial_state() for part in parts]
        self._offset = moved - reduction.basis @ moved[reduction.free]
        trial = system.evaluate(moved[reduction.free], self._level(0.0), states)
        system.factorise_at_rest(trial)
        self._first_rate = -system.solve(system.reduce(system.tangent @ reduction.imposed))
        self.rest = self._station(trial, 0)
        self.first_stiffness = float(
            reduction.imposed
            @ (system.tangent @ (reduction.basis @ self._first_rate + reduction.imposed))
        )

    def _level(self, travel: float) -> Level:
        return Level(travel, self._nothing, self._offset + travel * self._system.reduction.imposed)

    def _station(self, trial: Trial, iterations: int) -> Station:
        return Station(
            trial.level.factor,
            float(trial.unbalanced @ self._system.reduction.imposed),
            float(trial.unbalanced[self._reactions].sum()),
            iterations,
            trial.unknowns,
            trial.displacements,
            tuple(response.state for response in trial.responses),
            tuple((response.cells, response.forces) for response in trial.responses),
        )

    def advance(self, start: Station, travel: float, guides: Sequence[Station]) -> Station | None:
        """The first guess lies on the polynomial through `start` and the other stations `guides`.

        If None comes back, `fault` says why.
        """
        guess = start.unknowns + (travel - start.travel) * self._first_rate
        if guides:
            known = [start, *guides]
            offsets = [(one.travel - travel) / (travel - start.travel) for one in known]
            weights = np.linalg.inv(np.vander(offsets))[-1]
            guess = weights @ np.array([one.unknowns for one in known])
        attempt = self._newton.solve(guess, self._level(travel), start.states, self._floor)
        if attempt.trial is None:
            self.fault = attempt.fault
            return None
        self._floor = max(self._floor, 0.1 * self._newton.force_scale(attempt.trial))
        return self._station(attempt.trial, attempt.iterations)
