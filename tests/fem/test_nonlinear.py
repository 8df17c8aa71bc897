from dataclasses import dataclass, replace

import numpy as np
import pytest

from pipeline.errors import InputError
from pipeline.fem import voigt
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.spring import Springs
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.part import InadmissibleError, Response
from pipeline.fem.nonlinear.path import Stage
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.nonlinear.solid import SolidPart
from pipeline.fem.nonlinear.solver import NonlinearStatic
from pipeline.fem.sections.beam import rectangle
from pipeline.fem.solvers.factor import SOLVER_VARIABLE
from pipeline.fem.solvers.restraint import LooseStructureError
from pipeline.fem.structure import Structure
from tests.support.fem_tools import boundary_faces
from tests.support.grids import PLANE, SOLID, Grid, rod
from tests.support.shapes import TURN

STEEL = Isotropic(200e3, 0.3, expansion=1e-5)
PERFECT = Plastic(200e3, 0.3, 200.0, expansion=1e-5)
HARDENING = Plastic(200e3, 0.3, 200.0, ((1.0, 2200.0),))
RUBBER = NeoHookean(3.0, 0.499)
KINDS = [(name, "solid") for name in SOLID] + [(name, "plane_strain") for name in PLANE]
KINDS += [("quad", "plane_stress"), ("triangle6", "plane_stress")]


def tangent_error(part, displacements, state, size):
    direction = np.random.default_rng(1).standard_normal(displacements.shape)
    response = part.respond(displacements, 1.0, state)
    matrices = np.concatenate(list(response.tangent())) + (response.skew() if response.skew else 0)
    local = direction[part.cells][..., : len(part.components)].reshape(len(matrices), -1, 1)
    ahead, behind = (part.respond(displacements + h * direction, 1.0, state) for h in (size, -size))
    slope = (ahead.forces - behind.forces).reshape(local.shape) / (2 * size)
    return np.abs(matrices @ local - slope).max() / np.abs(slope).max()


@pytest.mark.parametrize(("cell_type", "behaviour"), KINDS)
@pytest.mark.parametrize(
    ("material", "large", "size"),
    [(HARDENING, False, 0.003), (HARDENING, True, 0.03), (NeoHookean(3.0, 0.47), True, 0.03)],
)
def test_the_tangent_is_the_derivative_of_the_forces(cell_type, behaviour, material, large, size):
    grid = Grid(cell_type, (1, 1, 1), material, (1, 2, 1.5), behaviour=behaviour)
    part = SolidPart(grid.block, large)
    first, second = np.random.default_rng(0).uniform(-size, size, (2, len(grid.points), 6))
    second[:, :2] += large * grid.points[:, :2] @ [[0.1, 0.8], [-0.5, -0.4]]
    state = part.respond(first, 1.0, part.initial_state()).state
    assert tangent_error(part, second, state, 1e-5 * size) < 2e-5


@pytest.mark.parametrize("cell_type", ["tetra10", "hexahedron"])
def test_the_tangent_holds_where_principal_stretches_are_equal(cell_type):
    grid = Grid(cell_type, (1, 1, 1), STEEL)
    part = SolidPart(grid.block, True)
    for stretch in ([0, 0, 0], [0.3, 0.3, 0.3], [0.5, -0.2, -0.2 + 1e-7]):
        displacements = np.pad(grid.points * stretch @ TURN, [(0, 0), (0, 3)])
        assert tangent_error(part, displacements, part.initial_state(), 1e-6) < 1e-6
        displacements[:, :3] = grid.points * stretch
        assert tangent_error(part, displacements, part.initial_state(), 1e-6) < 1e-6


@pytest.mark.parametrize("cell_type", ["quad", "triangle6", "tetra10", "hexahedron20"])
def test_follower_pressure_has_its_tangent(cell_type):
    grid = Grid(cell_type, (1, 1, 1), STEEL, thickness=2.0)
    part = FollowerPressure(boundary_faces(grid.block), 3.0)
    displacements = np.random.default_rng(0).uniform(-0.1, 0.1, (len(grid.points), 6))
    assert tangent_error(part, displacements, None, 1e-6) < 1e-8


@pytest.mark.parametrize("cell_type", SOLID)
def test_turning_a_yielded_body_only_turns_its_stress(cell_type):
    grid = Grid(cell_type, (1, 1, 1), HARDENING)
    part = SolidPart(grid.block, True)
    displacements = np.random.default_rng(0).uniform(-0.03, 0.03, (len(grid.points), 6))
    before = part.respond(displacements, 1.0, part.initial_state())
    displacements[:, :3] = (grid.points + displacements[:, :3]) @ TURN.T - grid.points
    after = part.respond(displacements, 1.0, before.state)
    np.testing.assert_allclose(after.forces, before.forces @ TURN.T, atol=1e-4)
    turned = before.state.stresses[0] @ voigt.strain_rotation(TURN.T)
    np.testing.assert_allclose(after.state.stresses[0], turned, atol=1e-3)


