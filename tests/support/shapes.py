"""Small structures that several tests build."""

import numpy as np
from scipy.spatial.transform import Rotation

from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure

TURN = Rotation.from_rotvec([0.4, -0.9, 0.6]).as_matrix()


class Sheet:
    """A mapped shell mesh over the unit square. `grid[i, j]` is a node number."""

    def __init__(self, surface, counts, shape, young, poisson, thickness, distort=0.0, **options):
        u, v = np.meshgrid(*(np.linspace(0, 1, count + 1) for count in counts), indexing="ij")
        noise = np.random.default_rng(1).uniform(-distort, distort, (2, *u[1:-1, 1:-1].shape))
        u[1:-1, 1:-1] += noise[0] / counts[0]
        v[1:-1, 1:-1] += noise[1] / counts[1]
        self.points = np.column_stack(np.broadcast_arrays(*surface(u.ravel(), v.ravel())))
        self.grid = grid = np.arange(u.size).reshape(u.shape)
        cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
        cells = cells.reshape(-1, 4)
        if shape == "triangle":
            cells = np.vstack([cells[:, [0, 1, 2]], cells[:, [0, 2, 3]]])
        section = isotropic_section(young, poisson, thickness)
        self.shells = Shells(self.points, cells, section, **options)
        self.constraints = Constraints()
        self.loads = np.zeros((len(self.points), 6))

    def hold(self, nodes, components, values=0.0):
        self.constraints.hold("held", np.ravel(nodes), components, values)

    def load_edge(self, nodes, total):
        shares = np.convolve(np.linalg.norm(np.diff(self.points[nodes], axis=0), axis=1), [1, 1])
        self.loads[nodes, : len(total)] += np.outer(shares / shares.sum(), total)

    def load_surface(self, traction):
        forces = self.shells.traction_forces(np.array(traction, dtype=float))
        add_at_nodes(self.loads, self.shells.cells, forces)

    def solve(self):
        structure = Structure(self.points, [self.shells], self.constraints)
        return LinearStatic(structure).solve(self.loads[None]).displacements[0]
