"""The panels that a deck's shells stand for, as the entries of a config."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Floats
from pipeline.importing.body import bays
from pipeline.importing.body.attachments import Attachments
from pipeline.importing.body.folding import Grid
from pipeline.importing.body.junctions import Frame
from pipeline.importing.body.members import Members
from pipeline.importing.body.shells import Sheet, layup, sheets_of
from pipeline.importing.stated import Keys, Loads, Stated, free_name
from pipeline.mesh.decks.numbered import Cell
from pipeline.mesh.mesh import merged


@dataclass
class Panels:
    """Each of `families` is some `entries` and all their sheets. `shared` holds the commonest
    layup and the joint. `pressures` push inwards, by load and then by entry.
    """

    entries: dict[str, Keys] = field(default_factory=dict)
    families: list[tuple[list[str], list[Sheet]]] = field(default_factory=list)
    shared: Keys = field(default_factory=dict)
    pressures: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))


def panels_of(
    attached: Attachments, frame: Frame, grid: Grid, junctions: Floats, members: Members
) -> Panels:
    found, stated = Panels(), attached.stated
    for (name, _, _, *pressures), pairs in _alike_sheets(
        attached, frame, junctions, members
    ).items():
        sheets = [sheet for sheet, _ in pairs]
        found.families.append(([], sheets))
        for place in bays.panel_places(grid, [s.corners for s in sheets if s.corners is not None]):
            own = free_name(name.replace("/", "_"), [*members.entries, *found.entries])
            found.entries[own] = place | pairs[0][1]
            found.families[-1][0].append(own)
            for load, pressure in zip(stated.loads, pressures, strict=True):
                found.pressures[load][own] = pressure
    sandwiches = [keys for keys in found.entries.values() if "core" in keys]
    layups = [repr((keys["faces"], keys["core"])) for keys in sandwiches]
    for keys, own in zip(sandwiches, layups, strict=True):
        if own == Counter(layups).most_common(1)[0][0]:
            found.shared = {"faces": keys.pop("faces"), "core": keys.pop("core")}
    found.shared |= {"joint": bays.JOINT} if found.entries else {}
    return found


def _alike_sheets(
    attached: Attachments, frame: Frame, junctions: Floats, members: Members
) -> dict[tuple, list[tuple[Sheet, Keys]]]:
    """By their name, their keys, the masses that they carry and each load's pressure."""
    stated = attached.stated
    mesh, alike = stated.mesh, defaultdict(list)
    lines = merged(part.cells for part in stated.parts if part.keys["type"] == "beam")
    beams = np.vstack([mesh.cells[name].nodes[rows, :2] for name, rows in lines.items()])
    stations = np.vstack([member.path for member in frame.members])
    centre = (stations.min(axis=0) + stations.max(axis=0)) / 2
    pressed = [_by_cell(stated, loads) for loads in stated.loads.values()]
    for part in (part for part in stated.parts if part.keys["type"] == "shell"):
        for sheet in sheets_of(stated, part, frame, junctions, beams, attached.on_panels):
            if sheet.corners is None:
                stated.refusals.add(part.place, part.card, "of shells with a corner off the frame")
                continue
            pressures = [{some.get(cell, 0.0) for cell in sheet.cells} for some in pressed]
            if any(len(values) > 1 for values in pressures):
                stated.refusals.add(
                    part.place, part.card, "with a pressure that varies over a panel"
                )
            outward = 1 if _faces_out(sheet.corners.mean(axis=0) - centre, sheet.normal) else -1
            # A panel that lies on the inner side of its members faces that way.
            side = -outward if sheet.lift * outward < -1 else outward
            keys = layup(stated, part, side > 0) | ({"inside": True} if side != outward else {})
            keys |= {"cutouts": [{"corners": hole} for hole in sheet.holes]} if sheet.holes else {}
            behind = {at for node in sheet.inner_nodes for at in attached.beneath.get(node, ())}
            keys |= {"joined_to": names} if (names := members.through(behind)) else {}
            carried = tuple(f"{value:.3g}" for value in sheet.carried / sheet.area)
            alike[part.name, repr(keys), carried, *(side * min(p) for p in pressures)].append(
                (sheet, keys)
            )
    return alike


def _faces_out(from_centre: Floats, normal: Floats) -> bool:
    """As a body has it. A panel in a plane through the centre faces forward, right or up."""
    distance, axis = float(from_centre @ normal), int(np.abs(normal).argmax())
    return distance > 0 if abs(distance) > 1e-3 else bool(normal[axis] * (-1) ** axis > 0)


def _by_cell(stated: Stated, loads: Loads) -> dict[Cell, float]:
    """Against each shell's normal."""
    found: dict[Cell, float] = defaultdict(float)
    for target, pressure in loads.pressures.items():
        for cell in stated.built.cell_sets[target] if isinstance(target, str) else [target[0]]:
            found[cell] += -pressure if target in stated.built.backs else pressure
    return found
