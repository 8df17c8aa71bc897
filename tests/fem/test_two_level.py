import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.reduction import build_reduction
from pipeline.fem.solvers import factor, two_level
from pipeline.fem.solvers.corner_space import corner_space
from pipeline.fem.solvers.factor import SOLVER_VARIABLE
from pipeline.fem.solvers.restraint import LooseStructureError
from pipeline.fem.solvers.static import LinearStatic
from tests.support.grids import Grid

STEEL = Isotropic(210e3, 0.3)
QUADRATIC = ["hexahedron20", "tetra10"]


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, "two-level")
    monkeypatch.setattr(two_level, "_BAND", 20)


def block(cell_type="hexahedron20", material=STEEL, shape=(6, 4, 4), **options):
    grid = Grid(cell_type, (6, 4, 4), material, shape, **options)
    grid.clamp()
    return grid


def solver_that_solves(grid, tolerance=1e-7):
    """Against SuperLU, for a random load, none, and a force at one node."""
    system = LinearStatic(grid.structure, few_solves=True)
    matrix = system.reduced_matrix.full().tocsc()
    right = np.random.default_rng(0).standard_normal((matrix.shape[0], 3)) * [1, 0, 0]
    right[-1, 2] = 1e6
    expected = spsolve(matrix, right)
    error = np.abs(system.factor.solve(right) - expected).max(axis=0)
    assert (error <= tolerance * np.abs(expected).max(axis=0)).all()
    return system.factor.name


@pytest.mark.parametrize("cell_type", QUADRATIC)
@pytest.mark.parametrize("options", [{}, {"distort": 0.15, "bow": 0.02}])
def test_solutions_are_those_of_a_direct_solver(cell_type, options):
    assert solver_that_solves(block(cell_type, **options)) == "two-level"


def test_links_and_supports_on_mid_side_nodes_are_kept():
    grid = block()
    tip, top = grid.side(0, 1), grid.side(2, 1)
    middles = np.setdiff1d(top, np.concatenate([grid.block.cells[:, :8].ravel(), tip]))[9:]
    grid.points = np.vstack([grid.points, grid.points[tip].mean(axis=0)])
    grid.constraints.rigid_link(grid.points, tip, np.array([len(grid.points) - 1]), (0, 1, 2))
    grid.constraints.tie(middles[:3], middles[-3:], (2,))
    grid.constraints.hold("prop", middles[10], (1,))
    assert solver_that_solves(grid) == "two-level"


@pytest.mark.parametrize(
    "hard", [{"material": Isotropic(3.0, 0.4999)}, {"shape": (6, 4, 0.04)}], ids=["rubber", "flat"]
)
def test_what_converges_slowly_is_factorised(hard):
    assert solver_that_solves(block(**hard), tolerance=1e-5) == "multifrontal"


@pytest.mark.parametrize("cell_type", QUADRATIC)
def test_the_corners_carry_a_linear_field_unless_edges_are_bowed(cell_type):
    structure = Grid(cell_type, (3, 2, 2), STEEL, distort=0.15).structure
    space = corner_space(structure, build_reduction(structure))
    field = (structure.points @ np.arange(9.0).reshape(3, 3) + 1).ravel()
    assert space.is_straight and len(space.kept) == 3 * 4 * 3 * 3
    np.testing.assert_allclose(space.spread @ field[space.kept], field)
    bowed = Grid(cell_type, (3, 2, 2), STEEL, bow=1e-6).structure
    assert not corner_space(bowed, build_reduction(bowed)).is_straight


@pytest.mark.parametrize("cell_type", QUADRATIC)
@pytest.mark.parametrize("bulge", [0.0, 1e-4, 0.3])
def test_a_hinge_that_no_load_turns_is_refused(cell_type, bulge):
    """Two blocks meet along one straight edge. Their other edges may be curved."""

    def shape(x, y, z):
        return 6 * x, 4 * y, 4 * z + bulge * (2 * z - 1) * np.sin(3 * x + 2 * y)

    grid = block(cell_type, shape=shape)
    centres = grid.unit[grid.block.cells].mean(axis=1) - 0.5
    grid.block = replace(grid.block, cells=grid.block.cells[centres[:, 0] * centres[:, 2] > 0])
    with pytest.raises(LooseStructureError, match="Mechanism"):
        LinearStatic(grid.structure, few_solves=True)


def test_only_one_solution_of_a_very_large_quadratic_solid_gets_it(monkeypatch):
    monkeypatch.delenv(SOLVER_VARIABLE)
    monkeypatch.setattr(factor, "_MANY_UNKNOWNS", 100)
    monkeypatch.setattr(factor, "_LONG_ROW", 10)
    quadratic, linear = block().structure, block("hexahedron").structure
    assert LinearStatic(quadratic, few_solves=True).factor.name == "multifrontal"
    monkeypatch.setattr(factor, "_VERY_MANY_UNKNOWNS", 100)
    assert LinearStatic(quadratic, few_solves=True).factor.name == "two-level"
    assert LinearStatic(quadratic).factor.name == "multifrontal"
    assert LinearStatic(linear, few_solves=True).factor.name == "multifrontal"


def test_it_needs_no_metis(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    assert solver_that_solves(block()) == "two-level"
