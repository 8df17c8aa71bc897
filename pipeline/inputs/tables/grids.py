"""A CSV, TSV or xlsx file as rows of cells, each row with its line number."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, Problem, suggest
from pipeline.inputs.text import decode

SIZE_LIMIT = 100 * 2**20
UNPACKED_LIMIT = 400 * 2**20
ROW_LIMIT = 2_000_000
SPACES = " "

Cell = str | float
GridRow = tuple[int, Sequence[Cell]]

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_PLAIN_FORMS = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # Full-width ASCII.
    | dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), ord(" "))
    | dict.fromkeys(map(ord, "\u200b\ufeff"))
    | {ord("−"): ord("-")}
)
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?")
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):\1(\d+)"')
_NOT_CALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a sheet, or its text split at one separator. No row is blank.

    A `separator` of "" leaves each line whole, and a sheet has none. In `aligned` columns a
    single space does not part words, so that a label may have several.
    """

    place: str
    rows: Callable[[], Iterator[GridRow]]
    separator: str | None = None
    sheet: str | None = None
    text: str = ""
    aligned: bool = False


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def open_grids(data: bytes, path: Path, sheet: str | None, encoding: str | None) -> list[Grid]:
    """The likeliest first. The content decides the format, whatever the extension."""
    if data.startswith(_OLD_WORKBOOK):
        message = "is an old .xls workbook, or has a password"
        raise InputError(Problem(message, "Save it as .xlsx or CSV.", file=str(path)))
    if data.startswith(b"PK\x03\x04"):
        return _sheets(data, path, sheet)
    if sheet is not None:
        message = f"is a text file, so it has no sheet '{sheet}'"
        raise InputError(Problem(message, "Remove the key 'sheet'.", file=str(path)))
    remedy = "Save it as UTF-8, or give the table's 'encoding', such as cp866."
    text = decode(data, path, encoding, remedy).rstrip("\x1a")
    if text.count("\n") > ROW_LIMIT:
        raise _too_long(str(path))
    ways = [(mark, False) for mark in ("\t", ";", ",", "|", SPACES)] + [(SPACES, True), ("", False)]
    place = str(path)
    return [
        Grid(place, partial(split_text, text, mark, place, aligned), mark, None, text, aligned)
        for mark, aligned in ways
        if mark * (1 + aligned) in text
    ]


def _too_long(place: str) -> InputError:
    message = f"has more than the limit of {ROW_LIMIT:,} rows"
    return InputError(Problem(message, "Thin it or split it.", file=place))


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN_FORMS)
    return text.strip()


def _words(content: str, aligned: bool) -> list[str]:
    # A unit in brackets stays with the name before it.
    words: list[str] = re.findall(r'"[^"]*"|\S+(?: [(\[]\S+)?', content.removeprefix("# "))
    has_numbers = any(_BARE_NUMBER.fullmatch(word) for word in words)
    if content.startswith("#") and has_numbers and not re.match(r"#\w+\s", content):
        return [content]
    if aligned and not all(map(_BARE_NUMBER.fullmatch, words[1:])):
        return re.split(r"\s{2,}|\t", content.removeprefix("# ").strip())
    return words


def split_text(text: str, separator: str, place: str, aligned: bool = False) -> Iterator[GridRow]:
    cells: Sequence[str]
    if separator in ("", SPACES):
        for line, content in enumerate(map(tidy, io.StringIO(text)), start=1):
            cells = [
                word.strip('"') for word in (_words(content, aligned) if separator else [content])
            ]
            if any(cells):
                yield line, cells
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            # An unclosed quote takes the rows below it into one cell.
            if reader.line_num > line and any(_holds_rows(field, fields) for field in fields):
                raise csv.Error
            cells = tuple(map(tidy, fields))
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        message = "a quotation mark is not closed, or a cell is far too long"
        raise InputError(Problem(message, "Correct the line.", file=place, line=line)) from None


def _holds_rows(field: str, fields: list[str]) -> bool:
    later_lines = field.split("\n")[1:]
    enough = max(len(fields) - 1, 1)
    return any(
        len(re.findall(r"[\t;,|](?! [^\W\d])", line)) >= enough and re.search(r"\d", line)
        for line in later_lines
    )


def _unreadable(place: str) -> InputError:
    remedy = "Open it in a spreadsheet program and save it as .xlsx or CSV."
    return InputError(Problem("is not a readable .xlsx workbook", remedy, file=place))


def _sheets(data: bytes, path: Path, wanted: str | None) -> list[Grid]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked <= UNPACKED_LIMIT:
            with warnings.catch_warnings(action="ignore"):  # They concern styles, not values.
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception:  # A damaged workbook raises errors of many types.
        raise _unreadable(str(path)) from None
    if unpacked > UNPACKED_LIMIT:
        message = f"unpacks to more than the limit of {UNPACKED_LIMIT / 2**20:g} MB"
        raise InputError(Problem(message, "Save the one sheet as CSV.", file=str(path)))
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        name = tidy(wanted).casefold()
        sheets = [sheet for sheet in book.worksheets if tidy(sheet.title).casefold() == name]
        if not sheets:
            remedy = suggest(wanted, book.sheetnames)
            raise InputError(Problem(f"has no sheet '{wanted}'", remedy, file=str(path)))
    places = [f"{path}[{sheet.title}]" for sheet in sheets]
    return [
        Grid(place, partial(_sheet_rows, sheet, place), sheet=sheet.title)
        for sheet, place in zip(sheets, places, strict=True)
    ]


def _sheet_rows(sheet: Any, place: str) -> Iterator[GridRow]:
    from openpyxl.utils import column_index_from_string, coordinate_to_tuple

    try:
        # The streaming reader tells neither of merged cells nor of formulas without a value.
        with sheet._get_source() as stream:
            source = stream.read()
        merged = {
            (int(top), column_index_from_string(column.decode()) - 1): int(bottom)
            for column, top, bottom in _MERGED_DOWN.findall(source)
        }
        formulas = {coordinate_to_tuple(name.decode()) for name in _NOT_CALCULATED.findall(source)}
        sheet.reset_dimensions()  # Some programs state a wrong size.
        carried: dict[int, tuple[Cell, int]] = {}
        for line, row in enumerate(sheet.iter_rows(), start=1):
            if line > ROW_LIMIT:
                raise _too_long(place)
            cells = [_sheet_cell(cell) for cell in row]
            for position, cell in enumerate(cells):
                if (line, position + 1) in formulas:
                    cells[position] = "=formula never calculated"
                if (line, position) in merged:
                    carried[position] = cell, merged[line, position]
            if any(cell != "" for cell in cells):
                for position, (cell, bottom) in carried.items():
                    if line <= bottom:
                        cells += [""] * (position + 1 - len(cells))
                        cells[position] = cell
                yield line, cells
    except InputError:
        raise
    except Exception:
        raise _unreadable(place) from None


def _sheet_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else tidy(str(value))
    # A sheet stores 15 % as 0.15, whatever its header says.
    percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    return f"{100 * value:.14e} %" if percent else float(value)
