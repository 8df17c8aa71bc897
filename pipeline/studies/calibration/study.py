"""Fitting some of a lap joint's keys to measured force-displacement curves."""

import time
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.analyses.job import Job
from pipeline.analyses.lap_joint.findings.charts import GAUGES
from pipeline.analyses.lap_joint.measured import Measurement, read_curves
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.errors import InputError
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Check, Highlight, Result, Row
from pipeline.studies.calibration.bounded_fit import Fit, fit_within_bounds
from pipeline.studies.calibration.cases import (
    Parameter,
    changed,
    evaluate,
    read_parameters,
    rising_part,
)
from pipeline.studies.running.cases import CaseRunner, Workers

_NINETY_FIVE = 1.96
_CONFOUNDED = 0.9
# Of the bounds' span: a wider interval says next to nothing, and a nearer value is on its bound.
_UNDETERMINED, _ON_BOUND = 0.5, 0.005


def study_calibration(
    job: Job, workers: Workers | None = None, journal: Path | None = None
) -> tuple[Result, Job]:
    """The result, and the job with the fitted values in it."""
    began, config = time.perf_counter(), _lap_joint(job)
    curves, parameters = read_curves(config.measured), read_parameters(job, config)
    targets = [rising_part(curve)[1] for curve in curves]
    for index, curve in enumerate(curves):
        changed(job, curve.source.changes, ("measured", index, "changes"))
        if len(targets[index]) < len(parameters) + 2:
            message = f"has too few points before its peak to fit {len(parameters)} parameters"
            remedy = f"Give {len(parameters) + 2} or more with a positive displacement."
            raise InputError.at(("measured", index), message, remedy)
    evaluations: list[Row] = []

    def named(scaled: Floats) -> dict[str, float]:
        return {one.key: one.value(part) for one, part in zip(parameters, scaled, strict=True)}

    with CaseRunner(evaluate, job, workers=workers, journal=journal) as runner:

        def residuals(points: Sequence[Floats]) -> list[list[Floats] | str]:
            cases = [{"values": named(p), "curve": i} for p in points for i in range(len(curves))]
            answers = iter(runner.run(cases, f"Calibrating, after {len(evaluations)} evaluations"))
            found: list[list[Floats] | str] = []
            for point in points:
                pairs = [(next(answers), target) for target in targets]
                failure = next((one.failure for one, _ in pairs if one.failure), None)
                misfits = [] if failure else [(one.value - to) / to.max() for one, to in pairs]
                found.append(failure or misfits)
                size = _root_mean_square([*map(_root_mean_square, misfits)]) if misfits else None
                evaluations.append(named(point) | {"misfit": size, "failure": failure})
            return found

        start = np.array([one.scaled(one.start) for one in parameters])
        fit = fit_within_bounds(residuals, start, config.calibration.iterations)
    result = _result(config, parameters, curves, fit)
    result.warnings = [*job.warnings, *result.warnings]
    result.values["evaluations"], result.tables["evaluations"] = len(evaluations), evaluations
    result.timings["analysis"] = time.perf_counter() - began
    assumed = [key for key in config.assumptions if key not in named(fit.values)]
    keep_marked = any(curve.source.synthetic for curve in curves)
    fitted: dict[str, Any] = {} if keep_marked else {"assumptions": assumed}
    return result, changed(job, named(fit.values) | fitted)


def _lap_joint(job: Job) -> LapJoint:
    config = job.config
    if not isinstance(config, LapJoint):
        message = f"a {config.kind} config has nothing to calibrate"
        raise InputError.at(("kind",), message, "Use a lap_joint config.")
    if config.model == "closed_form":
        raise InputError.at(("model",), "the closed forms give no curve to fit", "Use solid.")
    if not config.measured:
        remedy = "List one or more tables with the columns displacement and force."
        raise InputError.at(("measured",), "is needed to calibrate", remedy)
    return config


