"""Which files in a result folder are ours, and which must not be touched."""

import hashlib
import json
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from pipeline.errors import InputError, Problem
from pipeline.output.files.summary import file_hash

STATE = ".bondline"
MANIFEST = "files.json"
SUMMARY = "summary.json"
# A summary holds its own hash, which is taken with this in its place.
UNSEALED = "0" * 64

_RECORDS = (
    (f"{STATE}/{MANIFEST}", ()),
    (SUMMARY, ("provenance", "file_hashes")),
    (SUMMARY, ("provenance", "files")),
)


def own_files(folder: Path) -> dict[str, str | None]:
    """What earlier runs wrote, with its hash if known. A copy may have kept only the summary."""
    for source, keys in _RECORDS:
        with suppress(OSError, ValueError, KeyError, TypeError):
            names = json.loads((folder / source).read_text(encoding="utf-8"))
            for key in keys:
                names = names[key]
            hashes = names if isinstance(names, dict) else dict.fromkeys(names)
            return {name: digest for name, digest in hashes.items() if is_inside(folder, name)}
    return {}


def is_as_written(path: Path, digest: str | None) -> bool:
    if not isinstance(digest, str):
        return False
    if path.name != SUMMARY:
        return file_hash(path) == digest
    content = path.read_bytes().replace(digest.encode(), UNSEALED.encode())
    return hashlib.sha256(content).hexdigest() == digest


def is_inside(folder: Path, name: str) -> bool:
    plain = not Path(name).is_absolute() and ".." not in Path(name).parts
    return plain and (folder / name).resolve().is_relative_to(folder.resolve())


def is_among(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def names_in(root: Path) -> list[str]:
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())


def refuse_to_overwrite(folder: Path, names: Iterable[str], own: Collection[str]) -> None:
    for name in names:
        if _is_taken(folder, name, own) or _file_above(folder, name):
            message = f"holds a file in the place of '{name}' that no earlier run wrote"
            remedy = "Move it, or choose another --out."
            raise InputError(Problem(message, remedy, file=str(folder)))


def give_way(folder: Path, staging: Path, inputs: Collection[Path]) -> dict[str, str]:
    """Rename the staged files that would replace an input, or a user's own file, and tell how."""
    own, renamed = own_files(folder), {}

    def is_free(name: str) -> bool:
        blocked = _is_taken(folder, name, own) or _file_above(folder, name)
        return not (blocked or is_among(folder / name, inputs))

    for name in names_in(staging):
        is_same = name in own and file_hash(folder / name) == file_hash(staging / name)
        if is_same or is_free(name):
            continue
        path = PurePosixPath(name.replace("/", "_") if _file_above(folder, name) else name)
        others = (str(path.with_stem(f"{path.stem}.{number}")) for number in count(2))
        renamed[name] = next(one for one in others if is_free(one) and not (staging / one).exists())
        (staging / name).rename(staging / renamed[name])
    return renamed


def _is_taken(folder: Path, name: str, own: Collection[str]) -> bool:
    return (folder / name).is_dir() or (name not in own and os.path.lexists(folder / name))


def _file_above(folder: Path, name: str) -> bool:
    return any((folder / above).is_file() for above in Path(name).parents)
