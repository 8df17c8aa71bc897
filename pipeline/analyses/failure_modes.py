"""The ways in which a kind can fail, and which of them a verdict says nothing about.

A kind keeps its table in its own `failure_modes.py`, as a function `failure_modes(config)` that
yields every mode which that config has. What was not checked follows from the checks made.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Self

from pipeline.results import Check, NotChecked


@dataclass(frozen=True)
class FailureMode:
    """Any one of `checks` covers it; `*` in a name stands for any text. With no `checks` it is
    beyond the model. `reason` and `remedy` are what is said when no check covered it.
    """

    subject: str
    checks: tuple[str, ...] = ()
    reason: str = "No check of it could be made."
    remedy: str = "Check it by other means."

    @classmethod
    def needing(cls, key: str, subject: str, *checks: str) -> Self:
        """One that is checked once the config gives the allowable `key`."""
        return cls(subject, checks, "It has no allowable.", f"Give {key}.")

    @classmethod
    def beyond(cls, subject: str, reason: str, remedy: str) -> Self:
        """One that the model cannot check."""
        return cls(subject, (), reason, remedy)

    def covers(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.checks)


def not_checked(modes: Iterable[FailureMode], checks: Iterable[Check]) -> list[NotChecked]:
    made = {check.name for check in checks}
    return [
        NotChecked(mode.subject, mode.reason, mode.remedy)
        for mode in modes
        if not any(map(mode.covers, made))
    ]
