"""The mesh formats by file extension. Schemas import this, so it imports no library."""

from pathlib import Path

GEOMETRY = ("geo", "step")
FORMATS = {
    ".geo": "geo",
    ".step": "step",
    ".stp": "step",
    ".msh": "msh",
    ".inp": "abaqus",
    ".bdf": "nastran",
    ".nas": "nastran",
    ".dat": "nastran",
    ".fem": "nastran",
}


def format_of(file: Path) -> str:
    return FORMATS[file.suffix.lower()]
