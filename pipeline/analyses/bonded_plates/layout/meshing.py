"""Triangles that are small wherever the bond's shear changes fast."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.schema.plan import Disbond
from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.gmsh.session import gmsh_session
from pipeline.mesh.gmsh.used_nodes import used_nodes

_GROWTH = 0.35
_TRIANGLE = 2  # gmsh's number for it


@dataclass(frozen=True, eq=False)
class PlanMesh:
    """`points` is (nodes, 2) and `cells` (cells, 3). `screw` is each cell's screw, or -1."""

    points: Floats
    cells: Ints
    bonded: Bools
    screw: Ints


@dataclass(frozen=True)
class Sizes:
    largest: float
    edge: float
    screw: float
    growth: float

    @classmethod
    def of(cls, joint: Joint) -> "Sizes":
        mesh, screws = joint.config.mesh, joint.config.screws
        largest = mesh.size or min(joint.config.size) / 8
        edge = min(mesh.edge_size or 0.7 * joint.decay_length, largest)
        screw = min(edge, screws.diameter / 3) if screws and screws.diameter else edge
        return cls(*(size / mesh.refinement for size in (largest, edge, screw, _GROWTH)))

    def at_front(self, disbond: Disbond) -> float:
        # In proportion to the growth, and so to the refinement.
        return min(self.edge, min(disbond.extent) / 8 * self.growth / _GROWTH)

    def estimated_count(self, joint: Joint) -> float:
        config = joint.config
        bands = 2 * sum(config.size) / self.edge
        for disbond in config.disbonds:
            outline = 2 * float(np.minimum(disbond.extent, config.size).sum())
            bands += 2 * outline / self.at_front(disbond)
        if config.screws and config.screws.positions:
            bands += 30 * len(config.screws.positions) * _GROWTH / self.growth
        return 2.3 * (math.prod(config.size) / self.largest**2 + bands / self.growth)


def mesh_plan(joint: Joint) -> PlanMesh:
    config, sizes = joint.config, Sizes.of(joint)
    positions = np.reshape((config.screws and config.screws.positions) or [], (-1, 2))
    radius = ((config.screws and config.screws.diameter) or 0.0) / 2
    fronts = [(disbond, sizes.at_front(disbond)) for disbond in config.disbonds]

    def size_at(_dimension: int, _tag: int, x: float, y: float, *_: float) -> float:
        inside = max(min(x, y, config.size[0] - x, config.size[1] - y), 0.0)
        wanted = [sizes.largest, sizes.edge + sizes.growth * inside]
        wanted += [size + sizes.growth * abs(disbond.distance(x, y)) for disbond, size in fronts]
        if radius:
            beyond = max(np.hypot(*(positions - (x, y)).T).min() - radius, 0.0)
            wanted.append(sizes.screw + sizes.growth * beyond)
        return float(min(wanted))

    with gmsh_session() as gmsh:
        shapes = gmsh.model.occ
        plate = [(2, shapes.addRectangle(0, 0, 0, *config.size))]
        tools = [(2, shapes.addDisk(x, y, 0, radius, radius)) for x, y in positions]
        tools += [(2, _add_disbond(shapes, disbond)) for disbond in config.disbonds]
        pieces = shapes.fragment(plate, tools)[1] if tools else [plate]
        shapes.remove(list({one for part in pieces for one in part} - set(pieces[0])), True)
        shapes.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        gmsh.model.mesh.setSizeCallback(size_at)
        gmsh.model.mesh.generate(2)
        blocks = [gmsh.model.mesh.getElementsByType(_TRIANGLE, tag)[1] for _, tag in pieces[0]]
        points, cells = used_nodes(gmsh, np.concatenate(blocks))

    surface = np.repeat([tag for _, tag in pieces[0]], [len(block) // 3 for block in blocks])
    covered = [np.isin(surface, [tag for _, tag in part]) for part in pieces[1:]]
    screw, bonded = np.full(len(surface), -1), np.ones(len(surface), dtype=bool)
    for index, cover in enumerate(covered[: len(positions)]):
        screw[cover] = index
    for cover in covered[len(positions) :]:
        bonded &= ~cover
    if not bonded.any():
        raise InputError.at(("disbonds",), "cover the whole plate", "Leave some bond.")
    return PlanMesh(points[:, :2], cells.reshape(-1, 3), bonded, screw)


def _add_disbond(shapes: Any, disbond: Disbond) -> int:
    (x, y), (length, width) = disbond.centre, disbond.extent
    if disbond.shape == "circle":
        return int(shapes.addDisk(x, y, 0, length / 2, length / 2))
    return int(shapes.addRectangle(x - length / 2, y - width / 2, 0, length, width))
