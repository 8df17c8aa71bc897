"""Units that a file states away from its header: in a note, or in a column of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipeline.inputs.tables.columns import Column, Heading, plain_name
from pipeline.inputs.tables.grids import SPACES, Cell, GridRow, cell_at, cell_text
from pipeline.inputs.tables.numbers import is_number
from pipeline.inputs.tables.units import is_plain_unit, written_factor

_UNIT_WORD = re.compile(r"units?|uom|(?:maß|mess)?einheit(?:en)?|единиц[аы]|ед|размерность")
_ALL_VALUES = re.compile(r"(?:values|dimensions|data|werte|angaben|maße|значения|размеры|данные)")
# Any other word may make a note speak of something else, such as the specimen's width.
_FILLERS = {
    *("all", "are", "is", "in", "of", "the", "and", "given", "measure", "measurement", "measured"),
    *("system", "length", "force", "time", "channel", "output", "x", "y", "z", "alle", "und"),
    *("все", "в", "и", "изм", "измерения", "измерений", "длины", "даны", "указаны"),
}
_TOKEN = re.compile(r"""[^\s,;:=()\[\]{}<>"#]+""")


@dataclass(frozen=True)
class NotedUnit:
    """`is_certain` unless the note may speak of something other than the column."""

    unit: str
    line: int
    is_certain: bool


def noted_unit(
    notes: Sequence[GridRow], separator: str | None, column: Column, heading: Heading
) -> NotedUnit | None:
    """Raises ValueError, as 'what is wrong. What to do', if equally clear notes disagree."""
    bare = column.unit or ""
    found = [
        (rank, unit, line)
        for line, cells in notes
        for rank, unit in _statements(cells, separator, column, heading)
    ]
    if not found:
        return None
    rank, unit, line = min(found, key=lambda statement: statement[0])
    if rank > 1:
        others = (one for one in found if written_factor(one[1], bare) != 1)
        return next((NotedUnit(one[1], one[2], False) for one in others), None)
    for other_rank, other, other_line in found:
        if other_rank == rank and written_factor(other, bare) != written_factor(unit, bare):
            raise ValueError(
                f"line {line} gives the unit {unit}, and line {other_line} gives {other}. "
                f"Give the table 'units: {{{column.name}: {unit}}}' with the right one"
            )
    return NotedUnit(unit, line, True)


def _statements(
    cells: Sequence[Cell], separator: str | None, column: Column, heading: Heading
) -> Iterator[tuple[int, str]]:
    """Units of the column's kind: 0 if said of it, 1 if said of all, 2 if perhaps of another."""
    bare, texts = column.unit or "", [cell_text(cell)[:300] for cell in cells]
    # 'in' before a word is no inch.
    text = re.sub(r"(?i)\bin +(?=[^\s;])", "", (" " if separator == SPACES else "; ").join(texts))
    tokens = [token.rstrip(".") for token in _TOKEN.findall(text)][:100]
    words = [plain_name(token) for token in tokens]
    rest = [word for word, token in zip(words, tokens, strict=True) if not is_plain_unit(token)]
    has_keyword = any(_UNIT_WORD.fullmatch(word) or _ALL_VALUES.fullmatch(word) for word in rest)
    subjects = [word for word in rest if word and not _is_filler(word)]
    names = {plain_name(name) for name in (column.name, *column.aliases, *column.further)}
    names = {name for name in names if len(name) > 2} | {plain_name(heading.label)} - {""}
    if not rest and all(len(token) < 2 for token in tokens):
        return  # Lone letters are as likely to be names.
    if not rest and is_plain_unit(unit := cell_at(texts, heading.position), bare):
        yield 0, cell_text(unit)
    for index, token in enumerate(tokens):
        # Beside a number, a unit belongs to a setting, such as the load cell's range.
        beside = tokens[max(index - 1, 0) : index + 2]
        if any(map(is_number, beside)) or not is_plain_unit(token, bare):
            continue
        before = " ".join(w for w in words[:index] if w != "в" and not _UNIT_WORD.fullmatch(w))
        if any(f" {before}".endswith(f" {name}") for name in names):
            yield 0, token
        elif has_keyword or not rest:
            yield (2 if subjects else 1), token


def _is_filler(word: str) -> bool:
    is_keyword = _UNIT_WORD.fullmatch(word) or _ALL_VALUES.fullmatch(word)
    return bool(is_keyword) or set(word.split()) <= _FILLERS | {"ед"}


def unit_column(
    labels: Sequence[Cell], first_row: Sequence[Cell], column: Column, heading: Heading
) -> int | None:
    """The position of the column that gives each row's unit: the nearest, to the right first."""
    positions = [
        position
        for position, cell in enumerate(first_row)
        if is_plain_unit(cell, column.unit or "")
        and (
            any(map(_UNIT_WORD.fullmatch, plain_name(cell_text(cell_at(labels, position))).split()))
            or (cell_at(labels, position) == "" and position == heading.position + 1)
        )
    ]
    return min(positions, key=lambda at: abs(at - heading.position - 0.25), default=None)
