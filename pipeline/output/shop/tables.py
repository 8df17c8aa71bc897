"""Ruled tables on a sheet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

from pipeline.output.shop.paper import (
    LEADING,
    NOTES,
    Item,
    Point,
    line,
    paragraph,
    rectangle,
    wrapped,
)

_LETTERS = 2.5
_PADDING = 1.0
_MOST_LINES = 12

Cells = list[list[str]]


@dataclass(frozen=True)
class Table:
    """The first of `rows` holds the headings. Each cell is a list of lines."""

    widths: Sequence[float]
    rows: Sequence[Cells]

    @classmethod
    def of(cls, columns: Mapping[str, float], rows: Sequence[Sequence[str]]) -> Self:
        """`columns` gives the width under each heading."""
        widths = list(columns.values())
        return cls(
            widths,
            [
                [
                    wrapped(text, width - 2 * _PADDING, _LETTERS, _MOST_LINES)
                    for text, width in zip(row, widths, strict=True)
                ]
                for row in [list(columns), *rows]
            ],
        )

    @property
    def height(self) -> float:
        return sum(map(_height, self.rows))

    def split(self, room: float, later_room: float) -> Iterator["Table"]:
        """Pieces, each under the headings. The first is no higher than `room`."""
        piece = [self.rows[0]]
        for row in self.rows[1:]:
            if len(piece) > 1 and sum(map(_height, [*piece, row])) > room:
                yield Table(self.widths, piece)
                piece, room = [self.rows[0]], later_room
            piece.append(row)
        yield Table(self.widths, piece)

    def drawn(self, corner: Point) -> Iterator[Item]:
        """Downwards from its top left `corner`."""
        left, top = corner
        edges = list(accumulate(self.widths, initial=left))
        yield rectangle(corner, (edges[-1], top - _height(self.rows[0])), NOTES, "#eceff1")
        for x in edges:
            yield line((x, top), (x, top - self.height))
        for row in self.rows:
            for x, lines in zip(edges, row, strict=False):
                yield from paragraph(lines, (x + _PADDING, top - _PADDING / 2), _LETTERS)
            top -= _height(row)
            yield line((left, top), (edges[-1], top))


def _height(row: Cells) -> float:
    return max(map(len, row)) * LEADING * _LETTERS + _PADDING
