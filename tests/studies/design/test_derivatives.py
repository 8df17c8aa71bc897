"""Forecasts and worst gaps against exact solutions of the changed body."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.analyses.body.checks.table import key_of
from pipeline.studies.body_studies import joints_of, rejoined
from pipeline.studies.design.forecast import Forecaster
from tests.support.bodies import at
from tests.support.designs import bench, crooked_wall


def loaded_wall():
    """With two loads that swing apart, a steady one, and every limit near enough to be followed."""
    config = crooked_wall(1000, utilisation=0.01, gap_tolerance=0)
    config["loads"] |= {"lift": {"forces": [at("C", 0, 500, force=[0, 30, 4000])]}}
    config["cases"] = {
        "service": {
            "mode": "fatigue",
            "loads": {"lift": 1},
            "alternating": {"push": 1, "lift": 0.2},
        },
        "crush": {"mode": "static", "loads": {"push": 9, "lift": 1}},
    }
    return config | {"model": "explicit", "limits": {"deflection": 5, "mean_load": "goodman"}}


def test_an_adjoint_gives_each_checks_derivative_by_another_line():
    space, trials = bench(loaded_wall())
    trial, line = trials.of(space.layout.panels), 5
    (adjoints,) = trials.sensitivity(trial).adjoints
    joints = joints_of(trial.panels)
    joints[line] = replace(joints[line], gaps=(5.002,))
    changed = rejoined(trial.panels, joints)
    push = adjoints.pushes(line, adjoints.springs_of(changed)[line], adjoints.slips[line])
    after, names = trials.of(changed).checks, set()
    for gauge, (answer,) in zip(adjoints.gauges, adjoints.answers(line, push[None]), strict=True):
        before = trial.checks[gauge.key].utilisation
        if gauge.line != line and gauge.utilisation == pytest.approx(before):
            exact = after[gauge.key].utilisation / before - 1
            assert gauge.power * answer == pytest.approx(exact, rel=0.01, abs=2e-7), gauge.key
            names |= {gauge.key[0]} if abs(exact) > 1e-5 else set()
    assert names >= {
        "screw_fatigue",
        "screw_strength",
        "bond_strain",
        "weld_fatigue",
        "frame_stress",
        "deflection",
    }


def test_a_whole_step_of_pitch_is_forecast_within_two_percent():
    space, trials = bench(crooked_wall(1000, gap_tolerance=0))
    plan = (3,) * len(space.groups)
    forecast = Forecaster(trials).around(space, plan)
    for group in (1, 4, 7):
        opened = (*plan[:group], 2, *plan[group + 1 :])
        exact = max(trials.overloads(trials.of(space.panels(opened))).values())
        assert np.exp(forecast.excess(opened).max()) == pytest.approx(exact, rel=0.02)


def test_the_worst_gaps_are_worse_than_any_random_ones_and_as_bad_as_estimated():
    space, trials = bench(crooked_wall(1000), "joints.wall/B-C.gap=[5, 2, 3]")
    trial = trials.of(space.panels((3,) * len(space.groups)))
    trials.sensitivity(trial)
    worst = trials.body.judge(trial.surveys[0]).governing[0].check
    estimate = trial.checks[key_of(worst)].utilisation * trial.rises[key_of(worst)]
    assert (
        1.05 * trial.governing.utilisation
        < worst.utilisation
        <= estimate
        < 1.04 * worst.utilisation
    )

    random, given = np.random.default_rng(0), joints_of(trial.panels)
    for _ in range(15):
        joints = [
            replace(
                own,
                gaps=tuple(j.gap_at(own.gap_positions) + random.choice([-0.5, 0.5], len(own.gaps))),
            )
            for j, own in zip(given, joints_of(trial.surveys[0]), strict=True)
        ]
        assert trials.of(rejoined(trial.panels, joints)).governing.utilisation <= worst.utilisation
