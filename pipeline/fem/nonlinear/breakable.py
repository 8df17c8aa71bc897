"""A part that can be taken out of a loaded structure."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.nonlinear.part import Part, Response

# In N/mm. It holds nodes that nothing else is joined to, so its size does not matter.
_PARKING = 1e3


@dataclass(frozen=True, eq=False)
class Break:
    """The part's last response, whose forces fade between two load factors."""

    response: Response
    displacements: Floats
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Breakable:
    """Acts as `part` until its state is a `Break`. `own` marks the nodes that leave with it."""

    part: Part
    own: Bools

    external = False

    @property
    def cells(self) -> Ints:
        return self.part.cells

    @property
    def components(self) -> tuple[int, ...]:
        return self.part.components

    def initial_state(self) -> Any:
        return self.part.initial_state()

    def respond(self, displacements: Floats, factor: float, state: Any) -> Response:
        if not isinstance(state, Break):
            return self.part.respond(displacements, factor, state)
        cells, size = state.response.cells, len(self.components)
        left = max(0.0, (state.end - factor) / (state.end - state.start))
        springs = _PARKING * self.own[cells, None] * np.ones(size)
        moved = (displacements - state.displacements)[cells, :size]
        forces = left * state.response.forces * (springs == 0) + springs * moved

        def tangent() -> list[Floats]:
            matrices = springs.reshape(len(cells), -1, 1) * np.eye(springs[0].size)
            lengths = [len(chunk) for chunk in state.response.tangent()]
            return np.split(matrices, np.cumsum(lengths)[:-1])

        return Response(cells, forces, tangent, state)

    def broken(self, displacements: Floats, start: float, end: float, state: Any) -> Break:
        """The state that follows a break at the converged `displacements` and `state`."""
        response = self.part.respond(displacements, start, state)
        # The solver expects the same chunks as before, so their lengths are kept.
        chunks = [np.empty((len(chunk), 0)) for chunk in response.tangent()]
        return Break(replace(response, tangent=lambda: chunks), displacements, start, end)
