"""What Newton's method sums: parts that each offer a residual and a tangent."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

from pipeline.arrays import Floats, Ints


class InadmissibleError(ArithmeticError):
    """A trial displacement makes no sense, such as an inverted element. The solver backs off."""


@dataclass(frozen=True)
class Response:
    """`forces` is (cells, nodes, components): internal force, or minus an applied one.

    `tangent` is called only if needed. It yields the symmetric (chunk, size, size) derivatives for
    consecutive chunks of `cells`, the same chunks each time. `skew` gives the antisymmetric rest,
    in one piece. `cells` may change between calls, at the cost of a new pattern and ordering.
    """

    cells: Ints
    forces: Floats
    tangent: Callable[[], Iterable[Floats]]
    state: Any = None
    skew: Callable[[], Floats] | None = None


class Part(Protocol):
    """A part keeps no history: the solver hands it the last converged state, and commits."""

    @property
    def cells(self) -> Ints:
        """(cells, nodes) that it joins at the start."""

    @property
    def components(self) -> tuple[int, ...]: ...

    @property
    def external(self) -> bool:
        """True if its forces come from outside the structure, and so do not sum to zero."""

    def initial_state(self) -> Any: ...

    def respond(self, displacements: Floats, factor: float, state: Any) -> Response:
        """For (nodes, 6) total displacements and the load factor. It must not alter `state`."""
