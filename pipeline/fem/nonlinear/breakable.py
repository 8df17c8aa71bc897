"""A part that can be taken out of a loaded structure."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.nonlinear.part import Part, Response

# In N/mm. It passes no force from one body to another, so its size hardly matters.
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
    """Acts as `part` until its state is a `Break`. `own` marks the nodes that leave with it.

    With `stubs`, the nodes that stay behind in each cell go on moving together, as if held by what
    is left of the part. A perfectly plastic neighbour would else collapse under the fading forces.
    """

    part: Part
    own: Bools
    stubs: bool = False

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
        stays = ~self.own[cells, None]
        held = stays * float(self.stubs)
        springs = (~stays + held) * np.eye(cells.shape[1])
        springs = _PARKING * (springs - held * held.mT / held.sum(axis=1, keepdims=True).clip(1))
        moved = (displacements - state.displacements)[cells, :size]
        forces = left * state.response.forces * stays + springs @ moved

        def tangent() -> list[Floats]:
            matrices = np.kron(springs, np.eye(size))
            lengths = [len(chunk) for chunk in state.response.tangent()]
            return np.split(matrices, np.cumsum(lengths)[:-1])

        return Response(cells, forces, tangent, state)

    def broken(self, displacements: Floats, start: float, end: float, state: Any) -> Break:
        """The state that follows a break at the converged `displacements` and `state`."""
        response = self.part.respond(displacements, start, state)
        # The solver expects the same chunks as before, so their lengths are kept.
        chunks = [np.empty((len(chunk), 0)) for chunk in response.tangent()]
        return Break(replace(response, tangent=lambda: chunks), displacements, start, end)
