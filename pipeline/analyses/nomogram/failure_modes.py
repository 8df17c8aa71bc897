"""A nomogram has no loads, so it checks no way to fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.nomogram.schema import NomogramConfig


def failure_modes(config: NomogramConfig) -> Iterator[FailureMode]:
    reason = "A nomogram gives stiffnesses, and has no loads."
    remedy = "Check the chosen joint with kind: body."
    has_screws = any(config.pitches) or config.wanted
    for subject in ["screws"] * bool(has_screws) + ["bond", "sandwich"]:
        yield FailureMode.beyond(subject, reason, remedy)
