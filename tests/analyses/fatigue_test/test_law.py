"""`kind: fatigue_test` on records whose answer follows from their formula."""

import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import optimize, stats

from pipeline.analyses.fatigue_test.regression import fit_line
from pipeline.inputs.screws import Screw
from tests.support.fatigue_shapes import exact_record, run

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "configs" / "fatigue_test.yaml"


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
