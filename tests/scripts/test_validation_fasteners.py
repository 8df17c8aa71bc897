"""The screws' part of docs/evidence/validation.md. The tests' own tables are not shipped."""

import numpy as np
import pytest

from pipeline.joints.predicted.parts import Layer, Shank, Stack
from scripts.validation_parts.fasteners import statistics, thesis_rows
from scripts.validation_parts.page import PAGE, table
from scripts.validation_parts.sheet_fit import aisi


@pytest.mark.parametrize(
    ("ratios", "finding"),
    [([0.9, 1, 1.1], "agrees"), ([0.8, 1, 1.2], "**disagrees**"), ([1.15, 1.2], "**disagrees**")],
)
def test_a_bias_or_a_scatter_disagrees(ratios, finding):
    assert statistics("", np.array(ratios), np.ones(len(ratios)))[-1] == finding


def test_the_formulas_that_are_compared_with_give_aisis_worked_example():
    sheet = Layer("metal", 0.0451, 29_500e3, 45_000)
    assert aisi(Stack(Shank(True, 0.19, 0.14, 0.4), sheet, sheet)) == pytest.approx(789, abs=1)


def test_the_page_has_todays_stiffness_beside_the_thesis():
    assert table([], thesis_rows()).split("\n", 2)[2].replace("%", " %") in PAGE.read_text("utf-8")
