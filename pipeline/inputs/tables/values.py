"""Cells as numbers in the units asked for, or as text."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from pipeline.errors import InputError, Problem
from pipeline.inputs.tables.columns import Column
from pipeline.inputs.tables.grids import Cell, Grid, cell_at, cell_text, tidy
from pipeline.inputs.tables.long_tables import Middle
from pipeline.inputs.tables.noted_units import noted_unit, unit_column
from pipeline.inputs.tables.numbers import Notation, Spelling, is_missing, marks_shown, spell
from pipeline.inputs.tables.rows import Block, Rows
from pipeline.inputs.tables.units import ANY_UNIT, is_unit, written_factor

PROBLEMS_SHOWN = 10


def message_and_remedy(error: ValueError) -> tuple[str, str]:
    message, _, remedy = str(error).rpartition(". ")
    return message, f"{remedy}."


class ValueReader:
    """Turns cells into values, and gathers what is wrong with them."""

    def __init__(
        self,
        grid: Grid,
        rows: Rows,
        columns: Sequence[Column],
        stated_units: Mapping[str, str],
        decimal: str | None,
    ) -> None:
        blocks = self.blocks = rows.blocks
        self.grid, self.columns, self.notes = grid, columns, [*rows.notes, *rows.left_out]
        self.warnings: list[str] = []
        self.has_unit_column = False
        self.stated_units, self.decimal = stated_units, decimal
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

    def values(self) -> tuple[dict[str, list[float]], dict[str, list[str]]]:
        """The numeric columns and those of text. Raises InputError."""
        numbers, texts = {}, {}
        for column in self.columns:
            known = len(self.problems)
            _, first = next(found for block in self.blocks for found in _cells(block, column))
            if column.unit is None or (column.clock and re.search(r"\d:\d\d", str(first))):
                texts[column.name] = self.texts(column)
            else:
                numbers[column.name] = self.numbers(column)
            if column.doubtful and self.problems[known:]:
                del self.problems[known:]
                (numbers if column.name in numbers else texts).pop(column.name)
        self.raise_any()
        return numbers, texts

    def plain_middle(
        self, middle: Middle, at: int, numbers: list[str], texts: list[str]
    ) -> dict[str, Any] | None:
        """Those columns of the rows that belong before row `at`, once `values` has run."""
        block = self.blocks[0]
        around = [line for line, _ in block.rows[max(at - 1, 0) : at + 1]]
        if (
            len(self.blocks) > 1
            or self.has_unit_column
            or around != [middle.lines[0] - 1, middle.lines[-1] + 1]
        ):
            return None
        spellings = [one for name in numbers for one in self.spellings[name].values()]
        marks = {self.decimal} if self.decimal else self.marks
        if not marks and self.grid.separator == ",":
            marks = {"point"}
        if len(marks) != 1 or any(one is None or one.unit for one in spellings):
            return None
        width = len(block.rows[at][1])
        found: dict[str, Any] = {}
        for names, kind in ((numbers, float), (texts, object)):
            if names:
                positions = [block.headings[name].position for name in names]
                values = middle.columns(width, positions, kind, kind is float and "comma" in marks)
                if values is None:
                    return None
                found |= dict(zip(names, values.T, strict=True))
        bare = {column.name: column.unit or "" for column in self.columns}
        for name in numbers:
            found[name] = found[name] * written_factor(self.units[name], bare[name])
        for name in texts:
            found[name] = [tidy(text) for text in found[name]]
        return found if all(all(found[name]) for name in texts) else None

    def complain(self, line: int, column: Column, message: str, remedy: str) -> None:
        message = f"column '{column.name}': {message}"
        self.problems.append(Problem(message, remedy, file=self.grid.place, line=line))

    def raise_any(self) -> None:
        problems = sorted(self.problems, key=lambda problem: problem.line or 0)
        if len(problems) > PROBLEMS_SHOWN:
            message = f"{len(problems) - PROBLEMS_SHOWN} more cells cannot be read"
            problems[PROBLEMS_SHOWN:] = [Problem(message, file=self.grid.place)]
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
            spellings.values(), self.decimal, self.marks, self.grid.separator
        )
        values: list[float] = []
        unit = ""
        for block in self.blocks:
            try:
                # A repeated header need not repeat the row of units.
                unit = self.block_unit(block, column) or unit or self.noted_unit(block, column)
                in_rows = self.units_in_rows(block, column, unit)
                unit = unit or next(iter(in_rows.values()), "")
                self.check_cell_units(unit, spellings, column)
            except ValueError as error:
                line = block.unit_row[0] if block.unit_row else block.line
                self.complain(line, column, *message_and_remedy(error))
                return values
            for line, cell in _cells(block, column):
                try:
                    own = in_rows.get(line, unit)
                    values.append(_value(cell, spellings[cell], notation, own, column))
                except ValueError as error:
                    self.complain(line, column, *message_and_remedy(error))
        return values

    def block_unit(self, block: Block, column: Column) -> str:
        bare, stated = column.unit or "", self.stated_units.get(column.name)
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

    def noted_unit(self, block: Block, column: Column) -> str:
        if column.unit in ("", ANY_UNIT):
            return ""
        noted = noted_unit(self.notes, self.grid.separator, column, block.headings[column.name])
        if noted and not noted.is_certain:
            self.warnings.append(
                f"{self.grid.place}:{noted.line} mentions the unit {noted.unit}, but the column "
                f"'{column.name}' names none and is read in {column.unit}. 'units' settles it."
            )
        return noted.unit if noted and noted.is_certain else ""

    def units_in_rows(self, block: Block, column: Column, unit: str) -> dict[int, str]:
        """By line, if a column holds them. An empty cell repeats the unit above it."""
        bare = column.unit or ""
        if bare in ("", ANY_UNIT) or not block.rows:
            return {}
        position = unit_column(block.cells, block.rows[0][1], column, block.headings[column.name])
        if position is None:
            return {}
        self.has_unit_column, units, last = True, {}, ""
        for line, cells in block.rows:
            units[line] = last = cell_text(cell_at(cells, position)) or last
        for other in dict.fromkeys(units.values()):
            factor = written_factor(other, bare)
            if unit and block is self.blocks[0] and factor != written_factor(unit, bare):
                raise ValueError(f"its unit is given as {unit} and as {other}. Keep the right one")
        return units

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
