"""The files that a mesh file needs, as its own reader finds them."""

import os
from contextlib import suppress
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.text import decode, read_bytes
from pipeline.mesh.sources import Sources
from pipeline.mesh.suffixes import FORMATS


def with_included(file: Path) -> list[Path]:
    """`file`, then the others by the paths that open them. A fault is left to the full reading."""
    sources = Sources(read_bytes, decode)
    if file.suffix.lower() in FORMATS:
        from pipeline.mesh.reading import open_files

        with suppress(InputError):
            open_files(sources, file)
    return list(dict.fromkeys([file, *map(_tidied, sources.files[1:])]))


def _tidied(path: Path) -> Path:
    """Without '..', unless that leads elsewhere behind a link."""
    plain = Path(os.path.abspath(path))  # noqa: PTH100
    return plain if plain.exists() and plain.samefile(path) else path.absolute()
