import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pipeline
from pipeline.errors import InputError
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.spring import Springs
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure

SKETCH = {
    "kind": "flange",
    "force": 10000,
    "pitch": 40,
    "rows": [4, 2, 2, 2, 4],
    "fastener": {"diameter": 4, "compliance": 2.4e-5},
    "materials": {
        "steel": {"young": 210000, "poisson": 0.3},
        "gfrp": {"young": 20000, "poisson": 0.2},
    },
    "plates": [
        {"material": "steel", "thickness": 3, "width": 60},
        {"material": "gfrp", "thickness": 5, "width": 60},
    ],
}
ALLOWABLES = {
    "fastener.allowable_shear": 100,
    "fastener.position_factor": 1.4,
    "fastener.allowable_pull_out": 2000,
    "plates.0.allowable_bearing": 280,
    "plates.0.allowable_tension": 160,
    "plates.1.bearing_law": {"safety_factor": 2},
    "plates.1.allowable_tension": 100,
    "bond": {"allowable_shear": 3},
    "overturning": {"height": 80},
}


def run(overrides):
    return pipeline.run(SKETCH, overrides=overrides)


def spring_model(rows, compliance=2.4e-5, pitch=40):
    """Row forces with one spring for each fastener, and for each plate between two rows."""
    count = len(rows)
    points = np.tile(np.outer(pitch * np.arange(count), [1.0, 0, 0]), (2, 1))
    pins = np.array([[row, count + row] for row in np.repeat(range(count), rows)])
    blocks = [Springs(pins, (0,), np.full((len(pins), 1, 1), 1 / compliance))]
    for first, stiffness in ((0, 210000 * 3 * 60), (count, 20000 * 5 * 60)):
        cells = first + np.column_stack([np.arange(count - 1), np.arange(1, count)])
        blocks.append(Springs(cells, (0,), np.full((count - 1, 1, 1), stiffness / pitch)))
    constraints, loads = Constraints(), np.zeros((1, 2 * count, 6))
    constraints.hold("end", 2 * count - 1, [0])
    loads[0, 0, 0] = -10000
    moved = LinearStatic(Structure(points, blocks, constraints)).solve(loads).displacements[0]
    return np.bincount(pins[:, 0], blocks[0].forces(moved)[:, 0])


@given(st.lists(st.integers(1, 6), min_size=2, max_size=30), st.floats(1e-6, 1e-3))
def test_row_forces_equal_those_of_a_spring_model(rows, compliance):
    forces = run({"rows": rows, "fastener.compliance": compliance}).results["row_forces"]
    assert forces == pytest.approx(spring_model(rows, compliance), abs=1e-5)


def test_the_sketch_runs_with_nothing_to_check():
    outcome = run({})
    assert outcome.results["row_forces"] == pytest.approx(spring_model(SKETCH["rows"]))
    assert (outcome.checks, outcome.warnings, outcome.passed) == ([], [], True)


def test_one_row_takes_everything_and_soft_fasteners_share_evenly():
    assert run({"rows": [3]}).results["row_forces"] == [10000]
    soft = run({"fastener.compliance": 100}).results
    assert soft["pin_forces"] == pytest.approx([10000 / 14] * 5, rel=1e-5)
    assert soft["overload_factor"] == pytest.approx(4 / 14, rel=1e-5)


def test_the_compliance_coefficient_is_divided_by_the_shank_area():
    fastener = {"diameter": 4, "compliance_coefficient": "0.3 mm^3/kN"}
    expected = spring_model(SKETCH["rows"], 3e-4 / (4 * math.pi))
    assert run({"fastener": fastener}).results["row_forces"] == pytest.approx(expected)


def test_every_check_matches_a_hand_calculation():
    rows = [3, 6, 2, 4]
    forces = spring_model(rows)
    pin = max(forces / rows)
    expected = {
        "pin shear": (pin / (1.4 * 4 * math.pi), 100),
        "bearing, first plate": (pin / 12, 280),
        "bearing, second plate": (pin / 20, (325 - 25 * 4 / 5) / 2),
        # The second row's six holes weaken the steel more than the first row relieves it.
        "net section, first plate": ((10000 - forces[0]) / (3 * 36), 160),
        "net section, second plate": (10000 / (5 * 44), 100),
        "mean bond shear": (10000 / (60 * 120), 3),
        "pull-out": (10000 * 80 / (120 * 3), 2000),
    }
    checks = {check["name"]: check for check in run(ALLOWABLES | {"rows": rows}).checks}
    assert checks.keys() == expected.keys()
    for name, pair in expected.items():
        assert (checks[name]["demand"], checks[name]["allowable"]) == pytest.approx(pair), name


@pytest.mark.parametrize(("force", "greatest_pitch"), [(4000, 160), (9000, 160), (7000, 45)])
def test_the_least_number_of_fasteners_is_what_trying_every_layout_finds(force, greatest_pitch):
    case = ALLOWABLES | {"force": force, "sizing": {"greatest_pitch": greatest_pitch}}
    least = run(case).results["least_fasteners"]
    assert run(case | {"rows": least["rows"], "pitch": least["pitch"]}).passed
    assert least["pitch"] <= greatest_pitch
    for end, inner in product(range(1, 6), range(13)):
        rows, pitch = [end, *[2] * inner, end], 160 / (inner + 1)
        if sum(rows) < least["count"] and pitch <= greatest_pitch:
            assert not run(case | {"rows": rows, "pitch": pitch}).passed


def test_a_hopeless_joint_has_no_least_number():
    outcome = run(ALLOWABLES | {"force": 1e5})
    assert outcome.results["least_fasteners"] is None
    assert "No layout" in outcome.warnings[0]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"rows": [15, 2]}, "plates.0.width: 15 holes"),
        ({"rows": [2, 0]}, "rows.1: must be at least 1"),
        ({"pitch": 4}, "pitch: holes of 4 mm overlap"),
        ({"plates.1.bearing_law": {}, "plates.1.thickness": 0.3}, "gives no strength"),
        ({"fastener.compliance_coefficient": 3e-4}, "either compliance"),
        ({"fastener.allowable_pull_out": 100}, "nothing pulls"),
        ({"rows": [2], "overturning": {"height": 9}}, "overturning.lever_arm"),
    ],
)
def test_impossible_flanges_are_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        run(overrides)
