"""Structural stress at the weld toes of a shell mesh that has no welds.

A toe is taken to lie at the surface of the other wall. The stress on the outer surface is read at
0.5 and 1.5 wall thicknesses from it, and extrapolated to it in a straight line.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.elements.axes import unit
from pipeline.mesh.gmsh.tubes import WallMesh

_READ_AT, _WEIGHTS = np.array([0.0, 0.5, 1.5]), np.array([0.0, 1.5, -0.5])
_SMOOTH = np.cos(np.radians(30))


@dataclass(frozen=True, eq=False)
class Surface:
    """The exposed walls, with separate points for each smooth piece.

    `nodes` are the points' numbers in the whole mesh.
    """

    points: Floats
    triangles: Ints
    face_of: Ints
    tube_of: Ints
    nodes: Ints

    @classmethod
    def of(cls, mesh: WallMesh) -> "Surface":
        face_of, count = mesh.face_of[mesh.exposed], len(mesh.points)
        keys = face_of[:, None] * count + mesh.triangles[mesh.exposed]
        kept, triangles = np.unique(keys, return_inverse=True)
        nodes, tube_of = kept % count, mesh.tube_of[mesh.exposed]
        return cls(mesh.points[nodes], triangles.reshape(-1, 3), face_of, tube_of, nodes)


@dataclass(frozen=True, eq=False)
class Toes:
    """Each lies on the wall of `tubes[:, 0]`, at its weld to `tubes[:, 1]`.

    `across` leads away from the weld. A value at a toe is Σ `weights` × its values at the surface's
    points `read`.
    """

    points: Floats
    tubes: Ints
    across: Floats
    along: Floats
    read: Ints
    weights: Floats

    def stresses(self, nodal: Floats) -> Floats:
        """(2, toes, loads) across and along the weld, from (points, 6, loads) stress tensors."""
        tensors = np.einsum("sk,skcl->scl", self.weights, nodal[self.read])
        one, other = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
        found = []
        for second in (self.across, self.along):
            shares = self.across[:, one] * second[:, other] + self.across[:, other] * second[:, one]
            found.append(np.einsum("sc,scl->sl", shares * np.repeat([0.5, 1.0], 3), tensors))
        return np.array(found)


def _edge_keys(triangles: Ints, count: int) -> Ints:
    ends = np.sort([triangles, np.roll(triangles, -1, axis=1)], axis=0).astype(np.int64)
    return ends[0] * count + ends[1]


def tubes_at_sides(mesh: WallMesh) -> Bools:
    """(triangles, 3, tubes): the tubes whose walls meet at each triangle's sides."""
    edges, numbers = np.unique(_edge_keys(mesh.triangles, len(mesh.points)), return_inverse=True)
    meeting = np.zeros((len(edges), mesh.tube_of.max() + 1), dtype=bool)
    meeting[numbers.reshape(-1, 3), mesh.tube_of[:, None]] = True
    return meeting[numbers.reshape(-1, 3)]


def free_sides(mesh: WallMesh) -> tuple[Ints, Ints]:
    """The (edges, 2) nodes round the open ends, and their tubes."""
    keys = _edge_keys(mesh.triangles, len(mesh.points))
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    triangles, sides = np.divmod(first[counts == 1], 3)
    ends = (sides[:, None] + [0, 1]) % 3
    return mesh.triangles[triangles[:, None], ends], mesh.tube_of[triangles]


def find_toes(mesh: WallMesh, surface: Surface, walls: Floats) -> Toes:
    """`walls` are the tubes' thicknesses."""
    others = tubes_at_sides(mesh)[mesh.exposed]
    others[np.arange(len(others)), :, surface.tube_of] = False
    found = []
    for face in np.unique(surface.face_of[others.any(axis=(1, 2))]):
        own = surface.face_of == face
        found.append(
            _toes_on(surface, surface.triangles[own], others[own], surface.tube_of[own][0], walls)
        )
    return Toes(*(np.concatenate(parts) for parts in zip(*found, strict=True)))


def _toes_on(
    surface: Surface, triangles: Ints, others: Bools, tube: int, walls: Floats
) -> tuple[Floats | Ints, ...]:
    points = surface.points
    elements, sides = np.nonzero(others.any(axis=2))
    first, second, third = (triangles[elements, (sides + step) % 3] for step in range(3))
    spans = points[second] - points[first]
    normals = unit(np.cross(spans, points[third] - points[first]))
    inwards, partners = unit(np.cross(normals, spans)), others[elements, sides].argmax(axis=1)

    meeting = defaultdict(list)
    for edge, ends in enumerate(zip(first.tolist(), second.tolist(), strict=True)):
        for node in ends:
            meeting[node].append(edge)
    rays = []
    for node, edges in meeting.items():
        mean = inwards[edges].mean(axis=0)
        rays.append((node, edges[0], mean))
        if inwards[edges[0]] @ inwards[edges[-1]] < _SMOOTH:
            rays += [(node, edge, inwards[edge]) for edge in edges]
    nodes, edge_of, across = map(np.array, zip(*rays, strict=True))
    across = across / np.linalg.norm(across, axis=1, keepdims=True).clip(min=1e-9)

    distances = walls[partners[edge_of], None] / 2 + walls[tube] * _READ_AT
    places = points[nodes, None] + distances[..., None] * across[:, None]
    read, weights, on_face = _locate(points, triangles, places)
    # A toe that lies in another weld is none.
    arms = places[:, 0, None] - points[first]
    shares = ((arms * spans).sum(axis=2) / (spans**2).sum(axis=1)).clip(0, 1)
    gaps = np.linalg.norm(arms - shares[..., None] * spans, axis=2)
    kept = on_face[:, 0] & (gaps > 0.45 * walls[partners]).all(axis=1)
    # On a ledge too narrow to extrapolate over, the toe's own stress counts.
    rule = np.where(on_face.all(axis=1, keepdims=True), _WEIGHTS, [1.0, 0.0, 0.0])
    tubes = np.column_stack([np.full(len(nodes), tube), partners[edge_of]])
    along = np.cross(normals[edge_of], across)
    weights = (rule[..., None] * weights).reshape(-1, 9)
    parts = places[:, 0], tubes, across, along, read.reshape(-1, 9), weights
    return tuple(part[kept] for part in parts)


def _locate(points: Floats, triangles: Ints, places: Floats) -> tuple[Ints, Floats, Bools]:
    """The corners of the triangle under each place, their weights, and whether there is one."""
    corners = points[triangles]
    count = min(12, len(triangles))
    near = KDTree(corners.mean(axis=1)).query(places, list(range(1, count + 1)))[1]
    inverses = np.linalg.pinv(corners[:, 1:] - corners[:, :1])
    shares = ((places[..., None, :] - corners[near, 0])[..., None, :] @ inverses[near])[..., 0, :]
    shares = np.concatenate([1 - shares.sum(axis=-1, keepdims=True), shares], axis=-1)
    best = shares.min(axis=-1).argmax(axis=-1)[..., None]
    weights = np.take_along_axis(shares, best[..., None], axis=-2)[..., 0, :]
    chosen = np.take_along_axis(near, best, axis=-1)[..., 0]
    return triangles[chosen], weights, weights.min(axis=-1) > -0.1
