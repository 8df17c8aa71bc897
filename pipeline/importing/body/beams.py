"""A deck's beams and rigid links as bars."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pipeline.analyses.model.layout.rigging.beam_ends import own_up
from pipeline.arrays import Floats
from pipeline.importing.body.bars import SAME, Bar, Make, rise_through
from pipeline.importing.body.members import section_name, symmetry_of
from pipeline.importing.stated import Keys, Part, Stated, free_name
from pipeline.mesh.decks.systems import unit

LINK = "rigid_link"
_LINK_SECTION = {"shape": "circle", "diameter": 100.0}
# Without mass, and stiff enough for its give not to count, though not so stiff as to spoil solving.
_LINK_MATERIAL = {"young": 1.0e6, "poisson": 0.3, "density": 0.0, "yield_stress": 5000.0}


@dataclass
class Beams:
    stated: Stated
    bars: list[Bar] = field(default_factory=list)
    sections: dict[str, Keys] = field(default_factory=dict)

    def add_part(self, part: Part) -> None:
        keys, mesh = part.keys, self.stated.mesh
        known = [
            name for name, other in self.sections.items() if repr(other) == repr(keys["section"])
        ]
        section = (
            known[0]
            if known
            else free_name(section_name(keys["section"], part.name), self.sections)
        )
        self.sections[section] = keys["section"]
        faults: dict[str, int] = defaultdict(int)
        for name, rows in part.cells.items():
            cells = mesh.cells[name].take(rows)
            for row, nodes, detail in zip(
                rows.tolist(), cells.nodes, mesh.fittings.details[cells.details], strict=True
            ):
                points = mesh.points[nodes]
                along = unit(points[1] - points[0])
                up = own_up(detail[None], along[None])[0]
                offset, skew = detail["offsets"].mean(axis=0), np.diff(detail["offsets"], axis=0)[0]
                if np.abs(skew).max() > SAME:
                    offset = offset - (offset @ along) * along
                    self.stated.notes.append(
                        "Offsets along a beam are left out: it runs to its nodes."
                    )
                faults["with offsets that differ between its ends,"] += (
                    np.abs(np.cross(skew, along)).max() > SAME
                )
                faults["with a pin that lets it slide,"] += detail["pins"][:, :3].any()
                loads = tuple(
                    (load, tuple((some.lines[name, row].round(9) + 0.0).tolist()))
                    for load, some in self.stated.loads.items()
                    if (name, row) in some.lines
                )
                shared = symmetry_of(keys["section"]), tuple((offset.round(2) + 0.0).tolist())
                make = Make(
                    part.name,
                    section,
                    keys["material"],
                    *shared,
                    keys.get("added_mass", 0.0),
                    loads,
                )
                pins = tuple(
                    tuple(np.array(["rx", "ry", "rz"])[end[3:]].tolist()) for end in detail["pins"]
                )
                up = unit(up - (up @ along) * along)
                if not up.any() and make.symmetry < 3:
                    faults["without an orientation"] += 1
                bar = Bar(
                    make,
                    points[:2],
                    up if up.any() else None,
                    _rise(points),
                    pins,
                    frozenset(nodes.tolist()),
                    frozenset([(name, row)]),
                )
                self.bars += _halves(bar)
        for fault, count in faults.items():
            if count:
                self.stated.refusals.add(
                    part.place, part.card, f"for a body's member {fault}", int(count)
                )

    def add_link(self, ends: Floats, nodes: list[int], pinned: bool = False) -> None:
        self.sections[LINK], self.stated.materials[LINK] = _LINK_SECTION, dict(_LINK_MATERIAL)
        pins = ((), ("rx", "ry", "rz") if pinned else ())
        self.bars.append(Bar(Make(LINK, LINK, LINK, 3), ends, pins=pins, nodes=frozenset(nodes)))


def _rise(points: Floats) -> Floats | None:
    """Of a three-node beam whose middle lies off its chord."""
    arms = points - points[0]
    if np.linalg.norm(np.cross(arms[-1], unit(arms[1]))) <= SAME:
        return None
    return rise_through(points[0], points[2], points[1])[0]


def _halves(bar: Bar) -> Iterator[Bar]:
    """A curved element as two straight ones, which may join their neighbours as one arc."""
    if bar.rise is None:
        yield bar
        return
    crown = bar.ends.mean(axis=0) + bar.rise
    for ends, pins in (
        ([bar.ends[0], crown], (bar.pins[0], ())),
        ([crown, bar.ends[1]], ((), bar.pins[1])),
    ):
        along = unit(ends[1] - ends[0])
        up = None if bar.up is None else unit(bar.up - (bar.up @ along) * along)
        yield Bar(bar.make, np.array(ends), up, None, pins, bar.nodes, bar.cells)
