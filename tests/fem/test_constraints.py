from dataclasses import replace

import numpy as np
import pytest

from pipeline.errors import InputError
from pipeline.fem import links
from pipeline.fem.assembly import symmetric_stiffness
from pipeline.fem.constraints import Constraints, rigid_motion
from pipeline.fem.dofs import slots
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.elements.spring import Springs
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.matrices.fixed_pattern import Congruence
from pipeline.fem.reduction import build_reduction
from pipeline.fem.sections import beam as beam_sections
from pipeline.fem.sections.shell import isotropic_section
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure
from tests.support.fem_tools import stiffness_matrix
from tests.support.grids import Grid, rod
from tests.support.shapes import TURN

METAL = Isotropic(1e3, 0.0)


def springs(count, pairs):
    """Unit springs along x."""
    block = Springs(np.array(pairs), (0,), np.ones((len(pairs), 1, 1)))
    return Structure(np.outer(np.arange(count), [1.0, 0, 0]), [block], Constraints())


def tie(structure, *pairs):
    for node, master in pairs:
        structure.constraints.tie(np.array([node]), np.array([master]), [0])


def pull(structure, node):
    loads = np.zeros((1, len(structure.points), 6))
    loads[0, node, 0] = 1.0
    solution = LinearStatic(structure).solve(loads)
    return solution.displacements[0, :, 0], {k: v[0, 0] for k, v in solution.reactions.items()}


def joined(*parts):
    """One set of points for several (points, block) pairs, and each part's first node."""
    points = np.vstack([own for own, _ in parts])
    starts = np.cumsum([0, *(len(own) for own, _ in parts)])
    blocks = [
        replace(block, points=points, cells=block.cells + start)
        for (_, block), start in zip(parts, starts, strict=False)
    ]
    return Structure(points, blocks, Constraints()), starts


@pytest.mark.parametrize(
    "pairs",
    [
        [(2, 1), (4, 1), (5, 1)],
        [(2, 4), (4, 5), (5, 1)],
        [(1, 2), (2, 4), (4, 5), (5, 1)],
        [(2, 1), (2, 4), (2, 5), (1, 5), (1, 1)],
    ],
    ids=["direct", "chain", "loop", "repeated"],
)
def test_ties_pass_force_however_they_are_written(pairs):
    structure = springs(6, [(0, 1), (2, 3)])
    structure.constraints.hold("wall", 0, [0])
    tie(structure, *pairs)
    displacements, reactions = pull(structure, 3)
    np.testing.assert_allclose(displacements, [0, 1, 1, 2, 1, 1])
    assert reactions == pytest.approx({"wall": -1})


def test_a_support_on_a_dependent_node_holds_its_master_and_gets_the_reaction():
    structure = springs(4, [(0, 1), (1, 2)])
    tie(structure, (3, 0))
    structure.constraints.hold("linked", 3, [0], 0.5)
    structure.constraints.spring("soft", 2, [0], 1.0)
    displacements, reactions = pull(structure, 1)
    np.testing.assert_allclose(displacements, [0.5, 1, 0.5, 0.5])
    assert reactions == pytest.approx({"linked": -0.5, "soft": -0.5})


def test_supports_that_contradict_through_a_link_are_refused():
    structure = springs(3, [(0, 1)])
    tie(structure, (2, 0))
    structure.constraints.hold("one", 0, [0], 1.0)
    structure.constraints.hold("other", 2, [0], 2.0)
    with pytest.raises(InputError, match="contradicts"):
        build_reduction(structure)


def test_random_equations_reduce_as_lagrange_multipliers_solve_them():
    random = np.random.default_rng(5)
    structure = springs(30, [(node, node + 1) for node in range(29)])
    structure.constraints.hold("ends", [0, 29], [0], [[0.0], [0.3]])
    structure.constraints.spring("bed", np.arange(30), [0], 0.1)
    dependents, masters = random.integers(30, size=12), random.integers(30, size=(12, 3))
    weights = random.uniform(0.2, 1, (12, 3))
    weights /= weights.sum(axis=1, keepdims=True)
    structure.constraints.link(slots(dependents, [0]), slots(masters, [0])[..., 0], weights)
    reduction, stiffness = build_reduction(structure), stiffness_matrix(structure)
    equations = reduction.equations.matrix.toarray()
    saddle = np.block([[stiffness.toarray(), equations.T], [equations, np.zeros((14, 14))]])
    exact = np.linalg.solve(saddle, np.r_[np.eye(30)[7], reduction.equations.values])
    np.testing.assert_allclose(pull(structure, 7)[0], exact[:30], atol=1e-10)

    upper, expected = symmetric_stiffness(structure), reduction.reduce(stiffness).toarray()
    for reduced in (reduction.reduce_symmetric(upper), Congruence(upper, reduction.basis)(upper)):
        np.testing.assert_allclose(reduced.full().toarray(), expected, atol=1e-12)


def test_a_hinge_passes_no_moment_about_its_axis():
    section = beam_sections.circular_tube(10.0, 5.0, 0.3)
    left, right = rod(100.0, 1, section, turn=TURN), rod(100.0, 1, section, turn=TURN)
    structure, _ = joined((left.points, left.block), (right.points + left.points[1], right.block))
    structure.constraints.hold("ends", [0, 3], range(6))
    structure.constraints.tie(np.array([2]), np.array([1]), [0, 1, 2])
    structure.constraints.hinge(np.array([2]), np.array([1]), TURN[:, 1])
    loads = np.zeros((1, 4, 6))
    loads[0, 1, :3] = TURN @ [0, 2, 2]
    forces = structure.blocks[0].section_forces(LinearStatic(structure).solve(loads).displacements)
    np.testing.assert_allclose(np.abs(forces[0, 0, :, 4:]), [[100, 50], [0, 50]], atol=1e-8)


