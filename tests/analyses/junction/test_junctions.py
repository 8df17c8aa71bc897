from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pipeline.analyses.junction import junction as module
from pipeline.analyses.junction.arms import UnfitJunctionError
from pipeline.analyses.junction.junction import Junction, Junctions
from pipeline.analyses.junction.standard import Standard
from pipeline.analyses.junction.tubes import fitted, kind_of, tubes_of
from pipeline.analyses.junction.walls import solve_walls
from scripts.junction_evidence import cidect_square, peaks, single_junctions
from tests.support.junctions import X, Y, Z, arm, passing, pipe, stress_factors, tee, tube
from tests.support.tube_frames import solve_as_beams, solve_in_calculix

MAIN, LIGHT = tube(100, 60, 4), tube(40, 40, 3)
CHORD = passing(MAIN, X)


@pytest.mark.parametrize("which", [0, 2, 4], ids=["T", "X", "corner"])
def test_stiffness_and_hot_spots_agree_with_calculix_shells(which, tmp_path):
    _, frame = list(single_junctions())[which]
    shells, *stresses = solve_in_calculix(frame, tmp_path, finest=8.0, largest=150.0)
    flexible, junctions = solve_as_beams(frame)
    assert flexible == pytest.approx(shells, rel=0.1)
    assert solve_as_beams(frame, flexible=False)[0] != pytest.approx(shells, rel=0.25)
    ((ours, theirs),) = peaks(junctions, *stresses)
    assert ours == pytest.approx(theirs, rel=0.25)


def test_stress_factors_are_near_cidects_and_do_not_depend_on_the_mesh():
    assert cidect_square(0.7, 16, 0.4)[0] == pytest.approx(4.50, abs=0.01)
    arms = tee(tube(100, 100, 8), tube(50, 50, 4))
    coarse, fine = (stress_factors(Junctions(fineness).of(arms)) for fineness in (1.0, 2.0))
    assert coarse == pytest.approx(fine, rel=0.04)
    assert coarse[0, :2] == pytest.approx(cidect_square(0.5, 12.5, 0.5), rel=0.15)


def test_a_round_tee_bends_as_fessler_and_others_measured():
    # Their fits of 1986, as recalled, for the flexibility in and out of the plane, times E·D³.
    gamma, beta = 12.5, 0.5
    fits = [134 * gamma**1.73 * np.exp(-4.52 * beta), 85.5 * gamma**2.2 * np.exp(-3.85 * beta)]
    junction = Junctions().of(tee(pipe(100, 4), pipe(50, 3)))
    buried = 50 / (np.pi / 64 * (50**4 - 44**4))
    found = (np.diag(junction.flexibility)[-2:] * 210e3 + buried) * 100**3
    assert found == pytest.approx(fits, rel=0.3)


@pytest.mark.parametrize(
    ("kind", "arms"),
    [
        ("T", [*CHORD, arm(LIGHT, Z)]),
        ("Y", [*CHORD, arm(LIGHT, X + Z)]),
        ("X", [*CHORD, *passing(LIGHT, Z)]),
        ("K", [*CHORD, arm(LIGHT, X + Z), arm(LIGHT, Z - X)]),
        ("corner", [arm(MAIN, X), arm(MAIN, Y)]),
        ("space", [*CHORD, arm(LIGHT, Y), arm(LIGHT, Z)]),
    ],
)
def test_kinds(kind, arms):
    assert kind_of(fitted(tubes_of(arms))) == kind


@pytest.mark.parametrize(
    ("chord", "arms"),
    [
        ((2, 3), [*passing(LIGHT, Z), *CHORD]),
        ((0, 1), [*passing(LIGHT, Z), *passing(LIGHT, X)]),
        ((1, 2), [arm(tube(60, 40, 3), Z), *passing(LIGHT, X)]),
        ((0,), [arm(MAIN, Z), *passing(LIGHT, X)]),
        ((2, 3), [*CHORD, *passing(LIGHT, Z, precedence=1)]),
        ((0, 1), [arm(MAIN, [1, 0, 0.1]), arm(MAIN, [-1, 0, 0.1]), arm(MAIN, Y)]),
    ],
)
def test_which_member_runs_through(chord, arms):
    assert tubes_of(arms)[0].arms == chord


def skewed():
    return [*CHORD, arm(tube(50, 30, 3), [1, 0, 1], offset=(0, 6, 0)), arm(LIGHT, Y)]


def moved(arms, matrix):
    """Each arm's axes stay right-handed in a mirror."""
    sides = np.array([[1], [np.linalg.det(matrix)], [1]])
    return [replace(a, axes=sides * a.axes @ matrix.T, offset=matrix @ a.offset) for a in arms]


