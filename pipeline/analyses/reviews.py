"""What a kind's `review(config)` hands to the runner."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from pipeline.errors import KeyPath

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Review(Generic[Subject]):
    """`subject` is what the review laid out, or else the config itself. The kind's `solve`,
    `export` and `preview` are given it.

    A quick review has no subject, and `unchecked` names what only the full one looks at.
    `idle` are config keys whose values reach nothing.
    """

    subject: Subject
    warnings: list[str]
    unchecked: tuple[str, ...] = ()
    idle: tuple[KeyPath, ...] = ()
