"""What `design` and `scatter` share."""

from pipeline.analyses.body.checks.assessment import Assessment
from pipeline.analyses.body.schema import BodyConfig
from pipeline.analyses.job import Job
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


def frame_figures(config: BodyConfig, assessment: Assessment) -> dict[str, float | None]:
    """The worst over all cases; None where no case has the figure. A life may be infinite."""

    def values(name: str) -> list[float]:
        found = (frame.summary.get(name) for frame in assessment.frames)
        return [value for value in found if value is not None]

    lives = values("weld_cycles")
    lives += [config.limits.cycles / c.demand for c in assessment.damage.welds if c.demand]
    return {
        "frame_stress": max(values("frame_stress"), default=None),
        "weld_stress_range": max(values("weld_stress_range"), default=None),
        "frame_life": min(lives, default=None),
    }
