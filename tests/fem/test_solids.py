"""Continuum elements against exact solutions."""

import numpy as np
import pytest
from scipy.integrate import quad

from pipeline.fem import voigt
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.path import Stage
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.nonlinear.solver import NonlinearStatic
from pipeline.fem.recovery import nodal_stresses
from tests.support.grids import PLANE, SOLID, UNLOCKED, Grid, quarter_tube

QUADRATIC = ["triangle6", "quad8", "quad9", "tetra10", "hexahedron20"]


def lame_error(cell_type, count, poisson):
    """The root-mean-square error of the nodes' displacements, over the bore's."""
    tube = quarter_tube(cell_type, (count, 2 * count), Isotropic(1.0, poisson))
    radii = np.linalg.norm(tube.points[:, :2], axis=1, keepdims=True)
    exact = (1 + poisson) / 3 * ((1 - 2 * poisson) + 200**2 / radii**2) * tube.points[:, :2]
    return np.sqrt(np.mean((tube.solve()[:, :2] - exact) ** 2)) / exact.max()


@pytest.mark.parametrize("cell_type", PLANE + SOLID)
def test_lames_tube_converges_at_the_elements_order(cell_type):
    order = np.log2(lame_error(cell_type, 4, 0.3) / lame_error(cell_type, 8, 0.3))
    assert order > (2.7 if cell_type in QUADRATIC else 1.7)


@pytest.mark.parametrize("cell_type", UNLOCKED)
def test_a_nearly_incompressible_tube_does_not_lock(cell_type):
    errors = [lame_error(cell_type, 4, poisson) for poisson in (0.499, 0.499999)]
    assert max(errors) < 0.01
    assert errors[1] < 1.1 * errors[0]


@pytest.mark.parametrize("cell_type", QUADRATIC)
def test_the_stress_in_a_nearly_incompressible_tube_is_smooth(cell_type):
    tube = quarter_tube(cell_type, (8, 12), Isotropic(1.0, 0.499))
    stress = nodal_stresses(tube.block, tube.block.stresses(tube.solve()))
    assert np.abs(stress[:, 0] + stress[:, 1] - 2 / 3).max() < 0.025
    assert stress[0, 1] == pytest.approx(5 / 3, rel=0.005)


@pytest.mark.parametrize("cell_type", ["hexahedron", "hexahedron20", "tetra10"])
@pytest.mark.parametrize(("axis", "expected"), [(0, 3e-5), (1, 0.1081), (2, 0.4321)])
def test_straight_cantilever_one_element_thick(cell_type, axis, expected):
    grid = Grid(cell_type, (24, 1, 1), Isotropic(1e7, 0.3), (6, 0.2, 0.1))
    grid.clamp()
    grid.load_side(0, 1, np.eye(3)[axis])
    assert grid.mean_on(0, 1, grid.solve())[axis] == pytest.approx(expected, rel=0.012)


@pytest.mark.parametrize("cell_type", ["quad", "triangle6", "quad8", "quad9"])
def test_cooks_membrane(cell_type):
    def shape(u, v, w):
        return 48 * u, 44 * u + v * (44 - 28 * u), w

    grid = Grid(cell_type, (16, 16), Isotropic(1.0, 1 / 3), shape, behaviour="plane_stress")
    grid.clamp()
    grid.load_side(0, 1, np.array([0.0, 1, 0]))
    middle = np.linalg.norm(grid.points - [48, 52, 0], axis=1).argmin()
    assert grid.solve()[middle, 1] == pytest.approx(23.97, rel=0.005)


@pytest.mark.parametrize("cell_type", UNLOCKED)
def test_a_thick_cylinder_flows_at_its_limit_pressure(cell_type):
    counts = (3, 5) if cell_type in QUADRATIC else (6, 10)
    tube = quarter_tube(cell_type, counts, Plastic(210e3, 0.3, 240.0))
    solver = NonlinearStatic(tube.structure)
    solution = solver.solve(220 * tube.loads, [Stage(steps=5)])
    assert solution.status == "limit reached"
    assert 220 * solution.last.factor == pytest.approx(192.09, rel=0.006)
    points = solver.stresses(tube.block, solution.last)
    nodal = nodal_stresses(tube.block, points, solver.plastic_strains(tube.block, solution.last))
    assert voigt.von_mises(nodal).max() == pytest.approx(240)


