"""The checks of screws and bonds, on joints whose forces follow from statics."""

import numpy as np
import pytest

from benchmarks.verification.bays import BEAM, BEAM_SANDWICH, bay, sheet
from pipeline.joints.bond_strip import pull_modulus, turn_modulus
from pipeline.joints.spectrum import Spectrum, count_cycles, equivalent_amplitude
from tests.support.bodies import at, cantilever, solved, worst
from tests.support.references.calculix import displacements, solve_deck

AREA, SCREWS = 600 * 200, 8
PULLS = "screw.pull_out_strength=900", "screw.pull_through_strength=600"
EXPONENT, ENDURED = 5.312, (15 / 1.823e-15 / 1e7) ** (1 / 5.312)
TONNE = 1000 / 9.80665  # kg, of a weight of 1 kN


def strip(cases, *settings, **parts):
    """Eight screws share each load evenly: at 1, 100 N of shear or 30 N of pull for each."""
    loads = {
        "slide": {"acceleration": [0.8, 0, 0], "masses": "cargo"},
        "again": {"acceleration": [0.8, 0, 0], "masses": "cargo"},
        "suck": {"pressure": -30 * SCREWS / AREA},
    }
    masses = {"cargo": {"mass": TONNE, "over": "wall"}}
    config = bay({}, (600, 200), panel=BEAM | BEAM_SANDWICH, masses=masses)
    config |= {"loads": loads, "cases": cases} | parts
    return solved(config, "joint.width=20", *settings)


def static(**loads):
    return {"only": {"mode": "static", "loads": loads}}


def swinging(steady=None, cycles=None, **loads):
    return {"mode": "fatigue", "loads": steady or {}, "alternating": loads, "cycles": cycles}


def subjects(result):
    return {each.subject for each in result.not_checked}


def test_suction_pulls_a_screw_and_adds_to_its_shear_but_pressure_does_not():
    for sign, pull in ((1, 150), (-1, 0)):
        found = worst(strip(static(slide=2, suck=5 * sign), *PULLS, "k3=1.2"), "screw_pull")
        assert found.utilisation == pytest.approx(1.2 * (pull / 600 + 200 / 815), rel=0.01)


def test_repeated_pull_halves_the_heads_strength_and_its_life_is_named_as_unknown():
    for factor, in_doubt in ((1, False), (2, True)):
        result = strip({"gusts": swinging(suck=factor)}, *PULLS, "joint.bond_lost=true")
        assert worst(result, "screw_pull").utilisation == pytest.approx(factor * 0.1, rel=0.01)
        assert ("screw_pull_fatigue" in subjects(result)) == in_doubt


def test_missing_strengths_are_named():
    assert {"screw_pull", "bond_peel", "bond_creep"} <= subjects(strip(static(suck=1)))


def test_the_bond_shares_shear_with_the_screws_by_stiffness():
    screw, bond = 50 / (1.354e-3 * 9 + 0.0145), 50 * 20 / 3
    found = worst(strip(static(slide=1)), "bond_strain")
    assert found.demand == pytest.approx(100 / (screw + bond) / 3, rel=0.01)


def test_a_stiff_adhesive_meets_its_strength_or_is_named():
    stiff = "joint.pitch=null", "joint.adhesive=stiff"
    assert "bond_strength" in subjects(strip(static(slide=100), *stiff))
    cases = static(slide=100) | {"ride": swinging(slide=10)}
    result = strip(cases, *stiff, "materials.stiff.shear_strength=16")
    assert worst(result, "bond_strain").holds
    assert worst(result, "bond_strength").utilisation == pytest.approx(10 / 8, rel=0.01)
    assert worst(result, "bond_fatigue").utilisation == pytest.approx(1 / 1.6, rel=0.01)
    assert "bond_strength" not in subjects(result)


def test_only_what_lasts_makes_a_bond_creep():
    cases = static(slide=9) | {"ride": swinging({"slide": 0.5}, slide=3)}
    settings = "joint.pitch=null", "materials.polyurethane.long_term_strength=0.15"
    assert worst(strip(cases, *settings), "bond_creep").demand == pytest.approx(0.05, rel=0.01)
    lasting = worst(strip(cases, *settings, "cases.only.sustained=true"), "bond_creep")
    assert lasting.utilisation == pytest.approx(0.9 / 0.15, rel=0.01)


def test_a_stiff_sheet_peels_its_bond_evenly_and_creep_adds_the_shear():
    given = "materials.polyurethane={shear: 1, ultimate_stress: 3, long_term_strength: 0.2}"
    panels = {"wall": at("0..600", 0, "0..200", **BEAM, **sheet(80, "steel"))}
    settings = given, "joint.pitch=null", "cases.only.sustained=true"
    result = strip(static(slide=5, suck=20), *settings, panels=panels)
    peel = 20 * 30 * SCREWS / 400 / 20
    assert worst(result, "bond_peel").utilisation == pytest.approx(peel / 1.5, rel=0.01)
    principal = peel / 2 + np.hypot(peel / 2, 0.5)
    assert worst(result, "bond_creep").demand == pytest.approx(principal, rel=0.01)


def test_each_check_takes_its_worse_end_of_the_adhesives_range():
    loads = {"warm": {"temperature": 40}, "slide": {"acceleration": [1, 0, 0]}}
    cases = {name: {"mode": "static", "loads": {name: 1}} for name in loads}

    def usage(setting):
        checks = strip(cases, f"materials.polyurethane.{setting}", loads=loads).checks
        own = (each for each in checks if each.name.startswith(("screw", "bond")))
        return np.array([each.utilisation for each in own])

    soft, stiff = usage("shear=0.5"), usage("shear=2")
    assert (soft > 1.05 * stiff).any() and (stiff > 1.05 * soft).any()
    assert usage("shear_range=[2, 0.5]") == pytest.approx(np.maximum(soft, stiff))


