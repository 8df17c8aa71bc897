"""`kind: fatigue_test` on records whose answer follows from their formula."""

import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import optimize, stats

import pipeline
from pipeline.analyses.fatigue_test.regression import fit_line
from pipeline.analyses.fatigue_test.stages import find_stages
from pipeline.inputs.screws import Screw
from tests.support.fatigue_shapes import BEDDINGS, LIFE, SLOPE, record, walk

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "configs" / "fatigue_test.yaml"


@pytest.mark.parametrize(
    ("runaway", "bedding", "logging", "tolerance"),
    [
        ("kink", 0, {"noise": 0}, 0.01),
        ("slow exponential", 0, {"noise": 0}, 0.01),
        ("tangent", 1, {"noise": 0}, 0.03),
        ("kink", 1, {"noise": 0.01}, 0.03),
        ("quadratic", 2, {}, 0.05),
        ("cubic", 3, {"noise": 0.005, "readings": 1000, "spikes": 0.03}, 0.05),
        ("sharp exponential", 1, {"readings": 300, "spacing": np.geomspace}, 0.05),
        ("slow exponential", 2, {"readings": 50}, 0.05),
        ("twelfth power", 0, {"readings": 30_000, "noise": 0.01}, 0.05),
        ("exponential of a square", 3, {}, 0.05),
        ("tangent", 0, {}, 0.05),
    ],
)
def test_the_limit_state_is_found_in_records_of_many_shapes(runaway, bedding, logging, tolerance):
    cycles, compliance, limit, growth = record(
        runaway, bedding, np.random.default_rng(1), **logging
    )
    found = find_stages(cycles, compliance)
    assert found.limit_cycle == pytest.approx(limit, rel=tolerance)
    assert found.growth == pytest.approx(growth, abs=1.2)
    assert found.steady_slope == pytest.approx(100 * SLOPE / LIFE, rel=0.1)
    assert not found.steps


@pytest.mark.parametrize(
    ("readings", "noise"), [(60, 0.0005), (150, 0.0005), (500, 0.001), (20_000, 0.003)]
)
def test_steps_are_found_and_left_out_of_the_growth(readings, noise):
    random = np.random.default_rng(6)
    cycles, compliance, limit, growth = record("quadratic", 0, random, noise, readings)
    compliance += 7.5e-4 * (0.03 * (cycles > 0.8 * LIFE) - 0.015 * (cycles > 0.4 * LIFE))
    found = find_stages(cycles, compliance)
    assert [one.cycle / LIFE for one in found.steps] == pytest.approx([0.4, 0.8], abs=2 / readings)
    assert [one.size for one in found.steps] == pytest.approx([-1.5, 3], abs=0.2)
    assert found.limit_cycle == pytest.approx(limit, rel=0.04)
    assert found.growth == pytest.approx(growth, abs=0.7)


def test_a_step_is_no_runaway_but_a_great_leap_is():
    random, x = np.random.default_rng(7), np.linspace(1e-5, 1, 400)
    steady = 1 + 0.1 * x + BEDDINGS[0](x) + random.normal(0, 0.0005, 400)
    assert find_stages(x * LIFE, steady + 0.03 * (x > 0.8)).limit_cycle is None
    broken = find_stages(x * LIFE, steady + 0.3 * (x > 0.8))
    assert broken.limit_cycle == LIFE * x[x <= 0.8][-1]
    assert broken.growth == pytest.approx(11, abs=0.3)


def test_rounded_readings_have_no_steps():
    cycles, compliance, limit, _ = record("kink", 0, np.random.default_rng(8), noise=0)
    found = find_stages(cycles, (compliance / 7.5e-4).round(2))
    assert not found.steps and found.limit_cycle == pytest.approx(limit, rel=0.04)


def test_a_drift_is_noticed_and_not_taken_for_the_start_of_a_runaway():
    random = np.random.default_rng(9)
    records = [record("sharp exponential", index, random, 0.001, fault=walk) for index in range(4)]
    for cycles, compliance, limit, _ in records:
        found = find_stages(cycles, compliance)
        assert found.drifts and found.limit_cycle == pytest.approx(limit, rel=0.04)


def test_noise_does_not_bias_the_limit_state():
    random = np.random.default_rng(2)
    records = [record("quadratic", index % 4, random, noise=0.003) for index in range(8)]
    ratios = [find_stages(*one[:2]).limit_cycle / one[2] for one in records]
    assert np.mean(ratios) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("readings", "factor"), [(0, 0.6), (-1, 1.3), (slice(-9, None), 0.2), (slice(200, 210), 1.1)]
)
def test_a_ramp_up_a_break_or_a_burst_does_not_move_the_limit_state(readings, factor):
    cycles, compliance, limit, growth = record("quadratic", 0, np.random.default_rng(3))
    compliance[readings] *= factor
    found = find_stages(cycles, compliance)
    assert found.limit_cycle == pytest.approx(limit, rel=0.04)
    assert found.growth == pytest.approx(growth, rel=0.08)


