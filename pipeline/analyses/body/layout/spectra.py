"""Fatigue cases with a measured history or a block spectrum, counted over the required life."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.loads import CaseEntry
from pipeline.analyses.body.schema.spectra import SpectrumEntry
from pipeline.arrays import Floats
from pipeline.errors import InputError, KeyPath, ProblemCollector, listed, suggest
from pipeline.inputs.tables.histories import SIGNAL, TIME, History, read_history
from pipeline.joints.mixed_spectra import MOST_SIGNALS, MixedSpectra
from pipeline.joints.spectrum import Spectrum, count_cycles

# Assumed: no whole body follows a load this quick, in Hz, and less of the variance does no harm.
_TOO_QUICK, _HARMLESS_SHARE = 30.0, 0.1


@dataclass(frozen=True, eq=False)
class Ride(Spectrum):
    """The spectrum of a history over the required life, which is `passes` of it.

    With several axes, `loads` names the alternating load that each of `signals` multiplies. The
    spectrum is then the axes' envelope: safe for loads that each take their worst sign.
    """

    history: History
    passes: float
    loads: tuple[str, ...]
    axes: tuple[int, ...]

    @property
    def signals(self) -> Floats:
        """(samples, loads), filtered, in g. One signal for all loads gives one column."""
        return self.history.signals[:, self.axes]

    @cached_property
    def mixed(self) -> MixedSpectra:
        """Its weights run over the columns of `signals`."""
        return MixedSpectra.of(self.signals, self.passes)

    def frequency_warning(self, frequency: float) -> str | None:
        """Given the body's first natural frequency, in Hz."""
        place = self.history.place
        if self.history.rate is None:
            return (
                f"{place} tells no times, so its content cannot be compared with the body's first "
                f"frequency of {frequency:.3g} Hz. Give it a column 'time', or 'sample_rate'."
            )
        if (share := self.history.share_above(frequency)) < _HARMLESS_SHARE:
            return None
        return (
            f"{place}: {share:.0%} of its variance lies above the body's first frequency of "
            f"{frequency:.3g} Hz, yet it is applied as a slow load, without resonance. If that "
            "part is local vibration at the sensor, remove it with 'low_pass'."
        )


def read_spectra(
    config: BodyConfig, problems: ProblemCollector
) -> tuple[dict[str, Spectrum], list[str]]:
    """Each such case's spectrum, and warnings."""
    spectra = {}
    warnings: list[str] = []
    entries = {name: case.spectrum for name, case in config.cases.items() if case.spectrum}
    for name, entry in entries.items():
        key = ("cases", name, "spectrum")
        with problems:
            passes = entry.share * _passes_in_a_life(config, entry, key)
            if entry.history is None:
                ranges, counts = np.array([(2 * b.amplitude, b.cycles) for b in entry.blocks]).T
                spectra[name] = Spectrum.of_blocks(ranges, passes * counts)
            else:
                spectra[name] = _read_ride(config.cases[name], passes, key, warnings)
    if not entries and config.limits.life is not None:
        warnings.append("No case has a spectrum, so the required life is limits.cycles alone.")
    if entries and not math.isclose(total := sum(each.share for each in entries.values()), 1):
        warnings.append(f"The spectra's shares of the life add up to {total:g}, not 1.")
    return spectra, warnings


def _passes_in_a_life(config: BodyConfig, entry: SpectrumEntry, key: KeyPath) -> float:
    limits = config.limits
    if entry.kilometres and limits.kilometres:
        return limits.kilometres / entry.kilometres
    if entry.hours and limits.years:
        return limits.years * limits.hours_per_year / entry.hours
    wanted = "kilometres" if entry.kilometres else "years"
    raise InputError.at(key, f"needs a required life in {wanted}", f"Give limits.{wanted}.")