@pytest.mark.parametrize(("cell_type", "behaviour"), KINDS)
@pytest.mark.parametrize("material", [STEEL, Isotropic(3.0, 0.499)])
def test_a_tiny_load_gives_the_linear_answer(cell_type, behaviour, material):
    grid = Grid(cell_type, (3, 2, 2), material, (6, 1, 1), distort=0.15, behaviour=behaviour)
    grid.clamp()
    grid.load_side(0, 1, np.array([1e-11, 1e-11, 0]) * material.young)
    solver = NonlinearStatic(grid.structure, large_displacement=True, temperature=1e-4)
    last, linear = solver.solve(grid.loads).last, grid.solve(1e-4)
    assert np.abs(last.displacements - linear).max() < 1e-5 * np.abs(linear).max()
    stress = grid.block.stresses(linear, 1e-4)
    assert np.abs(solver.stresses(grid.block, last) - stress).max() < 1e-5 * np.abs(stress).max()


def stretched(cell_type, material, stretch, steps, **options):
    grid = Grid(cell_type, (2, 2, 2), material, distort=0.15, **options)
    grid.rollers()
    grid.constraints.hold("grip", grid.side(0, 1), [0], stretch - 1)
    solver = NonlinearStatic(grid.structure, large_displacement=True)
    solution = solver.solve(stages=[Stage(steps=steps)])
    assert solution.status == "completed"
    return solver, grid.block, solution.last


@pytest.mark.parametrize("cell_type", ["hexahedron", "tetra10", "quad", "quad8"])
def test_a_bar_follows_its_true_stress_curve_to_large_strain(cell_type):
    options = {"behaviour": "plane_stress"} if cell_type in PLANE else {}
    solver, block, last = stretched(cell_type, HARDENING, 1.5, 5, **options)
    plastic = (np.log(1.5) - 1e-3) / 1.01
    kirchhoff = 200 + 2000 * plastic
    assert last.reactions["grip"][0] == pytest.approx(kirchhoff / 1.5, rel=1e-6)
    np.testing.assert_allclose(solver.plastic_strains(block, last), plastic, rtol=1e-5)
    true = kirchhoff / np.exp(0.4 * kirchhoff / 200e3)
    np.testing.assert_allclose(solver.stresses(block, last)[..., 0], true, rtol=1e-5)


@pytest.mark.parametrize("cell_type", ["hexahedron", "tetra10"])
@pytest.mark.parametrize("stretch", [0.6, 2.5])
def test_rubber_follows_the_incompressible_neo_hookean_curve(cell_type, stretch):
    last = stretched(cell_type, RUBBER, stretch, 4)[2]
    expected = RUBBER.shear * (stretch - stretch**-2)
    assert last.reactions["grip"][0] == pytest.approx(expected, rel=0.004)


def bar(material, force, cell_type="hexahedron"):
    grid = Grid(cell_type, (2, 1, 1), material, (2, 1, 1))
    grid.rollers()
    grid.load_side(0, 1, np.array([force, 0.0, 0.0]))
    return grid


@pytest.mark.parametrize("solver_name", ["", "superlu"])
@pytest.mark.parametrize("cell_type", ["hexahedron", "tetra10"])
def test_past_the_limit_load_the_last_state_is_kept(cell_type, solver_name, monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, solver_name)
    grid = bar(PERFECT, 300.0, cell_type)
    solution = NonlinearStatic(grid.structure).solve(grid.loads)
    assert solution.status == "limit reached"
    assert 199.8 < -solution.last.reactions["x"][0] <= 200
    assert solution.last.displacements[:, 0].max() == pytest.approx(2e-3, rel=1e-3)
    assert solution.history[-1].factor == solution.last.factor


def test_unloading_leaves_the_plastic_strain():
    grid = bar(HARDENING, 300.0)
    seen = []
    solution = NonlinearStatic(grid.structure).solve(
        grid.loads, [Stage(1, 3), Stage(0, 2)], seen.append
    )
    assert solution.last.displacements[:, 0].max() == pytest.approx(2 * 0.05)
    asked = [step.factor for step in seen if step.requested]
    assert asked == pytest.approx([1 / 3, 2 / 3, 1, 0.5, 0])


def test_a_held_bar_yields_when_heated_and_is_left_in_tension():
    grid = bar(PERFECT, 0.0)
    grid.constraints.hold("grip", grid.side(0, 1), [0])
    solution = NonlinearStatic(grid.structure, temperature=150.0).solve(stages=[Stage(1), Stage(0)])
    forces = [record.reactions["grip"][0] for record in solution.history if record.requested]
    assert forces == pytest.approx([-200, 100])


def test_free_thermal_growth_converges_with_no_force_to_judge_by():
    grid = bar(STEEL, 0.0, "tetra10")
    solution = NonlinearStatic(grid.structure, large_displacement=True, temperature=500.0).solve()
    assert solution.status == "completed"
    assert solution.last.displacements[:, 0].max() == pytest.approx(2 * np.expm1(5e-3))


