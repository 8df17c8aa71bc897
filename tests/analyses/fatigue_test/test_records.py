"""Records as machines write them: ramped in, in loops, stopped or broken."""

import numpy as np
import pytest

import pipeline
from tests.support.fatigue_shapes import exact_record, run

PEAKS = "cycle,load_max,load_min,displacement_max,displacement_min"
# Every cycle at first, as machines log. The limit is at cycle 4000, after 10 % of growth.
CYCLES = np.r_[1:50, 50:5001:25].astype(float)
COMPLIANCE = 1e-3 * (1 + CYCLES / 40_000 + np.maximum(CYCLES - 4000, 0) / 3000)
STEADY = CYCLES <= 3000


def peaks(cycles, compliance, amplitude=100.0, mean=0.0):
    loads = [np.broadcast_to(mean + sign * amplitude, cycles.shape) for sign in (1, -1)]
    return np.array([cycles, *loads, *(7 + load * compliance for load in loads)])


def only(outcome):
    return outcome.results["specimens"][0] | {"warnings": " ".join(outcome.warnings)}


def assert_is_the_specimen(found):
    assert (found["limit_cycle"], found["growth"]) == pytest.approx((4000, 10), rel=0.012)


@pytest.mark.parametrize("error", [0.15, -0.15])
def test_the_ramp_in_and_a_restart_are_left_out(specimen, error):
    share = np.minimum(CYCLES / 20, 1) - 0.5 * (CYCLES == 2000)
    rows = peaks(CYCLES, COMPLIANCE * (1 + error * (1 - share)), 100 * share)
    found = only(run(specimen(100, rows, PEAKS)))
    assert_is_the_specimen(found)
    assert "19 readings before cycle 20" in found["warnings"]
    assert "1 readings at a lowered load" in found["warnings"]


def test_without_a_load_a_soft_start_is_left_out_and_a_stiff_one_is_pointed_out(specimen):
    ramp = 0.08 * np.maximum(1 - CYCLES / 20, 0)
    assert_is_the_specimen(only(run(specimen(100, [CYCLES, COMPLIANCE * (1 + ramp)]))))
    stiff = specimen(100, [CYCLES, COMPLIANCE * (1 - ramp)])
    assert "'first_cycle' leaves it out" in only(run(stiff))["warnings"]
    assert_is_the_specimen(only(run(stiff | {"first_cycle": 20})))
    cut = only(run(stiff | {"last_cycle": 3500}))
    assert (cut["run_out"], cut["last_cycle"]) == (True, 3500)


@pytest.mark.parametrize(("mean", "ratio"), [(0, -1), (150, 0.2), (-150, 0.2), (2000, 19 / 21)])
@pytest.mark.parametrize("points", [2, 8])
def test_loops_at_any_load_ratio_are_reduced_to_ranges(specimen, mean, ratio, points):
    load = np.tile(mean + 100 * np.cos(np.arange(points) * 2 * np.pi / points), len(CYCLES))
    cycles, compliance = np.repeat([CYCLES, COMPLIANCE], points, axis=1)
    creep = 1e-4 * cycles
    rows = [cycles, load, creep + load * compliance]
    outcome = run(specimen(100, rows, "Zyklus,Kraft [N],Weg [mm]"))
    assert_is_the_specimen(found := only(outcome))
    assert found["load_ratio"] == pytest.approx(ratio)
    assert ("a body applies" in found["warnings"]) == (mean != 0)
    assert ("reversed_load" in str(outcome.not_checked)) == (mean != 0)


def test_peaks_and_valleys_may_each_have_their_own_count(specimen):
    rows = peaks(2 * CYCLES, COMPLIANCE, mean=150)
    pairs = [
        np.column_stack(pair).ravel() for pair in ((rows[0] - 0.5, rows[0]), rows[1:3], rows[3:])
    ]
    found = only(run(specimen(100, pairs, "cycle,load,displacement")))
    assert (found["limit_cycle"], found["growth"]) == pytest.approx((8000, 10), rel=0.012)


@pytest.mark.parametrize(
    ("label", "columns", "unit"),
    [
        ("Steifigkeit (kN/mm)", {}, "mm/kN"),
        ("K", {"stiffness": 2}, ""),
        ("K (N/mm)", {"compliance": "K"}, "mm/N"),
        ("stiffness", {"compliance": 2}, ""),
    ],
)
def test_a_stiffness_is_turned_into_a_compliance(specimen, label, columns, unit):
    one = specimen(100, [CYCLES, 1 / COMPLIANCE], f"n_cycles,{label}")
    found = only(run(one | {"columns": columns}))
    assert_is_the_specimen(found)
    assert found["compliance_unit"] == unit


@pytest.mark.parametrize(
    ("ending", "breaks"),
    [
        ([[3001, 40, -95, 9, 6.9], [3002, 1, 0, 12, 9]], True),
        ([[3001, 0.3, 0.2, 15.0, 15.0]], True),
        ([[3001, 99, -99, 8.0, 6.9]], True),
        ([[3001, 60, -60, 7.065, 6.935], [3002, 0.2, -0.1, 7.001, 6.999]], False),
    ],
    ids=["tearing", "apart", "a leap at full load", "ramped down"],
)
def test_a_break_is_told_from_a_machine_that_stops(specimen, ending, breaks):
    rows = np.hstack([peaks(CYCLES, COMPLIANCE)[:, STEADY], np.transpose(ending)])
    found = only(run(specimen(100, rows, PEAKS)))
    assert found["limit_cycle"] == (3000 if breaks else None)
    assert found["growth"] == pytest.approx(7.5, rel=0.01)


def test_a_load_that_falls_under_displacement_control_is_no_ramp(specimen):
    assert_is_the_specimen(
        only(run(specimen(93, peaks(CYCLES, COMPLIANCE, 0.1 / COMPLIANCE), PEAKS)))
    )


def test_single_peaks_with_an_unsteady_load_are_no_loops(specimen):
    load = 100 * np.random.default_rng(0).normal(1, 0.02, len(CYCLES))
    rows = [CYCLES, load, load * COMPLIANCE]
    assert_is_the_specimen(only(run(specimen(100, rows, "cycle,load,displacement"))))


def test_doubtful_specimens_do_not_stop_a_series(specimen):
    cycles, compliance = exact_record(175)
    outcome = run(
        specimen(175, [cycles[:5], compliance[:5]], name="short"),
        specimen(175, [cycles, 1 / compliance], name="upside down"),
        specimen(175, [cycles[:101], np.ones(101)], name="brittle", run_out=False),
        *map(specimen, (150, 200)),
    )
    reasons = [row["left_out"] for row in outcome.results["specimens"]]
    assert "only 5 cycles" in reasons[0] and "compliance falls" in reasons[1]
    assert reasons[2:] == [None] * 3
    assert outcome.results["endurance_load"] == pytest.approx(47.68, abs=0.05)
    assert "short, upside down" in outcome.not_checked[-1]["remedy"]


def test_a_loss_of_stiffness_sets_the_limit_and_the_laws_growth(specimen):
    one = specimen(100, [CYCLES, COMPLIANCE], load_ratio=0.1)
    outcome = run(one, stiffness_loss="5 %", exponent=5, endurance_cycles=40_000 / 19)
    assert only(outcome)["limit_cycle"] == pytest.approx(40_000 / 19, rel=0.002)
    assert outcome.results["endurance_load"] == pytest.approx(100, rel=0.001)
    assert "load ratio of 0.1" in outcome.not_checked[-1]["reason"]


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
