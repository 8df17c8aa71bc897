"""A lap joint's charts."""

from collections.abc import Sequence

from pipeline.analyses.lap_joint.findings.outcome import Outcome, share
from pipeline.analyses.lap_joint.measured import Measurement
from pipeline.analyses.lap_joint.models.closed_form import TITLES, ClosedForms
from pipeline.figures import Chart, Curve, Plot

GAUGES = {"grips": "travel of the grips, mm", "slip": "slip, mm"}


def stress_chart(forms: ClosedForms, force: float, computed: dict[str, Curve]) -> Chart:
    """`computed` holds a finite-element curve for `shear` and for `peel`, if there are any."""
    plots = []
    for name in ("shear", "peel"):
        curves = [computed[name]] if computed else []
        for theory, found in forms.theories.items():
            if (stress := getattr(found.stresses, name, None)) is not None:
                label = TITLES[theory] + " (outside its range)" * bool(found.outside)
                curves.append(Curve(label, forms.places, stress, "dashed" if computed else "line"))
        plots.append(Plot(name, "x along the overlap, mm", f"{name} stress, MPa", curves))
    return Chart("bond_stresses", f"Stresses in the bond at {force:.4g} N", plots)


def curve_chart(outcome: Outcome, measured: Sequence[Measurement]) -> Chart:
    config, readings, plots = outcome.config, outcome.history.readings, []
    forces, both = [one.force for one in readings], config.adhesive and config.fasteners
    for gauge, label in GAUGES.items():
        tests = [one for one in measured if one.source.gauge == gauge and not one.source.changes]
        if gauge == "slip" and not tests:
            continue
        x = [one.travel if gauge == "grips" else one.slip for one in readings]
        curves = [Curve("computed", x, forces, "line_points")]
        if both:
            screws = [one.in_fasteners for one in readings]
            bond = [one.force - one.in_fasteners for one in readings]
            curves += [
                Curve("in the fasteners", x, screws, "dashed"),
                Curve("in the bond", x, bond, "dashed"),
            ]
        if outcome.failure and outcome.ultimate:
            mark = f"ultimate load: {outcome.failure['mode']}"
            curves.append(Curve(mark, [x[outcome.history.peak]], [outcome.ultimate], "points"))
        curves += [Curve(one.label, one.displacement, one.force) for one in tests]
        plots.append(Plot("force", label, "force, N", curves))
    if both:
        x, shares = [one.travel for one in readings[1:]], [100 * share(one) for one in readings[1:]]
        curves = [Curve("fasteners", x, shares), Curve("bond", x, [100 - part for part in shares])]
        plots.append(Plot("share of the load", GAUGES["grips"], "share, %", curves))
    stopped = ", until the run stopped converging" * (outcome.history.status == "did not converge")
    return Chart("force_displacement", f"Force against displacement{stopped}", plots)
