"""Where each beam really lies and how it is turned: its orientation, offsets and pins."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.model.layout.rigging.rig import Rig
from pipeline.analyses.model.schema.loads import COMPONENT_KEYS
from pipeline.analyses.model.schema.regions import BeamRegion
from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.mesh.decks.systems import axes_of, unit
from pipeline.mesh.mesh import Cells, Mesh

_ALIKE = 1e-3


@dataclass(frozen=True, eq=False)
class BeamEnds:
    """For each of a region's cells, the nodes on its centroid and its `up`."""

    cells: Ints
    up: Floats


def beam_ends(rig: Rig, mesh: Mesh, name: str, entry: BeamRegion, rows: Ints) -> BeamEnds:
    cells, key = mesh.cells["line"].take(rows), ("regions", name)
    offsets, pins = offsets_and_pins(mesh, cells)
    for group, components in entry.pins.items():
        there = np.isin(cells.nodes, mesh.nodes_of(mesh.group(group, (*key, "pins", group))))
        if not there.any():
            message = "no beam of the region ends on a node of this group"
            raise InputError.at((*key, "pins", group), message, "Check the group.")
        pins[there] |= np.isin(COMPONENT_KEYS, components)
    places = mesh.points[cells.nodes] + offsets + entry.offset
    spans = places[:, 1] - places[:, 0]
    up = _up(rig, entry, key, mesh.fittings.details[cells.details], unit(spans))
    axes, nodes = axes_of(spans, np.cross(up, spans)), cells.nodes.copy()
    shared: dict[tuple[float, ...], int] = {}
    for row, end in np.argwhere((places != mesh.points[nodes]).any(axis=2) | pins.any(axis=2)):
        place, master = places[row, end], nodes[row, end]
        if (label := (master, *place.round(9))) not in shared:
            shared[label] = rig.on_arm(master, place)
        nodes[row, end] = shared[label]
        if pins[row, end].any() and axes[row].any(axis=1).all():
            nodes[row, end] = rig.add_node(place)
            if len(kept := np.kron(np.eye(2), axes[row])[~pins[row, end]]):
                rig.follow(nodes[row, end], shared[label], kept)
    return BeamEnds(nodes, up)


def offsets_and_pins(mesh: Mesh, cells: Cells) -> tuple[Floats, Bools]:
    """(cells, 2, 3) and (cells, 2, 6). The pieces of a divided element share out its own."""
    details = mesh.fittings.details[cells.details]
    offsets, pins = details["offsets"], details["pins"]
    varied = (offsets[:, 0] != offsets[:, 1]).any(axis=1) | pins.any(axis=(1, 2))
    elements, counts = np.unique(cells.details[varied], return_counts=True)
    for element in elements[counts > 1]:
        pieces = np.flatnonzero(cells.details == element)
        starts, ends = cells.nodes[pieces].T
        outer = np.column_stack([~np.isin(starts, ends), ~np.isin(ends, starts)])
        first, last = mesh.points[[starts[outer[:, 0]][0], ends[outer[:, 1]][0]]]
        span = last - first
        shares = ((mesh.points[cells.nodes[pieces]] - first) @ span / (span @ span))[..., None]
        offsets[pieces] = (1 - shares) * offsets[pieces, :1] + shares * offsets[pieces, 1:]
        pins[pieces] &= outer[..., None]
    return offsets, pins


def own_up(details: np.ndarray, along: Floats) -> Floats:
    """(cells, 3) as the deck gives it. Zero where it gives none."""
    given = details["direction"]
    return np.where(details["side"][:, None], np.cross(along, given), given)


def _up(rig: Rig, entry: BeamRegion, key: KeyPath, details: np.ndarray, along: Floats) -> Floats:
    """The config's `up` takes the place of one direction in the deck, but not of several."""
    own, is_round = own_up(details, along), entry.section.shape in ("circle", "pipe")
    across = unit(np.cross(own, along))
    has_own = np.linalg.norm(np.cross(unit(own), along), axis=1) > 1e-6
    if isinstance(entry.up, str) and not is_round and not has_own.all():
        message = f"the deck gives {np.count_nonzero(~has_own)} of these beams no orientation"
        raise InputError.at((*key, "up"), message, "Give a direction, such as [0, 0, 1].")
    stated = np.array(entry.up if isinstance(entry.up, tuple) else (0.0, 0.0, 1.0))
    up = np.broadcast_to(stated, along.shape)
    if is_round:
        upright = np.linalg.norm(np.cross(along, unit(stated)), axis=1, keepdims=True) < _ALIKE
        up = np.where(upright, np.eye(3)[np.argmin(np.abs(stated))], up)
    differs = has_own & (np.abs(across - unit(np.cross(up, along))).max(axis=1) > _ALIKE)
    if entry.section.shape in ("tube", "rectangle", "i"):
        differs &= np.abs(across + unit(np.cross(up, along))).max(axis=1) > _ALIKE
    is_pinned = details["pins"].any()  # A deck's pins are in the axes that it gives.
    if not is_pinned and (is_round or (entry.up != "deck" and not differs.any())):
        return up
    if isinstance(entry.up, tuple) and differs.any() and not is_round:
        start = f"The deck turns {differs.sum()} beams of '{key[1]}' otherwise than 'up'"
        if np.ptp(details["direction"], axis=0).max() < _ALIKE and not is_pinned:
            rig.warnings.append(f"{start}, which takes its place. 'up: deck' keeps the deck's.")
            return up
        rig.warnings.append(f"{start}. Each keeps its own orientation vector.")
    return np.where(has_own[:, None], own, up)
