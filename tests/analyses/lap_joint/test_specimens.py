"""The examples against Shakirov's (2016) lap tests. The manual says what was fitted."""

import pytest

from pipeline.analyses.lap_joint.failure_modes import failure_modes
from scripts.validation_parts.specimens import BONDED, TESTS, agrees
from tests.support.lap_joints import CONFIGS, column, job, solved


def test_the_bond_that_was_identified_gives_the_bonded_row():
    found = solved(CONFIGS / "lap_joint_bonded.yaml").values
    assert found["ultimate_load"] == pytest.approx(2390, rel=0.01)
    assert 1e4 / found["stiffness"] == pytest.approx(34.1, rel=0.01)
    assert found["failure"]["mode"] == "bond"


@pytest.mark.parametrize("name", TESTS)
def test_the_predicted_ultimate_load_is_in_a_band_that_the_bond_alone_misses(name):
    result = solved(CONFIGS / f"lap_joint_{name}.yaml")
    found = result.values
    (mean, _), _ = TESTS[name]
    assert agrees(found["ultimate_load"], mean) and not agrees(BONDED, mean)
    modes = list(failure_modes(job(CONFIGS / f"lap_joint_{name}.yaml").config))
    assert all(any(mode.covers(check.name) for mode in modes) for check in result.checks)
    assert (found["status"], found["failure"]["mode"], result.solved) == ("failed", "screw", True)
    assert not result.warnings and "screw_pull" in [one.subject for one in result.not_checked]
    assert column(result, "curve", "force")[-1] < 0.8 * found["ultimate_load"]
    assert found["equilibrium_error"] < 1e-4
    assert found["screw_share"] > 0.95 > found["screw_share_at_peak"] > 0.5
    steps = [fields for name, fields in result.fields.items() if name.startswith("step")]
    yielded = [(fields.cell_data["plastic_strain"] > 1e-3).sum() for fields in steps]
    assert 0 < yielded[0] < yielded[3] < yielded[7]


@pytest.mark.parametrize(("gap", "tolerance"), [(3, 0.01), (1, 0.25), (6, 0.25)])
def test_a_screw_fitted_at_three_millimetres_predicts_other_gaps(gap, tolerance):
    """Against slip, which is what `fit-screw` and a body use."""
    screw = {"material": "screw_steel", "diameter": 2.5, "core_diameter": 2}
    changes = {"adherends.1.damaged_zone.diameter": 3, "load.force": 50}
    found = solved(CONFIGS / "lap_joint_one_screw.yaml", changes, gap=gap, fasteners=screw).values
    tested = 50 / (1.354e-3 * gap**2 + 0.0145)
    assert found["screw_stiffness"] == pytest.approx(tested, rel=tolerance)
