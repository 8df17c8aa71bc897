"""Replacing a folder's results all at once, and touching nothing else in it.

A run writes into a hidden staging folder, and then moves the earlier results there too. Renaming
it to the pending folder is the commit. Whoever takes the lock next puts the earlier results back
if they find a staging folder, and moves the new ones in if they find a pending one. The summary
leaves first and arrives last, so a folder that has one is whole.
"""

import errno
import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock

from pipeline.errors import InputError, Problem, SolveError, listed
from pipeline.output.files.summary import file_hash
from pipeline.output.store.ownership import (
    MANIFEST,
    STATE,
    SUMMARY,
    is_among,
    is_as_written,
    names_in,
    own_files,
    refuse_to_overwrite,
)

_EVERY_RUNS = (SUMMARY, "report.html", "config.resolved.yaml", "checks.csv")


@contextmanager
def replacing_results(
    folder: Path, inputs: Collection[Path] = (), notes: list[str] | None = None
) -> Iterator[Path]:
    """Yields an empty folder, whose files then take the place of the earlier results.

    An earlier result that is one of this run's `inputs`, or has been edited, is not deleted.
    One that is in the way is moved to a folder of its own, and a sentence in `notes` says so.
    """
    state = folder / STATE
    staging = state / "staging"
    try:
        state.mkdir(parents=True, exist_ok=True)
        with FileLock(state / "lock"):
            _recover(folder)
            try:
                (staging / "files").mkdir(parents=True)
                yield staging / "files"
                _commit(folder, staging, inputs, [] if notes is None else notes)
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
            if (folder / STATE / "lock").exists() or (folder / STATE / "pending").exists():
                stack.enter_context(FileLock(folder / STATE / "lock"))
                _recover(folder)
        yield


def refuse_files_in_the_way(folder: Path, inputs: Collection[Path]) -> None:
    """Before solving, for the files that every run writes."""
    with reading_results(folder), suppress(OSError):  # Writing will say what is wrong.
        names = [name for name in _EVERY_RUNS if not is_among(folder / name, inputs)]
        refuse_to_overwrite(folder, names, own_files(folder))


def _commit(folder: Path, staging: Path, inputs: Collection[Path], notes: list[str]) -> None:
    own, files = own_files(folder), staging / "files"
    manifest = {name: file_hash(files / name) for name in names_in(files)}
    refuse_to_overwrite(folder, manifest, own)
    leaving, saved = [], []
    for name, digest in own.items():
        path = folder / name
        if not path.is_file():
            continue
        intact = is_as_written(path, digest)
        if name not in manifest and (is_among(path, inputs) or (digest and not intact)):
            manifest[name] = digest
            continue
        leaving.append(name)
        if not intact and file_hash(path) != manifest.get(name):
            saved.append(name)
    if saved:
        kept = next(f"kept-{n}" for n in count(1) if not os.path.lexists(folder / f"kept-{n}"))
        for name in saved:
            (files / kept / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, files / kept / name)
        notes.append(f"Moved to {folder / kept}, as you may have edited them: {listed(saved)}.")
    (staging / MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
    # Or a power cut could leave the new names on empty files, with the earlier results gone.
    for path in (*staging.rglob("*"), staging):
        _sync(path)
    for name in sorted(leaving, key=lambda name: name != SUMMARY):
        _move(folder / name, staging / "earlier" / name)
    staging.rename(staging.with_name("pending"))
    _sync(staging.parent)
    for emptied in {Path(name).parent for name in leaving} - {
        Path(name).parent for name in manifest
    }:
        with suppress(OSError):
            (folder / emptied).rmdir()


def _recover(folder: Path) -> None:
    staging, pending = folder / STATE / "staging", folder / STATE / "pending"
    for source in (staging / "earlier", pending / "files"):
        for name in sorted(names_in(source), key=lambda name: name == SUMMARY):
            _move(source / name, folder / name)
    if (pending / MANIFEST).is_file():
        (pending / MANIFEST).replace(folder / STATE / MANIFEST)
    shutil.rmtree(staging, ignore_errors=True)
    shutil.rmtree(pending, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _sync(path: Path) -> None:
    """Wait until it is on the disk. Windows cannot wait for a folder, nor some shares at all."""
    if path.is_dir():
        with suppress(OSError), ExitStack() as stack:
            descriptor = os.open(path, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            os.fsync(descriptor)
    else:
        with path.open("r+b") as stream:
            try:
                os.fsync(stream.fileno())
            except OSError as error:
                if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                    raise
