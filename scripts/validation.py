"""Regenerates the named parts of docs/evidence/validation.md, and leaves the rest as it is."""

import argparse
from importlib import import_module
from pathlib import Path

from validation_parts.page import PAGE, with_part

PARTS = ("fasteners", "fracture", "body", "specimens", "companions")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--data", type=Path, help="the screw tests' folder, for 'fasteners'")
    arguments = parser.parse_args()
    if "fasteners" in arguments.parts and arguments.data is None:
        parser.error("'fasteners' needs --data")
    for name in arguments.parts:
        part = import_module(f"validation_parts.{name}")
        text = part.text(arguments.data) if name == "fasteners" else part.text()
        PAGE.write_text(with_part(PAGE.read_text("utf-8"), part.TITLE, text), "utf-8")
