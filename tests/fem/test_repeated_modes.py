"""Equal parts give equal modes, and none of them is lost."""

import numpy as np
import pytest

from pipeline.errors import SolveError
from pipeline.fem.elements.beam import Beams
from pipeline.fem.sections.beam import circular_tube
from pipeline.fem.solvers import eigenpairs, factor
from pipeline.fem.solvers.eigen import buckling_modes, natural_modes
from pipeline.fem.solvers.factor import SOLVER_VARIABLE
from pipeline.fem.solvers.static import LinearStatic
from tests.support.grids import Model

WIRE = circular_tube(4.0, 2.0, 0.3)
POSTS, NODES = 9, 9
BEAM = np.sqrt(210e3 * WIRE.inertia_y / (7.85e-9 * WIRE.area)) / (2 * np.pi * 1000**2)


def posts(held=True):
    """Round and 1 m long, so each bends alike in two planes."""
    points = np.array([[x, 100 * y, 0] for y in range(POSTS) for x in np.linspace(0, 1000, NODES)])
    nodes = np.arange(len(points)).reshape(POSTS, NODES)
    cells = np.column_stack([nodes[:, :-1].ravel(), nodes[:, 1:].ravel()])
    up = np.array([0, 0, 1.0])
    model = Model(points, Beams(points, cells, WIRE, 210e3, 210e3 / 2.6, up, density=7.85e-9))
    if held:
        model.constraints.hold("roots", nodes[:, 0], range(6))
    model.loads[nodes[:, -1], 0] = -1.0
    return model


@pytest.fixture(params=["", "superlu", "multifrontal alone"])
def any_solver(request, monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, request.param.removesuffix(" alone"))
    if request.param.endswith("alone"):
        monkeypatch.setattr(factor, "pardiso_module", lambda: None)


@pytest.mark.parametrize("count", [12, 20])
def test_every_copy_of_a_frequency_is_found(any_solver, count):
    modes = natural_modes(posts().structure, count)
    expected = BEAM * np.repeat([1.87510, 4.69409], 2 * POSTS) ** 2
    assert modes.frequencies == pytest.approx(expected[:count], rel=1e-3)
    if count >= 2 * POSTS:
        shares = modes.effective_masses[: 2 * POSTS].sum(axis=0) / modes.mass
        assert shares == pytest.approx([0, 0.6131, 0.6131], abs=1e-3)


def test_every_copy_of_a_buckling_factor_is_found(any_solver):
    model = posts()
    factors = buckling_modes(LinearStatic(model.structure), model.loads, 2 * POSTS + 1).factors
    euler = np.pi**2 * 210e3 * WIRE.inertia_y / 2000**2
    assert factors == pytest.approx([euler] * 2 * POSTS + [9 * euler], rel=1e-3)


def test_every_rigid_mode_of_loose_parts_is_found():
    frequencies = natural_modes(posts(held=False).structure, 6 * POSTS + 2).frequencies
    assert frequencies == pytest.approx([0] * 6 * POSTS + [BEAM * 4.73004**2] * 2, rel=1e-3)


def test_modes_that_disagree_with_the_count_are_refused(monkeypatch):
    monkeypatch.setattr(eigenpairs, "negative_eigenvalues", lambda *_: 1000)
    with pytest.raises(SolveError, match="in a range that holds 1000"):
        natural_modes(posts().structure, 3)
