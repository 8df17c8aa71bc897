"""Quadratic plane and solid models of bonded layers, to compare the joint theories with."""

from itertools import pairwise, product

import numpy as np

from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.reference import reference
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from tests.support.fem_tools import boundary_faces


class Stack:
    """Boxes between grid `lines`; `material_at(centre)` gives each one's material, or None."""

    def __init__(self, lines, material_at):
        cell_type, behaviour = {2: ("quad8", "plane_stress"), 3: ("hexahedron20", "solid")}[
            len(lines)
        ]
        unit = reference(cell_type).nodes
        unit = (unit - unit.min()) / np.ptp(unit)
        groups = {}
        for box in product(*map(pairwise, lines)):
            low, high = np.array(box).T
            if material := material_at((low + high) / 2):
                groups.setdefault(material, []).append(low + unit * (high - low))
        nodes = np.concatenate([np.concatenate(boxes) for boxes in groups.values()])
        points, numbers = np.unique(nodes.round(9), axis=0, return_inverse=True)
        self.points = np.pad(points, ((0, 0), (0, 3 - len(lines))))
        ends = np.cumsum([len(boxes) for boxes in groups.values()])[:-1]
        self.blocks = {
            material: Continuum(self.points, cells, cell_type, material, behaviour)
            for material, cells in zip(
                groups, np.split(numbers.reshape(-1, len(unit)), ends), strict=True
            )
        }
        self.constraints = Constraints()
        self.loads = np.zeros((len(self.points), 6))

    def nodes(self, **place):
        found = [np.isclose(self.points[:, "xyz".index(axis)], at) for axis, at in place.items()]
        return np.flatnonzero(np.all(found, axis=0))

    def hold(self, components, **place):
        self.constraints.hold("held", self.nodes(**place), components)

    def pull(self, material, x, stress):
        """A traction along x on the end at `x`; `stress(points)` may be linear."""
        faces = boundary_faces(self.blocks[material])
        chosen = np.isclose(self.points[faces.cells, 0], x).all(axis=1)
        shapes, cells = faces.rule.shapes, faces.cells[chosen]
        areas = np.linalg.norm(faces.area_vectors(self.points)[chosen], axis=2)
        np.add.at(self.loads[:, 0], cells, (areas * stress(shapes @ self.points[cells])) @ shapes)

    def heat(self, temperature):
        for block in self.blocks.values():
            add_at_nodes(self.loads, block.cells, block.thermal_forces(temperature))

    def solve(self):
        structure = Structure(self.points, list(self.blocks.values()), self.constraints)
        return LinearStatic(structure).solve(self.loads[None]).displacements[0]
