"""The two ways a run fails: bad input (exit 2) and a failed solution (exit 1)."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


def dotted(key: KeyPath) -> str:
    """A key as `--set` takes it, such as `loads.0.force`."""
    return ".".join(str(part) for part in key)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest choice, or else the choices themselves."""
    by_lowercase = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lowercase, n=1)
    if nearest:
        return f"Did you mean '{by_lowercase[nearest[0]]}'?"
    names = list(by_lowercase.values())
    if not names:
        return "None is defined: define it first."
    return "Use one of: " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else ".")


def listed(names: Sequence[str]) -> str:
    """A few of the names, for a message."""
    rest = f" and {len(names) - 3} more" if len(names) > 4 else ""
    return ", ".join(names[:3] if rest else names) + rest


@dataclass(frozen=True)
class Problem:
    """One mistake in the input. Given a config key, the runner fills in the file and line."""

    message: str
    remedy: str = ""
    key: KeyPath = ()
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        text = ": ".join(part for part in (place, dotted(self.key), self.message) if part)
        return f"{text.rstrip('.')}. {self.remedy}".rstrip()


class InputError(ValueError):
    """The input is wrong. Holds every problem that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    @classmethod
    def at(cls, key: KeyPath, message: str, remedy: str = "") -> "InputError":
        return cls(Problem(message, remedy, key))

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class SolveError(RuntimeError):
    """The input was understood, but no trustworthy solution came of it."""


class ProblemCollector:
    """Gathers the errors of independent steps, so that the user sees them all at once.

    Each `with collector:` block may raise an InputError; `raise_any` raises them together.
    """

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, key: KeyPath, message: str, remedy: str = "") -> None:
        self.problems.append(Problem(message, remedy, key))

    def __enter__(self) -> None:
        return None

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> bool:
        if isinstance(error, InputError):
            self.problems.extend(error.problems)
        return isinstance(error, InputError)

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(*self.problems)
