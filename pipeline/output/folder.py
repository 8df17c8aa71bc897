"""Replacing a folder's results all at once, and touching nothing else in it.

A run writes into a hidden staging folder. Renaming that to the pending folder is the commit:
before it the old results are whole, and after it anyone can finish moving the new ones in.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from pipeline.errors import InputError, Problem, SolveError

_STATE = ".bondline"
_MANIFEST = "files.json"


@contextmanager
def replacing_results(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, whose files then take the place of the earlier results."""
    state = folder / _STATE
    try:
        state.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"cannot serve as the result folder ({error.strerror})"
        raise InputError(Problem(message, "Choose another --out.", file=str(folder))) from None
    staging = state / "staging"
    try:
        with FileLock(state / "lock"):
            _finish_pending(folder)
            shutil.rmtree(staging, ignore_errors=True)
            (staging / "files").mkdir(parents=True)
            try:
                yield staging / "files"
                names = _file_names(staging / "files")
                _refuse_to_overwrite(folder, names)
                (staging / _MANIFEST).write_text(json.dumps(names), encoding="utf-8")
                staging.rename(state / "pending")
            finally:
                shutil.rmtree(staging, ignore_errors=True)
            _finish_pending(folder)
    except OSError as error:
        raise SolveError(
            f"The results could not be written to {folder}: {error}. Free some space, close any "
            "program that holds one of its files, or choose another --out."
        ) from None


def finish_interrupted_write(folder: Path) -> None:
    if (folder / _STATE / "pending").is_dir():
        with FileLock(folder / _STATE / "lock"):
            _finish_pending(folder)


def _file_names(root: Path) -> list[str]:
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())


def _own_files(folder: Path) -> set[str]:
    """What earlier runs wrote. A copied folder may have lost the manifest but kept the summary."""
    for source, keys in ((f"{_STATE}/{_MANIFEST}", ()), ("summary.json", ("provenance", "files"))):
        with suppress(OSError, ValueError, KeyError, TypeError):
            names = json.loads((folder / source).read_text(encoding="utf-8"))
            for key in keys:
                names = names[key]
            inside = folder.resolve()
            return {name for name in names if (folder / name).resolve().is_relative_to(inside)}
    return set()


def _refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    own = _own_files(folder)
    for name in names:
        blocked = any((folder / parent).is_file() for parent in Path(name).parents)
        if blocked or (name not in own and (folder / name).exists()):
            message = f"holds a file in the place of '{name}' that no earlier run wrote"
            remedy = "Move it, or choose another --out."
            raise InputError(Problem(message, remedy, file=str(folder)))


def _finish_pending(folder: Path) -> None:
    pending = folder / _STATE / "pending"
    if (pending / _MANIFEST).is_file():
        names = json.loads((pending / _MANIFEST).read_text(encoding="utf-8"))
        for stale in _own_files(folder) - set(names):
            (folder / stale).unlink(missing_ok=True)
        for name in sorted(_file_names(pending / "files"), key=lambda name: name == "summary.json"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (pending / "files" / name).replace(folder / name)
        (pending / _MANIFEST).replace(folder / _STATE / _MANIFEST)
    shutil.rmtree(pending, ignore_errors=True)
