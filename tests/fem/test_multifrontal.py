import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve
from threadpoolctl import threadpool_limits

from pipeline.fem.assembly import symmetric_stiffness
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.matrices import memory, symmetric
from pipeline.fem.matrices.memory import ModelTooLargeError
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.reduction import build_reduction
from pipeline.fem.solvers import conjugate_gradients, factor
from pipeline.fem.solvers.factor import SOLVER_VARIABLE
from pipeline.fem.solvers.multifrontal import dissection, solver
from pipeline.fem.solvers.multifrontal.cholesky import Cholesky
from pipeline.fem.solvers.restraint import LooseStructureError
from pipeline.fem.solvers.static import LinearStatic
from tests.support.grids import Grid

STEEL = Isotropic(210e3, 0.3)


@pytest.fixture(autouse=True)
def many_fronts(monkeypatch):
    """Small meshes then take every path that large ones do."""
    monkeypatch.setenv(SOLVER_VARIABLE, "multifrontal")
    monkeypatch.setattr(dissection, "_FRONT_COST", 1e3)
    monkeypatch.setattr(dissection, "_ENTRY_COST", 1.0)
    monkeypatch.setattr(symmetric, "_WORTH_TWO_THREADS", 0)
    monkeypatch.setattr(solver, "_WORTH_ITERATING", 0)


def clamped(cell_type="hexahedron20", counts=(6, 3, 2), **options):
    grid = Grid(cell_type, counts, STEEL, **options)
    grid.clamp()
    return grid


def assert_solves(system, tolerance=1e-9):
    """Against SuperLU, with an empty column and columns of very different sizes."""
    matrix = system.reduced_matrix.full().tocsc()
    right = np.random.default_rng(0).standard_normal((matrix.shape[0], 4)) * [1, 0, 1e-45, 1e45]
    expected = spsolve(matrix, right)
    assert system.factor.name == "multifrontal"
    for columns in (slice(None), 0):
        error = np.abs(system.factor.solve(right[:, columns]) - expected[:, columns]).max(axis=0)
        assert (error <= tolerance * np.abs(expected[:, columns]).max(axis=0)).all()


@pytest.mark.parametrize("few_solves", [False, True])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("cell_type", "counts"),
    [
        ("hexahedron20", (6, 3, 2)),
        ("hexahedron20", (1, 1, 1)),
        ("hexahedron", (7, 5, 4)),
        ("tetra10", (4, 3, 2)),
        ("quad8", (9, 7)),
    ],
)
def test_solutions_are_those_of_another_solver(cell_type, counts, threads, few_solves):
    with threadpool_limits(threads):
        system = LinearStatic(clamped(cell_type, counts).structure, few_solves=few_solves)
        assert_solves(system)
    assert system.factor._rough == few_solves


def test_links_across_the_mesh_and_a_node_in_no_cell_are_followed():
    grid = clamped()
    tip, top = grid.side(0, 1), grid.side(2, 1)
    grid.points = np.vstack([grid.points, grid.points[tip].mean(axis=0)])
    grid.constraints.rigid_link(grid.points, tip, np.array([len(grid.points) - 1]), (0, 1, 2))
    free = np.setdiff1d(top, np.concatenate([tip, grid.side(0, 0)]))
    grid.constraints.tie(free[:5], free[-5:], (2,))
    assert_solves(LinearStatic(grid.structure))


def test_parts_that_only_the_supports_join_are_each_solved():
    grid = Grid("hexahedron", (8, 3, 3), STEEL)
    middle = np.flatnonzero(np.isclose(grid.points[:, 0], grid.points[:, 0].mean()))
    grid.constraints.hold("wall", middle, (0, 1, 2))
    assert_solves(LinearStatic(grid.structure))


def test_new_values_are_taken():
    system = LinearStatic(clamped().structure, few_solves=True)
    system.reduced_matrix = system.reduced_matrix.plus_diagonal(system.reduced_matrix.diagonal())
    system.factor.refactorise(system.reduced_matrix)
    assert_solves(system)


