"""The one reader of users' tables: CSV, TSV and xlsx, as people and test machines save them.

table = read_table(config.survey, [Column("panel"), Column("gap", "mm")], key=("survey",))
table.texts["panel"], table.numbers["gap"], table.problem(row, "is negative", "Correct it.")
"""

import zlib
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from pipeline.errors import InputError, KeyPath, Problem, ProblemCollector, suggest
from pipeline.inputs.schema import InputFile, Name, Section
from pipeline.inputs.tables import grids
from pipeline.inputs.tables.columns import Column, Request
from pipeline.inputs.tables.grids import Cell, cell_text, open_grids
from pipeline.inputs.tables.header import Header, find_header
from pipeline.inputs.tables.long_tables import Middle
from pipeline.inputs.tables.record import ColumnRead, note
from pipeline.inputs.tables.rows import Rows, read_blocks
from pipeline.inputs.tables.units import ANY_UNIT, written_factor
from pipeline.inputs.tables.values import PROBLEMS_SHOWN, ValueReader, message_and_remedy
from pipeline.inputs.text import read_bytes

if TYPE_CHECKING:
    from pipeline.arrays import Floats

__all__ = ["ANY_UNIT", "Column", "Table", "TableFile", "read_table"]

_TABLES_KEPT = 16
_FIRST_ROWS = 200
_KEPT: "dict[tuple[Any, ...], Table]" = {}


def _label_or_number(value: Any) -> Any:
    if (type(value) is int and value >= 1) or (isinstance(value, str) and value.strip()):
        return value
    raise ValueError("must be a column's label or number. Columns count from 1")


LabelOrNumber = Annotated[int | str, BeforeValidator(_label_or_number)]


class TableFile(Section):
    """A CSV, TSV or xlsx file. Its path alone will do where nothing else needs saying."""

    file: InputFile
    """The path, relative to the config."""
    columns: dict[str, LabelOrNumber] = Field(default_factory=dict)
    """The file's label, or the number from 1, of each column that is not found by its name."""
    units: dict[str, Name] = Field(default_factory=dict)
    """The unit of each column for which the file names none, or none that is understood."""
    sheet: Name | None = None
    """The sheet of a workbook; needed only if several hold such a table."""
    encoding: str | None = None
    """Needed only for a text file that is not UTF-8, UTF-16, cp1251 or cp1252."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark; needed only where numbers such as 1,250 leave it open."""

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str | Path) else data

    @field_validator("decimal", mode="before")
    @classmethod
    def _mark_itself(cls, value: Any) -> Any:
        return {".": "point", ",": "comma"}.get(value, value) if isinstance(value, str) else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str | None) -> str | None:
        try:
            "a".encode(value or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"'{value}' is no encoding. Use a name such as cp1251") from None
        return value


@dataclass(frozen=True, eq=False)
class Table:
    """The columns that were found, by the names asked for, with numbers in the units asked for.

    `lines` holds each row's line in the file, and `units` what the file or config called each
    numeric column's unit ("" if nothing). Pass `warnings` on: they name rows that were left out.
    A table may be handed out again, so nothing in it is to be changed.
    """

    place: str
    lines: list[int]
    numbers: "dict[str, Floats]"
    texts: dict[str, list[str]]
    units: dict[str, str]
    warnings: list[str]
    labels: list[str]
    read: list[ColumnRead]
    first_rows: list[Sequence[Cell]]

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def problem(self, row: int | None, message: str, remedy: str = "") -> Problem:
        """A mistake in a row, counted from 0, or in the whole table."""
        line = None if row is None else self.lines[row]
        return Problem(message, remedy, file=self.place, line=line)


def read_table(
    source: TableFile | Path, columns: Sequence[Column], key: KeyPath = (), *, noted: bool = True
) -> Table:
    """Read at least one row, or raise InputError. `key` is where the config holds `source`.

    The same bytes give the same table again, since a study reads its files for every case.
    """
    has_config = not isinstance(source, Path)
    if isinstance(source, Path):
        source = TableFile.model_construct(file=source)
    _check_keys(source, columns, key)
    data = read_bytes(source.file, grids.SIZE_LIMIT)
    settings = repr([getattr(source, name) for name in TableFile.model_fields])
    request = Request(columns, source.columns, has_config)
    identity = (settings, tuple(columns), len(data), zlib.crc32(data))
    table = _KEPT.pop(identity, None) or _read(data, source, request)
    _KEPT[identity] = table
    for oldest in list(_KEPT)[:-_TABLES_KEPT]:
        _KEPT.pop(oldest, None)
    if noted:
        note(table.read)
    return table


