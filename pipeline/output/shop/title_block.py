"""A sheet's border and title block."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.output.shop.paper import (
    BORDER,
    HEIGHT,
    NOTES,
    WIDTH,
    Item,
    Sheet,
    Text,
    length_of,
    paragraph,
    rectangle,
    scale_text,
    wrapped,
)
from pipeline.version import __version__

LEFT, RIGHT, BOTTOM, TOP = 20.0, WIDTH - 10, 10.0, HEIGHT - 10
BLOCK_LEFT, BLOCK_TOP = RIGHT - 130, BOTTOM + 44
_ROW = 11.0


@dataclass(frozen=True)
class Issue:
    """What every sheet of one set has in common."""

    title: str
    author: str
    checker: str
    revision: str
    config_hash: str
    date: str


def title_block(issue: Issue, sheet: Sheet, number: int, count: int) -> Iterator[Item]:
    yield rectangle((LEFT, BOTTOM), (RIGHT, TOP), BORDER)
    yield rectangle((BLOCK_LEFT, BOTTOM), (RIGHT, BLOCK_TOP), BORDER)
    rows = [
        [("Vehicle", issue.title, 130)],
        [("Subject", sheet.subject, 130)],
        [("Author", issue.author, 50), ("Checker", issue.checker, 50), ("Date", issue.date, 30)],
        [
            (f"Config hash, bondline {__version__}", issue.config_hash, 50),
            ("Scale on A3", scale_text(sheet.scale) if sheet.scale else "none", 22),
            ("Sheet", f"{number} of {count}", 28),
            ("Revision", issue.revision, 30),
        ],
    ]
    for index, row in enumerate(rows):
        left, top = BLOCK_LEFT, BLOCK_TOP - index * _ROW
        for label, value, width in row:
            yield rectangle((left, top - _ROW), (left + width, top), NOTES)
            yield Text(label, (left + 1, top - 1.8), 2.0)
            size = 3.8 if length_of(value, 3.8) <= width - 2 else 2.5
            lines = wrapped(value, width - 2, size, most=2)
            yield from paragraph(lines, (left + 1, top - (3.2 if len(lines) > 1 else 4.4)), size)
            left += width