@pytest.mark.parametrize("partial", [1, 1.2])
def test_cases_with_their_own_cycles_add_up(partial):
    cases = {"daily": swinging(cycles=11000, slide=1.5), "ride": swinging(slide=0.43)}
    result = strip(cases, f"limits.screw_fatigue_factor={partial}")
    parts = [n * 1.823e-15 * (partial * f) ** EXPONENT / 15 for n, f in ((11000, 150), (1e7, 43))]
    assert max(parts) < partial**EXPONENT < sum(parts)
    assert worst(result, "screw_damage").demand == pytest.approx(sum(parts), rel=0.03)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_mean_load_of_either_sign_shortens_a_screws_life(sign):
    result = strip({"ride": swinging({"slide": 4 * sign}, slide=0.3)}, "limits.mean_load=goodman")
    expected = 30 / (1 - 400 / 815) / ENDURED
    assert worst(result, "screw_fatigue").utilisation == pytest.approx(expected, rel=0.01)
    assert worst(result, "screw_strength").demand == pytest.approx(430, rel=0.01)


@pytest.mark.parametrize(("mean", "room"), [(4, 1 - 100 / 500), (-4, 1)])
def test_only_a_tensile_mean_shortens_a_welds_life(mean, room):
    config = cantilever(force=(20e3, 0, 0)) | {"cases": {"ride": swinging({"push": mean}, push=1)}}
    settings = "limits.mean_load=goodman", "limits.weld_fatigue_factor=1.35", "limits.cycles=2e6"
    result = solved(config, *settings, "materials.steel.ultimate_stress=500")
    assert worst(result, "weld_fatigue").utilisation == pytest.approx(1.35 * 50 / room / 71)


@pytest.mark.parametrize("share", [1.0, -0.5, 0.0])
def test_the_axes_of_a_ride_load_a_screw_together_in_time(share, tmp_path):
    first, other = np.random.default_rng(3).normal(0, 0.1, (2, 400))
    second = share * first + (share == 0) * other
    log = tmp_path / "ride.csv"
    np.savetxt(log, np.c_[first, second], delimiter=",", header="a (g),b (g)", comments="")
    history = {"file": str(log), "columns": {"slide": "a", "again": "b"}}
    case = swinging(slide=1, again=1) | {"spectrum": {"history": history, "kilometres": 1}}
    result = strip({"ride": case}, limits={"kilometres": 1e5})
    once = count_cycles(100 * (first + second), repeated=True)
    exact = equivalent_amplitude(Spectrum.of_blocks(once.ranges, 1e5 * once.counts), EXPONENT, 1e7)
    assert 0.99 < worst(result, "screw_fatigue").demand / exact < 1.05
    swing = 100 * np.ptp(first + second) / 2
    assert worst(result, "screw_strength").demand > 0.99 * swing


def strip_in_calculix(width, gap, turns, folder):
    """The modulus of a bonded strip of G = 1 and ν = 0.49, in plane strain."""
    across, through = np.meshgrid(np.sin(np.linspace(-1, 1, 41) * np.pi / 2) / 2, np.arange(9) / 8)
    across[:, 1::2] = (across[:, :-1:2] + across[:, 2::2]) / 2
    x, y = width * across.ravel(), gap * through.ravel()
    lines = ["*NODE,NSET=NALL", *(f"{n + 1},{x[n]:.6f},{y[n]:.6f},0" for n in range(len(x)))]
    lines.append("*ELEMENT,TYPE=CPE8R,ELSET=E")
    for count, (row, column) in enumerate(np.ndindex(4, 20), 1):
        nodes = 1 + 82 * row + 2 * column + np.array([0, 2, 84, 82, 1, 43, 83, 41])
        lines.append(",".join(map(str, [count, *nodes])))
    lines += ["*MATERIAL,NAME=M", "*ELASTIC", "2.98,0.49", "*SOLID SECTION,ELSET=E,MATERIAL=M", "1"]
    # One node drives the upper face, so that its reaction is the force or the moment.
    lines += ["*NODE,NSET=DRIVER", "999,0,0,0", "*EQUATION"]
    for n in range(328, 369):
        lines += ["2", f"{n + 1},2,1.,999,2,{-(x[n] + 1e-6) if turns else -1:.6f}"]
    lines += ["*BOUNDARY", *(f"{n},1,2" for n in range(1, 42))]
    lines += [f"{n},1,1" for n in range(329, 370)]
    lines += [
        "*STEP",
        "*STATIC",
        "*CLOAD",
        "999,2,1.",
        "*NODE PRINT,NSET=DRIVER",
        "U",
        "*END STEP",
        "",
    ]
    moved = displacements(solve_deck("\n".join(lines), folder), "DRIVER")[0][-1, 1]
    return gap / moved / (width**3 / 12 if turns else width)


@pytest.mark.parametrize(("width", "gap"), [(40, 3), (20, 6), (40, 1)])
def test_a_confined_strip_is_nearly_as_stiff_as_in_calculix(width, gap, tmp_path):
    for turns, modulus in enumerate((pull_modulus, turn_modulus)):
        expected = strip_in_calculix(width, gap, turns, tmp_path)
        assert modulus(1.0, 0.49, width, np.array(gap)) == pytest.approx(expected, rel=0.15)
