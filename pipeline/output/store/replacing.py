"""Replacing a folder's results all at once, and touching nothing else in it.

A run writes into a hidden staging folder, and then moves the earlier results there too. Renaming
it to the pending folder is the commit. Whoever takes the lock next puts the earlier results back
if they find a staging folder, and moves the new ones in if they find a pending one. The summary
leaves first and arrives last, so a folder that has one is whole.
"""

import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from pipeline.errors import InputError, Problem, SolveError
from pipeline.output.files.summary import file_hash

_STATE = ".bondline"
_MANIFEST = "files.json"
_SUMMARY = "summary.json"


@contextmanager
def replacing_results(folder: Path, inputs: Collection[Path] = ()) -> Iterator[Path]:
    """Yields an empty folder, whose files then take the place of the earlier results.

    An earlier result that is one of this run's `inputs`, or has been edited, is not deleted.
    """
    state = folder / _STATE
    staging = state / "staging"
    try:
        state.mkdir(parents=True, exist_ok=True)
        with FileLock(state / "lock"):
            _recover(folder)
            try:
                (staging / "files").mkdir(parents=True)
                yield staging / "files"
                _commit(folder, staging, {path.resolve() for path in inputs})
                _recover(folder)
            except BaseException:
                _recover(folder)
                raise
    except (FileExistsError, NotADirectoryError) as error:
        message = f"cannot serve as the result folder ({error.strerror})"
        raise InputError(Problem(message, "Choose another --out.", file=str(folder))) from None
    except OSError as error:
        raise SolveError(
            f"The results could not be written to {folder}: {error}. Free some space, close any "
            "program that holds one of its files, or choose another --out."
        ) from None


@contextmanager
def reading_results(folder: Path) -> Iterator[None]:
    """Waits for a run that is writing, and finishes the work of one that was killed."""
    with ExitStack() as stack:
        # A folder that cannot be written to is read as it is.
        with suppress(OSError):
            if (folder / _STATE / "lock").exists() or (folder / _STATE / "pending").exists():
                stack.enter_context(FileLock(folder / _STATE / "lock"))
                _recover(folder)
        yield


def _commit(folder: Path, staging: Path, inputs: set[Path]) -> None:
    own = _own_files(folder)
    manifest = {name: file_hash(staging / "files" / name) for name in _names(staging / "files")}
    _refuse_to_overwrite(folder, manifest, own)
    leaving = []
    for name, digest in own.items():
        path = folder / name
        if not path.is_file():
            continue
        edited = digest is not None and digest != file_hash(path)
        if name in manifest or not (edited or path.resolve() in inputs):
            leaving.append(name)
        elif not edited:
            manifest[name] = digest
    (staging / _MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
    for name in sorted(leaving, key=lambda name: name != _SUMMARY):
        _move(folder / name, staging / "earlier" / name)
    staging.rename(staging.with_name("pending"))
    for emptied in {Path(name).parent for name in leaving} - {
        Path(name).parent for name in manifest
    }:
        with suppress(OSError):
            (folder / emptied).rmdir()


def _recover(folder: Path) -> None:
    staging, pending = folder / _STATE / "staging", folder / _STATE / "pending"
    for source in (staging / "earlier", pending / "files"):
        for name in sorted(_names(source), key=lambda name: name == _SUMMARY):
            _move(source / name, folder / name)
    if (pending / _MANIFEST).is_file():
        (pending / _MANIFEST).replace(folder / _STATE / _MANIFEST)
    shutil.rmtree(staging, ignore_errors=True)
    shutil.rmtree(pending, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _names(root: Path) -> list[str]:
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())


def _own_files(folder: Path) -> dict[str, str | None]:
    """What earlier runs wrote, with its hash. A copied folder may have kept only the summary."""
    for source, keys in ((f"{_STATE}/{_MANIFEST}", ()), (_SUMMARY, ("provenance", "files"))):
        with suppress(OSError, ValueError, KeyError, TypeError):
            names = json.loads((folder / source).read_text(encoding="utf-8"))
            for key in keys:
                names = names[key]
            hashes = names if isinstance(names, dict) else dict.fromkeys(names)
            return {name: digest for name, digest in hashes.items() if is_inside(folder, name)}
    return {}


def is_inside(folder: Path, name: str) -> bool:
    plain = not Path(name).is_absolute() and ".." not in Path(name).parts
    return plain and (folder / name).resolve().is_relative_to(folder.resolve())


def _refuse_to_overwrite(folder: Path, names: Collection[str], own: Collection[str]) -> None:
    for name in names:
        path = folder / name
        blocked = path.is_dir() or any((folder / above).is_file() for above in Path(name).parents)
        if blocked or (name not in own and os.path.lexists(path)):
            message = f"holds a file in the place of '{name}' that no earlier run wrote"
            remedy = "Move it, or choose another --out."
            raise InputError(Problem(message, remedy, file=str(folder)))
