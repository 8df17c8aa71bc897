"""`design`: from a body's gaps to the screws that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.job import Job, prepare
from pipeline.fem.matrices.threads import one_blas_thread
from pipeline.progress import report_progress
from pipeline.results import Check, Highlight, Result, Row, worst_first
from pipeline.sketches import View
from pipeline.studies.body_studies import body_config
from pipeline.studies.design import findings
from pipeline.studies.design.optimiser import ROUNDS, optimise
from pipeline.studies.design.schedule import cramped_rows, drilling_schedule, hole_list, hole_rows
from pipeline.studies.design.simple_layouts import published_rounds, uniform_trials
from pipeline.studies.design.space import Space, Trial
from pipeline.studies.design.walls import wall_views

_VERIFICATIONS = 6
# A correction holds for one layout, so the next one gets a little room.
_CORRECTION_MARGIN = 1.025


@dataclass(frozen=True)
class Design:
    """`job` is the designed config. `sheets` make the workbook, and `walls` the drawings."""

    job: Job
    result: Result
    sheets: dict[str, Sequence[Row]]
    walls: list[View]


@one_blas_thread()
def design(job: Job) -> Design:
    config = body_config(job, "design")
    layout = job.subject
    space = Space(layout)
    report_progress("Trying simple layouts", 0, 2)
    uniform = list(uniform_trials(space))
    report_progress("Trying simple layouts", 1, 2)
    rounds = list(published_rounds(space))
    round_rows = [findings.round_row(space, n, *each) for n, each in enumerate(rounds, start=1)]
    report_progress("Trying simple layouts", 2, 2)

    best_uniform = min(uniform, key=lambda trial: trial.rank).plan
    if config.design.verify:
        space.judge_every_screw([best_uniform, uniform[-1].plan, rounds[-1][0].plan])
    # Each correction is followed by a round of its own, so more rounds now would be in vain.
    best = optimise(space, 1 if config.design.verify else ROUNDS)
    for attempt in range(1, _VERIFICATIONS + 1):
        designed = _with_joints(job, space.panels(best.plan))
        explicit = _in_model(designed, "explicit").solve() if config.design.verify else None
        finer = list(explicit.checks) if explicit else []
        # Corrections can overshoot, so a layout that fails only by them is not the end.
        may_correct = attempt < _VERIFICATIONS and (best.holds or bool(space.corrections))
        if not (may_correct and _correct(space, best, finer)):
            result = _in_model(designed, "equivalent").solve()
            if not (may_correct and _correct(space, best, result.checks)):
                break
        best = optimise(space, 1, start=best)

    panels = space.panels(best.plan)
    bonded = [replace(p, joints=tuple(replace(j, pitch=None) for j in p.joints)) for p in panels]
    layouts = {
        "no screws": bonded,
        "best uniform pitch": space.panels(best_uniform),
        "published loop": space.panels(rounds[-1][0].plan),
        "optimum": panels,
    }
    comparison = [findings.comparison_row(space, *each) for each in layouts.items()]

    if explicit is not None:
        result.checks += [
            replace(check, name=f"explicit_{check.name}") for check in explicit.checks
        ]
        result.warnings += [each for each in explicit.warnings if each not in result.warnings]
    result.values["design"] = {
        "screws": best.screws,
        "comparison": comparison,
        "published_rounds": round_rows,
        "explicit_passed": explicit.passed if explicit else None,
        "verifications": attempt,
    }
    rows = hole_rows(layout, panels)
    result.warnings += cramped_rows(rows)
    sheets: dict[str, Sequence[Row]] = {
        "drilling_schedule": drilling_schedule(rows),
        "holes": hole_list(rows),
    }
    result.tables |= sheets | {"comparison": comparison, "published_rounds": round_rows}
    result.highlights += [
        Highlight("The published loop", findings.labelled(round_rows)),
        Highlight("Layouts compared, with equivalent skins", findings.labelled(comparison)),
    ]
    result.figures.insert(0, findings.comparison_chart(comparison))
    if not result.passed:  # Nobody should drill to a layout that fails.
        result.warnings.append(findings.blocked(worst_first(result.checks)[0]))
        for name in sheets:
            result.tables[f"failing_{name}"] = result.tables.pop(name)
        return Design(designed, result, {}, [])
    return Design(designed, result, sheets, wall_views(layout, rows))


def _with_joints(job: Job, panels: Sequence[Panel]) -> Job:
    joints: dict[str, Any] = job.config.model_dump(mode="json")["joints"]
    for panel in panels:
        edges = joints.setdefault(panel.name, {}).setdefault("edges", {})
        for joint in panel.joints:
            chosen = {"pitch": joint.pitch, "screw": joint.screw_name}
            edges[joint.name] = edges.get(joint.name, {}) | chosen
    return prepare(job.document.with_value("joints", joints))


def _in_model(job: Job, model: str) -> Job:
    """Submodels check parts that no pitch governs, so they are left to a run of the design."""
    return job.with_config(job.config.model_copy(update={"model": model, "submodels": {}}))


def _correct(space: Space, trial: Trial, checks: list[Check]) -> bool:
    """Raise the utilisations that the finer runs found higher. False if that cannot help."""
    own = space.usage(trial.plan)
    found = space.utilisations(checks, space.panels(trial.plan))
    failing = {key for key, value in found.items() if value > 1}
    if not failing or not failing <= own.keys():
        return False
    for key in found.keys() & own.keys():
        if not trial.holds and key in space.corrections:
            own[key] /= space.corrections.pop(key)
        if (ratio := found[key] / max(own[key], 1e-9)) > 1:
            space.corrections[key] = _CORRECTION_MARGIN * ratio * space.corrections.get(key, 1.0)
    return True
