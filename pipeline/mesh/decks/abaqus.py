"""The mesh of an Abaqus or CalculiX deck: parts, instances, sets and surfaces.

meshio's reader cannot serve: it keeps only the last part, and exits on types it does not know.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.abaqus_cards import Card, read_cards, real_number, whole_number
from pipeline.mesh.decks.abaqus_tables import SHAPE_ONLY, cell_type, element_table, node_table
from pipeline.mesh.decks.numbered import Cell, Label, NumberedMesh, Place
from pipeline.mesh.mesh import CELL_LIMIT, Mesh
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources

_SILENT = re.compile(
    "HEADING|PREPRINT|ASSEMBLY|ENDASSEMBLY|ENDSTEP|RESTART|(NODE|ELEMENT)?OUTPUT|"
    "(NODE|EL|SECTION)(PRINT|FILE)"
)
# The config states these things. They are named in a warning.
_CONFIGS_BUSINESS = re.compile(
    "MATERIAL|ELASTIC|PLASTIC|HYPERELASTIC|DENSITY|EXPANSION|CONDUCTIVITY|SPECIFICHEAT|DAMPING|"
    "(SOLID|SHELL|BEAM|BEAMGENERAL|MEMBRANE)SECTION|SECTIONCONTROLS|TRANSVERSESHEARSTIFFNESS|"
    "ORIENTATION|STEP|STATIC|FREQUENCY|BUCKLE|DYNAMIC|CONTROLS|BOUNDARY|CLOAD|DLOAD|DSLOAD|"
    "TEMPERATURE|INITIALCONDITIONS|AMPLITUDE|PHYSICALCONSTANTS"
)
_PARAMETERS = {
    "NODE": {"NSET", "INPUT", "SYSTEM"},
    "ELEMENT": {"TYPE", "ELSET", "INPUT"},
    "NSET": {"NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"},
    "ELSET": {"ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"},
    "SURFACE": {"NAME", "TYPE", "INTERNAL", "TRIM"},
}


def read_abaqus(sources: Sources, file: Path) -> Mesh:
    deck = _Deck()
    parts: dict[str, list[Card]] = {}
    outermost: list[Card] = []
    instances: list[tuple[Card, list[Card]]] = []
    current, unread = outermost, []
    for card in read_cards(sources, file):
        if card.keyword == "PART":
            current = parts.setdefault(card.require("NAME").upper(), [])
        elif card.keyword == "INSTANCE":
            if card.require("PART").upper() not in parts:
                raise card.place.error(f"there is no part '{card.parameters['PART']}'")
            current = list(parts[card.parameters["PART"].upper()])
            instances.append((card, current))
        elif card.keyword in ("ENDPART", "ENDINSTANCE"):
            current = outermost
        elif card.keyword in _PARAMETERS:
            if unknown := set(card.parameters) - _PARAMETERS[card.keyword]:
                message = f"*{card.written} with {min(unknown)} cannot be represented"
                raise card.place.error(message, "Write the deck without it.")
            current.append(card)
        elif _CONFIGS_BUSINESS.fullmatch(card.keyword):
            if card.parameters.get("OFFSET", "0").strip("0.") or "OFFSET1" in card.parameters:
                message = f"*{card.written} with OFFSET cannot be represented"
                raise card.place.error(message, "Mesh the mid-surface or the centre line.")
            unread.append(f"*{card.written}")
        elif not _SILENT.fullmatch(card.keyword) and (card.keyword != "SYSTEM" or card.blocks):
            remedy = "Remove it; state ties, links and springs in the config."
            raise card.place.error(f"*{card.written} cannot be represented", remedy)

    for card, cards in instances:
        deck.add(card.require("NAME"), cards, card)
    placed = {card.parameters["PART"].upper() for card, _ in instances}
    for name, cards in parts.items():
        if not instances:
            deck.add(name, cards)
        elif name not in placed:
            deck.notes.append(f"The part {name} has no instance, so it is left out.")
    deck.add("", outermost)
    if unread:
        deck.notes.append(
            f"Only the mesh of {file.name} is read. The config takes the place of its "
            f"{', '.join(dict.fromkeys(unread))}."
        )
    return deck.built.mesh(file, dict.fromkeys(deck.notes))


def _placed(points: Floats, instance: Card | None) -> Floats:
    """An instance is moved first, then turned about an axis."""
    for place, row in instance.rows() if instance else ():
        values = np.array([real_number(entry, place) for entry in row])
        if len(values) <= 3:
            points = points + np.pad(values, (0, 3 - len(values)))
        elif len(values) == 7 and (axis := values[3:6] - values[:3]).any():
            axis, angle, arms = (
                axis / np.linalg.norm(axis),
                np.radians(values[6]),
                points - values[:3],
            )
            across = np.cross(axis, arms)
            points = points + np.sin(angle) * across + (1 - np.cos(angle)) * np.cross(axis, across)
        else:
            raise place.error("is neither a translation nor a rotation of the instance")
    return points


@dataclass
class _Deck:
    """A part's set is known as `instance.set`, and over all instances as `set`."""

    built: NumberedMesh = field(default_factory=NumberedMesh)
    notes: list[str] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)
    scope: str = ""

    def add(self, scope: str, cards: list[Card], instance: Card | None = None) -> None:
        self.scope = scope
        if not scope:
            self._yield_names(cards)
        for card in cards:
            if card.keyword == "NODE":
                self._nodes(card, instance)
        for card in cards:
            if card.keyword == "ELEMENT":
                self._elements(card)
        readers = {"NSET": self._node_set, "ELSET": self._element_set, "SURFACE": self._surface}
        for card in cards:
            if card.keyword in readers:
                readers[card.keyword](card)

    def _yield_names(self, cards: list[Card]) -> None:
        """An assembly's set takes its name from the parts' sets that share it."""
        for card in cards:
            for parameter in ("NSET", "ELSET", "NAME"):
                name = self.spellings.get(card.parameters.get(parameter, "").upper(), "")
                self.built.node_sets.pop(name, None)
                self.built.cell_sets.pop(name, None)

    def _names(self, name: str | None) -> list[str]:
        """Letter case does not count in a deck: the first spelling stands for all."""
        names = [] if not name else [name, f"{self.scope}.{name}"] if self.scope else [name]
        return [self.spellings.setdefault(name.upper(), name) for name in names]

    def _nodes(self, card: Card, instance: Card | None) -> None:
        if card.parameters.get("SYSTEM", "R").upper() != "R":
            message = f"*NODE with SYSTEM={card.parameters['SYSTEM']} cannot be represented"
            raise card.place.error(message, "Give the nodes in x, y and z.")
        numbers, points = node_table(card)
        scope, points = self.scope.upper(), _placed(points, instance)
        nodes = self.built.add_nodes(scope, numbers, points, card.places())
        for name in self._names(card.parameters.get("NSET")):
            self.built.node_sets[name] += nodes

    def _elements(self, card: Card) -> None:
        name, written = cell_type(card), card.require("TYPE").upper()
        if written in SHAPE_ONLY:
            self.notes.append(f"{written} elements give only their shape: regions set their type.")
        rows, places = element_table(card, len(SHAPES[name].nodes))
        if name == "line3":
            places = list(places)
            for row, place in zip(rows, places, strict=True):
                row[1:] = self._ends_first(row[1:].tolist(), place)
        patch = self.scope, card.place
        cells = self.built.add_elements(self.scope.upper(), name, rows, patch, places)
        for set_name in self._names(card.parameters.get("ELSET")):
            self.built.cell_sets[set_name] += cells

    def _ends_first(self, nodes: list[int], place: Place) -> list[int]:
        """Abaqus lists a line's middle node second, and meshio last."""
        indices = (self.built.node((self.scope.upper(), node), place) for node in nodes)
        first, second, third = (np.array(self.built.point(index)) for index in indices)
        is_second = np.linalg.norm(second - first) < np.linalg.norm(third - first)
        return [nodes[0], nodes[2], nodes[1]] if is_second else nodes

    def _entries(self, card: Card) -> Iterator[tuple[Place, str]]:
        for place, row in card.rows():
            if "GENERATE" not in card.parameters:
                yield from ((place, entry) for entry in row if entry)
                continue
            first, last, step = [*(whole_number(entry, place) for entry in row), 1, 1][:3]
            if not 2 <= len(row) <= 3 or not step or not 0 <= last - first < 10 * CELL_LIMIT * step:
                raise place.error("GENERATE needs a first number, a last number and a step")
            yield from ((place, str(number)) for number in range(first, last + 1, step))

    def _resolve(self, card: Card, place: Place, entry: str, sets: dict) -> Label | list:
        """The label that an entry stands for, or the members of the set that it names."""
        scope = card.parameters.get("INSTANCE", self.scope).upper()
        owner, _, number = entry.rpartition(".")
        if number.isdecimal() and entry.upper() not in self.spellings:
            return owner.upper() or scope, whole_number(number, place)
        name = self.spellings.get(f"{scope}.{entry}".upper() if scope else entry.upper())
        if name not in sets:
            raise place.error(f"the set '{entry[:40]}' is not defined", "Define it before its use.")
        return list(sets[name])

    def _node_members(self, card: Card, place: Place, entry: str) -> list[int]:
        found = self._resolve(card, place, entry, self.built.node_sets)
        return found if isinstance(found, list) else [self.built.node(found, place)]

    def _cell_members(self, card: Card, place: Place, entry: str) -> list[Cell]:
        found = self._resolve(card, place, entry, self.built.cell_sets)
        return found if isinstance(found, list) else [self.built.element(found, place)]

    def _node_set(self, card: Card) -> None:
        nodes = [n for entry in self._entries(card) for n in self._node_members(card, *entry)]
        if "ELSET" in card.parameters:
            cells = self._cell_members(card, card.place, card.require("ELSET"))
            nodes += [node for cell in cells for node in self.built.nodes_of(cell)]
        for name in self._names(card.require("NSET")):
            self.built.node_sets[name] += nodes

    def _element_set(self, card: Card) -> None:
        cells = [c for entry in self._entries(card) for c in self._cell_members(card, *entry)]
        for name in self._names(card.require("ELSET")):
            self.built.cell_sets[name] += cells

    def _surface(self, card: Card) -> None:
        kind, names = (
            card.parameters.get("TYPE", "ELEMENT").upper(),
            self._names(card.require("NAME")),
        )
        if kind not in ("ELEMENT", "NODE"):
            raise card.place.error(f"*SURFACE with TYPE={kind} cannot be represented", "Remove it.")
        if kind == "ELEMENT" and names[-1] in self.built.cell_sets:
            self.notes.append(
                f"An element set is named {names[0]} too, so the surface is {names[0]}_surface."
            )
            names = self._names(f"{names[0]}_surface")
        for place, (entry, *rest) in card.rows():
            if kind == "NODE":
                for name in names:
                    self.built.node_sets[name] += self._node_members(card, place, entry)
                continue
            cells, side = self._cell_members(card, place, entry), "".join(rest[:1]).upper()
            if side not in ("SPOS", "SNEG"):
                count = min((len(SHAPES[cell[0]].facets) for cell in cells), default=6)
                if not re.fullmatch(rf"[SE][1-{count}]", side):
                    raise place.error(f"'{side}' names no face", f"Give S1 to S{count}, or SPOS.")
                cells = [self.built.add_facet(cell, int(side[1]) - 1) for cell in cells]
            elif side == "SNEG":
                self.notes.append(f"{names[0]} is a shell's back, but pressure acts on its front.")
            for name in names:
                self.built.cell_sets[name] += cells