def _read_ride(case: CaseEntry, passes: float, key: KeyPath, warnings: list[str]) -> Ride:
    entry = case.spectrum
    assert entry is not None and entry.history is not None
    source, loads = entry.history, _loads_with_axes(case, key)
    # Loads may share a column, which is then read for the first of them.
    readers: dict[str | int, str] = {}
    names = [readers.setdefault(source.columns[load], load) for load in loads] or [SIGNAL]
    distinct = list(dict.fromkeys(names))
    if len(distinct) > MOST_SIGNALS:
        message = f"names over {MOST_SIGNALS} axes"
        raise InputError.at((*key, "history", "columns"), message, "Make it two cases.")
    chosen = {name: at for name, at in source.columns.items() if name in (*distinct, TIME)}
    source = source.model_copy(update={"columns": chosen})
    history = read_history(source, distinct, entry.sample_rate, (*key, "history"))
    warnings += history.warnings
    if entry.low_pass and history.rate is None:
        remedy = "Give the history a column 'time' with its unit, or give 'sample_rate'."
        raise InputError.at((*key, "low_pass"), "needs the times of the samples", remedy)
    if entry.low_pass and history.rate and entry.low_pass >= history.rate / 2:
        warnings.append(
            f"{history.place} has {history.rate:.4g} samples a second, so a low_pass of "
            f"{entry.low_pass:g} Hz removes nothing."
        )
    if not entry.low_pass and history.rate and history.rate > 2 * _TOO_QUICK:
        warnings += _too_quick(history)
    return _ride(history, entry.low_pass, passes, loads, tuple(map(distinct.index, names)))


def _too_quick(history: History) -> Iterator[str]:
    if (share := history.share_above(_TOO_QUICK)) > _HARMLESS_SHARE:
        yield (
            f"{history.place}: {share:.0%} of its variance lies above {_TOO_QUICK:g} Hz, yet all "
            "of it loads the whole body. If that is local vibration, remove it with 'low_pass'."
        )


def _loads_with_axes(case: CaseEntry, key: KeyPath) -> tuple[str, ...]:
    """The alternating loads, if each has its own column. None do if one signal drives them all."""
    assert case.spectrum is not None and case.spectrum.history is not None
    named, key = case.spectrum.history.columns, (*key, "history", "columns")
    if named.keys() <= {SIGNAL, TIME}:
        return ()
    for name in named.keys() - {*case.alternating, TIME}:
        remedy = suggest(name, [*case.alternating, TIME, SIGNAL])
        if name == SIGNAL:
            remedy = "Name one column for all the loads, or one for each."
        raise InputError.at((*key, name), "is no alternating load of this case", remedy)
    if missing := [load for load in case.alternating if load not in named]:
        remedy = "Name a column for each alternating load; loads may share one."
        raise InputError.at(key, f"names no column for {listed(missing)}", remedy)
    if case.phase == "together" and len({named[load] for load in case.alternating}) > 1:
        message = "the history's axes decide which loads act together"
        raise InputError.at((*key[:2], "phase"), message, "Remove 'phase'.")
    return tuple(case.alternating)


@lru_cache(maxsize=16)
def _ride(
    history: History,
    low_pass: float | None,
    passes: float,
    loads: tuple[str, ...],
    axes: tuple[int, ...],
) -> Ride:
    history = history.low_passed(low_pass) if low_pass else history
    counted = [count_cycles(signal, repeated=True) for signal in history.signals.T]
    once = counted[0] if len(counted) == 1 else _envelope(counted)
    several = loads if len(counted) > 1 else ()
    counts = passes * once.counts
    return Ride(
        once.ranges, once.means, counts, history, passes, several, axes if several else (0,)
    )


def _envelope(spectra: list[Spectrum]) -> Spectrum:
    """The largest of their ranges at each rank, in half cycles."""
    halves = [np.sort(np.repeat(one.ranges, (2 * one.counts).astype(int))) for one in spectra]
    most = max(map(len, halves))
    return Spectrum.of_blocks(np.max([np.pad(one, (most - len(one), 0)) for one in halves], 0), 0.5)
