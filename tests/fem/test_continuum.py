from dataclasses import replace

import numpy as np
import pytest
import skfem
from skfem.helpers import dot
from skfem.models.elasticity import lame_parameters, linear_elasticity

from pipeline.errors import InputError
from pipeline.fem import voigt
from pipeline.fem.assembly import add_at_nodes, assemble
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.reference import reference
from pipeline.fem.locate import displacements_at, interpolate, locate
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.recovery import nodal_stresses
from tests.support.fem_tools import boundary_faces, gravity_loads, stiffness_matrix
from tests.support.grids import PLANE, SOLID, Grid, quarter_tube
from tests.support.shapes import TURN

STEEL = Isotropic(210e3, 0.3, density=7.85e-9, expansion=1.2e-5)
RUBBER = Isotropic(3.0, 0.499)
WOOD = Orthotropic(
    (12e3, 900, 500), (0.4, 0.45, 0.5), (700, 650, 60), TURN, expansion=(1e-6, 3e-5, 4e-5)
)
every_cell = pytest.mark.parametrize("cell_type", PLANE + SOLID)


def crooked(cell_type, material=STEEL, **options):
    return Grid(cell_type, (2, 2, 2), material, (2, 3, 4), distort=0.15, bow=0.03, **options)


@every_cell
def test_volume_mass_and_weight_are_those_of_the_box(cell_type):
    grid = crooked(cell_type, thickness=4.0)
    assert grid.block.volumes().sum() == pytest.approx(24)
    assert grid.block.mass().sum() == pytest.approx(24 * STEEL.density * grid.block.dimension)
    weight = gravity_loads(grid.structure, [0, -1e9, 0])[:, 1]
    assert weight.sum() == pytest.approx(-24 * 7.85)
    assert weight @ grid.points[:, 0] / weight.sum() == pytest.approx(1.0, rel=1e-5)


@every_cell
@pytest.mark.parametrize("material", [STEEL, RUBBER])
def test_only_rigid_motions_cost_no_energy(cell_type, material):
    block = crooked(cell_type, material).block
    values = np.linalg.eigvalsh(block.stiffness())
    zeros = (np.abs(values) < 1e-11 * values[:, -1:]).sum(axis=1)
    assert (zeros == 3 * (block.dimension - 1)).all()
    assert (values > -1e-11 * values[:, -1:]).all()


@pytest.mark.parametrize("material", [STEEL, RUBBER, WOOD])
@pytest.mark.parametrize(
    ("cell_type", "behaviour"),
    [(name, "solid") for name in SOLID]
    + [(name, kind) for name in PLANE for kind in ("plane_stress", "plane_strain")],
)
def test_a_distorted_curved_patch_holds_a_uniform_stress(cell_type, behaviour, material):
    grid = crooked(cell_type, material, behaviour=behaviour)
    size, gradient = grid.block.dimension, np.zeros((3, 3))
    gradient[:size, :size] = np.random.default_rng(0).uniform(-1e-3, 1e-3, (size, size))
    exact, outer = grid.points @ gradient.T, np.flatnonzero(~grid.inner)
    grid.constraints.hold("outer", outer, range(size), exact[outer, :size])
    displacements = grid.solve(temperature=20.0)

    strain = voigt.strain_vector(gradient) - 20 * material.thermal_strain
    stress = material.elasticity @ strain
    if behaviour == "plane_stress":
        compliance = np.linalg.inv(material.elasticity)[np.ix_([0, 1, 3], [0, 1, 3])]
        stress = np.zeros(6)
        stress[[0, 1, 3]] = np.linalg.solve(compliance, strain[[0, 1, 3]])
    np.testing.assert_allclose(displacements[:, :3], exact, atol=1e-12)
    nodal = nodal_stresses(grid.block, grid.block.stresses(displacements, 20.0))
    assert np.abs(nodal - stress).max() < 1e-8 * np.abs(stress).max()


@every_cell
@pytest.mark.parametrize("material", [STEEL, RUBBER])
def test_stiffness_turns_with_the_mesh(cell_type, material):
    block = crooked(cell_type, material).block
    turn = TURN if block.dimension == 3 else np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
    turned = replace(block, points=block.points @ turn.T + [500, -300, 40])
    each = np.kron(np.eye(block.cells.shape[1]), turn[: block.dimension, : block.dimension])
    expected = each @ block.stiffness() @ each.T
    assert np.abs(turned.stiffness() - expected).max() < 1e-10 * np.abs(expected).max()