def _root_mean_square(values: Floats | list[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def _estimate(parameter: Parameter, scaled: float, deviation: float) -> dict[str, Any]:
    reach = _NINETY_FIVE * deviation
    return {
        "value": parameter.value(scaled),
        "standard_error": parameter.slope(scaled) * deviation,
        "interval": [parameter.value(scaled - reach), parameter.value(scaled + reach)],
        "bounds": [parameter.low, parameter.high],
        "start": parameter.start,
        "determined": bool(2 * reach < _UNDETERMINED),
        "on_bound": bool(min(scaled, 1 - scaled) < _ON_BOUND),
    }


def _result(
    config: LapJoint, parameters: list[Parameter], curves: list[Measurement], fit: Fit
) -> Result:
    estimates = {
        one.key: _estimate(one, *numbers)
        for one, *numbers in zip(parameters, fit.values, fit.deviations, strict=True)
    }
    keys = list(estimates)
    confounded = [
        {"parameters": [keys[i], keys[j]], "correlation": float(fit.correlations[i, j])}
        for i, j in combinations(range(len(keys)), 2)
        if abs(fit.correlations[i, j]) > _CONFOUNDED
    ]
    misfits = [_root_mean_square(residuals) for residuals in fit.residuals]
    synthetic = any(curve.source.synthetic for curve in curves)
    rows: list[Row] = [
        {"key": key, "fitted": one["value"], "standard error": one["standard_error"]}
        | dict(zip(("95 % from", "95 % to"), one["interval"], strict=True))
        | dict(zip(("lower bound", "upper bound"), one["bounds"], strict=True))
        | {"determined": one["determined"]}
        for key, one in estimates.items()
    ]
    warnings = _warnings(estimates, confounded)
    if synthetic:
        warnings.append("A curve is synthetic, so the fitted values describe no real joint.")
    limits = config.calibration
    checks = [
        Check("misfit", curve.label, None, 100 * misfit, 100 * limits.tolerance, "%")
        for curve, misfit in zip(curves, misfits, strict=True)
    ]
    if not fit.converged:
        checks.append(
            Check("rounds needed, at least", "fit", None, limits.iterations + 1, limits.iterations)
        )
        warnings.append(
            "The fit has not settled. Raise calibration.iterations and give the same command."
        )
    chart, points = _curves(curves, fit)
    return Result(
        {
            "study": "calibrate",
            "synthetic": synthetic,
            "converged": fit.converged,
            "parameters": estimates,
            "correlations": fit.correlations,
            "confounded": confounded,
            "misfits": misfits,
        },
        checks,
        warnings,
        [Highlight("Fitted values, written to calibrated.yaml", rows)],
        tables={"parameters": rows, "curves": points},
        figures=[chart],
    )


def _warnings(estimates: dict[str, dict[str, Any]], confounded: list[dict[str, Any]]) -> list[str]:
    warnings = [
        f"The data hardly tell {' from '.join(pair['parameters'])} (correlation "
        f"{pair['correlation']:+.2f}): a change in one is made up for by the other."
        for pair in confounded
    ]
    for key, estimate in estimates.items():
        if not estimate["determined"]:
            warnings.append(
                f"The data do not determine {key}. Fix it, or add another kind of curve."
            )
        elif estimate["on_bound"]:
            warnings.append(f"{key} lies on a bound, so its best value may lie beyond it.")
    return warnings


def _curves(curves: list[Measurement], fit: Fit) -> tuple[Chart, list[Row]]:
    plots, rows = [], []
    for curve, last, first in zip(curves, fit.residuals, fit.first_residuals, strict=True):
        places, given = rising_part(curve)
        fitted, start = (given + given.max() * misfit for misfit in (last, first))
        lines = [
            Curve(curve.label, curve.displacement, curve.force, "points"),
            Curve("fitted", places, fitted),
            Curve("start", places, start, "dashed"),
        ]
        plots.append(Plot(curve.label, GAUGES[curve.source.gauge], "force, N", lines))
        rows += [
            {"curve": curve.label, "displacement": place, "given": force, "fitted": computed}
            for place, force, computed in zip(places, given, fitted, strict=True)
        ]
    return Chart("calibration", "The fit", plots), list(rows)
