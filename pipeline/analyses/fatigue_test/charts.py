"""The figures of a fatigue test: each record with its stages, and the law among the specimens."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.analyses.fatigue_test.law import FittedLaw, Tested
from pipeline.analyses.fatigue_test.limit.steps import without_steps
from pipeline.arrays import Floats
from pipeline.figures import Band, Chart, Curve, Plot, numbered_charts

_POINTS_DRAWN = 1500
_FORCE = "amplitude on one screw, N"


def record_charts(specimens: Sequence[Tested]) -> Iterator[Chart]:
    return numbered_charts("records", "Growth of compliance", list(map(_record_plot, specimens)))


def _record_plot(specimen: Tested) -> Plot:
    stages, record = specimen.stages, specimen.record
    recorded = 100 * (record.compliance / stages.initial - 1)
    growth = without_steps(record.cycles, recorded, stages.steps)
    top = 3 * abs(stages.growth) + 5 * stages.noise + 2
    fitted = stages.curve_growth < top
    shown = np.flatnonzero((growth < top) & (growth > -top / 3))
    shown = shown[:: len(shown) // _POINTS_DRAWN + 1]
    ends = np.array([stages.steady_from, specimen.cycles])
    steady = stages.curve_growth[0] + stages.steady_slope * (ends - stages.curve_cycles[0])
    curves = [
        Curve(
            "readings" + ", without steps" * bool(stages.steps),
            record.cycles[shown],
            growth[shown],
            "points",
        ),
        Curve("fitted curve", stages.curve_cycles[fitted], stages.curve_growth[fitted]),
        Curve("steady stage", ends, steady, "line_points"),
    ]
    bands = []
    if not specimen.run_out:
        curves.append(Curve("secant to the limit", [0, ends[1]], [0, stages.growth], "dashed"))
        if stages.limit_interval:
            height = [growth[shown].max(initial=stages.growth)] * 2
            bands.append(Band("likely range of the limit", stages.limit_interval, [0, 0], height))
    ending = "run-out" if specimen.run_out else "break" if stages.broken_at else "limit"
    title = f"{specimen.name}: {specimen.force:g} N, {ending} at {specimen.cycles:,.0f} cycles"
    return Plot(title, "cycles", "growth, %", curves, bands)


def law_chart(specimens: Sequence[Tested], fitted: FittedLaw, forces: Floats, life: float) -> Chart:
    law = fitted.law
    lower, median, upper = fitted.band(forces)
    failed = [one for one in specimens if not one.run_out]
    run_outs = [one for one in specimens if one.run_out]
    tested = np.array([one.force for one in failed])
    grown = [one for one in failed if one.has_secant]
    lives = [
        Curve("law", forces, median),
        Curve("limit states", tested, [one.cycles for one in failed], "points"),
        Curve(
            f"endurance load {law.amplitude(life):.4g} N", [law.amplitude(life)], [life], "points"
        ),
    ]
    if run_outs:
        stopped = [one.cycles for one in run_outs]
        lives.append(Curve("run-outs", [one.force for one in run_outs], stopped, "points"))
    label = f"survival {100 * fitted.survival:g} to {100 - 100 * fitted.survival:.3g} %"
    bands = [] if fitted.scatter is None else [Band(label, forces, lower, upper)]
    span = np.geomspace(0.9 * tested.min(), 1.1 * tested.max(), 20)
    secants = [
        Curve(
            f"{law.coefficient:.4g}·F^{law.exponent:.4g}", span, law.growth / fitted.band(span)[1]
        ),
        Curve("specimens", [one.force for one in grown], [one.secant for one in grown], "points"),
    ]
    plots = [
        Plot("Life", _FORCE, "cycles", lives, bands, log_x=True, log_y=True),
        Plot("Secant slope", _FORCE, "% a cycle", secants, log_x=True, log_y=True),
    ]
    return Chart("fatigue_law", "The fitted law", plots)
