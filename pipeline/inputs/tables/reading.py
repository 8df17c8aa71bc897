"""The one reader of users' tables: CSV, TSV and xlsx, as people and test machines save them.

table = read_table(config.survey, [Column("panel"), Column("gap", "mm")], key=("survey",))
table.texts["panel"], table.numbers["gap"], table.problem(row, "is negative", "Correct it.")
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from pipeline.errors import InputError, KeyPath, Problem, ProblemCollector, suggest
from pipeline.inputs.schema import InputFile, Name, Section
from pipeline.inputs.tables.grids import Cell, Grid, cell_at, cell_text, open_grids
from pipeline.inputs.tables.header import Column, Request, find_header
from pipeline.inputs.tables.numbers import Notation, Spelling, is_missing, marks_shown, spell
from pipeline.inputs.tables.rows import Block, read_blocks
from pipeline.inputs.tables.units import ANY_UNIT, is_unit, written_factor

if TYPE_CHECKING:
    from pipeline.arrays import Floats

__all__ = ["ANY_UNIT", "Column", "Table", "TableFile", "read_table"]

_PROBLEMS_SHOWN = 10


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


@dataclass(frozen=True)
class Table:
    """The columns that were found, by the names asked for, with numbers in the units asked for.

    `lines` holds each row's line in the file, and `units` what the file or config called each
    numeric column's unit ("" if nothing). Pass `warnings` on: they name rows that were left out.
    """

    place: str
    lines: list[int]
    numbers: "dict[str, Floats]"
    texts: dict[str, list[str]]
    units: dict[str, str]
    warnings: list[str]

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def problem(self, row: int | None, message: str, remedy: str = "") -> Problem:
        """A mistake in a row, counted from 0, or in the whole table."""
        line = None if row is None else self.lines[row]
        return Problem(message, remedy, file=self.place, line=line)


def read_table(source: TableFile | Path, columns: Sequence[Column], key: KeyPath = ()) -> Table:
    """Read at least one row, or raise InputError. `key` is where the config holds `source`."""
    import numpy as np

    if isinstance(source, Path):
        source = TableFile.model_construct(file=source)
    _check_keys(source, columns, key)
    request = Request(columns, source.columns)
    grids = open_grids(source.file, source.sheet, source.encoding)
    header = find_header(grids, request, str(source.file))
    blocks, left_out = read_blocks(header, request)
    place = header.grid.place
    lines = [line for block in blocks for line, _ in block.rows]
    if not lines:
        message = "has no data rows below its header"
        raise InputError(Problem(message, "Add them.", file=place, line=header.line))

    found = [column for column in columns if column.name in header.found]
    reader = _ValueReader(source, header.grid, blocks, found)
    numbers = {one.name: np.array(reader.numbers(one)) for one in found if one.unit is not None}
    texts = {one.name: reader.texts(one) for one in found if one.unit is None}
    reader.raise_any()
    warnings = [
        f"{place}:{line}: '{' '.join(map(cell_text, cells)).strip()[:60]}' is not read as data."
        for line, cells in left_out[:_PROBLEMS_SHOWN]
    ]
    if len(left_out) > _PROBLEMS_SHOWN:
        warnings.append(f"{place}: {len(left_out)} rows in all are not read as data.")
    return Table(place, lines, numbers, texts, reader.units, warnings)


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
            problems.add((*key, "units", name), *_message_and_remedy(error))
    problems.raise_any()


def _message_and_remedy(error: ValueError) -> tuple[str, str]:
    message, _, remedy = str(error).rpartition(". ")
    return message, f"{remedy}."


class _ValueReader:
    """Turns cells into values, and gathers what is wrong with them."""

    def __init__(
        self, source: TableFile, grid: Grid, blocks: list[Block], columns: Sequence[Column]
    ) -> None:
        self.source, self.grid, self.blocks = source, grid, blocks
        self.problems: list[Problem] = []
        self.units: dict[str, str] = {}
        self.spellings: dict[str, dict[Cell, Spelling | None]] = {
            column.name: {
                cell: spell(cell)
                for cell in {cell for block in blocks for _, cell in _cells(block, column)}
            }
            for column in columns
            if column.unit is not None
        }
        self.marks = marks_shown(one for known in self.spellings.values() for one in known.values())

    def complain(self, line: int, column: Column, message: str, remedy: str) -> None:
        message = f"column '{column.name}': {message}"
        self.problems.append(Problem(message, remedy, file=self.grid.place, line=line))

    def raise_any(self) -> None:
        problems = sorted(self.problems, key=lambda problem: problem.line or 0)
        if len(problems) > _PROBLEMS_SHOWN:
            message = f"{len(problems) - _PROBLEMS_SHOWN} more cells cannot be read"
            problems[_PROBLEMS_SHOWN:] = [Problem(message, file=self.grid.place)]
        if problems:
            raise InputError(*problems)

    def texts(self, column: Column) -> list[str]:
        cells = [found for block in self.blocks for found in _cells(block, column)]
        for line, cell in cells:
            if cell == "" and not column.blanks:
                self.complain(line, column, "the cell is empty", "Fill it in, or remove the row.")
        return [cell_text(cell) for _, cell in cells]

    def numbers(self, column: Column) -> list[float]:
        spellings = self.spellings[column.name]
        notation = Notation.of_column(
            spellings.values(), self.source.decimal, self.marks, self.grid.separator
        )
        values: list[float] = []
        unit = ""
        for block in self.blocks:
            try:
                # A repeated header need not repeat the row of units.
                unit = self.block_unit(block, column) or unit
                self.check_cell_units(unit, spellings, column)
            except ValueError as error:
                line = block.unit_row[0] if block.unit_row else block.line
                self.complain(line, column, *_message_and_remedy(error))
                return values
            for line, cell in _cells(block, column):
                try:
                    values.append(_value(cell, spellings[cell], notation, unit, column))
                except ValueError as error:
                    self.complain(line, column, *_message_and_remedy(error))
        return values

    def block_unit(self, block: Block, column: Column) -> str:
        bare, stated = column.unit or "", self.source.units.get(column.name)
        named = (block.headings[column.name].unit, block.unit_below(column.name))
        written = [unit for unit in named if unit and not is_missing(unit)]
        understood = [unit for unit in written if is_unit(unit, bare)]
        # Above a row of units, brackets in a label hold a remark.
        unknown = written and not is_unit(written[-1], bare) and bare != ANY_UNIT
        if unknown and stated is None:
            raise ValueError(
                f"'{written[-1]}' is not a unit like {bare or 'a plain number'}. Correct it, or "
                f"give the table 'units: {{{column.name}: {bare or 1}}}' with the right unit"
            )
        units = understood if stated is None else [*understood, stated]
        factors = [written_factor(unit, bare) for unit in units]
        if factors and not math.isclose(min(factors), max(factors)):
            raise ValueError(f"its unit is given as {' and as '.join(units)}. Keep the right one")
        return units[-1] if units else "".join(written[-1:])

    def check_cell_units(
        self, unit: str, spellings: Mapping[Cell, Spelling | None], column: Column
    ) -> None:
        """Refuse what would leave the cells of one column on different scales."""
        in_cells = {spelling.unit for spelling in spellings.values() if spelling}
        first = self.units.setdefault(column.name, unit or max(in_cells, default=""))
        bare = column.unit or ""
        if bare == ANY_UNIT:
            units = {one or unit for one in in_cells} | {first}
            if len(units) > 1:
                listed = ", ".join(sorted(f"'{one}'" for one in units))
                raise ValueError(f"it mixes the units {listed}. Use one throughout")
        elif not unit and "" in in_cells:
            scaled = (one for one in in_cells if is_unit(one, bare))
            for other in islice((one for one in scaled if written_factor(one, bare) != 1), 1):
                raise ValueError(
                    f"some cells are in {other} and others have no unit. Name it in the header"
                )


def _cells(block: Block, column: Column) -> Iterator[tuple[int, Cell]]:
    position = block.headings[column.name].position
    return ((line, cell_at(cells, position)) for line, cells in block.rows)


def _value(
    cell: Cell, spelling: Spelling | None, notation: Notation, unit: str, column: Column
) -> float:
    bare = column.unit or ""
    if spelling is None or (spelling.unit and not is_unit(spelling.unit, bare)):
        if column.blanks and is_missing(cell):
            return math.nan
        if cell == "":
            raise ValueError("the cell is empty. Fill it in, or remove the row")
        kind = f"a number in {bare} or a like unit" if bare not in ("", ANY_UNIT) else "a number"
        raise ValueError(f"'{str(cell)[:40]}' is not {kind}. Correct it, or remove the row")
    value = notation.value(cell, spelling) * written_factor(spelling.unit or unit, bare)
    if not math.isfinite(value):
        raise ValueError(f"'{cell}' is too large. Correct it")
    return value
