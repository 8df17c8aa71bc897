"""The limit state of records whose answer follows from their formula."""

import numpy as np
import pytest

from pipeline.analyses.fatigue_test.limit.stages import find_stages
from tests.support.fatigue_shapes import BEDDINGS, LIFE, SLOPE, record, walk


@pytest.mark.parametrize(
    ("runaway", "bedding", "logging", "tolerance"),
    [
        ("kink", 0, {"noise": 0}, 0.01),
        ("slow exponential", 0, {"noise": 0}, 0.02),
        ("tangent", 1, {"noise": 0}, 0.03),
        ("kink", 1, {"noise": 0.01}, 0.03),
        ("quadratic", 2, {}, 0.05),
        ("cubic", 3, {"noise": 0.005, "readings": 1000, "spikes": 0.03}, 0.07),
        ("sharp exponential", 1, {"readings": 300, "spacing": np.geomspace}, 0.05),
        ("slow exponential", 2, {"readings": 50}, 0.07),
        ("twelfth power", 0, {"readings": 30_000, "noise": 0.01}, 0.12),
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
    growth += 100 * SLOPE * (found.limit_cycle - limit) / LIFE
    assert found.growth == pytest.approx(growth, abs=1.2)
    assert found.limit_interval[0] <= limit * 1.01 and limit <= 1.01 * found.limit_interval[1]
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
    found = [find_stages(*one[:2]) for one in records]
    assert sum(one.drifts for one in found) >= 2
    assert [one.limit_cycle for one in found] == pytest.approx(
        [one[2] for one in records], rel=0.05
    )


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


def test_a_limit_by_loss_of_stiffness_is_where_the_record_crosses_it():
    cycles, random = np.linspace(0, LIFE, 300), np.random.default_rng(10)
    compliance = (1 + 0.5 * cycles / LIFE) * random.normal(1, 0.001, 300)
    compliance[40] *= 1.5
    found = find_stages(cycles, compliance, loss=0.2)
    assert (found.limit_cycle, found.growth) == pytest.approx((LIFE / 2, 25), rel=0.01)
    assert find_stages(cycles, compliance, loss=0.4).limit_cycle is None
