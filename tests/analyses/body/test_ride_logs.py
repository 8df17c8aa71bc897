"""A logger's file as a case's spectrum: its units, times, axes and filter."""

import numpy as np
import pytest

from pipeline.analyses.body.layout.spectra import read_spectra
from pipeline.analyses.body.schema import BodyConfig
from pipeline.errors import InputError, ProblemCollector
from pipeline.inputs.documents.document import read_document
from pipeline.inputs.validation import validate
from pipeline.joints.spectrum import equivalent_amplitude
from tests.support.bodies import racked_panel

TIME = np.arange(2000) / 400
SWAY, BUZZ = 0.1 * np.cos(2 * np.pi * 2 * TIME), 0.3 * np.cos(2 * np.pi * 90 * TIME)
TWO_LOADS = {"alternating": {"push": 1, "pull": 0.5}}


@pytest.fixture
def ride(tmp_path):
    def read(header, *columns, case=None, table=None, **keys):
        rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
        (tmp_path / "ride.csv").write_text("\n".join([header, *rows]))
        history = {"file": str(tmp_path / "ride.csv")} | (table or {})
        entry = {"mode": "fatigue", "alternating": {"push": 1}} | (case or {})
        entry["spectrum"] = {"history": history, "kilometres": 2} | keys
        data = racked_panel(cases={"ride": entry}, limits={"kilometres": 1000})
        problems = ProblemCollector()
        spectra, warnings = read_spectra(validate(read_document(data), BodyConfig), problems)
        problems.raise_any()
        return spectra["ride"], " ".join(warnings)

    return read


def amplitude(spectrum):
    """That of ten cycles in each of 500 passes."""
    return equivalent_amplitude(spectrum, 5, 5000)


def test_gravity_shows_that_a_history_without_a_unit_is_not_in_g(ride):
    spectrum, warnings = ride("a", -9.80665 * (1 + SWAY))
    assert amplitude(spectrum) == pytest.approx(0.1)
    assert "read in m/s²" in warnings
    assert ride("a", 1 + SWAY)[1] == ""
    assert "another column lies near 9.81" in ride("a,up", SWAY, 9.8 + SWAY)[1]
    assert "mean of 9.8 g" in ride("a (g)", 9.8 + SWAY)[1]


def test_a_tilted_logger_shows_gravity_in_its_axes_together(ride):
    table = {"columns": {"push": "y", "pull": "z"}}
    spectrum, _ = ride("y,z", 5.9 + SWAY, 7.8 + SWAY, case=TWO_LOADS, table=table)
    assert np.ptp(spectrum.signals, axis=0) == pytest.approx(0.2 / 9.80665)


CLOCK = [f"2026-03-01 23:59:{58 + t:07.4f}" if t < 2 else f"00:00:{t - 2:07.4f}" for t in TIME]


@pytest.mark.parametrize(
    ("label", "times", "keys"),
    [
        ("time", TIME, {}),
        ("Zeit [ms]", (1000 * TIME).round(-1), {}),
        ("time", TIME + 60 * (TIME > 2), {}),
        ("timestamp", CLOCK, {}),
        ("time", ["soon"] * len(TIME), {"sample_rate": "0.4 kHz"}),
    ],
    ids=["seconds", "rounded", "with a pause", "over midnight", "unreadable"],
)
def test_the_filter_keeps_the_sway_whole_and_removes_the_buzz(ride, label, times, keys):
    raw, warnings = ride(f"{label},a", times, SWAY + BUZZ, **keys)
    assert "90% of its variance lies above 30 Hz" in warnings
    assert "90% of its variance" in raw.frequency_warning(12)
    assert raw.frequency_warning(100) is None
    filtered, warnings = ride(f"{label},a", times, SWAY + BUZZ, low_pass=2.5, **keys)
    assert amplitude(filtered) == pytest.approx(0.1, rel=0.01)
    assert (warnings, filtered.frequency_warning(12)) == ("", None)


def test_frequencies_need_times(ride):
    assert "tells no times" in ride("a", SWAY)[0].frequency_warning(12)
    with pytest.raises(InputError, match="low_pass: needs the times"):
        ride("time,a", np.arange(2000) * 5, SWAY, low_pass=5)
    assert "removes nothing" in ride("a", SWAY, sample_rate=10, low_pass=5)[1]
    assert "ride.csv:1002: the time falls" in ride("t,a", TIME % 2.5, SWAY)[1]


def test_axes_act_together_in_time(ride):
    table = {"columns": {"pull": "up", "push": 1}, "units": {"acceleration": "mg"}}
    spectrum, _ = ride("side,up", 1000 * SWAY, -3000 * SWAY, case=TWO_LOADS, table=table)
    assert (spectrum.loads, spectrum.passes) == (("push", "pull"), 500)
    assert spectrum.signals == pytest.approx(np.c_[SWAY, -3 * SWAY])
    mixed = spectrum.mixed.equivalent_amplitude([[1, 1], [1, -1]], 5, 5000)
    assert mixed == pytest.approx([0.2, 0.4])
    assert amplitude(spectrum) == pytest.approx(0.3)


def test_loads_that_share_one_axis_have_one_signal(ride):
    table = {"columns": {"push": "up", "pull": "up"}}
    spectrum, _ = ride("side,up", BUZZ, SWAY, case=TWO_LOADS, table=table)
    assert (spectrum.loads, amplitude(spectrum)) == ((), pytest.approx(0.1))


@pytest.mark.parametrize(
    ("columns", "case", "message"),
    [
        ({"push": 1}, {}, "names no column for pull"),
        ({"push": 1, "pul": 2}, {}, "Did you mean 'pull'"),
        ({"push": 1, "pull": 2}, {"phase": "together"}, "Remove 'phase'"),
    ],
)
def test_axes_must_suit_the_case(ride, columns, case, message):
    with pytest.raises(InputError, match=message):
        ride("y,z", SWAY, BUZZ, case=TWO_LOADS | case, table={"columns": columns})


def test_a_history_is_read_and_counted_once_until_it_changes(ride):
    first, _ = ride("a", [0, 1, 0])
    assert ride("a", [0, 1, 0])[0] is first
    assert ride("a", [0, 2, 0])[0].ranges.max() == 2
