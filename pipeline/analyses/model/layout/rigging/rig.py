"""The nodes, equations, springs and masses that are added to a mesh."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.constraints import Constraints, rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, slots
from pipeline.fem.elements.spring import Springs

GROUND = "the deck's ground"
_ROUND_OFF, _NEGLIGIBLE = 1e-12, 1e-7


@dataclass(eq=False)
class Rig:
    """`turning` marks the mesh's nodes that have rotations.

    `unbalanced` names the cards whose equations hold the structure to the ground.
    """

    store: Floats
    turning: Bools
    constraints: Constraints = field(default_factory=Constraints)
    warnings: list[str] = field(default_factory=list)
    unbalanced: list[str] = field(default_factory=list)
    _ground: int | None = None
    _springs: dict[tuple[int, ...], list] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        self.count, self.size = len(self.store), float(np.ptp(self.store, axis=0).max())
        self.centre = self.store.mean(axis=0)

    @property
    def points(self) -> Floats:
        return self.store[: self.count]

    def add_node(self, point: Floats) -> int:
        if self.count == len(self.store):
            self.store = np.vstack([self.store, np.zeros((self.count, 3))])
        self.store[self.count] = point
        self.count += 1
        return self.count - 1

    def is_near(self, node: int, point: Floats) -> bool:
        return bool(np.abs(self.store[node] - point).max() <= _NEGLIGIBLE * self.size)

    def on_arm(self, master: int, point: Floats, components: Sequence[int] = ALL_COMPONENTS) -> int:
        """A node at the point that moves with the master."""
        if self.is_near(master, point):
            return master
        node = self.add_node(point)
        self.constraints.rigid_link(self.points, np.array([node]), np.array([master]), components)
        return node

    def held_at(self, point: Floats, name: str = GROUND, motion: Floats | float = 0.0) -> int:
        node = self.add_node(point)
        self.constraints.hold(name, node, ALL_COMPONENTS, motion)
        return node

    def equate(self, card: str, nodes: Sequence[int] | Ints, motions: Floats) -> None:
        """Σ motions[i, j] · u[nodes[j]] = 0 for each i, solved for the first node's components.

        What a rigid motion would leave over goes to the ground, so that the reactions show it.
        """
        nodes, scale = np.asarray(nodes), np.repeat([1.0, 1 / self.size], 3)
        rest = np.einsum("eni,nij->ej", motions, rigid_motion(self.store[nodes] - self.centre))
        if np.abs(rest * scale).max() > 10 * _NEGLIGIBLE * np.abs(motions * scale).max():
            self._ground = self._ground or self.held_at(self.centre)
            nodes, motions = np.append(nodes, self._ground), np.hstack([motions, -rest[:, None]])
            self.unbalanced.append(card)
        pivots = _pivots(motions[:, 0])
        weights = -np.linalg.solve(motions[:, 0, pivots], motions.reshape(len(pivots), -1))
        weights[:, pivots] = 0.0
        weights[np.abs(weights) < _ROUND_OFF * np.abs(weights).max(initial=1.0)] = 0.0
        masters = np.broadcast_to(slots(nodes, ALL_COMPONENTS).ravel(), weights.shape)
        self.constraints.link(slots(nodes[0], pivots), masters, weights)

    def follow(self, node: int, master: int, motions: Floats) -> None:
        """The node moves rigidly with the master in these (k, 6) motions."""
        carried = motions @ rigid_motion(self.store[node] - self.store[master])
        self.equate("", [node, master], np.stack([motions, -carried], axis=1))

    def hold_along(self, name: str, node: int, motions: Floats, values: Floats) -> None:
        """Impose values on (k, 6) unit motions, which are square to each other."""
        if not self.turning[node]:
            shifts = motions[:, :3].any(axis=1) | (values != 0)
            motions, values = motions[shifts], values[shifts]
        imposed, shares = values @ motions, (motions**2).sum(axis=0)
        imposed[shares < _ROUND_OFF] = 0.0
        if np.allclose(shares, shares.round(), atol=_ROUND_OFF):
            components = np.flatnonzero(shares > 0.5)
            self.constraints.hold(name, node, components.tolist(), imposed[components])
        else:
            self.follow(node, self.held_at(self.store[node], name, imposed), motions)

    def add_spring(self, name: str, ends: Sequence[int], rates: Floats) -> None:
        """With (6, 6) rates in global axes."""
        active = np.flatnonzero(np.diag(rates) > _ROUND_OFF**2 * rates.max())
        self._springs[tuple(active.tolist())].append((name, ends, rates[np.ix_(active, active)]))

    def springs(self) -> dict[Springs, list[str]]:
        """The blocks, with the name of each spring in them."""
        blocks = {}
        for components, found in self._springs.items():
            names, ends, rates = zip(*found, strict=True)
            blocks[Springs(np.array(ends), components, np.array(rates))] = list(names)
        return blocks


def _pivots(rows: Floats) -> list[int]:
    """For each row a column, such that together they can be solved for."""
    rows, chosen = rows.copy(), []
    for index, row in enumerate(rows):
        chosen.append(int(np.abs(row).argmax()))
        rows[index + 1 :] -= np.outer(rows[index + 1 :, chosen[-1]] / row[chosen[-1]], row)
    return chosen
