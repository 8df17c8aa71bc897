"""A deck of beams, and of shells on them, as a body."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.cross_sections import beam_section
from pipeline.importing.body import bays
from pipeline.importing.body.attachments import Attachments
from pipeline.importing.body.bars import Bar
from pipeline.importing.body.beams import LINK, Beams
from pipeline.importing.body.folding import Grid
from pipeline.importing.body.junctions import Frame, closed_frame
from pipeline.importing.body.loading import Loading
from pipeline.importing.body.members import member_entries
from pipeline.importing.body.panels import panels_of
from pipeline.importing.draft import Draft
from pipeline.importing.stated import Holds, Keys, Stated
from pipeline.importing.weighing import total_mass
from pipeline.mesh.decks.numbered import Place
from pipeline.mesh.mesh import file_error, place_text
from pipeline.results import Highlight


def deck_body(stated: Stated, file: Path, tolerance: float) -> Draft:
    mesh, beams = stated.mesh, Beams(stated)
    on = {kind: np.zeros(len(mesh.points), dtype=bool) for kind in ("beam", "shell")}
    for part in stated.parts:
        if (kind := part.keys["type"]) not in on:
            stated.refusals.add(
                part.place, part.card, f"of {kind.replace('_', ' ')} elements, in a body,"
            )
            continue
        on[kind][mesh.nodes_in(part.cells)] = True
        if kind == "beam":
            beams.add_part(part)
    if not beams.bars:
        with stated.refusals.joining_errors():
            raise file_error(file, "has no beams, so it is no body", "Import it --as model.")
    elements, holds = len(beams.bars), next((case.holds for case in stated.cases.values()), Holds())
    attached = Attachments(stated, Place(file, 0), on["beam"])
    attached.add_all(beams, on["shell"], holds)
    # Too large a tolerance, as of a deck in other units, would shrink the frame to a point.
    tolerance = min(tolerance, stated.size / 100)
    frame, moved = closed_frame(beams.bars, tolerance)
    grid, touching = Grid(np.array([member.ends for member in frame.members])), frame.touching()
    members = member_entries(frame, grid, lambda bar: _name_of(stated, bar))
    junctions = np.reshape([frame.nearest(point, tolerance) for *_, point in touching], (-1, 3))
    panels = panels_of(attached, frame, grid, junctions, members)
    loading = Loading(stated, attached, frame, grid, members, tolerance, panels)
    supports, masses, cases = loading.supports(holds), loading.masses(), loading.cases()
    stated.refusals.raise_any()

    assumed = _complete_materials(stated, frame, bool(panels.entries))
    if not cases:
        loading.loads["weight"] = {"acceleration": [0, 0, -1]}
        cases, assumed = (
            {"own_weight": {"mode": "static", "loads": {"weight": 1}}},
            [*assumed, "cases"],
        )
        stated.notes.append("The deck has no static load case, so the body gets its own weight.")
    config = {
        "kind": "body",
        "title": stated.title,
        "materials": stated.materials,
        "sections": beams.sections,
        "grid": grid.keys,
        "frame": {"material": members.material},
        "members": members.entries,
        **panels.shared,
        "panels": panels.entries,
        "supports": supports,
        "masses": masses,
        "loads": loading.loads,
        "cases": cases,
        "analysis": _analysis(stated.analysis),
        "assumptions": assumed,
    }
    counts = {
        "beam elements": elements,
        "members": len(frame.members),
        "panels": sum(len(sheets) for _, sheets in panels.families),
    }
    counts |= {
        key: len(config[key])
        for key in ("materials", "sections", "supports", "masses", "loads", "cases")
    }
    draft = Draft(config, Counter(counts), frame.size)
    if not on["shell"].any():
        draft.ending, draft.carried["bays proposed as panels"] = bays.proposals(
            frame, grid, list(members.entries)
        )
    draft.carried, draft.tables = (
        +draft.carried,
        [Highlight(f"Near misses closed, within {tolerance:g} mm", moved)],
    )
    with suppress(ValueError):  # A section that is not valid is named when the config is tried.
        draft.mass = total_mass(stated)
    if panels.entries:
        replaced = " and ".join(f"{count} {card}" for card, count in attached.joints.items())
        stated.notes.append(
            f"The panels' joint is assumed. It takes the place of {replaced or 'the shared nodes'} "
            "in the deck: give its adhesive, gap and pitch."
        )
        draft.remarks = {
            "joint": "assumed",
            "panels": "from the deck's shells: strike those that are none",
        }
    linked = [set(part.nodes.tolist()) for part in mesh.fittings.parts if len(part.nodes) > 1]
    strangers = [
        point
        for one, other, point in touching
        for first, second in [(frame.members[one].nodes, frame.members[other].nodes)]
        if not first & second and not any(first & nodes and second & nodes for nodes in linked)
    ]
    if strangers:
        stated.notes.append(
            f"A body's members are welded wherever they touch. {len(strangers)} pairs touch that "
            f"the deck does not join, the first at {place_text(strangers[0])}."
        )
    return draft


def mass_doubts(layout: Layout, expected: float | None) -> Iterator[str]:
    """A body that weighs otherwise than its deck has parts of another size."""
    mass = sum(entry.mass for entry in layout.config.masses.values())
    mass += sum(panel.shape.polygon.area * panel.layup.mass_per_area for panel in layout.panels)
    for member in layout.members:
        area = beam_section(member.stock.shape, member.stock.poisson).area
        mass += 1e-9 * member.stock.density * area * member.length
    if expected and abs(mass / expected - 1) > 0.005:
        yield (
            f"The body weighs {mass:.6g} kg, and the deck {expected:.6g} kg. Compare the drawing "
            "with the deck: some panels or members differ in size."
        )


def _name_of(stated: Stated, bar: Bar) -> str:
    """The smallest named set that holds the whole member."""
    if not bar.cells:
        return bar.make.name
    sets = [
        (sum(map(len, group.cells.values())), name != bar.make.name, name)
        for name, group in stated.named_groups.items()
        if group.cells and all(row in group.cells.get(kind, ()) for kind, row in bar.cells)
    ]
    own = next(sum(map(len, p.cells.values())) for p in stated.parts if p.name == bar.make.name)
    is_better = sets and (min(sets)[0] <= own or bar.make.name not in stated.named_groups)
    return min(sets)[2] if is_better else bar.make.name


def _analysis(given: Keys) -> Keys:
    if given.get("type") == "modal":
        return {"frequencies": min(given.get("modes", 6), 100)}
    return {"buckling": True} if given else {}


def _complete_materials(stated: Stated, frame: Frame, has_panels: bool) -> list[str]:
    """Returns the keys that had to be assumed."""
    assumed, heated = [], any(loads.rises for loads in stated.loads.values())
    for name, keys in stated.materials.items():
        keys.pop("hardening", None)
        if heated and "expansion" not in keys.get("orthotropic", {}):
            keys.setdefault("expansion", 0.0)
        if "yield_stress" not in keys and any(bar.make.material == name for bar in frame.members):
            young = keys.get("young", 0.0)
            keys["yield_stress"] = 235.0 if 190e3 <= young <= 220e3 else young / 1000
            assumed += [] if "." in name else [f"materials.{name}.yield_stress"]
            stated.notes.append(
                f"The deck gives '{name}' no yield stress: {keys['yield_stress']:g} MPa is assumed."
            )
    if has_panels:
        stated.materials |= bays.ADHESIVE
    return (
        assumed
        + ["materials.adhesive", "joint"] * has_panels
        + [f"materials.{LINK}"] * (LINK in stated.materials)
    )
