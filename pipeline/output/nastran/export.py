"""A body's deck, as a result that can be stored."""

import textwrap

from pipeline.analyses.body.models.explicit.jointed import JointedBody
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.job import Job
from pipeline.errors import InputError
from pipeline.output.nastran import frame, loads, panels
from pipeline.output.nastran.bulk import Bulk, plain
from pipeline.results import Highlight, Result
from pipeline.version import __version__

_OUTPUT = ("DISPLACEMENT(PLOT) = ALL", "SPCFORCES = ALL", "FORCE(PLOT) = ALL", "STRESS(PLOT) = ALL")


def export_to_nastran(job: Job) -> Result:
    with job.document.locating_errors():
        if job.config.kind != "body":
            message = f"only a body is written for Nastran, and this is a {job.config.kind}"
            raise InputError.at(("kind",), message, "Try --to calculix.")
        model = build_model(job.subject)
        body = JointedBody(model)
    bulk = Bulk(body.points)
    on_elements, on_panels = loads.write_masses(bulk, body)
    bars = frame.write_members(bulk, model, on_elements)
    frame.write_couplings(bulk, model)
    supports = frame.write_supports(bulk, model)
    shells, screws = panels.write_panels(bulk, body, on_panels), panels.write_joints(bulk, body)
    subcases = dict(loads.Loading(bulk, body, bars, shells, supports).subcases())
    if shells:
        bulk.notes.append("Each bond is lumped into bushes at the nodes of its line.")
    if model.config.frame.junctions != "rigid":
        bulk.notes.append("The junctions are rigid, though the config makes them flexible.")
    notes = list(
        dict.fromkeys(
            [*bulk.notes, "The deck holds the load cases, but no checks, frequencies or buckling."]
        )
    )
    cards, nodes = bulk.finished()
    lines = [f"$ Written by bondline {__version__}, in mm, N, s and tonnes."]
    lines += [
        f"$ {line}"
        for note in notes
        for line in textwrap.wrap(f"Approximated: {plain(note, 400)}", 76)
    ]
    lines += ["SOL 101", "CEND", f"TITLE = {_label(job.config.title or job.document.name)}"]
    lines += [f"SPC = {supports.chosen}", *[f"MPC = {panels.EQUATIONS}"] * bool(screws), *_OUTPUT]
    for number, (label, commands) in enumerate(subcases.items(), start=1):
        lines += [f"SUBCASE {number}", *(f"  {c}" for c in (f"LABEL = {_label(label)}", *commands))]
    values = {
        "study": "export",
        "deck": "body.bdf",
        "nodes": nodes,
        "elements": bulk.counts["element"],
    }
    row = {key: values[key] for key in ("deck", "nodes", "elements")} | {"screws": len(screws)}
    return Result(
        values | {"screws": len(screws), "steps": list(subcases), "approximations": notes},
        warnings=[*job.warnings, *(f"Approximated: {note}" for note in notes)],
        highlights=[Highlight("In the result folder; bushes.csv names each screw's bush", [row])],
        tables={"bushes": screws},
        documents={"body.bdf": "\n".join([*lines, "BEGIN BULK", *cards, "ENDDATA", ""])},
    )


def _label(text: str) -> str:
    """The case control takes only ASCII."""
    return plain(text.encode("ascii", "replace").decode()) or "-"
