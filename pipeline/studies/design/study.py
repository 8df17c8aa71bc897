"""`design`: from a body's gaps to the screws that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.job import Job, prepare
from pipeline.fem.matrices.threads import one_blas_thread
from pipeline.results import Highlight, Result, worst_first
from pipeline.studies.body_studies import body_config, joints_of, rejoined
from pipeline.studies.design import findings
from pipeline.studies.design.simple_layouts import published_rounds, uniform_plans
from pipeline.studies.design.space import Space
from pipeline.studies.design.trials import Trials


@dataclass(frozen=True)
class Design:
    """`job` is the designed config, and its subject the designed layout."""

    job: Job
    result: Result


@one_blas_thread()
def design(job: Job) -> Design:
    config = body_config(job, "design")
    if config.design.verify and config.model == "equivalent":
        job = prepare(job.document.with_value("model", "both"))
    space, trials = Space(job.subject), Trials(job.subject)
    uniform = min((trials.of(space.panels(plan)) for plan in uniform_plans(space)), key=trials.rank)
    rounds = [(trial, target) for _, trial, target in published_rounds(space, trials)]
    round_rows = [findings.round_row(n, *each) for n, each in enumerate(rounds, start=1)]
    best = min(uniform, rounds[-1][0], key=trials.rank)

    bonded = [replace(joint, pitch=None, end_pitch=None) for joint in joints_of(best.panels)]
    layouts = {
        "no screws": rejoined(best.panels, bonded),
        "best uniform pitch": uniform.panels,
        "published loop": rounds[-1][0].panels,
        "optimum": best.panels,
    }
    comparison = [findings.comparison_row(trials, *each) for each in layouts.items()]
    designed = _with_joints(job, best.panels)
    # Submodels check parts that no pitch governs, so they are left to a run of the design.
    result = designed.with_config(designed.config.model_copy(update={"submodels": {}})).solve()
    result.values["design"] = {
        "screws": best.screws,
        "comparison": comparison,
        "published_rounds": round_rows,
        "explicit_passed": result.passed if config.design.verify else None,
        "verifications": 1,
    }
    result.warnings += space.warnings
    result.tables |= {"comparison": comparison, "published_rounds": round_rows}
    result.highlights += [
        Highlight("The published loop", findings.labelled(round_rows)),
        Highlight("Layouts compared", findings.labelled(comparison)),
    ]
    result.figures.insert(0, findings.comparison_chart(comparison))
    if not result.passed:
        result.warnings.append(findings.blocked(worst_first(result.checks)[0]))
    return Design(designed, result)


def _with_joints(job: Job, panels: Sequence[Panel]) -> Job:
    joints: dict[str, Any] = job.config.model_dump(mode="json")["joints"]
    for panel, given in zip(panels, job.subject.panels, strict=True):
        edges = joints.setdefault(panel.name, {}).setdefault("edges", {})
        for joint, sources in zip(panel.joints, given.sources, strict=True):
            chosen: dict[str, Any] = {"pitch": joint.pitch, "screw": joint.screw_name}
            if joint.end_pitch or "end_pitch" in sources:
                chosen |= {"end_pitch": joint.end_pitch, "end_length": joint.end_length}
            if joint.clear:
                chosen["clear"] = [list(stretch) for stretch in joint.clear]
            edges[joint.name] = edges.get(joint.name, {}) | chosen
    return prepare(job.document.with_value("joints", joints))
