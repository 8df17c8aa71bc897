"""Telling the data rows below a header from unit rows, repeated headers, comments and footers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from pipeline.errors import InputError, Problem
from pipeline.inputs.tables.columns import Heading, Request, first_of_each, plain_name
from pipeline.inputs.tables.grids import SPACES, Cell, GridRow, cell_at, cell_text
from pipeline.inputs.tables.header import Header
from pipeline.inputs.tables.numbers import is_missing, is_number, spell
from pipeline.inputs.tables.units import is_unit, unbracketed

_SUMMARY_WORDS = {"total", "totals", "sum", "mean", "average", "итого", "всего", "среднее"}
_COMMENT = re.compile(r"#(?![A-ZА-Я/0]+[!?]|N/A|Н/Д|#+$)|//|```|[-=_ ]{3,}$")
_REMARKS_ABOVE, _RESULTS_BELOW = 3, 30  # Rows.


@dataclass
class Block:
    """The data rows under one header. `unit_row` is its row of units, if it has one."""

    line: int
    cells: Sequence[Cell]
    headings: dict[str, Heading]
    unit_row: GridRow | None = None
    rows: list[GridRow] = field(default_factory=list)

    def unit_below(self, name: str) -> str:
        heading = self.headings[name]
        text = cell_text(cell_at(self.unit_row[1], heading.position)) if self.unit_row else ""
        return "" if text == heading.label or is_missing(unbracketed(text)) else unbracketed(text)


@dataclass
class Rows:
    """`notes` are the rows above the header and the comments. `left_out` are remarks and totals at
    the ends of the data, and `other_tables` the rows of each table that is not the wanted one."""

    blocks: list[Block]
    notes: list[GridRow] = field(default_factory=list)
    left_out: list[GridRow] = field(default_factory=list)
    other_tables: list[list[GridRow]] = field(default_factory=list)


def read_blocks(header: Header, request: Request) -> Rows:
    read = Rows([_block(header, header.line, header.cells, header.found)])
    blocks, preamble = read.blocks, set[str]()
    numeric = request.numeric(blocks[0].headings)
    for line, cells in header.grid.rows():
        block = blocks[-1]
        if line <= header.line:
            preamble.add(_opening(cells))
            read.notes += [(line, cells)] * (line < header.line or not header.cells)
        elif not block.rows and not block.unit_row and request.is_unit_row(block.headings, cells):
            block.unit_row = line, cells
        elif any(is_number(cell_at(cells, heading.position)) for heading, _ in numeric):
            block.rows.append((line, cells))
        elif _COMMENT.match(cell_text(cells[0])) and sum(cell != "" for cell in cells[1:]) == 0:
            read.notes.append((line, cells))
        elif _repeats_header(cells, header, request):
            while block.rows and _is_preamble(block.rows[-1][1], preamble, block, request):
                read.notes.append(block.rows.pop())
            found = header.found if cells == header.cells else request.match(cells)
            blocks.append(_block(header, line, cells, found))
            numeric = request.numeric(blocks[-1].headings)
        elif cell_text(cells[0]).startswith("# "):
            read.notes.append((line, cells))
        elif not block.rows and len(read.left_out) < _REMARKS_ABOVE and _is_remark(cells, request):
            read.left_out.append((line, cells))
        else:
            block.rows.append((line, cells))
    above = [row for row in read.notes if row[0] < header.line and _is_like_data(row[1], blocks[0])]
    read.other_tables += [above] * (len(above) > 1)
    for block in blocks:
        read.other_tables += _take_other_table(block, header.grid.place)
        read.left_out += _take_footer(block, request)
        if _opens_with_scaled_unit(block, request):
            block.unit_row = block.rows.pop(0)
        _refuse_shifted_cells(block, header)
    return read


def _is_word(cell: Cell) -> bool:
    """Not a number, nor what a machine or a spreadsheet writes in place of one."""
    return isinstance(cell, str) and not is_missing(cell) and cell[:1].isalpha()


def _is_remark(cells: Sequence[Cell], request: Request) -> bool:
    """Such as a specimen's name, in a table of numbers alone."""
    has_text = any(column.unit is None for column in request.needed)
    has_value = any(re.match(r"(?i)[-+]?(?:\d|inf(?:inity)?$)", cell_text(cell)) for cell in cells)
    return not has_text and not has_value and any(map(_is_word, cells))


def _is_like_data(cells: Sequence[Cell], block: Block) -> bool:
    return len(cells) == len(block.cells) and all(map(is_number, cells))


def _take_other_table(block: Block, place: str) -> list[list[GridRow]]:
    """It starts after a blank line or with a title, and has a row of labels near its top."""
    rows = block.rows
    for index in range(1, len(rows) - 1):
        line, cells = rows[index]
        if any(map(is_number, cells)):
            continue
        is_title = sum(cell != "" for cell in cells) == 1 and len(rows[index - 1][1]) > 1
        top = takewhile(lambda row: not any(map(is_number, row[1])), rows[index : index + 4])
        has_labels = any(
            sum(map(_is_word, labels)) > 1 and not _has_typos(labels, block) for _, labels in top
        )
        if has_labels and (is_title or line > rows[index - 1][0] + 1):
            if 2 * index < len(rows) and len(rows) - index > _RESULTS_BELOW:
                message = "a second and longer table starts here, with other labels"
                remedy = "Name its columns under 'columns', or save the wanted table alone."
                raise InputError(Problem(message, remedy, file=place, line=line))
            block.rows = rows[:index]
            return [rows[index:]]
    return []


