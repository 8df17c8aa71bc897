"""Counting many combinations of signals at once, against the library's count of each."""

import numpy as np
import pytest
import rainflow

from pipeline.joints import weld
from pipeline.joints.mixed_spectra import MixedSpectra
from pipeline.joints.spectrum import count_cycles


def counted(history):
    """Ranges and counts of a history that repeats, by the library alone."""
    closed = np.roll(history, -history.argmax())
    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles([*closed, closed[0]])])
    return cycles[:, 0], cycles[:, 2]


@pytest.mark.parametrize("digits", [0, 6])
def test_taking_out_many_cycles_at_a_time_counts_as_the_library_does(digits):
    history = (3 * np.random.default_rng(digits).normal(size=3000)).round(digits)
    spectrum = count_cycles(history)
    sizes, group = np.unique(spectrum.ranges, return_inverse=True)
    assert np.c_[sizes, np.bincount(group, spectrum.counts)] == pytest.approx(
        np.array(rainflow.count_cycles(history))
    )


@pytest.mark.parametrize(("axes", "margin"), [(1, 0.001), (2, 0.005), (3, 0.05), (4, 0.1)])
def test_a_mix_is_on_the_safe_side_and_close(axes, margin):
    random = np.random.default_rng(axes)
    signals = random.normal(size=(2000, axes)) @ random.normal(size=(axes, axes)) + 5
    mixed, weights = MixedSpectra.of(signals, passes=40), random.normal(size=(4, 3, axes))
    amplitudes = mixed.equivalent_amplitude(weights, 5.3, 1e6).ravel()
    damages = mixed.weld_damage(20 * weights, 36).ravel()
    for one, amplitude, damage in zip(weights.reshape(-1, axes), amplitudes, damages, strict=True):
        ranges, counts = counted(signals @ one)
        exact = (40 * counts @ (ranges / 2) ** 5.3 / 1e6) ** (1 / 5.3)
        assert exact <= amplitude <= exact * (1 + margin)
        exact = 40 * counts @ weld.damage_per_cycle(20 * ranges, 36)
        assert 0.98 * exact <= damage <= exact * (1.01 + 5 * margin)


def test_axes_in_step_add_or_cancel_and_a_quarter_turn_apart_they_add_as_vectors():
    turn = np.linspace(0, 20 * np.pi, 4000, endpoint=False)
    mixed = MixedSpectra.of(np.c_[np.sin(turn), 2 * np.sin(turn), np.cos(turn)])
    found = mixed.equivalent_amplitude([[1, 1, 0], [2, -1, 0], [3, 0, 4], [0, 0, 0]], 5, cycles=10)
    assert found == pytest.approx([3, 0, 5, 0], rel=3e-3, abs=1e-9)
