"""The quick brick, the cohesive layer and contact, as parts of Newton's method."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks.verification.joints import hertz_pressures
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.cohesive import CohesiveLaw, CohesiveLayer, bulging_bulk
from pipeline.fem.nonlinear.contact import Contact
from pipeline.fem.nonlinear.quick_brick import QuickBricks
from pipeline.fem.nonlinear.solid import SolidPart

CUBE, CELL = reference("hexahedron").nodes, np.arange(8)[None]
SKEWED = CUBE * [2, 1.5, 1] + np.random.default_rng(0).uniform(-0.15, 0.15, (8, 3))
STEEL = Plastic(200e3, 0.3, 300.0, ((1.0, 900.0),))
RUBBER = CohesiveLaw(shear=1.0, bulk=50.0, thickness=2.0, strength=1.5, fracture_energy=9.0)
MIXED = replace(RUBBER, peel_strength=2.0, peel_energy=3.0)


def brick(law=STEEL):
    return QuickBricks(Continuum(SKEWED, CELL, "hexahedron", law))


def layer(law=RUBBER):
    return CohesiveLayer(CUBE * [3, 2, 2], CELL, "quad", law)


def respond(part, moved, factor=1.0, state=None):
    return part.respond(np.pad(moved, ((0, 0), (0, 3))), factor, state or part.initial_state())


@pytest.mark.parametrize(
    ("make", "size"),
    [(brick, 0.1), (lambda: brick(Isotropic(70e3, 0.3)), 0.1), (layer, 0.05), (layer, 0.8)],
    ids=["plastic brick", "elastic brick", "sound bond", "tearing bond"],
)
@pytest.mark.parametrize("earlier", [0, 0.5], ids=["first step", "later step"])
def test_the_tangent_is_the_derivative_of_the_forces(make, size, earlier):
    part, moved = make(), np.random.default_rng(1).uniform(-size, size, (8, 3))
    moved[4:, 0] += 3 * size
    start = 1.0, respond(part, earlier * moved, earlier).state
    steps = 1e-6 * np.eye(24).reshape(24, 8, 3)
    slopes = [
        respond(part, moved + s, *start).forces - respond(part, moved - s, *start).forces
        for s in steps
    ]
    (tangent,) = respond(part, moved, *start).tangent()
    expected = np.reshape(slopes, (24, 24)) / 2e-6
    assert tangent[0] == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize(("make", "points"), [(brick, SKEWED), (layer, CUBE * [3, 2, 2])])
def test_forces_turn_with_the_part(make, points):
    moved = np.random.default_rng(2).uniform(-0.1, 0.1, (8, 3))
    turn = Rotation.from_rotvec([0.9, -1.3, 0.4]).as_matrix()
    forces = respond(make(), moved).forces
    turned = respond(make(), (points + moved) @ turn.T - points).forces
    assert turned == pytest.approx(forces @ turn.T, abs=1e-9 * np.abs(forces).max())


def test_an_elastic_quick_brick_is_the_enhanced_element():
    part = brick(Isotropic(70e3, 0.3))
    assert respond(part, 0 * CUBE).tangent()[0] == pytest.approx(part.block.stiffness(), abs=1e-6)


def test_a_plastic_quick_brick_has_six_rigid_modes_and_passes_the_patch_test():
    part = brick()
    values = np.linalg.eigvalsh(respond(part, 0 * CUBE).tangent()[0][0])
    assert np.count_nonzero(values < 1e-9 * values.max()) == 6
    stretch, direction = 1.4, np.eye(3)[0]
    strain = np.log(stretch)
    moved = SKEWED * [stretch - 1, stretch**-0.5 - 1, stretch**-0.5 - 1]
    stress = respond(part, moved).state.stresses[0][0]
    # At constant volume, the flow stress of linear hardening, less its mean.
    flow = (300 + 600 * strain) / (1 + 600 / (3 * STEEL.shear))
    assert stress[:, :3] == pytest.approx(np.tile(flow * (direction - 1 / 3), (8, 1)), rel=1e-6)


def test_a_quick_brick_keeps_its_yield_stress_in_large_simple_shear():
    part, state = QuickBricks(Continuum(CUBE, CELL, "hexahedron", Plastic(200e3, 0.3, 300.0))), None
    for shear in np.linspace(0, 3, 61)[1:]:
        response = respond(part, np.outer(CUBE[:, 2], [shear, 0, 0]), state=state)
        state = response.state
        assert response.forces[0, 4:, 0].sum() == pytest.approx(300 / np.sqrt(3), rel=1e-3)
    assert part.plastic_strains(state) == pytest.approx(3 / np.sqrt(3), rel=2e-3)


def test_the_bond_in_simple_shear_is_neo_hookean_until_its_strength():
    tractions = respond(layer(), np.outer(CUBE[:, 2], [2.8, 0, 0])).state.tractions
    assert tractions[..., 0] == pytest.approx(1.4)


@pytest.mark.parametrize("earlier", [0, 0.9])
def test_the_tangent_of_a_bond_in_mixed_modes_has_a_skew_part(earlier):
    part = layer(MIXED)
    moved = np.random.default_rng(1).uniform(-0.02, 0.02, (8, 3)) + np.outer(
        CUBE[:, 2], [2, 1, 0.3]
    )
    start = 1.0, respond(part, earlier * moved * [1, 1, 0.7], earlier).state
    slopes = [
        respond(part, moved + s, *start).forces - respond(part, moved - s, *start).forces
        for s in 1e-6 * np.eye(24).reshape(24, 8, 3)
    ]
    response, expected = respond(part, moved, *start), np.reshape(slopes, (24, 24)).T / 2e-6
    tangent = response.tangent()[0][0] + response.skew()[0]
    assert tangent == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("peel", [0, 0.4, 1])
def test_mixed_modes_follow_the_quadratic_rule_and_that_of_benzeggagh_and_kenane(peel):
    part, state, forces = layer(MIXED), None, []
    moduli = np.array([1.0, 1.0, 50 + 4 / 3])
    way = np.sqrt(np.array([1 - peel, 0, peel]) / moduli)
    travels = np.append(0, np.geomspace(1e-2, 30, 600))
    for travel in travels:
        response = respond(part, np.outer(CUBE[:, 2], way) * travel, travel, state)
        state = response.state
        forces.append(response.forces[0, 4:].sum(axis=0) / 6)
    shear, _, pull = np.max(forces, axis=0)
    assert np.hypot(shear / 1.5, pull / 2) == pytest.approx(1, rel=0.015)
    assert np.trapezoid(forces @ way, travels) == pytest.approx(3 + 6 * (1 - peel) ** 2, rel=0.01)


@pytest.mark.parametrize("way", [(1, 0, 0), (0.6, 0.8, 0), (0, 0, 1), (0.9, 0, 0.2)])
def test_parting_the_bond_takes_its_fracture_energy(way):
    part, state, forces = layer(), None, []
    travels = np.append(0, np.geomspace(1e-2, 14, 400))
    for travel in travels:
        response = respond(part, np.outer(CUBE[:, 2], way) * travel, travel, state)
        state = response.state
        forces.append(response.forces[0, 4:].sum(axis=0) @ way)
    assert np.trapezoid(forces, travels) == pytest.approx(9.0 * 6, rel=0.01)
    assert abs(forces[-1]) < 1e-3
    pressed = respond(part, np.outer(CUBE[:, 2], [0, 0, -0.02]), 15.0, state)
    assert pressed.state.tractions[..., 2] == pytest.approx(-50 * 0.01, rel=1e-4)


def test_a_wide_pad_is_confined_and_an_incompressible_strip_follows_gent():
    assert bulging_bulk(1.0, 50.0, 1.0, 1e6) == pytest.approx(50.0, rel=1e-4)
    # 4·G·(1 + S²), for the shape factor S = 5.
    assert bulging_bulk(1.0, 1e7, 1.0, 5.0) + 4 / 3 == pytest.approx(104.0, rel=1e-3)


@pytest.mark.parametrize("solid", [False, True])
def test_hertzs_cylinder_carries_its_force_and_touches_nowhere_else(solid):
    force, places, pressures = hertz_pressures(solid)
    assert force == pytest.approx(35e3, rel=1e-4)
    assert places[pressures > 0].max() == pytest.approx(6.21, abs=0.25)


def test_a_block_slides_over_several_faces_without_friction_and_is_free_past_the_edge():
    floor = np.array([(x, y, 0.0) for x in range(5) for y in (-1, 2)])
    points = np.vstack([CUBE * 0.8 + [0.1, 0, 0], floor])
    master = Faces(points, 8 + 2 * np.arange(4)[:, None] + [0, 2, 3, 1], "quad")
    contact = Contact(Faces(points, CELL[:, 3::-1], "quad"), master, 1000.0)
    state, totals = contact.initial_state(), []
    for step, slide in enumerate(np.linspace(0, 5, 21), start=1):
        moved = np.outer(np.arange(len(points)) < 8, [slide, 0, -0.01])
        response = respond(contact, moved, step, state)
        state = response.state
        totals.append(response.forces[:, 0].sum(axis=0))
    assert totals[:12] == pytest.approx(np.tile([0, 0, -1000 * 0.01 * 0.64], (12, 1)))
    assert totals[-1] == pytest.approx(0)


def test_quick_bricks_bend_plastically_as_the_full_element_does():
    """One element in pure bending, far beyond yield."""
    block = Continuum(CUBE - 0.5, CELL, "hexahedron", Plastic(200e3, 0.3, 300.0))
    moved = np.outer(block.points[:, 0] * block.points[:, 2], [0.1, 0, 0])
    quick, full = (
        respond(part, moved).forces[0] for part in (QuickBricks(block), SolidPart(block, True))
    )
    assert (quick * moved).sum() == pytest.approx((full * moved).sum(), rel=0.02)
