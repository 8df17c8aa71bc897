"""Every row of the verification table meets its tolerance."""

import pytest

from benchmarks.verification import all_cases


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.__name__)
def test_the_published_value_is_met(case):
    rows = list(case())
    assert rows
    assert [row for row in rows if not row.holds] == []
