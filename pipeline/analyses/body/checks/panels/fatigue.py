"""Faces and cores have no fatigue law, so the verdict says where one could matter."""

from collections.abc import Sequence

from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.errors import listed
from pipeline.results import NotChecked

# Of the static allowable: by default a quarter of the strength. It is assumed.
_HARMLESS = 0.5


def with_unchecked_fatigue(body: Solved, findings: Sequence[Finding], parts: str) -> Outcomes:
    yield from findings
    repeated = {case.name for case in body.cases if case.is_fatigue}
    checks = (each.check for each in findings if each.check.load_case in repeated)
    if places := list(dict.fromkeys(c.place for c in checks if c.utilisation > _HARMLESS)):
        yield NotChecked(
            "panel_fatigue",
            f"The life of {parts} is not found, and a fatigue case takes over half of their static "
            f"allowable: {listed(places)}.",
            "Compare those stresses with the material's fatigue tests, or lower them.",
        )
