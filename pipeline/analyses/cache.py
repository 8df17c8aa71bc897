"""Keeping the arrays of a slow solution between runs.

An entry is a NumPy archive that holds its whole key, and checksums. One that does not match is
solved again.
"""

import hashlib
import io
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.version import __version__

CACHE_VARIABLE = "BONDLINE_CACHE"
_OFF = ("off", "0", "no", "false", "none")
_PACKAGE = Path(__file__).parents[1]

Arrays = dict[str, Any]


def cache_folder() -> Path | None:
    """None if the cache is switched off, or has no home."""
    if chosen := os.environ.get(CACHE_VARIABLE):
        return None if chosen.lower() in _OFF else Path(chosen)
    with suppress(RuntimeError):
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        return Path(base or Path.home() / ".cache") / "bondline"
    return None


def cached_arrays(sources: tuple[str, ...], inputs: str, compute: Callable[[], Arrays]) -> Arrays:
    """`inputs` must spell out all that the arrays depend on, but for the code in `sources`.

    Those are folders of this package.
    """
    folder = cache_folder()
    if folder is None:
        return compute()
    key = f"bondline {__version__} {_source_digest(sources)} {inputs}"
    file = folder / f"{hashlib.sha256(key.encode()).hexdigest()}.npz"
    # A damaged archive raises errors of many kinds.
    with suppress(Exception), np.load(io.BytesIO(file.read_bytes())) as entry:
        arrays = dict(entry)
        if arrays.pop("key") == key and arrays.pop("count") == len(arrays):
            return arrays
    arrays = compute()
    if all(np.isfinite(array).all() for array in arrays.values()):
        # A cache that cannot be written costs only time.
        with suppress(OSError):
            _write_whole(file, {"key": key, "count": len(arrays), **arrays})
    return arrays


@cache
def _source_digest(folders: tuple[str, ...]) -> str:
    """A working copy changes without a new version."""
    files = [file for name in folders for file in sorted((_PACKAGE / name).rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _write_whole(file: Path, arrays: Arrays) -> None:
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, name = tempfile.mkstemp(".part", dir=file.parent)
    try:
        with os.fdopen(handle, "wb") as stream:
            np.savez(stream, **arrays)
        Path(name).replace(file)
    finally:
        Path(name).unlink(missing_ok=True)