@pytest.mark.parametrize(
    ("cell_type", "element"),
    [
        ("triangle", "TriP1"),
        ("triangle6", "TriP2"),
        ("quad", "Quad1"),
        ("quad8", "QuadS2"),
        ("quad9", "Quad2"),
        ("tetra", "TetP1"),
        ("tetra10", "TetP2"),
        ("hexahedron", "Hex1"),
        ("hexahedron20", "HexS2"),
    ],
)
def test_kernels_equal_the_plain_scikit_fem_forms(cell_type, element):
    cell = reference(cell_type)
    size = cell.dimension
    kind = getattr(skfem, "Mesh" + element.rstrip("PS12"))
    corners = cell.linear.element.doflocs
    mesh_points = corners + np.random.default_rng(3).uniform(-0.15, 0.15, corners.shape)
    mesh = kind(mesh_points.T.copy(), np.arange(len(corners))[:, None])
    vector = skfem.ElementVector(getattr(skfem, "Element" + element)())
    basis = skfem.Basis(mesh, vector, intorder=5)
    places = mesh.mapping().F(cell.nodes.T)[:, 0].T
    order = np.linalg.norm(places[:, None] - basis.doflocs.T[::size], axis=2).argmin(axis=1)
    equations = np.ix_(*[(size * order[:, None] + np.arange(size)).ravel()] * 2)
    points = np.pad(places, [(0, 0), (0, 3 - size)])
    behaviour = "solid" if size == 3 else "plane_strain"
    cells = np.arange(len(points))[None]
    block = Continuum(points, cells, cell_type, STEEL, behaviour, enhanced=False, degree=5)

    stiffness = linear_elasticity(*lame_parameters(210e3, 0.3)).assemble(basis).toarray()
    mass = skfem.BilinearForm(lambda u, v, _: dot(u, v)).assemble(basis).toarray()
    np.testing.assert_allclose(block.stiffness()[0], stiffness[equations], atol=1e-6)
    np.testing.assert_allclose(block.mass()[0] / STEEL.density, mass[equations], atol=1e-12)


def test_surface_loads_equal_the_plain_scikit_fem_form():
    grid = Grid("tetra10", (1, 1, 1), STEEL, (2, 3, 4))
    corners, cells = np.unique(grid.block.cells[:, :4], return_inverse=True)
    mesh = skfem.MeshTet(grid.points[corners].T.copy(), cells.reshape(-1, 4).T.copy())
    basis = skfem.FacetBasis(mesh, skfem.ElementVector(skfem.ElementTetP2()))
    expected = skfem.LinearForm(lambda v, w: -2.5 * dot(w.n, v)).assemble(basis).reshape(-1, 3)
    faces = boundary_faces(grid.block)
    add_at_nodes(grid.loads, faces.cells, faces.pressure_forces(2.5))
    order = np.linalg.norm(grid.points[:, None] - basis.doflocs.T[::3], axis=2).argmin(axis=1)
    np.testing.assert_allclose(grid.loads[:, :3], expected[order], atol=1e-12)


@every_cell
@pytest.mark.parametrize("mirror", [1, -1])
def test_pressure_all_round_gives_that_pressure_inside(cell_type, mirror):
    sides = (2, 3 * mirror, 4 * mirror)
    grid = Grid(cell_type, (2, 2, 2), STEEL, sides, distort=0.15, thickness=3.0)
    faces = boundary_faces(grid.block)
    add_at_nodes(grid.loads, faces.cells, faces.pressure_forces(5.0))
    grid.rollers()
    np.testing.assert_allclose(grid.block.stresses(grid.solve())[..., :2], -5.0)


def test_faces_are_found_whatever_their_node_order():
    grid = Grid("hexahedron20", (2, 2, 2), STEEL)
    top = grid.faces(2, 1).cells
    inside = grid.block.cells[:1, 4:8]
    found = boundary_faces(grid.block, np.vstack([top[:, 3::-1], inside]))
    assert np.array_equal(found.cells, top)


