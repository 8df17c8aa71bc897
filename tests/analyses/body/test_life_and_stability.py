"""Variable loading, frequencies and buckling of bodies, against hand calculations."""

import numpy as np
import pytest

from tests.support.bodies import CONFIGS, at, cantilever, racked_panel, solved, two_bay_wall

MODULUS = 20 * 40**2 / 6


def screw_cycles(force):
    return 15 / (1.823e-15 * force**5.312)


def road(**spectrum):
    return {"mode": "fatigue", "alternating": {"push": 1}, "spectrum": spectrum}


def unit_force():
    return solved(racked_panel()).values["joints"][0]["F"]


def test_miners_sum_over_two_spectra_gives_a_screws_life():
    blocks = [{"amplitude": 1.0, "cycles": 2}, {"amplitude": 0.5, "cycles": 300}]
    cases = {
        "street": road(blocks=blocks, kilometres=10, share=0.25),
        "line": road(blocks=[{"amplitude": 0.8, "cycles": 1}], kilometres=1, share=0.75),
    }
    force = unit_force()
    street = (2 / screw_cycles(force) + 300 / screw_cycles(force / 2)) / 10
    per_km = 0.25 * street + 0.75 / screw_cycles(0.8 * force)
    result = solved(
        racked_panel(model="equivalent", cases=cases, limits={"kilometres": 1.05 / per_km})
    )
    assert result.values["life"]["screws"] == pytest.approx(1 / per_km, rel=2e-3)
    # Each spectrum alone would pass.
    assert {check.name for check in result.checks if not check.holds} == {"screw_damage"}


def test_a_history_is_counted_and_gives_a_life_in_years(tmp_path):
    history = tmp_path / "ride.csv"
    values = 9.80665 * np.array([1, 1.6, 1.1, 1.5, 0.4, 1])  # Amplitudes of 0.6 g and 0.2 g.
    history.write_text(
        "t,acceleration (m/s2)\n" + "".join(f"{t},{a}\n" for t, a in enumerate(values))
    )
    limits = {"years": 30, "hours_per_year": 5000}
    result = solved(
        racked_panel(
            model="equivalent",
            cases={"ride": road(history=str(history), hours=0.01)},
            limits=limits,
        )
    )
    force = unit_force()
    per_year = 5e5 * (1 / screw_cycles(0.6 * force) + 1 / screw_cycles(0.2 * force))
    assert result.values["life"]["unit"] == "years"
    assert result.values["life"]["screws"] == pytest.approx(1 / per_year, rel=2e-3)


@pytest.mark.parametrize(("required", "passes"), [(0.99, True), (1.01, False)])
def test_a_welds_life_follows_both_slopes_and_the_cut_off(required, passes):
    """Category 71: the knee is at 52.31 MPa and the cut-off at 28.73 MPa."""
    blocks = [{"amplitude": a, "cycles": n} for a, n in [(1, 1), (0.4, 20), (0.25, 1e4)]]
    life = 1 / (1 / 715822 + 20 / (5e6 * (52.313 / 40) ** 5))
    config = cantilever(force=[0, 0, 50 * MODULUS / 1000])
    config["members"]["stub"] = at(0, "0..100", 0, section="bar")
    config["cases"] = {"road": road(blocks=blocks, kilometres=1)}
    result = solved(config | {"limits": {"kilometres": required * life}})
    assert result.values["life"]["welds"] == pytest.approx(life, rel=1e-4)
    assert result.passed == passes


def test_a_plain_hole_endures_12_newtons():
    service = {"service": {"mode": "fatigue", "alternating": {"push": 1}}}
    result = solved(racked_panel(cases=service, screw={"hole": "plain"}))
    assert result.checks[0].allowable == pytest.approx(12)
    assert any("plain holes" in warning for warning in result.warnings)


@pytest.mark.parametrize(("masses", "per_metre"), [(None, 6.28 + 20), ([], 6.28)])
def test_a_cantilevers_frequencies(masses, per_metre):
    config = cantilever() | {
        "masses": {"load": {"mass": 20, "over": "arm"}},
        "analysis": {"frequencies": 2, "masses": masses},
    }
    weak = 1.87510**2 / (2 * np.pi) * np.sqrt(210e9 * 0.04 * 0.02**3 / 12 / per_metre)
    assert solved(config).values["frequencies"] == pytest.approx([weak, 2 * weak], rel=4e-3)


def test_a_column_buckles_at_eulers_load():
    result = solved(cantilever(force=[-8000, 0, 0]), "analysis.buckling=true")
    euler = np.pi**2 * 210000 * 40 * 20**3 / 12 / 2000**2
    assert result.values["cases"]["only"]["buckling_factor"] == pytest.approx(
        euler / 8000, rel=1e-3
    )
    assert [check.name for check in result.checks if not check.holds] == ["frame_buckling"]


def test_the_spectrum_example_reports_a_life_that_matches_its_damage():
    result = solved(CONFIGS / "wall_spectrum.yaml")
    damage = max(check.demand for check in result.checks if check.name == "screw_damage")
    assert result.passed
    assert result.values["life"]["screws"] == pytest.approx(1.5e6 / damage)


@pytest.mark.parametrize("model", ["both", "equivalent"])
def test_a_large_frames_buckling_is_bounded_by_the_bare_frames(monkeypatch, model):
    config = two_bay_wall(model=model, analysis={"buckling": True}, mesh={"size": 62.5})
    config["supports"]["top"] = at(["A", "B", "C"], 0, 500, hold=["uy", "rx"])
    config["loads"] = {"push": {"forces": [at("B", 0, 500, force=[0, 0, -10000])]}}
    config["cases"] = {"only": {"mode": "static", "loads": {"push": 1}}}
    whole = solved(config).values["cases"]["only"]
    monkeypatch.setattr("pipeline.analyses.body.checks.demands.frame_stability._MANY_UNKNOWNS", 0)
    bare = solved(config).values["cases"]["only"]
    assert bare["buckling_is_bound"] and not whole["buckling_is_bound"]
    assert 4 < bare["buckling_factor"] < whole["buckling_factor"]
    doubtful = solved(config, "limits.buckling_factor=100").values["cases"]["only"]
    assert doubtful["buckling_factor"] == pytest.approx(whole["buckling_factor"])
