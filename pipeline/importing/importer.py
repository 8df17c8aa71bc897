"""Importing a file: reading it, writing its config, and saying what was carried over."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.analyses.job import prepare, schema_of
from pipeline.errors import InputError, Problem
from pipeline.importing.draft import Draft
from pipeline.importing.model import model_config
from pipeline.importing.stated import Stated
from pipeline.importing.units import NamedUnits, parse_units, unit_doubts
from pipeline.importing.weighing import total_mass
from pipeline.importing.writing import config_text
from pipeline.inputs.documents.document import read_document
from pipeline.inputs.text import decode, read_bytes
from pipeline.inputs.validation import validate
from pipeline.mesh.decks.refusals import plain_name
from pipeline.mesh.mesh import file_error
from pipeline.mesh.sources import Sources
from pipeline.mesh.suffixes import DECKS, FORMATS

_DRAWINGS = (".dxf", ".step", ".stp")
# In mm: a body or a part that is smaller is more likely in other units.
_LEAST_SIZES = {"body": 300.0, "model": 15.0}


@dataclass(frozen=True)
class Request:
    """`units` is None if they were not stated. `tolerance` is in mm."""

    file: Path
    kind: str
    out: Path
    units: str | None = None
    skip: Sequence[str] = field(default_factory=tuple)
    tolerance: float = 2.0


def import_file(request: Request) -> Draft:
    """Writes the config, unless something could not be carried over."""
    file, out = request.file, request.out
    if os.path.lexists(out):
        raise file_error(out, "exists already", "Choose another --out, or move the file.")
    units = parse_units(request.units or "mm,N,t")
    if request.kind == "body" and file.suffix.lower() in _DRAWINGS:
        from pipeline.importing.body.drawings import drawn_body

        draft = drawn_body(file, units.factors.length, request.skip, request.tolerance)
    else:
        draft = _from_deck(request, units)
    draft.warnings[:0] = unit_doubts(
        units, draft.size, draft.config["materials"], _LEAST_SIZES[request.kind]
    )
    for card in request.skip:
        if plain_name(card) not in map(plain_name, draft.skipped):
            draft.warnings.append(f"--skip {card} left nothing out: the file has none.")
    heading = [f"Imported from {file.name}, in {draft.units or units}."]
    heading += [f"Left out on purpose: {count} {card}." for card, count in draft.skipped.items()]
    text = config_text(heading, draft.config, draft.remarks) + draft.ending
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with out.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        raise file_error(
            out, f"cannot be written ({error.strerror})", "Choose another --out."
        ) from None
    if draft.is_whole:
        _try_out(draft, request)
    return draft


def _from_deck(request: Request, units: NamedUnits) -> Draft:
    stated = _read(request, units)
    if request.kind == "body":
        from pipeline.importing.body.decks import deck_body

        draft = deck_body(stated, request.file, request.tolerance)
    else:
        stated.refusals.raise_any()
        draft = _model(stated, request, units)
    draft.skipped = +stated.refusals.skipped
    draft.warnings[:0] = dict.fromkeys(stated.notes)
    return draft


def _read(request: Request, units: NamedUnits) -> Stated:
    kind = FORMATS.get(request.file.suffix.lower())
    if kind not in DECKS:
        suffixes = [suffix for suffix, name in FORMATS.items() if name in DECKS]
        suffixes += _DRAWINGS if request.kind == "body" else ()
        remedy = f"Use {', '.join(suffixes)}." + " A model's mesh.file takes it as it is." * bool(
            kind
        )
        raise file_error(request.file, f"cannot be imported as a {request.kind}", remedy)
    if kind == "abaqus":
        from pipeline.importing.abaqus.reading import read_stated
    else:
        from pipeline.importing.nastran.reading import read_stated
    return read_stated(Sources(read_bytes, decode), request.file, units.factors, request.skip)


def _model(stated: Stated, request: Request, units: NamedUnits) -> Draft:
    path = request.file.resolve()
    with suppress(ValueError):  # On another drive.
        path = Path(os.path.relpath(path, request.out.resolve().parent))
    mesh = {"file": path.as_posix(), "unit": units.length}
    mesh |= {"force_unit": units.force, "mass_unit": units.mass}
    skipped = [plain_name(card) for card in +stated.refusals.skipped]
    config = model_config(stated, mesh | ({"skip": skipped} if skipped else {}))
    counts: Counter[str] = Counter()
    for part in stated.parts:
        counts[f"{part.keys['type'].replace('_', ' ')} elements"] += sum(
            map(len, part.cells.values())
        )
    counts.update(part.card for part in stated.mesh.fittings.parts if part.card != "GRID")
    counts.update({key: len(config[key]) for key in ("materials", "regions", "supports", "loads")})
    counts["cases"] = len(stated.cases)
    draft = Draft(config, +counts, stated.size)
    with suppress(ValueError):  # A section that is not valid is named when the config is tried.
        draft.mass = total_mass(stated)
    if any(part.keys.get("formulation") == "plain" for part in stated.parts):
        draft.warnings.append(
            "The deck's fully integrated linear elements are too stiff in bending. Remove "
            "'formulation: plain' to solve with better ones."
        )
    return draft


def _try_out(draft: Draft, request: Request) -> None:
    """What is still wrong with the config becomes a warning, with its line."""
    try:
        document = read_document(request.out)
        if request.kind == "body":
            from pipeline.importing.body.decks import mass_doubts

            draft.warnings += mass_doubts(prepare(document).subject, draft.mass)
        else:  # Its mesh would have to be read again.
            with document.locating_errors():
                validate(document, schema_of(request.kind))
    except InputError as error:
        problems: Sequence[Problem] = error.problems[:20]
        draft.warnings += [f"To be mended before it runs: {problem}" for problem in problems]