@every_cell
def test_an_inverted_element_is_refused_with_its_place(cell_type):
    grid = Grid(cell_type, (3, 3, 3), STEEL, (30, 30, 30))
    cell, cells = grid.block.reference, grid.block.cells.copy()
    swapped = cell.nodes[:, [1, 0, 2][: cell.dimension]]
    cells[5] = cells[5, np.abs(swapped[:, None] - cell.nodes).sum(axis=2).argmin(axis=1)]
    with pytest.raises(InputError, match=rf"at \({grid.points[cells[5], 0].mean():g}, .*inverted"):
        replace(grid.block, cells=cells).stiffness()


def test_a_tilted_plane_model_and_the_wrong_cell_type_are_refused():
    block = Grid("quad", (2, 2), STEEL).block
    with pytest.raises(InputError, match="not parallel to xy"):
        replace(block, points=block.points @ TURN.T).stiffness()
    with pytest.raises(InputError, match="cannot be solid"):
        replace(block, behaviour="solid")


def test_only_constant_strain_cells_admit_to_locking():
    steel = Plastic(210e3, 0.3, 240.0)
    assert Grid("tetra", (1, 1, 1), steel).block.may_lock
    assert Grid("triangle", (1, 1), RUBBER).block.may_lock
    assert not Grid("triangle", (1, 1), RUBBER, behaviour="plane_stress").block.may_lock
    assert not Grid("tetra", (1, 1, 1), STEEL).block.may_lock
    assert not Grid("tetra10", (1, 1, 1), steel).block.may_lock


@pytest.mark.parametrize("cell_type", ["quad", "hexahedron", "tetra10", "hexahedron20"])
def test_a_linear_temperature_bends_a_free_body_without_stress(cell_type):
    options = {"behaviour": "plane_stress"} if cell_type == "quad" else {}
    grid = Grid(cell_type, (3, 1, 1), STEEL, (30, 2, 2), **options)
    grid.constraints.spring("soft", np.arange(len(grid.points)), grid.block.components, 1e-4)
    temperature = 50 * grid.points[:, 1]
    assert np.abs(grid.block.stresses(grid.solve(temperature), temperature)).max() < 1e-3


@pytest.mark.parametrize("cell_type", ["hexahedron", "tetra10"])
def test_mass_gives_the_inertia_of_the_box(cell_type):
    grid = Grid(cell_type, (2, 1, 1), STEEL, (2, 3, 4))
    mass = assemble(grid.structure.dofs, [(grid.block, grid.block.mass())])
    motions = rigid_motion(grid.points - [1, 1.5, 2])[:, :3].reshape(-1, 6)
    expected = np.diag([1, 1, 1, 25 / 12, 20 / 12, 13 / 12])
    np.testing.assert_allclose(
        motions.T @ mass @ motions / (24 * STEEL.density), expected, atol=1e-9
    )


def test_a_collapsed_cell_assembles_like_any_other():
    points = np.array([[0.0, 0, 0], [2, 0, 0], [1, 1, 0]])
    grid = Grid("quad", (1, 1), STEEL)
    block = replace(grid.block, points=points, cells=np.array([[0, 1, 2, 2]]))
    structure = replace(grid.structure, points=points, blocks=[block])
    plain = assemble(structure.dofs, [(block, block.stiffness())])
    np.testing.assert_allclose(stiffness_matrix(structure).toarray(), plain.toarray(), atol=1e-8)


@every_cell
def test_points_are_found_in_curved_cells(cell_type):
    tube = quarter_tube(cell_type, (2, 4), STEEL, distort=0.15)
    random, block = np.random.default_rng(4), tube.block
    elements = random.integers(len(block.cells), size=40)
    places = block.reference.nearest_inside(random.uniform(-0.1, 1.1, (40, block.dimension)))
    targets = (block.reference.shapes(places)[:, None] @ tube.points[block.cells[elements]])[:, 0]
    location = locate(block, targets)
    assert location.distances.max() < 1e-8
    np.testing.assert_allclose(interpolate(block, location, tube.points), targets, atol=1e-8)
    nodal = np.hstack([tube.points, 0 * tube.points])
    np.testing.assert_allclose(displacements_at(block, location, nodal)[:, :3], targets, atol=1e-8)


@every_cell
def test_a_point_outside_is_at_its_true_distance_from_skewed_cells(cell_type):
    grid = Grid(cell_type, (2, 2, 1), STEEL, lambda u, v, w: (u + 3 * v, v, w))
    targets = [[3.4, 1.2, 0.0], [-0.3, -0.4, 0.0]]
    np.testing.assert_allclose(locate(grid.block, targets).distances, [0.2, 0.5])
