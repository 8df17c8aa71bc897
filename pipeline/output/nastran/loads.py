"""The masses, the basic loads as sets, and a subcase for each step of the cases."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pipeline.analyses.body.export import combinations
from pipeline.analyses.body.layout.loading import Part
from pipeline.analyses.body.models.explicit.jointed import JointedBody
from pipeline.analyses.body.models.loads import lumped
from pipeline.analyses.body.schema.loads import SELF_WEIGHT, LoadEntry
from pipeline.arrays import Floats
from pipeline.fem.dofs import COMPONENTS
from pipeline.inputs.units import STANDARD_GRAVITY, TONNES_PER_KG
from pipeline.output.nastran.bulk import Bulk, plain
from pipeline.output.nastran.frame import Supports


def write_masses(bulk: Bulk, body: JointedBody) -> tuple[Floats, Floats]:
    """Returns what is left to the properties: tonnes per mm of element, and per mm² of panel."""
    frame, skins = body.model.frame, body.model.skins
    on_elements, on_panels = np.zeros(len(frame.lengths)), np.zeros(len(skins))
    for name, mass in body.masses.items():
        if name == SELF_WEIGHT:
            continue
        if body.model.config.masses[name].over and not mass.height:
            on_elements += mass.on_elements / frame.lengths
            on_panels += [mass.at_nodes[skin.nodes].sum() / skin.node_areas.sum() for skin in skins]
            continue
        masses = lumped(mass, frame)
        stations = np.arange(len(body.points))
        stations[frame.cells] = frame.line_cells
        offsets = body.points - body.points[stations] + [0.0, 0.0, mass.height]
        nodes = np.flatnonzero(masses)
        bulk.lines.append(f'$HMSET {(number := bulk.number("set"))} 1 "{plain(name)}"')
        bulk.card("SET1", number, *dict.fromkeys(map(bulk.grid, stations[nodes])))
        for node in nodes:
            bulk.element(
                "CONM2",
                bulk.grid(stations[node]),
                None,
                masses[node] * TONNES_PER_KG,
                *offsets[node],
            )
    return on_elements * TONNES_PER_KG, on_panels * TONNES_PER_KG


@dataclass
class Loading:
    """`bars` and `shells` are the numbers of the frame's elements and of each panel's."""

    bulk: Bulk
    body: JointedBody
    bars: list[int]
    shells: list[list[int]]
    supports: Supports
    sets: dict[str, list[int]] = field(default_factory=dict)

    def subcases(self) -> Iterator[tuple[str, list[str]]]:
        """Each one's name and its commands. It writes their cards meanwhile."""
        bulk, config = self.bulk, self.body.model.config
        for name, load in config.loads.items():
            self.sets[name] = list(self._basic(name, load))
            if load.temperature_difference:
                bulk.notes.append(
                    f"The temperature difference through panels of '{name}' is left out."
                )
        for label, factors in combinations(config):
            commands, number = [], bulk.number("set")
            terms = [
                v for name, f in factors.items() for own in self.sets[name] for v in (float(f), own)
            ]
            if terms:
                bulk.card("LOAD", number, 1.0, *terms)
            if self._move_supports(number, factors) or terms:
                commands.append(f"LOAD = {number}")
            if heat := self._heat(factors):
                commands.append(f"TEMPERATURE(LOAD) = {heat}")
            if commands:
                yield label, commands

    def _set(self, name: str) -> int:
        self.bulk.name("LOADCOL", number := self.bulk.number("set"), name)
        return number

    def _basic(self, name: str, load: LoadEntry) -> Iterator[int]:
        """Nastran wants gravity in a set of its own."""
        bulk, body, layout, frame = (
            self.bulk,
            self.body,
            self.body.model.layout,
            self.body.model.frame,
        )
        pull, spread = np.array(load.acceleration) * STANDARD_GRAVITY, layout.spreads[name]
        lines, nodal = np.zeros((len(frame.lengths), 3)), np.zeros((len(body.points), 6))
        if pull.any() and load.masses is None:
            yield (number := self._set(name))
            bulk.card("GRAV", number, None, STANDARD_GRAVITY, *map(float, load.acceleration))
        for mass in (body.masses[own] for own in dict.fromkeys(load.masses or ())):
            lines += np.outer(mass.on_elements / frame.lengths, pull * TONNES_PER_KG)
            nodal[:, :3] += np.outer(mass.at_nodes, pull * TONNES_PER_KG)
            nodal[:, 3:] += np.outer(
                lumped(mass, frame), np.cross([0, 0, mass.height], pull * TONNES_PER_KG)
            )
        for index, given in enumerate(load.forces):
            stations = layout.stations(key := ("loads", name, "forces", index))
            share = len(set(layout.located[key].modules)) / len(stations)
            np.add.at(nodal, stations, share * np.array(given.force + given.moment))
        for along, members in zip(load.line_loads, spread.lines, strict=True):
            for member in members:
                lines[frame.elements_of[layout.members.index(member)]] += along.force
        if not (lines.any() or nodal.any() or spread.pressed):
            return
        yield (number := self._set(name))
        stations = np.arange(len(body.points))
        stations[frame.cells] = frame.line_cells
        for node, part in np.argwhere(nodal.reshape(-1, 2, 3).any(axis=2)):
            vector = nodal[node, 3 * part : 3 * part + 3]
            bulk.card(
                ("FORCE", "MOMENT")[part], number, bulk.grid(stations[node]), None, 1.0, *vector
            )
        for element, axis in np.argwhere(lines):
            value = lines[element, axis]
            bulk.card(
                "PLOAD1",
                number,
                self.bars[element],
                "F" + "XYZ"[axis],
                "FR",
                0.0,
                value,
                1.0,
                value,
            )
        for panel in spread.pressed:
            own = self.shells[layout.panels.index(panel)]
            bulk.card("PLOAD2", number, -load.pressure, own[0], "THRU", own[-1])

    def _move_supports(self, number: int, factors: dict[str, float]) -> bool:
        layout, moved = self.body.model.layout, dict[tuple[int, int], float]()
        for name, factor in factors.items():
            for index, given in enumerate(layout.config.loads[name].displacements):
                for station in layout.stations(("loads", name, "displacements", index)).tolist():
                    for key, value in given.given.items():
                        slot = station, COMPONENTS.index(key)
                        moved[slot] = moved.get(slot, 0.0) + factor * (
                            np.radians(value) if key[0] == "r" else value
                        )
        for (station, component), value in moved.items():
            grid = self.supports.feet.get((station, component)) or self.bulk.grid(station)
            self.bulk.card("SPCD", number, grid, component + 1, float(value))
        return bool(moved)

    def _heat(self, factors: dict[str, float]) -> int | None:
        model = self.body.model
        parts: list[Part] = [*model.layout.members, *model.layout.panels]
        spreads = [
            (factor, model.layout.spreads[name].temperatures) for name, factor in factors.items()
        ]
        rises = [float(sum(f * some.get(part, 0.0) for f, some in spreads)) for part in parts]
        if not any(rises):
            return None
        self.bulk.notes.append(
            "Offsets and the arms of bushes do not grow with heat, and a node where unlike "
            "temperatures meet has their mean."
        )
        self.bulk.card("TEMPD", number := self.bulk.number("set"), rises[0])
        owners = [
            *(np.unique(model.frame.line_cells[own]) for own in model.frame.elements_of),
            *(skin.nodes for skin in model.skins),
        ]
        nodes = np.concatenate(owners)
        means = np.bincount(nodes, np.repeat(rises, list(map(len, owners)))) / np.bincount(
            nodes
        ).clip(min=1)
        for node in np.unique(nodes[~np.isclose(means[nodes], rises[0])]):
            self.bulk.card("TEMP", number, self.bulk.grid(node), means[node])
        return number
