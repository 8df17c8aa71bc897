"""Contact of nodes with a faceted surface, by a penalty, with large sliding.

Each node's nearest point and normal are found at the last converged step. Within a step the gaps
are then linear, so the energy is convex. A step should slide by less than a face. Friction and a
thread's grip are likewise as strong as the last step's pressures and gaps make them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.nonlinear.part import Response

_CANDIDATES, _ITERATIONS = 9, 4
# Of a face's size: how far past the surface's edge a node is still held.
_OVERHANG = 0.1
# Of the load factor. A shorter step takes up only its share of what a new pairing changes.
_FULL_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Pairing:
    """`cells` is each node and then its face. Its gap is `gaps` + normals·Σ weights·Δu."""

    cells: Ints
    weights: Floats
    normals: Floats
    gaps: Floats


@dataclass(frozen=True)
class Sliding:
    """Coulomb's `friction`, and a thread's `grip`. Each is at its limit after a slip of `stick`.

    The grip is a stress along the master's faces, from their first corner to their last. It fades
    as a node leaves the surface, and is gone at a gap of the thread's `depth`.
    """

    stick: float
    friction: float = 0.0
    grip: float = 0.0
    depth: float = 1.0


@dataclass(frozen=True, eq=False)
class ContactState:
    """`gaps` are at the contact's nodes.

    `stuck` (2, nodes, size) is the friction and the grip over their limits. `drawn` is how far each
    node has moved along the thread.
    """

    contact: "Contact"
    displacements: Floats
    gaps: Floats
    factor: float = 0.0
    stuck: Floats | None = None
    drawn: Floats | float = 0.0

    @property
    def pressures(self) -> Floats:
        return self.contact.penalty * (-self.gaps).clip(min=0)

    def starting_gaps(self, factor: float) -> Floats:
        """Near the last step's if this one is short, so that a cut-back always helps."""
        gaps, step = self.pairing.gaps, abs(factor - self.factor)
        if step >= _FULL_STEP * abs(self.factor):
            return gaps
        share = step / (_FULL_STEP * abs(self.factor))
        between = (1 - share) * self.gaps.clip(max=0) + share * gaps.clip(max=0)
        return np.where(between < 0, between, gaps)

    @cached_property
    def pairing(self) -> Pairing:
        return self.contact.pair(self.displacements)