@pytest.mark.parametrize("bedding", range(4))
def test_a_record_without_runaway_has_no_limit_state_despite_drift_and_a_last_spike(bedding):
    random, x = np.random.default_rng(bedding), np.linspace(1e-5, 1, 400)
    drift = np.convolve(random.normal(size=429), np.ones(30), "valid") * 3e-4
    compliance = 1 + 0.03 * x + BEDDINGS[bedding](x) + drift + random.normal(0, 0.002, 400)
    compliance[-1] += 0.2
    assert find_stages(x * LIFE, compliance).limit_cycle is None


@pytest.mark.parametrize("level", [0, 1])
def test_a_flat_record_is_a_run_out(level):
    assert find_stages(np.arange(level, 20.0), np.ones(20 - level)).limit_cycle is None


def test_the_censored_fit_is_the_maximum_of_the_likelihood():
    random = np.random.default_rng(4)
    x = np.repeat([0.0, 0.5, 1.0], 6)
    y = 1 + 2 * x + random.normal(0, 0.4, 18)
    censored, y = y < 1.2, np.maximum(y, 1.2)

    def cost(guess):
        normal = stats.norm(guess[0] + guess[1] * x, np.exp(guess[2]))
        return -np.where(censored, normal.logcdf(y), normal.logpdf(y)).sum()

    best, line = optimize.minimize(cost, [1, 2, -1]).x, fit_line(x, y, censored)
    known = (~censored).sum()
    assert known < 16
    expected = [*best[:2], np.exp(best[2]) * np.sqrt(known / (known - 2))]
    assert [line.intercept, line.slope, line.scatter] == pytest.approx(expected, rel=1e-4)


def test_the_band_holds_its_share_of_further_specimens_far_outside_the_tested_loads():
    random, x, far = np.random.default_rng(5), np.log([150, 150, 175, 200, 200]), np.log([50.0])
    below = []
    for _ in range(1500):
        line = fit_line(x, 5 * x + random.normal(0, 0.2, 5), np.zeros(5, dtype=bool))
        edge = line.intercept + line.slope * far + line.scatter * line.prediction_factor(far, 0.95)
        below.append(5 * far + random.normal(0, 0.2) < edge)
    assert np.mean(below) == pytest.approx(0.95, abs=0.015)


def exact_record(amplitude, growth=15, until=1.2):
    """Two straight stages after a short bedding-in, to the published law."""
    life = 15 / (1.823e-15 * amplitude**5.312)
    x = np.linspace(0, until, 121)
    rise = 0.2 * -np.expm1(-x / 0.02) + 0.8 * x + 9 * np.maximum(x - 1, 0)
    return x * life, 7.5e-4 * (1 + growth / 100 * rise)


@pytest.fixture
def specimen(tmp_path):
    def specimen(amplitude, columns=None, header="cycle,compliance", **keys):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        rows = np.column_stack(exact_record(amplitude) if columns is None else columns)
        np.savetxt(path, rows, delimiter=",", header=header, comments="")
        return {"file": str(path), "amplitude": amplitude, **keys}

    return specimen


def run(*specimens, **keys):
    return pipeline.run({"kind": "fatigue_test", "specimens": list(specimens), **keys})


def test_exact_records_give_back_the_published_law_and_its_47_68_newtons(specimen):
    results = run(*map(specimen, (150, 175, 200))).results
    assert results["fit"]["exponent"] == pytest.approx(5.312, rel=1e-4)
    assert results["fit"]["coefficient"] == pytest.approx(1.823e-15, rel=0.003)
    assert results["endurance_load"] == pytest.approx(47.68, abs=0.03)


def test_a_run_out_counts_only_as_a_lower_bound_on_life(specimen):
    failed = [
        specimen(force, exact_record(like)) for force, like in ((200, 196), (200, 204), (150, 150))
    ]
    alone = run(*failed).results["endurance_load"]
    early = run(*failed, specimen(100, exact_record(100, until=0.2)))
    late = run(*failed, specimen(100, exact_record(70, until=0.8), run_out=True))
    assert early.results["specimens"][3]["limit_cycle"] is None
    assert any("counts as a run-out" in warning for warning in early.warnings)
    assert early.results["endurance_load"] == pytest.approx(alone, rel=1e-3)
    assert late.results["endurance_load"] > 1.2 * alone