def _has_typos(cells: Sequence[Cell], block: Block) -> bool:
    """Whether it is a row of data with words for its numbers: it repeats a name from above."""
    return any(
        _is_word(cell) and cell == cell_at(cells, position)
        for _, above in block.rows[:200]
        if above is not cells and any(map(is_number, above))
        for position, cell in enumerate(above)
    )


def _block(
    header: Header, line: int, cells: Sequence[Cell], found: dict[str, list[Heading]]
) -> Block:
    def refusal(message: str, name: str, position: int) -> InputError:
        remedy = f"Choose by label or by number, as in 'columns: {{{name}: {position + 1}}}'."
        return InputError(Problem(message, remedy, file=header.grid.place, line=line))

    names: dict[int, str] = {}
    for name, headings in found.items():
        position = headings[0].position
        if len(headings) > 1:
            labels = " and ".join(f"'{one.label}' (column {one.position + 1})" for one in headings)
            raise refusal(f"{labels} may each be '{name}'", name, position)
        if names.setdefault(position, name) != name:
            message = f"column {position + 1} would be both '{names[position]}' and '{name}'"
            raise refusal(message, name, position + 1)
    return Block(line, cells, first_of_each(found))


def _opens_with_scaled_unit(block: Block, request: Request) -> bool:
    """'1e-7 m/N' is a unit if plain numbers follow, though it also reads as a value."""
    if block.unit_row or len(block.rows) < 2:
        return False
    for heading, bare in request.numeric(block.headings):
        first, second = (cell_at(cells, heading.position) for _, cells in block.rows[:2])
        above, below = spell(first), spell(second)
        if above and above.unit and below and not below.unit and is_unit(str(first), bare):
            return True
    return False


def _repeats_header(cells: Sequence[Cell], header: Header, request: Request) -> bool:
    if cells == header.cells:
        return True
    by_name = not any(isinstance(choice, int) for choice in request.chosen.values())
    return by_name and request.match(cells).keys() == header.found.keys()


def _opening(cells: Sequence[Cell]) -> str:
    """A row's first words without their digits: what repeats in the preamble of each block."""
    first = next(cell for cell in cells if cell != "")
    return "" if is_number(first) else plain_name(re.sub(r"\d", "", cell_text(first)))


def _is_preamble(cells: Sequence[Cell], preamble: set[str], block: Block, request: Request) -> bool:
    wanted = [cell_at(cells, heading.position) for heading, _ in request.numeric(block.headings)]
    return _opening(cells) in preamble - {""} and not all(map(is_number, wanted))


def _take_footer(block: Block, request: Request) -> list[GridRow]:
    footer: list[GridRow] = []
    if not any(column.unit is None for column in request.needed):
        # Named results, such as 'Peak load; 645', below rows that all open with a number.
        named = list(takewhile(lambda row: _is_word(row[1][0]), block.rows[:-_RESULTS_BELOW:-1]))
        rest = block.rows[: len(block.rows) - len(named)]
        are_distinct = len({cells[0] for _, cells in named}) == len(named)
        if are_distinct and len(rest) > 2 and all(is_number(cells[0]) for _, cells in rest[-3:]):
            block.rows, footer = rest, named[::-1]
    while len(block.rows) > 1 and _is_footer(block, request):
        footer.insert(0, block.rows.pop())
    return footer


def _is_footer(block: Block, request: Request) -> bool:
    cells, above = block.rows[-1][1], block.rows[-2][1]
    opening = _opening(cells)
    if opening in _SUMMARY_WORDS:
        return opening != _opening(above)
    if all(cell_at(cells, heading.position) == "" for heading in block.headings.values()):
        return True
    alone = sum(cell != "" for cell in cells) == 1 and len(block.headings) > 1
    return alone and opening != "" and not request.is_data(block.headings, cells)


def _refuse_shifted_cells(block: Block, header: Header) -> None:
    """A separator inside a value moves every later cell into the wrong column."""
    separator = header.grid.separator
    if separator not in (",", SPACES) or not block.rows:
        return
    labels = block.cells or block.rows[0][1]
    width = max(position for position, cell in enumerate(labels, start=1) if cell != "")
    for line, cells in block.rows:
        if separator == SPACES:
            shifted = len(cells) != width
            remedy = "Separate the columns by tabs or semicolons, or by two spaces or more."
        else:
            spills = len(cells) > width and any(cell != "" for cell in cells[width:])
            shifted = spills and (len(cells) > len(labels) or is_number(cells[width]))
            remedy = "With decimal commas, separate the columns by semicolons or quote the numbers."
        if shifted:
            message = f"has {len(cells)} cells, but the table has {width} columns"
            raise InputError(Problem(message, remedy, file=header.grid.place, line=line))
