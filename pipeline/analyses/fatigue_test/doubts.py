"""The warnings of a fatigue test: about each record, and about the law."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pipeline.analyses.fatigue_test.law import FittedLaw, Tested
from pipeline.analyses.fatigue_test.records.reading import Record
from pipeline.analyses.fatigue_test.schema import FatigueTest, Specimen

_REVERSED = -0.8  # A load ratio up to this counts as fully reversed.
_RAMP_CYCLES = 30


def specimen_doubts(tested: Tested, specimen: Specimen, config: FatigueTest) -> Iterator[str]:
    stages, cycles = tested.stages, tested.record.cycles
    loss = config.stiffness_loss
    sign = f"loss of {loss:g} % of its stiffness" if loss else "runaway"
    if stages.limit_cycle is None and specimen.run_out is None:
        yield (
            f"no {sign} shows in {cycles[-1]:,.0f} cycles, so it counts as a run-out. Confirm "
            "that with 'run_out: true', or give 'run_out: false' if it broke at the end."
        )
    if stages.limit_cycle is None and specimen.run_out is False:
        yield f"no {sign} shows, so its last cycle is taken as the limit state."
    if stages.limit_cycle is not None and specimen.run_out:
        yield (
            f"it counts as a run-out, as the config says, but its record reaches the limit state "
            f"at {stages.limit_cycle:,.0f} cycles. The law may overstate life."
        )
    if stages.outliers > 0.05 * len(cycles):
        yield f"{stages.outliers} of its {len(cycles)} readings are left out as outliers."
    for step in stages.steps:
        damage = " If it is damage instead, the limit state is no later." if step.size > 0 else ""
        yield (
            f"its compliance steps by {step.size:+.2g} % at cycle {step.cycle:,.0f}. That is taken "
            f"for a change of clamping or of a gauge's zero, and left out of its growth.{damage}"
        )
    if tested.run_out:
        return
    if stages.broken_at:
        yield (
            f"its load collapses or its compliance leaps at cycle {stages.broken_at:,.0f}, with no "
            f"{sign} before it. That is taken for a break, so the reading before it is the limit "
            "state."
        )
    if not tested.has_secant:
        yield "it failed with no growth to measure, so its life counts with the others' growth."
    if stages.limit_interval:
        low, high = stages.limit_interval
        if stages.drifts or high - low > 0.2 * tested.cycles:
            cause = "drifts, as it would with temperature, and " if stages.drifts else ""
            between = f"{low:,.0f} and {high:,.0f} cycles"
            yield f"its record {cause}places the limit state only between {between}."
    if stages.first_cycle > cycles[0]:
        yield "its first reading is left out as an outlier, so its growth counts from the next."
    if specimen.first_cycle is None:
        yield from _hidden_ramp(tested)
    if cycles[0] > max(0.005 * tested.cycles, 2) and not tested.record.ramp_in:
        yield (
            f"its record starts at cycle {cycles[0]:,.0f}. Growth before that is partly missed, "
            "which lowers the secant and lengthens the law's life."
        )


def _hidden_ramp(tested: Tested) -> Iterator[str]:
    record, stages = tested.record, tested.stages
    if record.has_load or record.cycles[0] > _RAMP_CYCLES / 3:
        return
    early = 100 * (np.interp(_RAMP_CYCLES, record.cycles, record.compliance) / stages.initial - 1)
    if early > max(0.2 * stages.growth, 1, 4 * stages.noise):
        yield (
            f"it grows by {early:.2g} % in its first {_RAMP_CYCLES} cycles, and its record has no "
            "load to tell the machine's ramp-in from damage. That growth counts, which shortens "
            "the law's life; 'first_cycle' leaves it out."
        )


def other_ratios(records: Iterable[Record]) -> str:
    """The load ratios that are not fully reversed, as text."""
    known = [record.load_ratio for record in records if record.load_ratio is not None]
    others = sorted(round(ratio, 2) + 0.0 for ratio in known if ratio > _REVERSED)
    return " to ".join(f"{ratio:g}" for ratio in dict.fromkeys(others[:1] + others[-1:]))


def ratio_doubts(records: Iterable[Record]) -> Iterator[str]:
    if ratios := other_ratios(records):
        yield (
            f"Records have a load ratio of {ratios}, but a body applies its screws' law to fully "
            "reversed loads, at a ratio of -1. The law is not corrected for the mean load."
        )


def law_doubts(fitted: FittedLaw, specimens: Sequence[Tested], life: float) -> Iterator[str]:
    ratio = fitted.law.growth / fitted.measured_growth
    if not 0.9 < ratio < 1.1:
        yield (
            f"The specimens grew by {fitted.measured_growth:.3g} % to their limit state, but the "
            f"law takes {fitted.law.growth:g} %, so it gives {ratio:.2f} times their lives. "
            "Give 'growth: null' to use the measured growth."
        )
    failed = [specimen for specimen in specimens if specimen.has_secant]
    usual = np.median([specimen.stages.growth for specimen in failed])
    for specimen in failed:
        if not 2 / 3 < specimen.stages.growth / usual < 3 / 2:
            yield (
                f"Specimen {specimen.name}: it grew by {specimen.stages.growth:.3g} %, against a "
                f"median of {usual:.3g} %. Check its first readings."
            )
    if fitted.scatter is None:
        yield "Too few specimens failed to show any scatter, so there is no band."
    longest = max(specimen.cycles for specimen in failed)
    if life > 2 * longest:
        yield (
            f"The endurance load is an extrapolation to {life:,.0f} cycles; the longest life "
            f"measured is {longest:,.0f}."
        )