@pytest.mark.parametrize("cell_type", ["hexahedron", "hexahedron20", "tetra10"])
def test_a_beam_joined_to_a_solid_bends_as_one_bar(cell_type):
    grid = Grid(cell_type, (2, 2, 2), METAL, lambda u, v, w: (40 * u, 4 * v - 2, 6 * w - 3))
    beam = rod(60.0, 1, beam_sections.rectangle(4.0, 6.0, 0.0), 1e3, 0.0)
    structure, starts = joined(
        (grid.points, grid.block), (beam.points + np.array([40, 0, 0]), beam.block)
    )
    face = replace(grid.faces(0, 1), points=structure.points)
    links.distribute_over_faces(structure.constraints, starts[1], [face])
    structure.constraints.hold("root", grid.side(0, 0), range(3))
    loads = np.zeros((1, starts[2], 6))
    loads[0, -1] = [24, 0, 0, 0, 72, 0]
    displacements = LinearStatic(structure).solve(loads).displacements[0]
    np.testing.assert_allclose(displacements[-1], [0.1, 0, -5, 0, 0.1, 0], atol=1e-8)
    assert np.abs(structure.blocks[0].stresses(displacements)[..., 1:]).max() < 1e-7


@pytest.mark.parametrize("cell_type", ["quad8", "tetra10"])
def test_a_distributing_link_can_be_the_only_support(cell_type):
    grid = Grid(cell_type, (2, 2, 2), METAL, (4, 2, 2))
    structure = replace(grid.structure, points=np.vstack([grid.points, [-3, 5, 0]]))
    node, components = len(grid.points), grid.block.components
    links.distribute(
        structure.constraints, structure.points, node, grid.side(0, 0), None, components
    )
    motion = np.array([1, 2, 0, 0, 0, 0.3])
    structure.constraints.hold("far", node, range(6), motion)
    displacements = LinearStatic(structure).solve(np.zeros((1, node + 1, 6))).displacements[0]
    exact = rigid_motion(structure.points - [-3, 5, 0]) @ motion
    np.testing.assert_allclose(displacements[:, :3], exact[:, :3], atol=1e-10)


def test_nodes_in_one_line_pass_a_moment_about_it_only_by_their_rotations():
    model = rod(10.0, 2, beam_sections.circular_tube(2.0, 1.0, 0.3), turn=TURN)
    points = np.vstack([model.points, [1, 2, 3]])
    with pytest.raises(InputError, match="one line"):
        links.distribute(model.constraints, points, 3, np.arange(3))
    links.distribute(model.constraints, points, 3, np.arange(3), master_components=range(6))
    model.constraints.hold("root", 0, range(6))
    loads = np.zeros((1, 4, 6))
    loads[0, 3] = [1, 2, 3, 4, 5, 6]
    solution = LinearStatic(replace(model.structure, points=points)).solve(loads)
    np.testing.assert_allclose(solution.reactions["root"], -loads[:, 3])


@pytest.mark.parametrize(("coarse", "fine"), [("hexahedron20", "tetra10"), ("triangle6", "quad8")])
def test_tied_meshes_that_do_not_match_stretch_as_one(coarse, fine):
    left = Grid(coarse, (2, 1, 1), METAL, (10, 2, 2))
    right = Grid(fine, (2, 3, 3), METAL, lambda u, v, w: (10 + 10 * u, 2 * v, 2 * w))
    structure, starts = joined((left.points, left.block), (right.points, right.block))
    links.tie_to_block(structure.constraints, starts[1] + right.side(0, 0), structure.blocks[0])
    structure.constraints.hold("root", left.side(0, 0), range(3))
    structure.constraints.hold("tip", starts[1] + right.side(0, 1), [0], 0.02)
    displacements = LinearStatic(structure).solve(np.zeros((1, starts[2], 6))).displacements[0]
    for block in structure.blocks:
        assert np.abs(block.stresses(displacements) - np.eye(6)[0]).max() < 1e-8
    with pytest.raises(InputError, match="10 mm from"):
        links.tie_to_block(structure.constraints, starts[1] + right.side(0, 1), structure.blocks[0])


def test_a_tie_across_a_small_gap_keeps_rigid_motions():
    grid = Grid("tetra10", (2, 2, 2), METAL, distort=0.2)
    points = np.vstack([grid.points, [0.3, 0.6, 1.02]])
    constraints, motion = Constraints(), rigid_motion(points) @ [1, 2, 3, 0.4, 0.5, 0.6]
    links.tie_to_block(
        constraints, [len(grid.points)], replace(grid.block, points=points), range(6)
    )
    link = constraints.links[0]
    np.testing.assert_allclose((link.weights * motion.flat[link.masters]).sum(axis=1), motion[-1])


def test_a_shell_joined_to_a_solid_bends_as_one_plate():
    grid = Grid("hexahedron20", (2, 1, 1), METAL, lambda u, v, w: (40 * u, 4 * v, 6 * w - 3))
    corners = np.array([[40.0, 0, 0], [100, 0, 0], [100, 4, 0], [40, 4, 0]])
    shell = Shells(corners, np.arange(4)[None], isotropic_section(1e3, 0.0, 6.0))
    structure, starts = joined((grid.points, grid.block), (corners, shell))
    links.tie_to_block(structure.constraints, grid.side(0, 1), structure.blocks[1])
    structure.constraints.hold("root", grid.side(0, 0), range(3))
    loads = np.zeros((1, starts[2], 6))
    loads[0, -3:-1, 4] = 36.0
    displacements = LinearStatic(structure).solve(loads).displacements[0]
    np.testing.assert_allclose(displacements[-2], [0, 0, -5, 0, 0.1, 0], atol=1e-8)
