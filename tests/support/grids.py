"""Mapped meshes of every continuum cell type, and of beams."""

from itertools import permutations

import numpy as np

from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.loads import thermal_loads
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from tests.support.fem_tools import boundary_faces

PLANE = ["triangle", "triangle6", "quad", "quad8", "quad9"]
SOLID = ["tetra", "tetra10", "hexahedron", "hexahedron20"]
UNLOCKED = [name for name in PLANE + SOLID if name not in ("triangle", "tetra")]


def _corners_in_a_box(cell):
    if not cell.is_simplex:
        return cell.linear.nodes[None]
    steps = np.array(list(permutations(np.eye(cell.dimension))))
    corners = np.concatenate([0 * steps[:, :1], steps.cumsum(axis=1)], axis=1)
    mirrored = np.linalg.det(steps) < 0
    corners[mirrored, :2] = corners[mirrored, 1::-1]
    return corners


class Model:
    def __init__(self, points, block):
        self.points, self.block = points, block
        self.constraints, self.loads = Constraints(), np.zeros((len(points), 6))

    @property
    def structure(self):
        return Structure(self.points, [self.block], self.constraints)

    def solve(self, temperature=0.0):
        loads = self.loads + thermal_loads(self.structure, temperature)
        return LinearStatic(self.structure).solve(loads[None]).displacements[0]


class Grid(Model):
    """`shape` is a box's sides, or maps the unit box. `distort` moves corners, `bow` edges."""

    def __init__(
        self, cell_type, counts, material, shape=(1, 1, 1), distort=0.0, bow=0.0, **options
    ):
        cell, random = reference(cell_type), np.random.default_rng(2)
        size = cell.dimension
        counts = np.array(counts[:size])
        boxes = np.indices(counts).reshape(size, -1).T
        corners = (boxes[:, None, None] + _corners_in_a_box(cell)).reshape(
            -1, *cell.linear.nodes.shape
        )
        spread = cell.linear.shapes(cell.nodes)
        lattice, cells = np.unique(
            (spread @ corners).reshape(-1, size), axis=0, return_inverse=True
        )
        cells, self.unit = cells.reshape(len(corners), -1), lattice / counts
        self.inner = (self.unit % 1 > 0).all(axis=1)
        moved = lattice + self.inner[:, None] * random.uniform(-distort, distort, lattice.shape)
        moved[cells] = spread @ moved[cells[:, : spread.shape[1]]]
        moved += self.inner[:, None] * random.uniform(-bow, bow, lattice.shape)
        box = np.pad(moved / counts, [(0, 0), (0, 3 - size)])
        points = np.column_stack(shape(*box.T)) if callable(shape) else box * shape
        options.setdefault("behaviour", "solid" if size == 3 else "plane_strain")
        super().__init__(points, Continuum(points, cells, cell_type, material, **options))

    def side(self, axis, end):
        return np.flatnonzero(self.unit[:, axis] == end)

    def faces(self, axis, end):
        outer = boundary_faces(self.block)
        cells = outer.cells[(self.unit[outer.cells, axis] == end).all(axis=1)]
        return Faces(self.points, cells, outer.cell_type, outer.thickness)

    def load_side(self, axis, end, total):
        faces = self.faces(axis, end)
        add_at_nodes(self.loads, faces.cells, faces.traction_forces(total / faces.shares.sum()))

    def mean_on(self, axis, end, nodal):
        faces = self.faces(axis, end)
        return np.tensordot(faces.shares, nodal[faces.cells], 2) / faces.shares.sum()

    def clamp(self):
        self.constraints.hold("root", self.side(0, 0), self.block.components)

    def rollers(self):
        for axis in self.block.components:
            self.constraints.hold("xyz"[axis], self.side(axis, 0), [axis])


def quarter_tube(cell_type, counts, material, **options):
    """Radii 100 and 200, in plane strain, under unit pressure inside."""

    def shape(u, v, w):
        radius, angle = 100 + 100 * u, np.pi / 2 * v
        return radius * np.cos(angle), radius * np.sin(angle), 20 * w

    tube = Grid(cell_type, (*counts, 1), material, shape, **options)
    tube.constraints.hold("y", tube.side(1, 0), [1])
    tube.constraints.hold("x", tube.side(1, 1), [0])
    if tube.block.dimension == 3:
        tube.constraints.hold("z", np.r_[tube.side(2, 0), tube.side(2, 1)], [2])
    bore = tube.faces(0, 0)
    add_at_nodes(tube.loads, bore.cells, bore.pressure_forces(1.0))
    return tube


def rod(length, count, section, young=210e3, poisson=0.3, turn=None, up=(0, 0, 1), **options):
    """Beams along x, or along x turned."""
    turn = np.eye(3) if turn is None else turn
    points = np.outer(np.linspace(0, length, count + 1), turn[:, 0])
    cells = np.arange(count)[:, None] + [0, 1]
    shear, up = young / (2 + 2 * poisson), np.asarray(up, dtype=float) @ turn.T
    return Model(points, Beams(points, cells, section, young, shear, up, **options))
