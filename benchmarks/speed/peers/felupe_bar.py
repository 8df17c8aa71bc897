"""The bar in FElupe."""

import cholesky
import felupe as fe
import meshio
import numpy as np
from scipy import sparse

source = meshio.read("mesh.inp")
mesh = fe.Mesh(source.points, source.cells[0].data, "hexahedron20")
region = fe.RegionQuadraticHexahedron(mesh)
field = fe.FieldContainer([fe.Field(region, dim=3)])
solid = fe.SolidBody(fe.LinearElastic(E=210000.0, nu=0.3), field)
matrix = solid.assemble.matrix(parallel=True)

load, held = np.zeros(source.points.shape), np.zeros(source.points.shape, dtype=bool)
load[source.point_sets["TIP"], 2] = -100.0 / len(source.point_sets["TIP"])
held[source.point_sets["ROOT"]] = True
upper = sparse.triu(matrix, format="csr")[~held.ravel()][:, ~held.ravel()]
field[0].values[~held] = cholesky.solve(upper, load[~held])

# Stresses are taken in the elements' own nodes, and averaged.
nodes = fe.quadrature.Scheme(region.element.points, np.ones(20))
at_nodes = fe.RegionQuadraticHexahedron(mesh, quadrature=nodes)
gradient = fe.Field(at_nodes, dim=3, values=field[0].values).extract()
stress = fe.topoints(fe.math.tovoigt(solid.umat.gradient([gradient, None])[0]), at_nodes)
np.savez("peer.npz", displacement=field[0].values, stress=stress)
