"""Everything that is printed. Users' text is never read as markup or as escape codes."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from pipeline.cli.encoding import printable
from pipeline.cli.progress_bars import clear_progress

if TYPE_CHECKING:
    from pipeline.results import NotChecked, Result, Row

_PIPED_WIDTH = 200


def _print(line: str, *, as_error: bool = False) -> None:
    """Colours are dropped unless the line goes to a terminal that wants them."""
    clear_progress()
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    typer.echo(line, err=as_error, color=False if plain else None)


def say(message: str) -> None:
    _print(printable(message))


def _announce(message: str, colour: str | None = None) -> None:
    _print(typer.style(printable(message), fg=colour, bold=True))


def show_error(message: str) -> None:
    _print(f"{typer.style('error:', fg='red', bold=True)} {printable(message)}", as_error=True)


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _print(f"{typer.style('warning:', fg='yellow')} {printable(warning)}", as_error=True)


def show_table(title: str, rows: "Sequence[Row]") -> None:
    from rich import box
    from rich.console import Console, JustifyMethod
    from rich.table import Table
    from rich.text import Text

    from pipeline.output.files.formats import columns_of, display, numeric_columns

    if not rows:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = columns_of(rows)
    numeric = numeric_columns(rows)
    for column in columns:
        justify: JustifyMethod = "right" if column in numeric else "left"
        table.add_column(Text(printable(column)), overflow="fold", justify=justify)
    for row in rows:
        table.add_row(*(Text(printable(display(row.get(column)))) for column in columns))
    _announce(f"\n{title}")
    width = None if sys.stdout.isatty() else _PIPED_WIDTH
    Console(file=sys.stdout, highlight=False, width=width).print(table)


def _show_not_checked(entries: "Sequence[NotChecked]") -> None:
    """A line for each remedy. The reasons are left to the report."""
    subjects: dict[str, list[str]] = {}
    for entry in entries:
        subjects.setdefault(entry.remedy, []).append(entry.subject)
    if subjects:
        _announce("Not checked (the report says why):", "yellow")
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _PIPED_WIDTH
    for remedy, own in subjects.items():
        line = printable(f"{', '.join(dict.fromkeys(own))}: {remedy}")
        _print(textwrap.fill(line, max(width, 40), initial_indent="  ", subsequent_indent="      "))


def show_result(result: "Result", folder: Path) -> None:
    from pipeline.output.report.verdict import check_rows, verdict_line

    _announce(verdict_line(result), "green" if result.passed else "red")
    _show_not_checked(result.not_checked)
    show_table("Worst check of each kind", check_rows(result))
    for highlight in result.highlights:
        show_table(highlight.title, highlight.rows)
    say(f"\nReport: {folder / 'report.html'}")
