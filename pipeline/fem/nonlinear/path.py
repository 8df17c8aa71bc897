"""What a nonlinear analysis is asked to follow, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pipeline.arrays import Floats

Status = Literal["completed", "limit reached", "did not converge", "stopped"]


@dataclass(frozen=True)
class Stage:
    """A straight leg of the load path, from the end of the last one, in `steps` equal steps.

    At its end the nodal loads, imposed displacements, temperature and parts' own loads stand at
    `factor` times their given values. `supports` gives some supports, by name, another factor,
    and `loads` (nodes, 6) replaces the nodal loads.
    """

    factor: float = 1.0
    steps: int = 1
    supports: Mapping[str, float] = field(default_factory=dict)
    loads: Floats | None = None


@dataclass(frozen=True)
class Record:
    """A converged step. `time` counts stages: 1.5 is halfway through the second.

    `reactions` holds each support's (6,) force, and moment about the origin. `requested` is false
    for a step that cut-back put between those asked for. `stable` says the tangent is definite.
    """

    time: float
    factor: float
    reactions: dict[str, Floats]
    iterations: int
    residual: float
    equilibrium_error: float
    stable: bool
    requested: bool


@dataclass(frozen=True)
class Step(Record):
    """With (nodes, 6) `displacements`, and the state of each of the solver's `parts`."""

    displacements: Floats
    states: tuple[Any, ...]


@dataclass(frozen=True)
class NonlinearSolution:
    """`last` is the last converged step: the state at rest, if there was none.

    "limit reached" means that the structure carries no more; "did not converge" says nothing of
    its strength. `message` puts the status in a sentence.
    """

    status: Status
    message: str
    last: Step
    history: list[Record]
    warnings: list[str]
