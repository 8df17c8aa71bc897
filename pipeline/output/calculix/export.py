"""A job's deck, as a result that can be stored."""

from importlib import import_module
from importlib.util import find_spec

from pipeline.analyses import KINDS
from pipeline.analyses.job import Job
from pipeline.errors import InputError
from pipeline.output.calculix.deck import write_deck
from pipeline.results import Highlight, Result


def export_to_calculix(job: Job) -> Result:
    kind = job.config.kind
    with job.document.locating_errors():
        if find_spec(f"{KINDS[kind]}.export") is None:
            able = [name for name, package in KINDS.items() if _exports(package)]
            remedy = f"These kinds can be exported: {', '.join(able)}."
            raise InputError.at(("kind",), f"a {kind} config has no deck", remedy)
        exported = import_module(f"{KINDS[kind]}.export").export(job.subject)
        deck = write_deck(exported, job.config.title or job.document.name)
    values = {
        "study": "export",
        "deck": f"{kind}.inp",
        "nodes": deck.nodes,
        "elements": deck.elements,
        "steps": [step.name for step in exported.steps],
        "approximations": deck.approximations,
    }
    row = {key: values[key] for key in ("deck", "nodes", "elements")}
    return Result(
        values,
        warnings=[*job.warnings, *(f"Approximated: {note}" for note in deck.approximations)],
        highlights=[Highlight(f"In the result folder, run: ccx {kind}", [row])],
        documents={f"{kind}.inp": deck.text},
    )


def _exports(package: str) -> bool:
    return find_spec(package) is not None and find_spec(f"{package}.export") is not None
