"""Screws that follow their curves, in a rigid plate."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from pipeline.joints.shedding import Curves, Shedding, blend, give_of

GRID = np.array([(x, y) for x in (-40, 40) for y in (-75, -25, 25, 75)], dtype=float)
LEVEL = np.array([0.25, 200.0]), np.array([1000.0, 1000.0])


def group(places, load, curve=LEVEL, stiffness=4000.0):
    """`load` is the two forces and the moment about the origin."""
    motion = np.array([[[1, 0, -y], [0, 1, x]] for x, y in places]).reshape(-1, 3)
    inverse = np.linalg.inv(stiffness * motion.T @ motion)
    curves = Curves.of(np.full(len(places), stiffness), [give_of(*curve)] * len(places))
    return Shedding(
        curves,
        (motion @ inverse @ load).reshape(-1, 2),
        lambda forces: (motion @ inverse @ motion.T @ forces.ravel()).reshape(-1, 2),
    )


def test_a_twisted_group_reaches_its_plastic_moment():
    last = group(GRID, [0, 0, 1e5]).path()[-1]
    assert last.factor == approx(1000 * np.linalg.norm(GRID, axis=1).sum() / 1e5, rel=1e-5)


@pytest.mark.parametrize("arm", [30, 100, 400])
def test_an_eccentric_group_reaches_the_load_of_its_best_centre_of_rotation(arm):
    def collapse(x):
        return 1000 * np.linalg.norm(GRID - [x[0], 0], axis=1).sum() / (arm - x[0])

    plastic = minimize(collapse, [-50.0], method="Nelder-Mead").fun
    assert 500 * group(GRID, [0, 500, 500 * arm]).path()[-1].factor == approx(plastic, rel=1e-3)


def test_load_sheds_from_the_worst_screws_and_stays_in_balance():
    joint = group(GRID, [0, 0, 5e5])
    (loaded,) = [state for state in joint.path() if state.factor == 1]
    forces = 4000 * loaded.slips - loaded.shed
    assert 4000 * np.linalg.norm(joint.linear, axis=1).max() > 1100
    assert np.linalg.norm(forces, axis=1).max() == approx(1000)
    assert (GRID[:, 0] * forces[:, 1] - GRID[:, 1] * forces[:, 0]).sum() == approx(5e5, rel=1e-5)


def test_brittle_screws_break_at_the_elastic_limit():
    curve = np.array([0, 0.1, 0.2, 0.3]), np.array([0, 500, 1000, 300.0])
    radii = np.linalg.norm(GRID, axis=1)
    expected = 1000 * (radii**2).sum() / radii.max() / 1e5
    assert group(GRID, [0, 0, 1e5], curve).path()[-1].factor == approx(expected, rel=1e-5)


def test_a_long_noisy_record_gives_the_load_of_its_smooth_curve():
    slips, radii = np.linspace(0, 3, 2000), np.linalg.norm(GRID, axis=1)
    noise = np.random.default_rng(0).normal(0, 2, len(slips))
    forces = np.where(slips <= 2, 1000 * np.tanh(slips / 1.5) + noise, 100)
    expected = 1000 * np.tanh(2 * radii / radii.max() / 1.5) @ radii / 1e5
    found = group(GRID, [0, 0, 1e5], (slips, forces), 1000 / 1.5).path()[-1].factor
    assert found == approx(expected, rel=0.015)


def test_between_two_gaps_the_strength_and_the_slip_at_breaking_lie_between():
    near = give_of(np.array([0.2, 1.2]), np.array([1000.0, 1000.0]))
    far = give_of(np.array([0.3, 1.0, 5.5]), np.array([300.0, 400.0, 500.0]))
    assert blend([near, far], np.array([[0.5, 0.5]]))[0, -1] == approx([3.0, 750])