def test_a_rigid_turn_imposed_on_the_root_strains_nothing():
    grid = Grid("quad8", (3, 1), STEEL, (10, 1, 1))
    moved = grid.points @ np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]]) - grid.points
    grid.constraints.hold("root", grid.side(0, 0), [0, 1], moved[grid.side(0, 0), :2])
    solution = NonlinearStatic(grid.structure, large_displacement=True).solve()
    np.testing.assert_allclose(solution.last.displacements[:, :3], moved, atol=1e-6)


@dataclass(frozen=True)
class Stop:
    """A spring that joins nodes 1 and 2 only once node 1 has moved by 1, and breaks at `reach`."""

    reach: float = np.inf

    cells, components, external = np.zeros((0, 2), dtype=int), (0,), False

    def initial_state(self):
        return 0

    def respond(self, displacements, factor, state):
        if displacements[1, 0] > self.reach:
            raise InadmissibleError("the stop is out of its range")
        overlap = displacements[1, 0] - displacements[2, 0] - 1
        count = int(overlap > 0)
        pair = np.array([1.0, -1.0])
        forces, matrices = 9 * overlap * pair[None, :, None], 9 * np.outer(pair, pair)[None]
        cells = np.array([[1, 2]])
        return Response(cells[:count], forces[:count], lambda: [matrices[:count]], state + 1)


def stopped_spring(part):
    block = Springs(np.array([[0, 1], [2, 3]]), (0,), np.ones((2, 1, 1)))
    structure = Structure(np.outer(range(4), [1.0, 0, 0]), [block], Constraints())
    structure.constraints.hold("walls", [0, 2, 3], [0])
    loads = np.zeros((4, 6))
    loads[1, 0] = 3.0
    return NonlinearStatic(structure, [part]), loads


def test_a_part_may_change_its_cells_and_only_converged_states_are_committed():
    solver, loads = stopped_spring(Stop())
    solution = solver.solve(loads, [Stage(steps=4)])
    assert solution.last.displacements[1, 0] == pytest.approx(1.2)
    assert solution.last.states == (len(solution.history),)


def test_a_numerical_failure_is_not_called_a_limit():
    solver, loads = stopped_spring(Stop(reach=1.1))
    solution = solver.solve(loads)
    assert solution.status == "did not converge"
    assert "out of its range" in solution.message
    assert solution.last.factor == pytest.approx(2 / 3, abs=1e-3)


def test_the_callback_can_stop_the_path():
    solver, loads = stopped_spring(Stop())
    solution = solver.solve(loads, [Stage(steps=4)], lambda step: step.factor >= 0.5)
    assert (solution.status, solution.last.factor) == ("stopped", 0.5)


def test_linear_blocks_take_part_and_warn_of_large_rotations():
    model = rod(1000.0, 2, rectangle(10.0, 10.0, 0.3), expansion=1e-5)
    model.constraints.hold("root", 0, range(6))
    model.loads[-1, 1] = 100.0
    solver = NonlinearStatic(model.structure, large_displacement=True, temperature=30.0)
    solution = solver.solve(model.loads)
    np.testing.assert_allclose(solution.last.displacements, model.solve(30.0), atol=1e-8)
    assert "small rotations" in solution.warnings[0]


def test_under_displacement_control_an_unstable_path_goes_on_with_a_warning():
    grid = Grid("quad8", (10, 1), Isotropic(1e3, 0.0), (100, 1, 1))
    grid.clamp()
    grid.constraints.hold("grip", grid.side(0, 1), [0, 1], [-0.05, 0])
    solution = NonlinearStatic(grid.structure, large_displacement=True).solve(stages=[Stage(1, 5)])
    # The clamped column buckles at a shortening of 0.033.
    assert [record.stable for record in solution.history] == [True, True, True, False, False]
    assert "0.8 is not stable" in solution.warnings[0]


@pytest.mark.parametrize("large", [False, True])
def test_a_model_with_every_displacement_imposed_is_solved(large):
    grid = Grid("hexahedron", (1, 1, 1), PERFECT)
    grid.constraints.hold("all", np.arange(8), range(3), grid.points[:, [1]] * [0.01, 0, 0])
    solver = NonlinearStatic(grid.structure, large_displacement=large)
    shear = solver.stresses(grid.block, solver.solve().last)[..., 3]
    np.testing.assert_allclose(shear, 200 / np.sqrt(3), rtol=1e-4)
    assert grid.solve()[:, 0].max() == 0.01


def test_bad_models_and_paths_are_refused():
    grid = bar(PERFECT, 1.0)
    with pytest.raises(InputError, match="imposes no displacement"):
        NonlinearStatic(grid.structure).solve(grid.loads, [Stage(supports={"grip": 1})])
    with pytest.raises(LooseStructureError):
        NonlinearStatic(replace(grid.structure, constraints=Constraints()))
