"""Finding the header row among titles and preambles, and the wanted columns in it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from pipeline.errors import InputError, Problem
from pipeline.inputs.tables.columns import Heading, Request, first_of_each
from pipeline.inputs.tables.grids import SPACES, Cell, Grid, GridRow, cell_at, cell_text
from pipeline.inputs.tables.missing import likely_header, missing_columns
from pipeline.inputs.tables.numbers import is_number, spell
from pipeline.inputs.tables.units import is_unit

PREAMBLE_LIMIT = 500


@dataclass(frozen=True)
class Header:
    """The header on `line` of a grid. A file without one has line 0 and no cells."""

    grid: Grid
    line: int
    cells: Sequence[Cell]
    found: dict[str, list[Heading]]
    rank: tuple[int, ...]


def find_header(grids: Sequence[Grid], request: Request, file: str) -> Header:
    """The row that names most columns and has data below it, over all ways to see the file."""
    best: list[Header] = []
    failures: list[InputError] = []
    widest: tuple[Grid, GridRow] | None = None
    likely: tuple[Grid, GridRow] | None = None
    for grid in grids:
        rows: list[GridRow] = []
        try:
            rows.extend(islice(grid.rows(), PREAMBLE_LIMIT))
        except InputError as error:
            failures.append(error)
        if rows and widest is None:
            widest = grid, max(rows, key=lambda row: sum(not is_number(cell) for cell in row[1]))
        candidates = list(_candidates(grid, rows, request))
        if likely and grid.separator == SPACES:
            # The file has another separator, and spaces would only cut its labels apart.
            candidates = [header for header in candidates if all(header.rank[:3])]
        if likely is None and (labels := likely_header(rows)):
            likely = (grid, labels) if grid.separator != SPACES or _fits(labels, rows) else None
        if candidates:
            best.append(max(candidates, key=lambda header: header.rank))
    if not best:
        if failures:
            raise failures[0]
        if widest is None:
            raise InputError(Problem("is empty", "Check that it is the right file.", file=file))
        raise missing_columns(*(likely or widest), request)
    header = max(best, key=lambda header: header.rank)
    is_cut = likely is not None and header.cells and not header.rank[2]
    if is_cut or any(column.name not in header.found for column in request.needed):
        own = header.grid, (header.line, header.cells)
        raise missing_columns(*(own if all(header.rank[1:3]) else likely or own), request)
    sheets = [other.grid.sheet for other in best if other.grid.sheet and all(other.rank[:2])]
    if len(sheets) > 1:
        message = f"holds such a table on several sheets: {', '.join(sheets)}"
        raise InputError(Problem(message, "Choose one with the table's key 'sheet'.", file=file))
    return header


def _candidates(grid: Grid, rows: list[GridRow], request: Request) -> Iterator[Header]:
    numbered = {name for name, choice in request.chosen.items() if isinstance(choice, int)}
    if all(column.name in numbered for column in request.needed) and numbered:
        yield from _by_position(grid, rows, request)
        return
    for index, (line, cells) in enumerate(rows):
        if (grid.separator and len(cells) < 2) or all(map(is_number, cells)):
            continue
        found = request.match(cells)
        headings = first_of_each(found)
        if not found.keys() - numbered or _splits_a_label(grid, cells, headings, request):
            continue
        below = [row for _, row in rows[index + 1 : index + 3]]
        if below and request.is_unit_row(headings, below[0]):
            del below[0]
        complete = all(column.name in found for column in request.needed)
        has_data = bool(below) and request.is_data(headings, below[0])
        fits = grid.separator != SPACES or _fits((line, cells), rows)
        yield Header(grid, line, cells, found, (complete, has_data, fits, len(found)))


def _fits(header: GridRow, rows: list[GridRow]) -> bool:
    """Whether it has as many cells as the first row of numbers below it."""
    below = (cells for line, cells in rows if line > header[0] and any(map(is_number, cells)))
    return len(next(below, ())) == len(header[1])


def _by_position(grid: Grid, rows: list[GridRow], request: Request) -> Iterator[Header]:
    """The data start at the first row with numbers in all its numeric columns and no more words
    than the last row has, or at rows just above it with numbers wherever it has them. The header,
    if any, stands just above the data or above their units."""
    bare = {name: found for name, found in request.match(()).items() if name in request.chosen}
    headings = first_of_each(bare)
    positions = [heading.position for heading, _ in request.numeric(headings)]

    def words(cells: Sequence[Cell]) -> int:
        return sum(cell != "" and not is_number(cell) for cell in cells)

    filled = [
        index
        for index, (_, cells) in enumerate(rows)
        if all(spell(cell_at(cells, position)) for position in positions)
    ]
    if not filled or (grid.separator and len(rows[filled[-1]][1]) < 2):
        return
    start = next(index for index in filled if words(rows[index][1]) <= words(rows[filled[-1]][1]))
    numeric = [position for position, cell in enumerate(rows[start][1]) if is_number(cell)]
    while start and numeric and all(is_number(cell_at(rows[start - 1][1], at)) for at in numeric):
        start -= 1
    above = rows[max(start - 2, 0) : start]
    if len(above) == 2 and not request.is_unit_row(headings, above[1][1]):
        del above[0]
    if not above:
        yield Header(grid, 0, (), bare, (True, True, True))
    elif grid.separator == SPACES and not _fits(above[0], rows[start:]):
        # Labels with spaces in them cannot be counted, which matters only if they hold units.
        has_units = any(re.search(r"[(\[/]", cell_text(cell)) for cell in above[0][1])
        line, cells = above[0] if has_units else (above[0][0], ())
        yield Header(grid, line, cells, bare, (True, True, False))
    elif not _splits_a_label(grid, above[0][1], headings, request):
        yield Header(grid, *above[0], request.match(above[0][1]), (True, True, True))


def _splits_a_label(
    grid: Grid, cells: Sequence[Cell], headings: Mapping[str, Heading], request: Request
) -> bool:
    """Whether the separator has cut 'gap, mm' in two, which would cut 1,5 in two as well."""
    used = {heading.position for heading in headings.values()}
    return grid.separator in (",", SPACES) and any(
        not heading.unit
        and heading.position + 1 not in used
        and bare != ""
        and is_unit(cell_text(cell_at(cells, heading.position + 1)), bare)
        for heading, bare in request.numeric(headings)
    )
