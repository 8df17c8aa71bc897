"""Finding the header row among titles and preambles, and the wanted columns in it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice

from pipeline.errors import InputError, Problem
from pipeline.inputs.tables.grids import SPACES, Cell, Grid, GridRow, cell_at, cell_text
from pipeline.inputs.tables.numbers import is_missing, is_number, spell
from pipeline.inputs.tables.units import is_unit

PREAMBLE_LIMIT = 500

_LABEL_LIMIT = 200
_UNIT_BEHIND = (
    re.compile(r"(.+?)\s*(?:\(([^()]*(?:\([^()]*\)[^()]*)?)\)|\[([^\[\]]*)\])"),
    re.compile(r"([^,]+),\s*([^,;\t]+)"),
    re.compile(r"([^/]+?)\s*/\s*([^,;\t]+)"),
)


@dataclass(frozen=True)
class Column:
    """A column that is asked for. With a `unit` ("" for a plain number) it is numeric, else text.

    With `blanks`, a cell may be empty or say n/a: a number then reads NaN, and text "".
    A `doubtful` one is left out if it cannot be read. A `clock` in hh:mm:ss is read as text.
    """

    name: str
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    required: bool = True
    blanks: bool = False
    doubtful: bool = False
    clock: bool = False


@dataclass(frozen=True)
class Heading:
    """A column as found: its position from 0, its label, and the unit in that label."""

    position: int
    label: str
    unit: str = ""


@dataclass(frozen=True)
class Request:
    """The columns, and the labels or numbers (from 1) that the config gives to some of them."""

    columns: Sequence[Column]
    chosen: Mapping[str, str | int] = field(default_factory=dict)

    @property
    def needed(self) -> list[Column]:
        return [column for column in self.columns if column.required or column.name in self.chosen]

    def match(self, cells: Sequence[Cell]) -> dict[str, list[Heading]]:
        """For each column, the cells that name it best. More than one is an ambiguity."""
        found: dict[str, list[Heading]] = {}
        # What the config has chosen is no longer free for another column's alias.
        taken: set[int] = set()
        for column in sorted(self.columns, key=lambda column: column.name not in self.chosen):
            choice = self.chosen.get(column.name)
            if isinstance(choice, int):
                label = cell_text(cell_at(cells, choice - 1))
                unit = _unit_in(label, column)
                headings = [Heading(choice - 1, label, unit)]
            elif choice is not None:
                headings = _named(cells, column, (choice,), set())
            else:
                headings = _named(cells, column, (column.name,), taken)
                headings = headings or _named(cells, column, column.aliases, taken)
            if headings:
                found[column.name] = headings[:1] if column.doubtful else headings
                taken.update(heading.position for heading in headings if choice is not None)
        return found

    def numeric(self, headings: Mapping[str, Heading]) -> list[tuple[Heading, str]]:
        """The heading and bare unit of each numeric column that was found."""
        return [
            (headings[column.name], column.unit)
            for column in self.columns
            if column.unit is not None and column.name in headings
        ]

    def is_unit_row(self, headings: Mapping[str, Heading], cells: Sequence[Cell]) -> bool:
        texts = [
            (cell_text(cell_at(cells, heading.position)), bare)
            for heading, bare in self.numeric(headings)
        ]
        if all(is_missing(text) for text, _ in texts):
            return bool(texts) and all(cell in ("", "-") for cell in cells)
        if any(is_number(text) and not is_unit(text, bare) for text, bare in texts):
            return False
        return any(
            not is_number(text)
            and not is_missing(text)
            and (text[0] in "([" or is_unit(text, bare))
            for text, bare in texts
        )

    def is_data(self, headings: Mapping[str, Heading], cells: Sequence[Cell]) -> bool:
        numbers = [cell_at(cells, heading.position) for heading, _ in self.numeric(headings)]
        return not numbers or any(map(is_number, numbers))


@dataclass(frozen=True)
class Header:
    """The header on `line` of a grid. A file without one has line 0 and no cells."""

    grid: Grid
    line: int
    cells: Sequence[Cell]
    found: dict[str, list[Heading]]
    rank: tuple[int, ...]


def first_of_each(found: Mapping[str, list[Heading]]) -> dict[str, Heading]:
    return {name: headings[0] for name, headings in found.items()}


@lru_cache(maxsize=2**12)
def plain_name(label: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[№%+]", label.casefold().replace("ё", "е")))


def _marked_units(label: str) -> Iterator[tuple[str, str]]:
    """The ways in which brackets, a comma or a slash split a label into a name and a unit."""
    for pattern in _UNIT_BEHIND:
        if parts := pattern.fullmatch(label):
            unit = parts[parts.lastindex or 2].strip()
            yield parts[1], unit
            if remark := re.fullmatch(r"(.+?)\s*\(.*\)", parts[1]):
                yield remark[1], unit


def _trailing_units(label: str, column: Column) -> Iterator[tuple[str, str]]:
    """Unmarked, only a unit of the right kind counts as one: gap_mm, but not gap_max."""
    for gap in re.finditer(r"[ _]+(?:in[ _]+|в )?", label):
        unit = label[gap.end() :].replace("_per_", "/").replace("_", "/")
        if column.unit and is_unit(unit, column.unit):
            yield label[: gap.start()], unit


def _unit_in(label: str, column: Column) -> str:
    """The unit in a label that was chosen as a whole."""
    readings = chain(_marked_units(label[:_LABEL_LIMIT]), _trailing_units(label, column))
    return next((unit for _, unit in readings), "")


def _named(
    cells: Sequence[Cell], column: Column, names: tuple[str, ...], taken: set[int]
) -> list[Heading]:
    return [
        Heading(position, label, unit)
        for position, label in enumerate(map(cell_text, cells))
        if position not in taken and (unit := _unit_if_named(label, column, names)) is not None
    ]


# Every row of a preamble is tried as the header, and data rows repeat their words.
@lru_cache(maxsize=2**14)
def _unit_if_named(label: str, column: Column, names: tuple[str, ...]) -> str | None:
    wanted = {plain_name(name) for name in names}
    whole = plain_name(label) if len(label) <= _LABEL_LIMIT else ""
    if not whole.startswith(tuple(wanted)):
        return None
    if whole in wanted:
        return _unit_in(label, column)
    readings = chain(_marked_units(label), _trailing_units(label, column))
    return next((unit for name, unit in readings if plain_name(name) in wanted), None)


def find_header(grids: Sequence[Grid], request: Request, file: str) -> Header:
    """The row that names most columns and has data below it, over all ways to see the file."""
    best: list[Header] = []
    failures: list[InputError] = []
    widest: tuple[Grid, GridRow] | None = None
    for grid in grids:
        rows: list[GridRow] = []
        try:
            rows.extend(islice(grid.rows(), PREAMBLE_LIMIT))
        except InputError as error:
            failures.append(error)
        if rows and widest is None:
            widest = grid, max(rows, key=lambda row: sum(not is_number(cell) for cell in row[1]))
        candidates = list(_candidates(grid, rows, request))
        if candidates:
            best.append(max(candidates, key=lambda header: header.rank))
    if not best:
        if failures:
            raise failures[0]
        if widest is None:
            raise InputError(Problem("is empty", "Check that it is the right file.", file=file))
        raise _missing(Header(widest[0], *widest[1], {}, ()), request)
    header = max(best, key=lambda header: header.rank)
    if any(column.name not in header.found for column in request.needed):
        raise _missing(header, request)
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
        yield Header(grid, line, cells, found, (complete, has_data, len(found)))


def _by_position(grid: Grid, rows: list[GridRow], request: Request) -> Iterator[Header]:
    """The data start at the first row with numbers in all its numeric columns and no more words
    than the last row has. The header, if any, stands just above them or above their units."""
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
    above = rows[max(start - 2, 0) : start]
    if len(above) == 2 and not request.is_unit_row(headings, above[1][1]):
        del above[0]
    if not above:
        yield Header(grid, 0, (), bare, (True, True))
    elif not _splits_a_label(grid, above[0][1], headings, request):
        yield Header(grid, *above[0], request.match(above[0][1]), (True, True))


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


def _missing(header: Header, request: Request) -> InputError:
    labels = [f"'{cell_text(cell)[:40]}'" for cell in header.cells if cell != ""]
    absent = [column for column in request.needed if column.name not in header.found]
    problems = [
        Problem(
            f"has no column '{request.chosen.get(column.name, column.name)}'; "
            f"this line holds {', '.join(labels[:20])}",
            "Rename a column, or give its label or its number from 1, "
            f"as in 'columns: {{{column.name}: 2}}'.",
            file=header.grid.place,
            line=header.line,
        )
        for column in absent or request.columns
    ]
    return InputError(*problems)
