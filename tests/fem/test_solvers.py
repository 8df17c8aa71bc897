import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from pipeline.errors import InputError, SolveError
from pipeline.fem.assembly import symmetric_stiffness
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.matrices import memory
from pipeline.fem.matrices.memory import ModelTooLargeError, check_memory, estimate_memory
from pipeline.fem.sections.beam import circular_tube
from pipeline.fem.solvers import factor as factor_module
from pipeline.fem.solvers.factor import SOLVER_VARIABLE, factorise
from pipeline.fem.solvers.restraint import LooseStructureError
from pipeline.fem.solvers.static import LinearStatic, solve_checked
from tests.support.grids import Grid, rod
from tests.support.shapes import TURN

STEEL = Isotropic(210e3, 0.3)
# MKL has no wheels for some machines.
INSTALLED = sorted({factorise(sparse.eye_array(1).tocsr()).name, "superlu"})


@pytest.fixture(params=INSTALLED)
def solver(request, monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, request.param)
    return request.param


def chain(size):
    return sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size)).tocsr()


def test_a_factor_takes_new_values_and_new_patterns(solver):
    right = np.random.default_rng(0).standard_normal((40, 3))
    factor = factorise(chain(40))
    assert factor.name == solver
    for matrix in (chain(40), 3 * chain(40), chain(40) @ chain(40) + chain(40)):
        factor.refactorise(matrix)
        np.testing.assert_allclose(matrix @ factor.solve(right), right, atol=1e-9)
        np.testing.assert_allclose(matrix @ factor.solve(right[:, 1]), right[:, 1], atol=1e-9)


def test_a_matrix_with_long_rows_takes_new_values(solver):
    """PARDISO orders such a matrix in blocks, and holds a copy of it in that form."""
    random = np.random.default_rng(0)
    spread, right = random.standard_normal((40, 40)), random.standard_normal(400)
    matrix = sparse.csr_array(sparse.kron(chain(10), spread @ spread.T + np.eye(40)))
    factor = factorise(matrix)
    changed = matrix + sparse.diags_array(random.uniform(1, 9, 400))
    factor.refactorise(changed)
    np.testing.assert_allclose(changed @ factor.solve(right), right, atol=1e-9)


def test_two_factors_do_not_share_a_solver(solver):
    one, other = factorise(chain(9)), factorise(2 * chain(9))
    np.testing.assert_allclose(one.solve(np.ones(9)), 2 * other.solve(np.ones(9)))


def test_an_indefinite_unsorted_matrix_with_no_diagonal_in_places_is_solved(solver):
    ties = sparse.csr_array(np.eye(30)[::3] - np.eye(30)[1::3])
    matrix = sparse.block_array([[chain(30), ties.T], [ties, None]]).tocsr()
    for start, end in zip(matrix.indptr, matrix.indptr[1:], strict=False):
        for array in (matrix.data, matrix.indices):
            array[start:end] = array[start:end][::-1]
    matrix.has_sorted_indices = False
    right = np.arange(40.0)
    np.testing.assert_allclose(
        matrix @ factorise(matrix, definite=False).solve(right), right, atol=1e-9
    )


def test_negative_eigenvalues_are_counted(solver):
    matrix = (chain(50) - 0.7 * sparse.eye_array(50)).tocsr()
    expected = (np.linalg.eigvalsh(matrix.toarray()) < 0).sum()
    assert factorise(matrix, definite=False).negative_pivots == expected
    assert factorise(chain(50), definite=False).negative_pivots == 0


def test_a_wrong_answer_or_a_matrix_that_is_not_finite_is_an_error(solver):
    with pytest.raises(SolveError, match="residual"):
        solve_checked(factorise(1.001 * chain(5)), chain(5), np.ones((5, 1)))
    with pytest.raises(SolveError, match="not finite"):
        factorise(np.inf * chain(5))


def test_a_free_rigid_motion_is_named(solver):
    grid = Grid("hexahedron", (2, 1, 1), STEEL)
    grid.constraints.hold("floor", grid.side(2, 0), [0, 2])
    with pytest.raises(LooseStructureError, match="free to move along y"):
        grid.solve()


def test_a_mechanism_that_no_load_excites_is_refused(solver):
    model = rod(100.0, 3, circular_tube(10.0, 1.0, 0.3), turn=TURN)
    model.block = replace(model.block, cells=np.array([[0, 1], [2, 3]]))
    model.points[2] = model.points[1]
    model.constraints.hold("root", 0, range(6))
    model.constraints.tie(np.array([2]), np.array([1]), [0, 1, 2])
    model.loads[3, :3] = TURN[:, 0]
    with pytest.raises(LooseStructureError, match="Mechanism"):
        model.solve()


def test_a_load_that_nothing_carries_is_refused():
    grid = Grid("quad", (1, 1), STEEL)
    grid.clamp()
    grid.loads[3, 2] = 1.0
    with pytest.raises(InputError, match="uz"):
        grid.solve()


def test_without_pardiso_superlu_serves(monkeypatch):
    monkeypatch.setattr(factor_module, "pardiso_module", lambda: None)
    monkeypatch.delenv(SOLVER_VARIABLE, raising=False)
    assert factorise(chain(3)).name == "superlu"
    monkeypatch.setenv(SOLVER_VARIABLE, "pardiso")
    with pytest.raises(SolveError, match="cannot be loaded"):
        factorise(chain(3))


def test_a_model_that_cannot_fit_is_refused_from_its_counts():
    with pytest.raises(ModelTooLargeError, match=r"12,000,000,000 unknowns needs about .* GB"):
        check_memory([("hexahedron20", 1e9, 3)])
    assert check_memory([("hexahedron20", 10, 3)]).unknowns == 120


def test_a_factor_that_cannot_fit_is_refused_before_it_is_computed(solver, monkeypatch):
    grid = Grid("hexahedron", (8, 8, 8), STEEL)
    grid.clamp()
    monkeypatch.setattr(memory, "available_memory", lambda: 1e5)
    with pytest.raises(ModelTooLargeError, match=r"0\.0001 GB is free"):
        factorise(symmetric_stiffness(grid.structure).plus_diagonal(1.0))
    with pytest.raises(ModelTooLargeError, match="at least"):
        LinearStatic(grid.structure)


def test_assembly_needs_little_more_than_the_upper_triangle():
    grid = Grid("hexahedron20", (12, 10, 10), STEEL)
    tracemalloc.start()
    upper = symmetric_stiffness(grid.structure).upper
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.5 * 12 * upper.nnz
    assert 12 * upper.nnz < estimate_memory([("hexahedron20", 1200, 3)]).least < 100 * upper.nnz
