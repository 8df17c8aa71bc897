"""Writing tables and configs, with users' text kept as text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from pipeline.output.files.summary import strict
from pipeline.results import Row

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A distinct file name for each name, valid on every system."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        base = re.sub(r"[^\w-]+", "_", name).strip("_-")[:60] or "unnamed"
        stem, count = base, 1
        while stem.casefold() in taken or _WINDOWS_DEVICES.fullmatch(stem):
            count += 1
            stem = f"{base}_{count}"
        stems[name] = stem
        taken.add(stem.casefold())
    return stems


def columns_of(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(column for row in rows for column in row))


def numeric_columns(rows: Sequence[Row]) -> set[str]:
    return {name for row in rows for name, value in row.items() if isinstance(value, Real)}


def display(value: Any) -> str:
    """A value for people to read: four significant digits."""
    value = strict(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(display(item) for item in value)
    if isinstance(value, dict):
        return "; ".join(f"{name}: {display(item)}" for name, item in value.items())
    if isinstance(value, float):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e6 else f"{value + 0.0:.4g}"
    return str(value)


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    columns = columns_of(rows)
    writer.writerow(_csv_cell(column) for column in columns)
    writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)
    content = text.getvalue()
    # Excel needs the byte-order mark to read anything beyond ASCII.
    path.write_bytes(content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))


def _csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    if type(value) is float:  # Millions of cells are, so they are told first.
        return value if math.isfinite(value) else None
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" \n").startswith(_FORMULA_START) else value
    return strict(value)


def yaml_text(data: Any) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = None
    yaml.width = 100
    yaml.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    yaml.dump(strict(data), text)
    return text.getvalue()