def test_a_part_too_slender_for_single_precision_is_solved_in_double():
    system = LinearStatic(clamped(counts=(40, 1, 1), shape=(400, 1, 1)).structure, few_solves=True)
    assert_solves(system, tolerance=1e-4)
    assert not system.factor._rough


def test_iterations_that_do_not_converge_are_not_believed(monkeypatch):
    monkeypatch.setattr(conjugate_gradients, "_MOST_ITERATIONS", 1)
    system = LinearStatic(clamped().structure, few_solves=True)
    assert_solves(system)
    assert not system.factor._rough


@pytest.mark.parametrize("few_solves", [False, True])
@pytest.mark.parametrize("length", [2, 4, 6, 8])
def test_blocks_that_meet_along_an_edge_are_refused_as_a_mechanism(length, few_solves):
    grid = clamped(counts=(length, 2, 2))
    centres = grid.points[grid.block.cells].mean(axis=1) - grid.points.mean(axis=0)
    grid.block = replace(grid.block, cells=grid.block.cells[centres[:, 0] * centres[:, 2] > 0])
    with pytest.raises(LooseStructureError, match="Mechanism"):
        LinearStatic(grid.structure, few_solves=few_solves)


def factor_of(grid, shift=0.0):
    reduction = build_reduction(grid.structure)
    matrix = reduction.reduce_symmetric(symmetric_stiffness(grid.structure)).plus_diagonal(shift)
    return Cholesky(matrix.upper, dissection.dissect(grid.structure, reduction), np.float64)


def test_an_indefinite_matrix_is_refused():
    with pytest.raises(SingularMatrixError):
        factor_of(clamped(), shift=-1e4)


def test_a_factor_that_cannot_fit_is_refused_before_it_is_computed(monkeypatch):
    grid = clamped()
    monkeypatch.setattr("pipeline.fem.assembly.check_memory", lambda counts: None)
    monkeypatch.setattr(memory, "available_memory", lambda: 1e5)
    with pytest.raises(ModelTooLargeError, match=r"0\.0001 GB is free"):
        factor_of(grid)


def test_only_a_large_solid_gets_it_unless_pardiso_is_missing(monkeypatch):
    monkeypatch.delenv(SOLVER_VARIABLE)
    solid, sheet = clamped().structure, clamped("quad", (9, 7)).structure
    assert LinearStatic(solid).factor.name != "multifrontal"
    monkeypatch.setattr(factor, "_MANY_UNKNOWNS", 100)
    assert LinearStatic(solid).factor.name == "multifrontal"
    assert LinearStatic(sheet).factor.name == (
        "pardiso" if factor.pardiso_module() else "multifrontal"
    )
    monkeypatch.setattr(factor, "pardiso_module", lambda: None)
    assert LinearStatic(sheet).factor.name == "multifrontal"


def test_fronts_that_cannot_fit_give_way_to_pardiso_where_there_is_one(monkeypatch):
    monkeypatch.delenv(SOLVER_VARIABLE)
    monkeypatch.setattr(factor, "_MANY_UNKNOWNS", 100)
    monkeypatch.setattr(
        "pipeline.fem.solvers.multifrontal.cholesky.bytes_needed", lambda fronts: 1e18
    )
    if factor.pardiso_module():
        assert LinearStatic(clamped().structure).factor.name == "pardiso"
    monkeypatch.setattr(factor, "pardiso_module", lambda: None)
    with pytest.raises(ModelTooLargeError):
        LinearStatic(clamped().structure)


@pytest.mark.parametrize("cell_type", ["hexahedron20", "tetra10"])
def test_a_large_solid_is_solved_without_metis_and_pardiso(monkeypatch, cell_type):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    monkeypatch.delenv(SOLVER_VARIABLE)
    monkeypatch.setattr(factor, "_MANY_UNKNOWNS", 0)
    monkeypatch.setattr(factor, "pardiso_module", lambda: None)
    assert_solves(LinearStatic(clamped(cell_type).structure))
