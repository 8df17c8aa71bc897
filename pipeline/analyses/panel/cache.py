"""Keeping a few numbers from a slow solution between runs.

An entry is JSON that holds its whole key and a checksum. One that does not match is solved again.
"""

import hashlib
import json
import math
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from pipeline.version import __version__

CACHE_VARIABLE = "BONDLINE_CACHE"
_OFF = ("off", "0", "no", "false", "none")
_PACKAGE = Path(__file__).parents[2]


def cache_folder() -> Path | None:
    """None if the cache is switched off, or has no home."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return None if chosen.lower() in _OFF else Path(chosen)
    with suppress(RuntimeError):
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        return Path(base or Path.home() / ".cache") / "bondline"
    return None


def cached_numbers(inputs: str, compute: Callable[[], list[float]]) -> list[float]:
    """`inputs` must spell out all that the numbers depend on."""
    folder = cache_folder()
    if folder is None:
        return compute()
    key = f"bondline {__version__} {_source_digest()} {inputs}"
    file = folder / f"{_digest(key)}.json"
    with suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
        entry = json.loads(file.read_bytes())
        if entry == _entry(key, entry["numbers"]):
            return [float(number) for number in entry["numbers"]]
    numbers = [float(number) for number in compute()]
    if all(map(math.isfinite, numbers)):
        # A cache that cannot be written costs only time.
        with suppress(OSError):
            _write_whole(file, json.dumps(_entry(key, numbers)))
    return numbers


def _entry(key: str, numbers: list[float]) -> dict[str, object]:
    return {"key": key, "numbers": numbers, "checksum": _digest(key + json.dumps(numbers))}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _source_digest() -> str:
    """A working copy changes without a new version."""
    folders = ("analyses/panel", "fem", "joints")
    files = [file for name in folders for file in sorted((_PACKAGE / name).rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _write_whole(file: Path, text: str) -> None:
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(".part", dir=file.parent)
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as stream:
            stream.write(text)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)
