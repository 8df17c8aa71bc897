"""Fatigue cases with a measured history or a block spectrum, counted over the required life."""

import math

from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.body.schema.spectra import SpectrumEntry
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.inputs.tables.reading import Column, read_table
from pipeline.joints.spectrum import Spectrum, count_cycles

_SIGNAL = Column("acceleration", "g", ("a", "signal", "value", "ускорение"))
_IMPLAUSIBLE_RANGE = 4.0  # g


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
            once = _one_pass(entry, key, warnings)
            spectra[name] = Spectrum(once.ranges, once.means, passes * once.counts)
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


def _one_pass(entry: SpectrumEntry, key: KeyPath, warnings: list[str]) -> Spectrum:
    if entry.history is None:
        amplitudes, counts = zip(*((b.amplitude, b.cycles) for b in entry.blocks), strict=True)
        return Spectrum.of_blocks([2 * amplitude for amplitude in amplitudes], counts)
    table = read_table(entry.history, [_SIGNAL], (*key, "history"))
    warnings += table.warnings
    spectrum = count_cycles(table.numbers[_SIGNAL.name], repeated=True)
    if not spectrum.ranges.any():
        raise InputError(table.problem(None, "holds no load cycle", "Check the column."))
    if not table.units[_SIGNAL.name] and spectrum.ranges.max() > _IMPLAUSIBLE_RANGE:
        warnings.append(
            f"{table.place} names no unit, so it is read in g, and it spans "
            f"{spectrum.ranges.max():.3g} g. If it is in m/s², say so under 'units'."
        )
    return spectrum