@dataclass(frozen=True, eq=False)
class Contact:
    """The nodes of `slave`, less those `tied`, stay outside `master`, whose normals point out.

    Both are of linear cells: `quad`, or `line` in the xy plane. `penalty` is pressure over
    penetration. `steadying`, in N/mm in all, resists each step's relative motion, for a part that
    is loose until it touches. `mirror` is the axis that is zero on a plane of symmetry.
    No node stands for more than `largest_area`: on thin sheet, stiffer ones let go one at a time.
    """

    slave: Faces
    master: Faces
    penalty: float
    steadying: float = 0.0
    mirror: int | None = None
    tied: Bools | None = None
    sliding: Sliding | None = None
    largest_area: float = np.inf

    external = False

    @cached_property
    def _node_areas(self) -> Floats:
        cells, count = self.slave.cells, len(self.slave.points)
        areas = np.bincount(cells.ravel(), self.slave.shares.ravel(), count).astype(float)
        areas = areas.clip(max=self.largest_area)
        return areas if self.tied is None else areas * ~self.tied

    @cached_property
    def nodes(self) -> Ints:
        return np.flatnonzero(self._node_areas)

    @property
    def components(self) -> tuple[int, ...]:
        return tuple(range(reference(self.master.cell_type).dimension + 1))

    @property
    def cells(self) -> Ints:
        return self.initial_state().pairing.cells

    def initial_state(self) -> ContactState:
        return ContactState(self, np.zeros((len(self.slave.points), 6)), np.zeros(len(self.nodes)))

    def _node_normals(self, points: Floats) -> Floats:
        facing = self.master.area_vectors(points).sum(axis=1)
        normals = np.zeros_like(points)
        np.add.at(normals, self.master.cells, _unit(facing)[:, None])
        if self.mirror is not None:
            normals[np.abs(self.master.points[:, self.mirror]) < 1e-9, self.mirror] = 0.0
        return _unit(normals)

    def pair(self, displacements: Floats) -> Pairing:
        points = self.slave.points + displacements[:, :3]
        nodes, corners = points[self.nodes], points[self.master.cells]
        centres = corners.mean(axis=1)
        radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
        least = np.linalg.norm(nodes[:, None] - centres, axis=2) - radii
        # A long face is near to everything by that bound, so its box must be near too.
        boxed = nodes[:, None].clip(corners.min(axis=1), corners.max(axis=1))
        least = np.maximum(least, np.linalg.norm(nodes[:, None] - boxed, axis=2))
        near = np.argsort(least, axis=1, kind="stable")[:, :_CANDIDATES]
        targets = np.repeat(nodes, near.shape[1], axis=0)
        shapes, distances = _project(self.master.cell_type, corners[near.ravel()], targets)
        best = distances.reshape(near.shape).round(10).argmin(axis=1)
        best += np.arange(len(nodes)) * near.shape[1]
        faces, shapes = self.master.cells[near.ravel()[best]], shapes[best]

        at_corners = self._node_normals(points)[faces]
        foot = np.einsum("na,nai->ni", shapes, points[faces])
        normals = _unit(np.einsum("na,nai->ni", shapes, at_corners))
        height = np.einsum("ni,ni->n", nodes - foot, normals)
        # The curved surface that the corners' normals describe stands this far above the facet.
        bulge = np.einsum("na,nai,nai->n", shapes, points[faces] - foot[:, None], at_corners) / 2
        aside = np.linalg.norm(nodes - foot - height[:, None] * normals, axis=1)
        beyond = aside > _OVERHANG * radii[near.ravel()[best]] + 0.5 * np.abs(height)
        weights = np.c_[np.ones(len(nodes)), -shapes]
        gaps = np.where(beyond, np.inf, height - bulge)
        return Pairing(np.c_[self.nodes, faces], weights, normals[:, : len(self.components)], gaps)

    def respond(self, displacements: Floats, factor: float, state: ContactState) -> Response:
        pairing, size, areas = state.pairing, len(self.components), self._node_areas[self.nodes]
        moved = (displacements - state.displacements)[pairing.cells, :size]
        relative = np.einsum("na,nai->ni", pairing.weights, moved)
        gaps = state.starting_gaps(factor) + np.einsum("ni,ni->n", relative, pairing.normals)
        new = ContactState(self, displacements, gaps, factor)
        steadying = self.steadying / len(areas)
        push = steadying * relative - (areas * new.pressures)[:, None] * pairing.normals
        rubbing: Floats | float = 0.0
        if self.sliding:
            drag, rubbing, new = self._slide(self.sliding, relative, state, new)
            push += drag

        def tangent() -> list[Floats]:
            closed = self.penalty * areas * (gaps < 1e-12)
            springs = np.einsum("n,ni,nj->nij", closed, pairing.normals, pairing.normals)
            springs += steadying * np.eye(size) + rubbing
            matrices = np.einsum("na,nij,nb->naibj", pairing.weights, springs, pairing.weights)
            return [matrices.reshape(len(areas), -1, size * pairing.cells.shape[1])]

        forces = pairing.weights[..., None] * push[:, None]
        return Response(pairing.cells, forces, tangent, new)

    def _slide(
        self, law: Sliding, relative: Floats, old: ContactState, new: ContactState
    ) -> tuple[Floats, Floats, ContactState]:
        """Each node's force along the surface, its derivative by `relative`, and the state."""
        pairing, size = old.pairing, relative.shape[1]
        plane = np.eye(size) - _dyad(pairing.normals)
        corners = (self.master.points + old.displacements[:, :3])[pairing.cells[:, 1:], :size]
        axis = _unit(np.einsum("nij,nj->ni", plane, corners[:, -1] - corners[:, 0]))
        ways = np.array([plane, _dyad(axis)])
        engaged = (1 - pairing.gaps / law.depth).clip(0, 1)
        touching = old.pressures * np.isfinite(pairing.gaps)
        limits = self._node_areas[self.nodes] * [law.friction * touching, law.grip * engaged]

        before = np.zeros((2, *relative.shape)) if old.stuck is None else old.stuck
        trial = np.einsum("knij,knj->kni", ways, before + relative / law.stick)
        excess = np.linalg.norm(trial, axis=2).clip(min=1)
        stuck = trial / excess[..., None]
        springs = ways - (excess > 1)[..., None, None] * _dyad(stuck)
        drawn = old.drawn + np.einsum("ni,ni->n", relative, axis)
        return (
            np.einsum("kn,kni->ni", limits, stuck),
            np.einsum("kn,knij->nij", limits / (law.stick * excess), springs),
            replace(new, stuck=stuck, drawn=drawn),
        )


def _dyad(vectors: Floats) -> Floats:
    return vectors[..., :, None] * vectors[..., None, :]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-300)


def _project(cell_type: str, corners: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """The shape functions at each face's point nearest to its target, and the distance."""
    cell = reference(cell_type)
    places = np.repeat(cell.centre, len(targets), axis=0)
    for _ in range(_ITERATIONS):
        # One axis at a time, so that a point held at an edge still slides along it.
        for axis in range(cell.dimension):
            offset = targets - np.einsum("na,nai->ni", cell.shapes(places), corners)
            along = np.einsum("na,nai->ni", cell.slopes(places)[:, axis], corners)
            step = (offset * along).sum(axis=1) / np.square(along).sum(axis=1).clip(min=1e-300)
            places[:, axis] = (places[:, axis] + step).clip(0, 1)
    shapes = cell.shapes(places)
    return shapes, np.linalg.norm(targets - np.einsum("na,nai->ni", shapes, corners), axis=1)
