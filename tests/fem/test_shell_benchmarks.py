"""Shells against published benchmarks and exact plate solutions."""

import numpy as np
import pytest

from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from tests.support.shapes import Sheet

both_shapes = pytest.mark.parametrize("shape", ["quad", "triangle"])
EVERYTHING = range(6)
SYMMETRY = {"x": [0, 4, 5], "y": [1, 3, 5], "z": [2, 3, 4]}


@pytest.mark.parametrize(("shape", "counts"), [("quad", (6, 1)), ("triangle", (180, 8))])
@pytest.mark.parametrize(("axis", "expected"), [(0, 3.0e-5), (1, 0.1081), (2, 0.4321)])
def test_straight_cantilever(shape, counts, axis, expected):
    sheet = Sheet(lambda u, v: (6 * u, 0.2 * v, 0), counts, shape, 1e7, 0.3, 0.1)
    sheet.hold(sheet.grid[0], EVERYTHING)
    sheet.load_edge(sheet.grid[-1], np.eye(3)[axis])
    assert sheet.solve()[sheet.grid[-1], axis].mean() == pytest.approx(expected, rel=0.02)


@both_shapes
def test_straight_cantilever_twists_as_saint_venant_says(shape):
    sheet = Sheet(lambda u, v: (6 * u, 0.2 * v, 0), (240, 16), shape, 1e7, 0.3, 0.1)
    sheet.hold(sheet.grid[0], EVERYTHING)
    sheet.load_edge(sheet.grid[-1], [0, 0, 0, 1])
    # Between the ends, where the section warps freely.
    twist = np.diff(sheet.solve()[sheet.grid[[80, 160]][:, [0, -1]], 2])[:, 0] / 0.2
    assert 3 * (twist[1] - twist[0]) == pytest.approx(0.03411, rel=0.02)


def twisted_beam(shape, counts, axis, **options):
    def surface(u, v):
        width = 1.1 * (v - 0.5)
        return 12 * u, width * np.cos(np.pi / 2 * u), width * np.sin(np.pi / 2 * u)

    sheet = Sheet(surface, counts, shape, 29e6, 0.22, 0.32, **options)
    sheet.hold(sheet.grid[0], EVERYTHING)
    sheet.load_edge(sheet.grid[-1], np.eye(3)[axis])
    return sheet.solve()[sheet.grid[-1], axis].mean()


@pytest.mark.parametrize(("shape", "counts"), [("quad", (24, 4)), ("triangle", (96, 12))])
@pytest.mark.parametrize(("axis", "expected"), [(2, 5.424e-3), (1, 1.754e-3)])
def test_twisted_beam(shape, counts, axis, expected):
    assert twisted_beam(shape, counts, axis) == pytest.approx(expected, rel=0.01)


def scordelis_lo_roof(shape, count, **options):
    def surface(u, v):
        return 25 * u, 25 * np.sin(np.radians(40) * v), 25 * np.cos(np.radians(40) * v)

    sheet = Sheet(surface, (count, count), shape, 4.32e8, 0.0, 0.25, **options)
    sheet.hold(sheet.grid[0], SYMMETRY["x"])
    sheet.hold(sheet.grid[:, 0], SYMMETRY["y"])
    sheet.hold(sheet.grid[-1], [1, 2])
    sheet.load_surface([0, 0, -90])
    return -sheet.solve()[sheet.grid[0, -1], 2]


@both_shapes
def test_scordelis_lo_roof(shape):
    assert scordelis_lo_roof(shape, 32, distort=0.2) == pytest.approx(0.302, rel=0.01)


@both_shapes
@pytest.mark.parametrize("penalty", [0.1, 10])
def test_results_do_not_depend_on_the_drilling_penalty(shape, penalty):
    roof = scordelis_lo_roof(shape, 40, drilling_penalty=penalty)
    assert roof == pytest.approx(0.302, rel=0.01)


@pytest.mark.parametrize("penalty", [0.1, 10])
def test_warped_quadrilaterals_do_not_depend_on_the_drilling_penalty(penalty):
    tip = twisted_beam("quad", (24, 4), 2, drilling_penalty=penalty)
    assert tip == pytest.approx(5.424e-3, rel=0.01)


@pytest.mark.parametrize(("shape", "count"), [("quad", 24), ("triangle", 64)])
def test_hemisphere_with_a_hole(shape, count):
    def surface(u, v):
        around, up = np.pi / 2 * u, np.radians(72) * v
        return 10 * np.cos(around) * np.cos(up), 10 * np.sin(around) * np.cos(up), 10 * np.sin(up)

    sheet = Sheet(surface, (count, count), shape, 6.825e7, 0.3, 0.04)
    sheet.hold(sheet.grid[0], SYMMETRY["y"])
    sheet.hold(sheet.grid[-1], SYMMETRY["x"])
    sheet.hold(sheet.grid[0, -1], [2])
    sheet.loads[sheet.grid[0, 0], 0], sheet.loads[sheet.grid[-1, 0], 1] = 1, -1
    assert sheet.solve()[sheet.grid[0, 0], 0] == pytest.approx(0.0940, rel=0.015)


