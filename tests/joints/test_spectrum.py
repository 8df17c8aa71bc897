"""Rainflow counting, the weld curves and Miner's sum, against the standards and by hand."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.joints import weld
from pipeline.joints.screw import FatigueLaw
from pipeline.joints.spectrum import (
    Spectrum,
    count_cycles,
    equivalent_amplitude,
    weld_damage,
    weld_shear_damage,
)

ASTM_HISTORY = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
LAW = FatigueLaw(1.823e-15, 5.312, 15)


def by_range(spectrum):
    counts = Counter()
    for size, count in zip(spectrum.ranges, spectrum.counts, strict=True):
        counts[size] += count
    return counts


def test_the_example_of_astm_e1049():
    spectrum = count_cycles(ASTM_HISTORY)
    assert by_range(spectrum) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert spectrum.means[spectrum.counts == 1].tolist() == [1]
    assert spectrum.means[spectrum.ranges == 9].tolist() == [0.5]
    assert by_range(count_cycles(ASTM_HISTORY, repeated=True)) == {3: 1, 4: 1, 7: 1, 9: 1}


def test_samples_between_reversals_and_plateaus_change_nothing():
    dense = np.repeat(np.interp(np.arange(0, 8.1, 0.25), range(9), ASTM_HISTORY), 2)
    assert by_range(count_cycles(dense)) == by_range(count_cycles(ASTM_HISTORY))


@pytest.mark.parametrize(
    ("history", "expected"), [([], {}), ([2], {}), ([2, 2, 2], {}), ([0, 1, 3], {3: 0.5})]
)
def test_histories_too_plain_for_a_whole_cycle(history, expected):
    spectrum = count_cycles(history)
    assert by_range(spectrum) == expected
    assert weld_damage(spectrum, 71) == 0


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=30))
def test_a_repeated_history_counts_what_each_further_pass_adds(history):
    added = by_range(count_cycles(history * 4)) - by_range(count_cycles(history * 3))
    assert by_range(count_cycles(history, repeated=True)) == added


def test_what_is_not_a_load_is_refused():
    with pytest.raises(ValueError, match="finite"):
        count_cycles([0, np.nan, 1])
    with pytest.raises(ValueError, match="negative"):
        Spectrum.of_blocks([1, 2], [5, -5])


def test_the_weld_curves_pass_through_the_points_of_en_1993_1_9():
    assert 1 / weld.damage_per_cycle(100, 71) == pytest.approx(715_822, abs=1)
    ranges = [weld.allowed_range(100, cycles) for cycles in (2e6, 5e6, 1e8, 1e10)]
    assert ranges == pytest.approx([100, 73.7, 40.5, 40.5], abs=0.05)
    assert weld.allowed_shear_range(100, 1e9) == pytest.approx(45.7, abs=0.05)
    assert weld.damage_per_cycle(40.4, 100) == weld.shear_damage_per_cycle(45.7, 100) == 0


@pytest.mark.parametrize("cycles", [1e4, 2e6, 5e6, 3e7, 9.9e7])
def test_the_allowed_range_uses_up_a_weld_in_its_cycles(cycles):
    normal = weld.damage_per_cycle(weld.allowed_range(80, cycles), 80)
    shear = weld.shear_damage_per_cycle(weld.allowed_shear_range(80, cycles), 80)
    assert [normal * cycles, shear * cycles] == pytest.approx([1, 1])


def test_miners_sum_of_blocks_by_hand():
    blocks = Spectrum.of_blocks([100, 40, 20], [1e5, 1e6, 1e9])
    # Category 71 has its knee at 52.313 MPa and its cut-off at 28.7; for shear, 80 has it at 36.6.
    by_hand = 1e5 / 715_822 + 1e6 / (5e6 * (52.313 / 40) ** 5)
    assert weld_damage(blocks, 71) == pytest.approx(by_hand, rel=1e-4)
    assert weld_shear_damage(blocks, 80) == pytest.approx((1e5 * 1.25**5 + 1e6 * 0.5**5) / 2e6)
    # A range of 96 N is an amplitude of 48 N, which a screw survives for 9.65e6 cycles.
    forces = Spectrum.of_blocks([96, 192], [9.65e6, 1000])
    expected = 1 + 1000 * 2**5.312 / 9.65e6
    assert 1 / LAW.cycles(equivalent_amplitude(forces, LAW.exponent, 1)) == pytest.approx(
        expected, rel=1e-3
    )
    assert equivalent_amplitude(Spectrum.of_blocks([2, 4], [8, 1]), 3, 2) == pytest.approx(2)


def test_many_scaled_copies_equal_the_sum_cycle_by_cycle():
    random = np.random.default_rng(1)
    spectrum = count_cycles(random.normal(size=2000))
    scales = np.append(random.normal(0, 20, 199), 0).reshape(50, 4)
    ranges = np.abs(scales)[..., None] * spectrum.ranges
    for quick, each in [
        (weld_damage(spectrum, 71, scales), weld.damage_per_cycle(ranges, 71)),
        (weld_shear_damage(spectrum, 80, scales), weld.shear_damage_per_cycle(ranges, 80)),
    ]:
        np.testing.assert_allclose(quick, each @ spectrum.counts, rtol=1e-10)
