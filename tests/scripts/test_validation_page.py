"""The script behind docs/evidence/validation.md."""

import pytest

from scripts.validation_parts.page import Row, with_part


@pytest.mark.parametrize(
    ("published", "ours", "neutral", "finding"),
    [
        ((12,), 11, 0, "agrees"),
        ((800, 1000), 1090, 0, "agrees"),
        ((800, 1000), 700, 0, "smaller"),
        ((-0.4,), -0.5, 0, "larger"),
        ((-0.4,), 0.4, 0, "opposite direction"),
        ((7.5,), 0.9, 1, "opposite direction"),
    ],
)
def test_a_disagreement_is_called_one(published, ours, neutral, finding):
    assert Row("", published, ours, "{}", neutral).finding.endswith(finding)


def test_one_part_is_written_anew_and_the_others_are_kept():
    page = "# V\n\n## A\n\nold\n\n### A1\n\nold\n\n## B\n\nkept\n"
    assert with_part(page, "A", "new") == "# V\n\n## A\n\nnew\n\n## B\n\nkept\n"
    assert with_part(page, "C", "5%") == page + "\n## C\n\n5 %\n"
