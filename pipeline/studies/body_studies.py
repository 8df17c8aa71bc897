"""What `design` and `scatter` share."""

from collections.abc import Iterable

from pipeline.analyses.body.checks.table import Verdict
from pipeline.analyses.body.layout.panels.panel import Panel, with_joints
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.job import Job
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.errors import InputError


def body_config(job: Job, command: str) -> BodyConfig:
    with job.document.locating_errors():
        if not isinstance(job.config, BodyConfig):
            message = f"{command} works on bodies, not on a {job.config.kind}"
            raise InputError.at(("kind",), message, "Give it a config of kind: body.")
        if not job.config.panels:
            raise InputError.at(("panels",), f"{command} needs panels", "Add them.")
        if job.config.equivalence.model != "membrane":
            message = f"{command} tries thousands of panels, which takes the membrane model"
            remedy = "Use it, or a table made from the detailed model."
            raise InputError.at(("equivalence", "model"), message, remedy)
    return job.config


def screw_count(panels: Iterable[Panel]) -> int:
    return sum(len(joint.screw_positions) for joint in joints_of(panels))


def joints_of(panels: Iterable[Panel]) -> list[EdgeJoint]:
    """Lines are counted through all panels, in this order."""
    return [joint for panel in panels for joint in panel.joints]


def rejoined(panels: Iterable[Panel], joints: Iterable[EdgeJoint]) -> list[Panel]:
    """The inverse of `joints_of`."""
    each = iter(joints)
    return [with_joints(panel, [next(each) for _ in panel.joints]) for panel in panels]


def frame_figures(verdict: Verdict) -> dict[str, float | None]:
    """The worst over all cases; None where no case has the figure. A life may be infinite."""
    summaries = [frame.summary for body in verdict.ends for frame in body.frames]

    def values(name: str) -> list[float]:
        return [summary[name] for summary in summaries if summary.get(name) is not None]

    cycles, lives = verdict.ends[0].config.limits.cycles, values("weld_cycles")
    lives += [cycles / c.demand for c in verdict.checks if c.name == "weld_damage" and c.demand]
    return {
        "frame_stress": max(values("frame_stress"), default=None),
        "weld_stress_range": max(values("weld_stress_range"), default=None),
        "frame_life": min(lives, default=None),
    }
