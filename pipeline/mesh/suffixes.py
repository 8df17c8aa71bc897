"""The mesh formats by file extension. Schemas import this, so it imports no library."""

from pathlib import Path

GEOMETRY = ("geo", "step")
DECKS = ("abaqus", "nastran")
EXCHANGE = ("med", "vtu", "xdmf")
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
    ".med": "med",
    ".vtu": "vtu",
    ".xdmf": "xdmf",
    ".xmf": "xdmf",
}


def format_of(file: Path) -> str:
    return FORMATS[file.suffix.lower()]
