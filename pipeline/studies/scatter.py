"""`scatter`: many frames with random gaps, each with its own screws and with evened stiffness."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binomtest

from pipeline.analyses.body.layout.cautions import joint_warnings
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.job import Job
from pipeline.errors import SolveError
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Check, Highlight, NotChecked, Result, Row
from pipeline.studies.body_studies import body_config, frame_figures, screw_count
from pipeline.studies.design.simple_layouts import evened
from pipeline.studies.design.space import Space
from pipeline.studies.gap_field import GapField
from pipeline.studies.running.cases import CaseRunner, Workers

LAYOUTS = ("configured", "evened")
_CONFIDENCE = 0.95
_PERCENTILES = {"p05": 0.05, "median": 0.5, "p95": 0.95}
_QUANTITIES = {
    "frame_life": "frame life, cycles",
    "joint_utilisation": "highest joint utilisation",
    "frame_stress": "frame stress, MPa",
    "utilisation": "highest utilisation of all checks",
}


@dataclass(frozen=True)
class Sampler:
    field: GapField
    body: Reanalysis
    space: Space


def set_up(job: Job) -> Sampler:
    config, layout = body_config(job, "scatter"), job.subject
    field = GapField(layout.panels, config.scatter)
    return Sampler(field, Reanalysis(layout), Space(layout, by_line=True))


def solve_sample(sampler: Sampler, sample: int) -> dict[str, Any]:
    drawn, answer = sampler.field.draw(sample), dict[str, Any]()
    places = {place for panel in drawn for place in panel.places}
    for name, panels in zip(LAYOUTS, (drawn, evened(sampler.space, drawn)), strict=True):
        verdict = sampler.body.judge(panels)
        worst = verdict.governing[0].check
        of_joints = (check.utilisation for check in verdict.checks if check.place in places)
        answer[name] = frame_figures(verdict) | {
            "screws": screw_count(panels),
            "joint_utilisation": max(of_joints, default=None),
            "utilisation": worst.utilisation,
            "check": vars(worst),
        }
        if name == "configured":
            answer["not_checked"] = [vars(each) for each in verdict.not_checked]
    return answer


def scatter(job: Job, workers: Workers | None = None, journal: Path | None = None) -> Result:
    """The verdict is that of the worst frame drawn, with the screws as configured."""
    config = body_config(job, "scatter")
    settings = config.scatter
    # The count is no input of any one sample, so a longer study resumes a shorter one.
    uncounted = job.config.model_copy(
        update={"scatter": settings.model_copy(update={"samples": 2})}
    )
    with CaseRunner(
        solve_sample,
        job.with_config(uncounted),
        set_up=set_up,
        workers=workers,
        journal=journal,
    ) as runner:
        outcomes = runner.run(range(settings.samples), "Sampling gaps")
    solved = {n: outcome.value for n, outcome in enumerate(outcomes) if outcome.failure is None}
    failed = {n: str(outcome.failure) for n, outcome in enumerate(outcomes) if outcome.failure}
    if not solved:
        raise SolveError(f"No sample could be solved. The first: {failed[0]}")

    series = {
        layout: {
            name: [answer[layout][name] for answer in solved.values()]
            for name in (*_QUANTITIES, "screws")
        }
        for layout in LAYOUTS
    }
    values: dict[str, Any] = {"samples": len(solved), "unsolved_samples": len(failed)}
    values |= {"seed": settings.seed, **{layout: _statistics(series[layout]) for layout in LAYOUTS}}
    lives = zip(*(series[layout]["frame_life"] for layout in LAYOUTS), strict=True)
    values["life_gain"] = _percentiles(
        [b / a for a, b in lives if a is not None and math.isfinite(a)]
    )

    number, worst = max(solved.items(), key=lambda item: item[1]["configured"]["utilisation"])
    check = Check(**worst["configured"]["check"])
    extremes = [
        replace(panel, joints=tuple(replace(joint, gaps=settings.gaps) for joint in panel.joints))
        for panel in job.subject.panels
    ]
    warnings = list(dict.fromkeys([*job.warnings, *joint_warnings(extremes)]))
    if failed:
        warnings.append(f"{len(failed)} samples could not be solved, and are in no statistic.")
    return Result(
        values,
        checks=[replace(check, place=f"{check.place} in sample {number}")],
        not_checked=[NotChecked(**each) for each in worst["not_checked"]],
        warnings=warnings,
        highlights=_highlights(values),
        tables={"samples": _sample_rows(solved, failed)},
        figures=[_distributions(series)],
    )


def _percentiles(values: list[float | None]) -> dict[str, float | None]:
    """Values that occurred, since an infinite life cannot be interpolated."""
    known = [value for value in values if value is not None]
    return {
        name: float(np.quantile(known, share, method="inverted_cdf")) if known else None
        for name, share in _PERCENTILES.items()
    }


def _statistics(series: dict[str, list[Any]]) -> dict[str, Any]:
    failing = binomtest(
        sum(not value <= 1 for value in series["utilisation"]), len(series["screws"])
    )
    return {name: _percentiles(values) for name, values in series.items()} | {
        "failure_probability": failing.statistic,
        "failure_probability_interval": list(failing.proportion_ci(_CONFIDENCE, "exact")),
    }


def _highlights(values: dict[str, Any]) -> list[Highlight]:
    risks = [
        {
            "screws": layout,
            "probability": values[layout]["failure_probability"],
            "95 % interval": values[layout]["failure_probability_interval"],
        }
        for layout in LAYOUTS
    ]
    spreads = [
        {"quantity": label, "screws": layout} | values[layout][name]
        for name, label in (*_QUANTITIES.items(), ("screws", "number of screws"))
        for layout in LAYOUTS
    ]
    spreads.append({"quantity": "frame life, evened / configured"} | values["life_gain"])
    return [
        Highlight(f"Failing any check, in {values['samples']} frames", risks),
        Highlight("Distributions", spreads),
    ]


def _sample_rows(solved: dict[int, Any], failed: dict[int, str]) -> list[Row]:
    rows: list[Row] = [
        {"sample": number, "layout": layout}
        | {name: value for name, value in answer[layout].items() if name != "check"}
        | {"governing": answer[layout]["check"]["name"], "place": answer[layout]["check"]["place"]}
        for number, answer in solved.items()
        for layout in LAYOUTS
    ]
    rows += [{"sample": number, "error": error} for number, error in failed.items()]
    return sorted(rows, key=lambda row: row["sample"])


def _distributions(series: dict[str, dict[str, list[Any]]]) -> Chart:
    plots = []
    for name, label in _QUANTITIES.items():
        curves = []
        for layout in LAYOUTS:
            values = np.sort(np.array(series[layout][name], dtype=float))
            shares = np.arange(1, len(values) + 1) / len(values)
            if (finite := np.isfinite(values)).any():
                curves.append(Curve(f"screws {layout}", values[finite], shares[finite]))
        if curves:
            plots.append(Plot("", label, "share of frames below", curves, log_x="life" in name))
    return Chart("distributions", "Frames with random gaps", plots)
