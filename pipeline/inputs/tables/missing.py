"""What to say of a table that lacks a column: its real labels, and the likely cause."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby

from pipeline.errors import InputError, Problem
from pipeline.inputs.tables.columns import Column, Request, plain_name
from pipeline.inputs.tables.grids import Cell, Grid, GridRow, cell_text
from pipeline.inputs.tables.numbers import is_number
from pipeline.inputs.tables.units import is_plain_unit, unbracketed

_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1257", "cp1254", "cp1253", "cp866", "koi8-r")
_ASIAN_CODE_PAGES = ("gbk", "shift_jis", "cp949", "big5")
_GARBLED = re.compile(r"[A-Za-z][³¿¹œŸ£¯ê¾¼¥][a-z]")


def likely_header(rows: Sequence[GridRow]) -> GridRow | None:
    """The row of labels above the longest run of like rows with numbers, if it is as wide."""
    runs, index = [], 0
    for (width, has_number), run in groupby(rows, key=lambda row: _shape(row[1])):
        length = len(list(run))
        if has_number and index:
            runs.append((length, -index, width))
        index += length
    if not runs:
        return None
    _, before, width = max(runs)
    for line, cells in reversed(rows[max(-before - 3, 0) : -before]):
        filled = [cell for cell in cells if cell != ""]
        units = sum(is_plain_unit(unbracketed(cell_text(cell))) for cell in filled)
        if len(cells) >= width > 1 and len(filled) > max(2 * units - 1, 1) and not _shape(cells)[1]:
            return line, cells
    return None


def _shape(cells: Sequence[Cell]) -> tuple[int, bool]:
    return len(cells), any(map(is_number, cells))


def missing_columns(grid: Grid, header: GridRow, request: Request) -> InputError:
    line, cells = header
    labels = [cell_text(cell) for cell in cells if cell != ""]
    found = request.match(cells)
    absent = [column for column in request.needed if column.name not in found]
    absent = absent or list(request.columns)
    names = " or ".join(f"'{request.chosen.get(one.name, one.name)}'" for one in absent)
    message = f"has no column {names}; this line holds {_quoted(labels)}"
    remedy = _encoding_remedy(labels, request.chosen) or _naming_remedy(labels, absent, request)
    return InputError(Problem(message, remedy, file=grid.place, line=line))


def _quoted(labels: Sequence[str]) -> str:
    return ", ".join(f"'{label[:40]}'" for label in labels[:20])


def _naming_remedy(labels: list[str], absent: list[Column], request: Request) -> str:
    if not request.has_config:
        return "Rename the columns, and keep their units."
    example = ", ".join(f"{column.name}: LABEL" for column in absent[:4])
    like = [label for label in labels if plain_name(absent[0].name) in plain_name(label)]
    if len(like) > 1:
        return (
            f"Say which one is meant, by its label or its number from 1: 'columns: {{{example}}}'."
        )
    return (
        f"Rename a column, or give its label or its number from 1, as in 'columns: {{{example}}}'."
    )


def _encoding_remedy(labels: list[str], chosen: Mapping[str, str | int]) -> str:
    """If another code page turns the labels into those that the config names."""
    text = "\t".join(labels)
    wanted = [plain_name(name) for name in chosen.values() if isinstance(name, str)]
    wanted = [name for name in wanted if not name.isascii() and name not in plain_name(text)]
    for guess in ("cp1252", "cp1251") if wanted else ():
        for page in (*_CODE_PAGES, *_ASIAN_CODE_PAGES):
            with suppress(UnicodeError):
                reread = plain_name(text.encode(guess).decode(page))
                if all(name in reread for name in wanted):
                    return f"The file is in another code page: give the table 'encoding: {page}'."
    if _GARBLED.search(text):
        return (
            "If these are garbled, give the table's 'encoding', such as cp1250. "
            "Then name them under 'columns'."
        )
    return ""