@pytest.mark.parametrize("cell_type", ["quad", "triangle6", "quad8"])
def test_a_punch_meets_prandtls_limit_and_goes_no_higher(cell_type):
    def shape(u, v, w):
        return 1 + (4 * u - 1) * np.abs(4 * u - 1) ** 0.5 * 0.8 - 0.2, 2.5 * v**1.5, w

    count = 24 if cell_type == "quad" else 12
    grid = Grid(cell_type, (count, count // 2), Plastic(1e3, 0.3, np.sqrt(3)), shape)
    grid.constraints.hold("sides", np.r_[grid.side(0, 0), grid.side(0, 1)], [0])
    grid.constraints.hold("base", grid.side(1, 1), [0, 1])
    under = grid.side(1, 0)[grid.unit[grid.side(1, 0), 0] <= 0.25]
    grid.constraints.hold("punch", under, [1], 0.2)
    history = NonlinearStatic(grid.structure).solve(stages=[Stage(steps=10)]).history
    pressures = [record.reactions["punch"][1] / 0.8 for record in history if record.requested]
    assert pressures[-1] == pytest.approx(2 + np.pi, rel=0.08)
    assert pressures[-1] == pytest.approx(pressures[5], rel=0.005)


def test_nafems_nl1():
    grid = Grid("triangle", (1, 1), Plastic(250e3, 0.25, 5.0))
    grid.rollers()
    grid.constraints.hold("right", grid.side(0, 1), [0], 2.5e-5)
    grid.constraints.hold("top", grid.side(1, 1), [1], 2.5e-5)
    stops = [(1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0)]
    stages = [Stage(steps=100, supports={"right": x, "top": y}) for x, y in stops]
    solver, steps = NonlinearStatic(grid.structure), []
    solver.solve(stages=stages, on_step=steps.append)
    found = [voigt.von_mises(solver.stresses(grid.block, step)).max() for step in steps[99::100]]
    assert found == pytest.approx([5, 5, 5, 5, 5, 5, 3.917, 5], rel=0.003)


def strip(cell_type, count):
    """100 long, with EI = 1."""
    options = {"behaviour": "plane_stress"} if cell_type in PLANE else {}
    grid = Grid(cell_type, (count, 1, 1), Isotropic(12.0, 0.0), (100, 1, 1), **options)
    grid.clamp()
    return grid


@pytest.mark.parametrize(
    ("cell_type", "count"), [("quad", 40), ("quad8", 30), ("hexahedron", 40), ("tetra10", 30)]
)
def test_elastica(cell_type, count):
    grid, steps = strip(cell_type, count), []
    grid.load_side(0, 1, np.array([0, 1e-4, 0]))
    stages = [Stage(factor) for factor in (1, 2, 5, 10)]
    NonlinearStatic(grid.structure, large_displacement=True).solve(grid.loads, stages, steps.append)
    tips = [grid.mean_on(0, 1, step.displacements)[1] / 100 for step in steps if step.requested]
    assert tips == pytest.approx([0.30172, 0.49346, 0.71379, 0.81061], rel=0.003)


def test_a_straight_column_stops_at_eulers_load():
    grid = strip("quad8", 10)
    grid.load_side(0, 1, np.array([-4e-4, 0, 0]))
    solution = NonlinearStatic(grid.structure, large_displacement=True).solve(grid.loads)
    assert solution.status == "limit reached"
    assert 4 * solution.last.factor == pytest.approx(np.pi**2 / 4, rel=0.003)


def test_an_arch_under_load_stops_where_displacement_control_peaks():
    def arch():
        shape = lambda u, v, w: (100 * u, 2.2 * u + v, w)  # noqa: E731
        grid = Grid("quad8", (8, 1), Isotropic(1e3, 0.0), shape)
        grid.clamp()
        grid.constraints.hold("symmetry", grid.side(0, 1), [0])
        return grid, grid.side(0, 1)[1]

    (pushed, crown), (loaded, _) = arch(), arch()
    pushed.constraints.hold("crown", crown, [1], -2.7)
    solver = NonlinearStatic(pushed.structure, large_displacement=True)
    forces = [
        -step.reactions["crown"][1] for step in solver.solve(stages=[Stage(steps=30)]).history
    ]
    assert forces[-1] < 0.9 * max(forces)
    loaded.loads[crown, 1] = -3 * max(forces)
    solution = NonlinearStatic(loaded.structure, large_displacement=True).solve(loaded.loads)
    assert solution.status == "limit reached"
    assert solution.last.factor == pytest.approx(1 / 3, rel=0.01)


@pytest.mark.parametrize("cell_type", ["quad", "triangle6", "hexahedron20"])
def test_a_rubber_tube_inflates_as_rivlin_says(cell_type):
    rubber = NeoHookean(3.0, 0.4999)
    tube = quarter_tube(cell_type, (8, 16) if cell_type == "quad" else (4, 6), rubber)

    def slope(radius):
        squared = radius**2 / (radius**2 - 150**2 + 100**2)
        return rubber.shear * (squared - 1 / squared) / radius

    pressure = FollowerPressure(tube.faces(0, 0), quad(slope, 150, np.sqrt(52500))[0])
    solver = NonlinearStatic(tube.structure, [pressure], large_displacement=True)
    solution = solver.solve(stages=[Stage(steps=3)])
    assert solution.last.displacements[0, 0] == pytest.approx(50, rel=0.01)
    assert len(solution.history) <= 8


def test_pressure_that_follows_a_cantilever_converges_quickly_and_balances():
    grid, steps = strip("quad8", 10), []
    pressure = FollowerPressure(grid.faces(1, 0), 8e-6)
    solver = NonlinearStatic(grid.structure, [pressure], large_displacement=True)
    last = solver.solve(stages=[Stage(steps=8)], on_step=steps.append).last
    chord = (grid.points + last.displacements[:, :3])[grid.side(0, 1)[0]]
    assert chord[1] > 70
    np.testing.assert_allclose(
        last.reactions["root"][:2], 8e-6 * np.array([chord[1], -chord[0]]), rtol=1e-5
    )
    assert max(step.iterations for step in steps) <= 10
    assert len(steps) == 8
