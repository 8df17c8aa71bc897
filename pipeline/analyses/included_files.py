"""The files that a mesh file includes, found without reading it as a mesh."""

import re
from contextlib import suppress
from pathlib import Path

from pipeline.errors import InputError
from pipeline.inputs.text import decode, read_bytes
from pipeline.mesh.sources import Sources
from pipeline.mesh.suffixes import FORMATS

_STATEMENTS = {
    "geo": r'(?:Include|Merge|ShapeFromFile)\s*\(?\s*["\']([^"\']+)',
    "abaqus": r'^\*.*\bINPUT\s*=\s*"?([^",\r\n]+)',
    "nastran": r"^\s*INCLUDE\s+['\"]?([^'\"\r\n]+)",
}


def with_included(file: Path) -> list[Path]:
    """`file`, then all that it includes by a literal path. Missing ones are left to the reader."""
    files, sources = [file], Sources(read_bytes, decode)
    statement = _STATEMENTS.get(FORMATS.get(file.suffix.lower(), ""))
    if statement is None:
        return files
    for including in files:  # The list grows meanwhile.
        names = []
        with suppress(InputError):
            names = re.findall(statement, sources.read_text(including), re.I | re.M)
        for name in names:
            with suppress(InputError):
                if (found := sources.beside(including, name, 0).resolve()) not in files:
                    files.append(found)
    return files
