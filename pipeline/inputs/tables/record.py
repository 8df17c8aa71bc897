"""What was read from each table, for `check` and the report."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

TABLES_READ = "Read from the files"


@dataclass(frozen=True)
class ColumnRead:
    """`label` and `file_unit` are the file's; `low` and `high` are in `unit`, for numbers only."""

    file: str
    rows: int
    lines: tuple[int, int]
    name: str
    label: str
    file_unit: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None


_NOTED: ContextVar[list[ColumnRead] | None] = ContextVar("columns_read", default=None)


@contextmanager
def noting_columns() -> Iterator[list[ColumnRead]]:
    """Gathers what is read inside it, each once."""
    noted: list[ColumnRead] = []
    token = _NOTED.set(noted)
    try:
        yield noted
    finally:
        _NOTED.reset(token)


def note(columns: Iterable[ColumnRead]) -> None:
    if (noted := _NOTED.get()) is not None:
        noted += [column for column in columns if column not in noted]


def as_rows(columns: Iterable[ColumnRead]) -> list[dict[str, str]]:
    """A table for people, which names each file once."""
    rows, last = [], None
    for column in dict.fromkeys(columns):
        whole = (column.file, "{:,} in lines {} to {}".format(column.rows, *column.lines))
        file, count = ("", "") if whole == last else whole
        last = whole
        span = (
            f"{column.low:.6g} to {column.high:.6g} {column.unit}" if column.low is not None else ""
        )
        rows.append(
            {
                "file": file,
                "rows": count,
                "column": column.label,
                "read as": column.name,
                "unit in the file": column.file_unit or ("none" if column.unit else ""),
                "range": span.strip(),
            }
        )
    return rows