@both_shapes
def test_pinched_cylinder(shape):
    def surface(u, v):
        return 300 * u, 300 * np.sin(np.pi / 2 * v), 300 * np.cos(np.pi / 2 * v)

    sheet = Sheet(surface, (40, 40), shape, 3e6, 0.3, 3.0)
    sheet.hold(sheet.grid[0], SYMMETRY["x"])
    sheet.hold(sheet.grid[:, 0], SYMMETRY["y"])
    sheet.hold(sheet.grid[:, -1], SYMMETRY["z"])
    sheet.hold(sheet.grid[-1], [1, 2, 3])
    sheet.loads[0, 2] = -0.25
    assert -sheet.solve()[0, 2] == pytest.approx(1.8249e-5, rel=0.02)


@both_shapes
def test_cooks_membrane(shape):
    sheet = Sheet(
        lambda u, v: (48 * u, 44 * u + (44 - 28 * u) * v, 0), (32, 32), shape, 1, 1 / 3, 1
    )
    sheet.hold(sheet.grid[0], [0, 1, 2, 3, 4])
    sheet.load_edge(sheet.grid[-1], [0, 1, 0])
    assert sheet.solve()[sheet.grid[-1, 16], 1] == pytest.approx(23.97, rel=0.005)


def test_nafems_le1_elliptic_membrane():
    def surface(u, v):
        angle, out = np.pi / 2 * v**1.5, u**1.5
        return (2000 + 1250 * out) * np.cos(angle), (1000 + 1750 * out) * np.sin(angle), 0

    sheet = Sheet(surface, (32, 32), "quad", 210e3, 0.3, 1, direction=np.array([1.0, 0, 0]))
    sheet.hold(sheet.grid, [2, 3, 4])
    sheet.hold(sheet.grid[:, 0], [1])
    sheet.hold(sheet.grid[:, -1], [0])
    sides = np.column_stack([sheet.grid[-1, :-1], sheet.grid[-1, 1:]])
    outward = np.cross(np.diff(sheet.points[sheet.grid[-1]], axis=0), [0, 0, 1])
    add_at_nodes(sheet.loads, sides, np.stack([5 * outward] * 2, axis=1))
    forces = sheet.shells.resultants(sheet.solve(), sheet.shells.facets.node_places)
    assert forces[0, 0, 1] == pytest.approx(92.7, rel=0.01)


def test_nafems_le5_z_section():
    def surface(u, v):
        across = 4 * v - 2
        web = np.clip(across, -1, 1)
        return 10_000 * u, 1000 * web, 1000 * (across - web)

    sheet = Sheet(surface, (64, 32), "quad", 210e3, 0.3, 100, direction=np.array([1.0, 0, 0]))
    sheet.hold(sheet.grid[0], [0, 1, 2])
    sheet.load_edge(sheet.grid[-1, :9], [0, 0, -6e5])
    sheet.load_edge(sheet.grid[-1, 24:], [0, 0, 6e5])
    forces = sheet.shells.resultants(sheet.solve(), sheet.shells.facets.node_places)
    at_tip = sheet.shells.cells == sheet.grid[16, -1]
    # NAFEMS gives -108 from beam theory; shell models converge to about -111.
    assert forces[at_tip, 0].mean() / 100 == pytest.approx(-111, rel=0.015)


def sine_loaded_plate_error(shape, count, thickness):
    """Against the exact Mindlin deflection of a simply supported unit square."""
    sheet = Sheet(lambda u, v: (u, v, 0), (count, count), shape, 1.0, 0.3, thickness, distort=0.2)
    sheet.hold(sheet.grid, [0, 1, 5])
    sheet.hold(sheet.grid[[0, -1]], [2, 3])
    sheet.hold(sheet.grid[:, [0, -1]], [2, 4])
    sheet.load_surface([0, 0, 1])
    wave = np.sin(np.pi * sheet.points[:, 0]) * np.sin(np.pi * sheet.points[:, 1])
    sheet.loads[:, 2] *= wave
    bending, shearing = thickness**3 / (12 * 0.91), 5 / 6 * thickness / 2.6
    exact = wave * (1 / (4 * np.pi**4 * bending) + 1 / (2 * np.pi**2 * shearing))
    return np.linalg.norm(sheet.solve()[:, 2] - exact) / np.linalg.norm(exact)


@both_shapes
@pytest.mark.parametrize("thickness", [0.2, 0.01, 1e-4])
def test_plates_converge_quadratically_however_thin(shape, thickness):
    coarse, fine = (sine_loaded_plate_error(shape, count, thickness) for count in (8, 32))
    assert fine < 3e-3
    assert np.log(coarse / fine) / np.log(4) > 1.6


def test_triangles_and_quadrilaterals_carry_a_uniform_stress_together():
    sheet = Sheet(lambda u, v: (4 * u, 2 * v, 0), (4, 4), "quad", 1000, 0.25, 0.5, distort=0.3)
    quads, split = sheet.shells.cells[:7], sheet.shells.cells[7:]
    section = isotropic_section(1000, 0.25, 0.5)
    triangles = np.vstack([split[:, [0, 1, 2]], split[:, [3, 2, 0]]])
    blocks = [Shells(sheet.points, cells, section) for cells in (quads, triangles)]
    constraints = Constraints()
    constraints.hold("edge", sheet.grid[0], [0, 2, 4])
    constraints.hold("corner", 0, [1])
    sheet.load_edge(sheet.grid[-1], [10, 0, 0])
    solution = LinearStatic(Structure(sheet.points, blocks, constraints)).solve(sheet.loads[None])
    exact = sheet.points * [0.01, -0.0025, 0]
    np.testing.assert_allclose(solution.displacements[0, :, :3], exact, atol=1e-11)
