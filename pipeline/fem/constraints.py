"""Supports and links, all stated as linear equations between displacements."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import ALL_COMPONENTS, ROTATIONS, slots


@dataclass(frozen=True)
class Support:
    """A value for each of some slots (see `dofs.slots`): a displacement or a spring stiffness."""

    name: str
    slots: Ints
    values: Floats


@dataclass(frozen=True)
class Link:
    """u[dependent[i]] = Σj weights[i, j] · u[masters[i, j]], over slots."""

    dependent: Ints
    masters: Ints
    weights: Floats


def cross_matrix(vectors: Floats) -> Floats:
    """(..., 3, 3) matrices S with S·w = vector × w."""
    return np.cross(np.eye(3), vectors[..., None, :])


def rigid_motion(arms: Floats) -> Floats:
    """(..., 6, 6) matrices that carry a node's six displacements along rigid arms."""
    motion = np.zeros((*arms.shape[:-1], 6, 6)) + np.eye(6)
    motion[..., :3, 3:] = -cross_matrix(arms)
    return motion


@dataclass
class Constraints:
    """Links may form chains and loops, and may end on supports: `reduction` sorts that out."""

    held: list[Support] = field(default_factory=list)
    springs: list[Support] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    arms: list[tuple[int, Ints, Floats]] = field(default_factory=list)

    def hold(
        self, name: str, nodes: ArrayLike, components: Sequence[int], values: ArrayLike = 0.0
    ) -> None:
        """Impose displacements; `values` broadcasts to (nodes, components)."""
        self.held.append(_support(name, nodes, components, values))

    def spring(
        self, name: str, nodes: ArrayLike, components: Sequence[int], stiffness: ArrayLike
    ) -> None:
        """Springs to the ground at each node; `stiffness` broadcasts to (nodes, components)."""
        self.springs.append(_support(name, nodes, components, stiffness))

    def link(self, dependent: Ints, masters: Ints, weights: ArrayLike) -> None:
        """General equations over slots: (n,) dependents, each on a row of (n, k) masters."""
        if dependent.size:
            full = np.broadcast_to(np.asarray(weights, dtype=float), masters.shape)
            shape = (dependent.size, masters.shape[-1])
            self.links.append(Link(dependent.ravel(), masters.reshape(shape), full.reshape(shape)))

    def tie(self, nodes: Ints, masters: Ints, components: Sequence[int] = ALL_COMPONENTS) -> None:
        """Each node moves as its master does."""
        self.link(slots(nodes, components), slots(masters, components)[..., None], 1.0)

    def rigid_link(
        self, points: Floats, nodes: Ints, masters: Ints, components: Sequence[int] = ALL_COMPONENTS
    ) -> None:
        """Each node follows its master on a rigid arm, for small rotations."""
        weights = rigid_motion(points[nodes] - points[masters])[:, list(components)]
        master_slots = slots(np.broadcast_to(masters, nodes.shape), ALL_COMPONENTS)[:, None]
        self.link(slots(nodes, components), np.broadcast_to(master_slots, weights.shape), weights)
        self.note_arms(np.broadcast_to(masters, nodes.shape), points[nodes] - points[masters])

    def note_arms(self, turning: Ints, arms: Floats) -> None:
        """For buckling: the last link's nodes are on (nodes, 3) arms that turn with `turning`."""
        if arms.any():
            self.arms.append((len(self.links) - 1, turning, arms))

    def hinge(self, nodes: Ints, masters: Ints, axis: Floats) -> None:
        """Each node rotates as its master does, except about `axis`."""
        free = int(np.argmax(np.abs(axis)))
        for other in sorted({0, 1, 2} - {free}):
            ratio = axis[other] / axis[free]
            columns = [
                slots(masters, [ROTATIONS[other], ROTATIONS[free]]),
                slots(nodes, [ROTATIONS[free]]),
            ]
            self.link(slots(nodes, [ROTATIONS[other]]), np.hstack(columns), [1.0, -ratio, ratio])


def _support(name: str, nodes: ArrayLike, components: Sequence[int], values: ArrayLike) -> Support:
    where = slots(np.atleast_1d(np.asarray(nodes)), components)
    spread = np.broadcast_to(np.asarray(values, dtype=float), where.shape)
    return Support(name, where.ravel(), spread.ravel())