def _read(data: bytes, source: TableFile, request: Request) -> Table:
    ways = open_grids(data, source.file, source.sheet, source.encoding)
    header = find_header(ways, request, str(source.file))
    if middle := Middle.of(header.grid):
        # Read cell by cell, the whole file may settle what its ends leave open.
        with suppress(InputError):
            if table := _table(replace(header, grid=middle.ends), request, source, middle):
                return table
    table = _table(header, request, source, None)
    assert table is not None
    return table


def _table(
    header: Header, request: Request, source: TableFile, middle: Middle | None
) -> Table | None:
    """None if the `middle` is not as plain as the rows around it."""
    import numpy as np

    rows = read_blocks(header, request)
    blocks, place = rows.blocks, header.grid.place
    lines = [line for block in blocks for line, _ in block.rows]
    if not lines:
        message = "has no data rows below its header"
        raise InputError(Problem(message, "Add them.", file=place, line=header.line))
    found = [column for column in request.columns if column.name in header.found]
    reader = ValueReader(header.grid, rows, found, source.units, source.decimal)
    listed, texts = reader.values()
    numbers = {name: np.array(values) for name, values in listed.items()}
    if middle is not None:
        at = bisect(lines, middle.lines[0])
        between = reader.plain_middle(middle, at, list(numbers), list(texts))
        if between is None:
            return None
        lines[at:at] = middle.lines
        numbers = {name: np.insert(ends, at, between[name]) for name, ends in numbers.items()}
        for name, ends in texts.items():
            ends[at:at] = between[name]
    warnings = [*_left_out(rows, place), *reader.warnings]
    file = source.file.name + (f"[{header.grid.sheet}]" if header.grid.sheet else "")
    read = []
    for column in (column for column in found if column.name in numbers | texts):
        heading = blocks[0].headings[column.name]
        label = f"{heading.position + 1}: {heading.label}".removesuffix(": ")
        entry = ColumnRead(file, len(lines), (lines[0], lines[-1]), column.name, label)
        values = numbers.get(column.name, np.empty(0))
        values.flags.writeable = False
        if np.isfinite(values).any():
            low, high = float(np.nanmin(values)), float(np.nanmax(values))
            file_unit = reader.units[column.name]
            unit = file_unit if column.unit == ANY_UNIT else column.unit or ""
            entry = replace(entry, file_unit=file_unit, unit=unit, low=low, high=high)
        read.append(entry)
    first_rows = [cells for _, cells in blocks[0].rows[:_FIRST_ROWS]]
    labels = [cell_text(cell)[:40] for cell in header.cells if cell != ""][:20]
    return Table(place, lines, numbers, texts, reader.units, warnings, labels, read, first_rows)


def _left_out(rows: Rows, place: str) -> Iterator[str]:
    for line, cells in rows.left_out[:PROBLEMS_SHOWN]:
        text = " ".join(map(cell_text, cells)).strip()[:60]
        yield f"{place}:{line}: '{text}' is not read as data."
    if len(rows.left_out) > PROBLEMS_SHOWN:
        yield f"{place}: {len(rows.left_out)} rows in all are not read as data."
    for other in rows.other_tables[:PROBLEMS_SHOWN]:
        first, last = other[0][0], other[-1][0]
        yield f"{place}: lines {first} to {last} hold another table, which is not read."


def _check_keys(source: TableFile, columns: Sequence[Column], key: KeyPath) -> None:
    problems = ProblemCollector()
    names = [column.name for column in columns]
    bare = {column.name: column.unit for column in columns if column.unit is not None}
    for name in source.columns:
        if name not in names:
            problems.add((*key, "columns", name), "is no column here", suggest(name, names))
    for name, unit in source.units.items():
        if name not in bare:
            problems.add((*key, "units", name), "is no numeric column here", suggest(name, bare))
            continue
        try:
            written_factor(unit, bare[name])
        except ValueError as error:
            problems.add((*key, "units", name), *message_and_remedy(error))
    problems.raise_any()
