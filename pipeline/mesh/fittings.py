"""What a deck holds besides its cells that belongs to the structure: links, springs and masses.

Nodes are positions in the mesh. A motion is a (6,) vector of weights on ux to rz, in global axes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.arrays import Floats, Ints

DETAIL = np.dtype(
    [
        # A beam's `up`, or the `side` along its width. A shell's angle 0. Zero if there is none.
        ("direction", float, 3),
        ("side", bool),
        # Whether the deck states a shell's direction, and does not just imply it.
        ("stated", bool),
        # From a shell's nodes to its mid-surface, along the normal.
        ("lift", float),
        # From a beam's two nodes to its centroid, and the components free there, in its axes.
        ("offsets", float, (2, 3)),
        ("pins", bool, (2, 6)),
    ]
)
Details = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Rigid:
    """`nodes[1:]` follow `nodes[0]` in these components of their own axes."""

    card: str
    nodes: Ints
    components: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Spread:
    """`nodes[0]` follows the best rigid fit to the others, whose `weights` are (others, 6).

    Components are in each node's own axes. With `shifts_only` it follows their mean, unturned.
    """

    card: str
    nodes: Ints
    components: tuple[int, ...]
    weights: Floats
    shifts_only: bool = False


@dataclass(frozen=True, eq=False)
class Equation:
    """The (terms, 6) `motions` of the nodes sum to zero. The first follows the others."""

    card: str
    nodes: Ints
    motions: Floats


@dataclass(frozen=True, eq=False)
class Tie:
    """The first `count` of the nodes follow the elements on which the others lie."""

    card: str
    nodes: Ints
    count: int
    reach: float | None = None


@dataclass(frozen=True, eq=False)
class Bush:
    """A spring at the point `at`, on rigid arms from two nodes, or from one and the ground.

    `rates` (6,) act along and about the rows of `axes`.
    """

    card: str
    name: str
    nodes: Ints
    at: Floats
    axes: Floats
    rates: Floats


@dataclass(frozen=True, eq=False)
class Spring:
    """It resists the difference of two nodes' (2, 6) unit `motions`, or one node's motion."""

    card: str
    name: str
    nodes: Ints
    motions: Floats
    rate: float


@dataclass(frozen=True, eq=False)
class Mass:
    """On one node. `inertia` (3, 3) is about its centre, which lies at `offset` from the node."""

    card: str
    nodes: Ints
    mass: float
    offset: Floats = field(default_factory=lambda: np.zeros(3))
    inertia: Floats = field(default_factory=lambda: np.zeros((3, 3)))


@dataclass(frozen=True, eq=False)
class Held:
    """Nodes that are held in these components of their own axes, whatever the load case."""

    card: str
    nodes: Ints
    components: tuple[int, ...]


Fitting = Rigid | Spread | Equation | Tie | Bush | Spring | Mass | Held


@dataclass(frozen=True)
class Units:
    """A file's units in mm, N and tonnes."""

    length: float = 1.0
    force: float = 1.0
    mass: float = 1.0

    @property
    def stress(self) -> float:
        return self.force / self.length**2

    @property
    def rates(self) -> Floats:
        """(6,) of springs along and about the axes."""
        return np.repeat([self.force / self.length, self.force * self.length], 3)


@dataclass(frozen=True, eq=False)
class Fittings:
    """`axes` holds, as rows, the axes of the nodes that have their own.

    `numbers` holds the deck's node numbers and their positions, by instance, in rising order.
    """

    parts: tuple[Fitting, ...] = ()
    axes: dict[int, Floats] = field(default_factory=dict)
    details: Details = field(default_factory=lambda: np.zeros(1, DETAIL))
    numbers: dict[str, tuple[Ints, Ints]] = field(default_factory=dict)

    def of(self, kind: Any) -> Iterator[Any]:
        return (part for part in self.parts if isinstance(part, kind))

    def node_axes(self, node: int) -> Floats:
        """(6, 6): the motions of a node's own components, as rows."""
        return np.kron(np.eye(2), self.axes[node]).astype(float) if node in self.axes else np.eye(6)

    def renumbered(self, position: Ints) -> "Fittings":
        """`position` is each node's new one, or -1 if it is dropped."""
        return replace(
            self,
            parts=tuple(replace(part, nodes=position[part.nodes]) for part in self.parts),
            axes={int(position[n]): axes for n, axes in self.axes.items() if position[n] >= 0},
            numbers={name: (n, position[at]) for name, (n, at) in self.numbers.items()},
        )

    def converted(self, units: Units) -> "Fittings":
        details = self.details.copy()
        details["lift"] *= units.length
        details["offsets"] *= units.length
        return replace(self, parts=tuple(_converted(p, units) for p in self.parts), details=details)


def _converted(part: Fitting, units: Units) -> Fitting:
    length = units.length
    match part:
        case Equation():
            return replace(part, motions=part.motions * np.repeat([1.0, length], 3))
        case Tie(reach=float(reach)):
            return replace(part, reach=reach * length)
        case Bush():
            return replace(part, at=part.at * length, rates=part.rates * units.rates)
        case Spring():
            return replace(part, rate=part.rate * units.rates[3 * part.motions[0, 3:].any()])
        case Mass():
            mass, inertia = part.mass * units.mass, part.inertia * units.mass * length**2
            return replace(part, mass=mass, offset=part.offset * length, inertia=inertia)
    return part
