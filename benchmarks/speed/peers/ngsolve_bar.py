"""The bar in NGSolve. Without face and inner modes, its order 2 is the twenty-node hexahedron."""

import sys

import meshio
import netgen.meshing
import ngsolve as ng
import numpy as np

YOUNG, POISSON, FORCE = 210000.0, 0.3, -100.0
SHEAR, LAME = YOUNG / (2 + 2 * POISSON), YOUNG * POISSON / (1 + POISSON) / (1 - 2 * POISSON)


def solve_with_pardiso(matrix, right, free):
    import cholesky
    from scipy import sparse

    lower = sparse.csr_matrix(tuple(map(np.asarray, matrix.CSR())))
    return cholesky.solve(lower[free][:, free].T.tocsr(), right[free])


def main(solver: str) -> None:
    source = meshio.read("mesh.inp")
    corners, cells = np.unique(source.cells[0].data[:, :8], return_inverse=True)
    grid = netgen.meshing.Mesh(dim=3)
    grid.AddPoints(source.points[corners])
    grid.AddElements(3, grid.AddRegion("bar", dim=3), cells.reshape(-1, 8).astype(np.int32))
    at_root = np.isin(corners, source.point_sets["ROOT"])
    faces = cells.reshape(-1, 8)[:, [0, 4, 7, 3]].astype(np.int32)
    grid.AddElements(2, grid.AddRegion("root", dim=2), faces[at_root[faces].all(axis=1)])
    mesh = ng.Mesh(grid)

    space = ng.VectorH1(mesh, order=2, orderface=1, orderinner=1, dirichlet="root")
    trial, test = space.TnT()

    def stress(displacement):
        strain = ng.Sym(ng.Grad(displacement))
        return 2 * SHEAR * strain + LAME * ng.Trace(strain) * ng.Id(3)

    form = ng.BilinearForm(space, symmetric=True, symmetric_storage=solver == "pardiso")
    gauss = ng.dx(intrules={ng.HEX: ng.IntegrationRule(ng.HEX, 5)})
    form += ng.InnerProduct(stress(trial), ng.Sym(ng.Grad(test))).Compile() * gauss
    form.Assemble()
    moved = ng.GridFunction(space)
    load = moved.vec.CreateVector()
    load[:] = 0.0
    tip = np.searchsorted(corners, source.point_sets["TIP"])
    load.FV().NumPy()[2 * space.ndof // 3 + tip] = FORCE / len(tip)
    if solver == "pardiso":
        free = np.flatnonzero(list(space.FreeDofs()))
        moved.vec.FV().NumPy()[free] = solve_with_pardiso(form.mat, load.FV().NumPy(), free)
    else:
        moved.vec.data = form.mat.Inverse(space.FreeDofs(), inverse=solver) * load

    nodes = np.empty((len(source.points), 12))
    places = ng.IntegrationRule(reference_nodes(source), [0.0] * 20)
    values = ng.CF((moved, stress(moved)))(mesh.MapToAllElements(places, ng.VOL))
    owners = source.cells[0].data.ravel()
    for column, value in zip(nodes.T, values.T, strict=True):
        column[:] = np.bincount(owners, value) / np.bincount(owners)
    np.savez("peer.npz", displacement=nodes[:, :3], stress=nodes[:, [3, 7, 11, 4, 8, 5]])


def reference_nodes(source: meshio.Mesh) -> list[tuple[float, ...]]:
    first = source.points[source.cells[0].data[0]]
    return list(map(tuple, (first - first[0]) / (first[6] - first[0])))


ng.SetNumThreads(2)
with ng.TaskManager():
    main(sys.argv[1])
