"""Writing tables and configs, with users' text kept as text."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any

from pydantic_core import to_json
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
    return list(dict.fromkeys(chain.from_iterable(rows)))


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
    names = columns_of(rows)
    columns = [_csv_column([row.get(name) for row in rows]) for name in names]
    lines = map(",".join, chain([map(_csv_cell, names)], zip(*columns, strict=True)))
    content = "".join([(line or '""') + "\r\n" for line in lines])
    # Excel needs the byte-order mark to read anything beyond ASCII.
    path.write_bytes(content.encode("ascii" if content.isascii() else "utf-8-sig", "replace"))


def _csv_column(values: list[Any]) -> list[str]:
    if set(map(type, values)) <= {float, type(None)}:
        # The same digits as `repr` gives, in a fifth of its time.
        return to_json(values, inf_nan_mode="null")[1:-1].decode().replace("null", "").split(",")
    return list(map(_csv_cell, values))


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        return _csv_text(value)
    return "" if (plain := strict(value)) is None else _quoted(str(plain))


@lru_cache(maxsize=4096)
def _csv_text(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    return _quoted(f"'{text}" if text.lstrip(" \n").startswith(_FORMULA_START) else text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def yaml_text(data: Any) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = None
    yaml.width = 100
    yaml.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    yaml.dump(strict(data), text)
    return text.getvalue()