def test_a_turned_and_mirrored_junction_is_solved_once_and_answers_as_itself():
    library = Junctions(0.8)
    library.of(skewed())
    arms = moved(skewed(), -Rotation.from_rotvec([0.3, -1.0, 2.0]).as_matrix())[::-1]
    shared = library.of(arms)
    assert len(library.solved) == 1
    tubes = fitted(tubes_of(arms))
    alone = Junction(arms, Standard((), np.eye(3), tubes), solve_walls(tubes, 0.8))
    forces = np.random.default_rng(1).normal(size=(8, 24)) * np.tile([1, 1, 1, 50, 50, 50], 4)
    works, largest, places = [], [], []
    for junction in (shared, alone):
        works.append(forces @ junction.flexibility @ forces.T)
        stresses = junction.hot_spot_stresses(forces)[0]
        largest.append(stresses.max(axis=1))
        places.append(junction.toes[stresses.argmax(axis=1)])
    assert works[0] == pytest.approx(works[1], abs=0.02 * works[1].max())
    assert largest[0] == pytest.approx(largest[1], rel=0.1)
    assert np.median(np.linalg.norm(places[0] - places[1], axis=1)) < 2


def test_a_later_run_takes_the_junction_from_the_cache(monkeypatch):
    first = Junctions(0.5).of(tee(MAIN, LIGHT))
    monkeypatch.setattr(module, "solve_walls", lambda *_: pytest.fail("solved again"))
    assert (Junctions(0.5).of(tee(MAIN, LIGHT)).flexibility == first.flexibility).all()
    with pytest.raises(pytest.fail.Exception):
        Junctions(0.5).of(tee(MAIN, tube(40, 40, 2.9)))


def test_the_chords_own_stress_reaches_its_toes():
    junction = Junctions().of(tee(tube(100, 100, 6), tube(30, 30, 1.5)))
    forces = np.zeros(18)
    forces[[0, 6]] = 4 * 94 * 6
    assert junction.hot_spot_stresses(forces)[0].max() == pytest.approx(1.0, abs=0.12)


def test_what_is_no_junction_or_cannot_be_built():
    assert Junctions().of(CHORD) is None
    with pytest.raises(UnfitJunctionError, match="do not meet"):
        Junctions().of([*passing(LIGHT, X), *passing(LIGHT, Y, offset=(0, 0, 40))])
    with pytest.raises(UnfitJunctionError, match="side by side"):
        Junctions().of([*CHORD, arm(LIGHT, [1, 0, 0.1])])


def usage(arms, n=0.0, vz=0.0, my=0.0, chord=0.0):
    forces = np.zeros((3, 6))
    forces[:2, 0], forces[2, ::2] = chord, (n, vz, my)
    (face,) = Junctions(0.5).of(arms).faces
    return face.usage(forces)


def test_a_flat_face_yields_and_punches_at_the_hand_values():
    arms = tee(tube(60, 100, 4), LIGHT)
    # 355·4²·(2·0.4 + 4·√0.6)/0.6, and 355·4/√3·(2·40 + 2·16).
    assert usage(arms, n=1e3) == pytest.approx(
        {"yielding": 1 / 36.905, "punching": 1 / 91.82}, 1e-3
    )
    # 355·4²·40·(1/0.8 + 2/√0.6 + 0.4/0.6).
    assert usage(arms, my=1.0221e6)["yielding"] == pytest.approx(1, 1e-3)
    # A shear force that leaves no moment at the face, 30 mm from the chord's axis.
    assert usage(arms, my=-30e3, vz=1e3)["yielding"] == pytest.approx(0, abs=1e-9)
    # Half the chord's squash load leaves 1.3 − 0.4·0.5/0.4 of the strength.
    squeezed = usage(arms, n=1e3, chord=-0.5 * 355 * 1216)
    assert squeezed["yielding"] == pytest.approx(1 / (0.8 * 36.905), 1e-3)


def test_side_walls_buckle_only_when_pushed():
    arms = tee(MAIN, MAIN)
    # 355·4·(2·100 + 10·4); a slenderness of 1.04 leaves 0.516 of that.
    assert usage(arms, n=340.8e3)["yielding"] == pytest.approx(1, 1e-3)
    assert usage(arms, n=-340.8e3)["yielding"] == pytest.approx(1 / 0.516, 5e-3)


def test_a_round_face_at_the_hand_values():
    # 355·4²·12.5^0.2·(2.8 + 14.2·0.25), and 355·4/√3·π·50.
    found = usage(tee(pipe(100, 4), pipe(50, 3)), n=1e3)
    assert found == pytest.approx({"yielding": 1 / 59.77, "punching": 1 / 128.78}, 1e-3)
