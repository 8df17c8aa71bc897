"""Natural frequencies and buckling loads against exact solutions."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.errors import InputError
from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.elements.lumped.point_mass import PointMasses
from pipeline.fem.loads import thermal_loads
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.sections.beam import circular_tube, rectangle
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.eigen import buckling_modes, natural_modes
from pipeline.fem.solvers.factor import SOLVER_VARIABLE
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from tests.support.grids import Grid, rod
from tests.support.shapes import TURN, Sheet

WIRE = circular_tube(4.0, 2.0, 0.3)
EULER = np.pi**2 * 210e3 * WIRE.inertia_y / 1000**2
both_shells = pytest.mark.parametrize("shape", ["quad", "triangle"])


def plate(shape, count):
    """10 m square and 50 mm thick, simply supported."""
    sheet = Sheet(lambda u, v: (1e4 * u, 1e4 * v, 0.0), (count, count), shape, 200e3, 0.3, 50.0)
    shells = replace(sheet.shells, section=isotropic_section(200e3, 0.3, 50.0, density=8e-9))
    sheet.hold(sheet.grid[[0, -1]], [2, 3])
    sheet.hold(sheet.grid[:, [0, -1]], [2, 4])
    sheet.hold(sheet.grid[0, 0], [0, 1])
    sheet.hold(sheet.grid[-1, 0], [1])
    return sheet, Structure(sheet.points, [shells], sheet.constraints)


@both_shells
def test_thin_plate_modes(shape):
    structure = plate(shape, 16)[1]
    structure.constraints.hold("in plane", np.arange(len(structure.points)), [0, 1])
    modes = natural_modes(structure, 4)
    assert modes.frequencies == pytest.approx([2.377, 5.942, 5.942, 9.507], rel=0.01)
    assert modes.effective_masses[0, 2] / modes.mass[2] == pytest.approx(64 / np.pi**4, rel=0.01)


@both_shells
def test_shear_buckling(shape):
    sheet, structure = plate(shape, 20)
    flow = np.pi**2 * 200e3 * 50**3 / (12 * 0.91) / 1e4
    for nodes, total in [(sheet.grid[-1], [0, 1]), (sheet.grid[:, -1], [1, 0])]:
        sheet.load_edge(nodes, flow * np.array(total))
    for nodes, total in [(sheet.grid[0], [0, -1]), (sheet.grid[:, 0], [-1, 0])]:
        sheet.load_edge(nodes, flow * np.array(total))
    factors = buckling_modes(LinearStatic(structure), sheet.loads, 1).factors
    assert factors == pytest.approx([9.33], rel=0.015)


def beam_frequency(root, radius_of_gyration=1.0):
    return root**2 / (2 * np.pi * 1000**2) * radius_of_gyration * np.sqrt(210e3 / 7.85e-9)


@pytest.mark.parametrize("count", [12, 60])
@pytest.mark.parametrize("solver", ["", "superlu"])
def test_a_free_beam_has_six_rigid_modes_and_then_pairs(count, solver, monkeypatch):
    monkeypatch.setenv(SOLVER_VARIABLE, solver)
    model = rod(1000.0, count, WIRE, turn=TURN, density=7.85e-9)
    modes = natural_modes(model.structure, 10)
    assert not modes.frequencies[:6].any()
    expected = beam_frequency(np.repeat([4.73004, 7.85320], 2))
    assert modes.frequencies[6:] == pytest.approx(expected, rel=1e-3)
    np.testing.assert_allclose(modes.effective_masses.sum(axis=0), modes.mass, rtol=1e-6)


@pytest.mark.parametrize("cell_type", ["hexahedron", "hexahedron20", "tetra10"])
def test_a_solid_bar_vibrates_and_buckles_as_a_beam(cell_type):
    steel = Isotropic(210e3, 0.0, density=7.85e-9)
    grid = Grid(cell_type, (40, 1, 1), steel, (1000, 10, 10))
    free = natural_modes(grid.structure, 8).frequencies
    assert free == pytest.approx([0] * 6 + [beam_frequency(4.73004, 10 / 12**0.5)] * 2, rel=0.003)
    grid.clamp()
    grid.load_side(0, 1, np.array([-1.0, 0, 0]))
    static = LinearStatic(grid.structure)
    first = natural_modes(static, 1).frequencies
    assert first == pytest.approx([beam_frequency(1.87510, 10 / 12**0.5)], rel=0.002)
    euler = np.pi**2 * 210e3 * 1e4 / 12 / 2000**2
    assert buckling_modes(static, grid.loads, 2).factors == pytest.approx([euler] * 2, rel=0.002)


@pytest.mark.parametrize("count", [2, 50])
def test_a_point_mass_on_a_massless_beam_has_just_three_modes(count):
    model = rod(1000.0, count, WIRE)
    model.constraints.hold("root", 0, range(6))
    with pytest.raises(InputError, match="density"):
        natural_modes(model.structure, 1)
    blocks = [model.block, PointMasses(np.array([[count]]), np.array([1e-3]))]
    rates = 210e3 * np.array([3 * WIRE.inertia_y / 1e9] * 2 + [WIRE.area / 1e3])
    modes = natural_modes(replace(model.structure, blocks=blocks), 6)
    assert modes.frequencies == pytest.approx(np.sqrt(rates / 1e-3) / (2 * np.pi), rel=1e-4)


def column(count, **options):
    model = rod(1000.0, count, WIRE, turn=TURN, **options)
    model.constraints.hold("root", 0, range(6))
    return model


@pytest.mark.parametrize("count", [10, 50])
@pytest.mark.parametrize("load", [1e-9, 1.0, 1e9])
def test_euler_buckling_is_right_for_any_size_of_load(count, load):
    model = column(count)
    model.loads[-1, :3] = -load * TURN[:, 0]
    static = LinearStatic(model.structure)
    factors = buckling_modes(static, model.loads, 3).factors
    assert factors * load == pytest.approx(EULER / 4 * np.array([1, 1, 9]), rel=1e-3)
    assert not len(buckling_modes(static, -model.loads, 3).factors)


def test_a_slight_compression_is_found_beside_a_great_tension():
    model = rod(2000.0, 60, WIRE)
    model.constraints.hold("root", 30, range(6))
    model.loads[0, 0], model.loads[-1, 0] = -1e4, -1.0
    factors = buckling_modes(LinearStatic(model.structure), model.loads, 2).factors
    assert factors == pytest.approx([EULER / 4] * 2, rel=1e-3)


def test_heat_buckles_a_held_beam_but_not_a_free_one():
    model = column(12, expansion=1e-5)
    loads = thermal_loads(model.structure, 1.0)
    assert not len(buckling_modes(LinearStatic(model.structure), loads, 1, 1.0).factors)
    model.constraints.hold("tip", 12, range(6))
    factors = buckling_modes(LinearStatic(model.structure), loads, 1, 1.0).factors
    assert factors == pytest.approx([4 * EULER / (2.1 * WIRE.area)], rel=1e-3)


def test_a_deep_cantilever_tips_over_at_prandtls_load():
    section = rectangle(1.0, 40.0, 0.3)
    model = rod(1000.0, 30, section, turn=TURN)
    model.constraints.hold("root", 0, range(6))
    model.loads[-1, :3] = TURN[:, 2]
    expected = 4.013 * 210e3 * np.sqrt(section.inertia_z * section.torsion_constant / 2.6) / 1e6
    factors = buckling_modes(LinearStatic(model.structure), model.loads, 1).factors
    assert factors == pytest.approx([expected], rel=0.003)


def test_a_load_on_a_rigid_arm_buckles_a_column_sooner():
    model = column(10)
    points, loads = np.vstack([model.points, 2 * model.points[-1]]), np.zeros((12, 6))
    model.constraints.rigid_link(points, np.array([11]), np.array([10]))
    loads[11, :3] = -TURN[:, 0]
    static = LinearStatic(replace(model.structure, points=points))
    # kL·tan kL = L / arm
    expected = EULER * (0.860334 / np.pi) ** 2
    assert buckling_modes(static, loads, 1).factors == pytest.approx([expected], rel=1e-3)


def test_a_ring_buckles_sooner_under_pressure_that_follows_it():
    def shape(u, v, w):
        return (99.5 + u) * np.cos(np.pi / 2 * v), (99.5 + u) * np.sin(np.pi / 2 * v), w

    ring = Grid("quad8", (1, 40), Isotropic(12e6, 0.0), shape)
    ring.constraints.hold("y", ring.side(1, 0), [1])
    ring.constraints.hold("x", ring.side(1, 1), [0])
    faces = ring.faces(0, 1)
    add_at_nodes(ring.loads, faces.cells, faces.pressure_forces(1.0))
    static, follower = LinearStatic(ring.structure), FollowerPressure(faces, 1.0)
    assert buckling_modes(static, ring.loads, 1).factors == pytest.approx([4], rel=0.01)
    following = buckling_modes(static, ring.loads, 1, pressures=[follower])
    assert following.factors == pytest.approx([3], rel=0.01)
