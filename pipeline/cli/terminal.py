"""Everything that is printed. Users' text is never read as markup or as escape codes."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from pipeline.cli.progress_bars import clear_progress

if TYPE_CHECKING:
    from pipeline.results import Result, Row

_PIPED_WIDTH = 200


def _console(stream: TextIO) -> Console:
    clear_progress()
    return Console(file=stream, highlight=False, width=None if stream.isatty() else _PIPED_WIDTH)


def printable(content: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", content)
    return plain.encode(encoding, "replace").decode(encoding)


def _text(content: str, style: str = "") -> Text:
    return Text(printable(content), style)


def say(message: str, style: str = "") -> None:
    _console(sys.stdout).print(_text(message, style), soft_wrap=True)


def show_error(message: str) -> None:
    _console(sys.stderr).print(_text("error:", "bold red"), _text(message), soft_wrap=True)


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _console(sys.stderr).print(_text("warning:", "yellow"), _text(warning), soft_wrap=True)


def show_table(title: str, rows: "Sequence[Row]") -> None:
    from pipeline.output.formats import columns_of, display, numeric_columns

    if not rows:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = columns_of(rows)
    numeric = numeric_columns(rows)
    for column in columns:
        justify: JustifyMethod = "right" if column in numeric else "left"
        table.add_column(_text(column), overflow="fold", justify=justify)
    for row in rows:
        table.add_row(*(_text(display(row.get(column))) for column in columns))
    say(f"\n{title}", "bold")
    _console(sys.stdout).print(table)


def show_result(result: "Result", folder: Path) -> None:
    from pipeline.output.verdict import check_rows, verdict_line

    say(verdict_line(result), "bold green" if result.passed else "bold red")
    show_table("Worst check of each kind", check_rows(result))
    for highlight in result.highlights:
        show_table(highlight.title, highlight.rows)
    say(f"\nReport: {folder / 'report.html'}")