def test_one_amplitude_gives_limit_states_and_a_law_only_with_a_given_exponent(specimen):
    one = specimen(200) | {"columns": {"cycle": "cycle", "compliance": "compliance"}}
    outcome = run(one)
    assert outcome.results["specimens"][0]["limit_cycle"] == pytest.approx(4923, rel=0.003)
    assert outcome.results["fit"]["exponent"] is outcome.results["endurance_load"] is None
    assert "give 'exponent'" in outcome.warnings[-1]
    shared = run(one, exponent=5.312, screws=4).results
    assert shared["endurance_load"] == pytest.approx(47.68 / 4, rel=1e-3)
    assert shared["endurance_load_lower"] is None


def test_a_growth_unlike_the_laws_is_reported_and_can_be_adopted(specimen):
    brittle = specimen(200, exact_record(200, growth=7.5))
    assert any("2.00 times their lives" in one for one in run(brittle, exponent=5.312).warnings)
    adopted = run(brittle, exponent=5.312, growth=None).results
    assert adopted["endurance_load"] == pytest.approx(47.68, rel=1e-3)


def test_peaks_in_columns_or_in_rows_give_the_compliance(specimen):
    cycles, compliance = exact_record(200)
    cycles, load, offset = np.round(cycles), np.full(121, 0.2), np.linspace(3, 4, 121)
    top, bottom = offset + 200 * compliance, offset - 200 * compliance
    header = "Cycle,Max Load (kN),Min Load (kN),displacement_max,displacement_min"
    in_columns = specimen(200, [cycles, load, -load, top, bottom], header)
    pairs = [
        np.column_stack(pair).ravel() for pair in ((cycles, cycles), (load, -load), (top, bottom))
    ]
    in_rows = specimen(200, pairs, "cycles,force (kN),displacement") | {"amplitude": 400}
    outcome = run(in_columns, in_rows)
    for found in outcome.results["specimens"]:
        assert found["limit_cycle"] == pytest.approx(4923, rel=0.003)
        assert found["initial_compliance"] == pytest.approx(7.5e-4, rel=1e-3)
    assert sum("the recorded amplitude is 200 N" in one for one in outcome.warnings) == 1


def test_a_step_or_a_drift_in_a_record_is_reported(specimen):
    cycles, compliance = exact_record(200)
    stepped = run(specimen(200, [cycles, compliance + 7.5e-6 * (cycles >= cycles[50])]))
    assert f"steps by +1 % at cycle {cycles[50]:,.0f}" in stepped.warnings[0]
    assert stepped.results["specimens"][0]["limit_cycle"] == pytest.approx(4923, rel=0.003)
    drifting = run(specimen(200, [cycles, compliance * (1 + 0.002 * np.sin(cycles / 300))]))
    assert any("drifts" in warning for warning in drifting.warnings)


def test_records_that_cannot_be_used_are_all_refused_at_once(specimen):
    cycles, compliance = exact_record(200)
    with pytest.raises(pipeline.InputError) as refusal:
        run(
            specimen(200, [cycles % 3000, compliance]),
            specimen(200, [cycles[:5], compliance[:5]]),
            specimen(200, [cycles, compliance / compliance[0] - 1]),
            specimen(200, header="cycle,temperature"),
        )
    for cause in (":63: the cycle falls", "only 5 cycles", "hold its growth", "has neither"):
        assert cause in str(refusal.value)


def test_the_example_finds_the_lives_it_was_built_with_and_writes_a_law_for_a_body(cli, tmp_path):
    done = cli("run", EXAMPLE, "--out", tmp_path / "out", "--json")
    results = json.loads(done.stdout)["results"]
    assert done.exit_code == 0
    runpy.run_path(str(ROOT / "scripts" / "make_fatigue_records.py"))["write_records"](tmp_path)
    for found in results["specimens"]:
        text = (EXAMPLE.parent / "fatigue_records" / f"{found['name']}.csv").read_text()
        assert text == (tmp_path / f"{found['name']}.csv").read_text()
        life = int(re.search(r"cycle (\d+)", text)[1])
        expected = None if life > found["last_cycle"] else pytest.approx(life, rel=0.03)
        assert found["limit_cycle"] == expected
    assert results["endurance_load_lower"] < 47.68 < 1.1 * results["endurance_load"]
    screw = Screw.model_validate(YAML().load(tmp_path / "out" / "fatigue_law.yaml"))
    assert screw.fatigue.model_dump() == pytest.approx(results["law"], rel=1e-7, abs=0)
    assert len(list((tmp_path / "out" / "figures").iterdir())) == 3
