"""An Abaqus or CalculiX deck as it is read: its nodes, elements, sets and surfaces."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from pipeline.mesh.decks.abaqus.cards import Card, whole_number
from pipeline.mesh.decks.abaqus.tables import SHAPE_ONLY, cell_type, element_table, node_table
from pipeline.mesh.decks.abaqus.vocabulary import FITTING_TYPES, HARMLESS_TYPES
from pipeline.mesh.decks.numbered import Cell, Label, NumberedMesh, Place
from pipeline.mesh.decks.refusals import Refusals, UnrepresentableError
from pipeline.mesh.mesh import CELL_LIMIT
from pipeline.mesh.shapes import SHAPES


@dataclass
class Deck:
    """A part's set is known as `instance.set`, and over all instances as `set`.

    `blocks` holds each *ELEMENT card with its elements, and `fitted` the number and the nodes of
    each that gives no cell. `surfaces` holds each one's group. `turning` holds the nodes whose
    displacements stand for another's rotations.
    """

    refusals: Refusals
    is_calculix: bool
    cards: list[Card] = field(default_factory=list)
    built: NumberedMesh = field(default_factory=NumberedMesh)
    notes: list[str] = field(default_factory=list)
    blocks: list[tuple[Card, list[Cell]]] = field(default_factory=list)
    fitted: list[tuple[int, list[int]]] = field(default_factory=list)
    surfaces: dict[str, str] = field(default_factory=dict)
    turning: dict[int, int] = field(default_factory=dict)
    _spellings: dict[str, str] = field(default_factory=dict)
    _shells: set[Cell] = field(default_factory=set)

    def every(self, *keywords: str) -> Iterator[Card]:
        return (card for card in self.cards if card.keyword in keywords)

    def named(self, user: Card, keyword: str, name: str) -> Card:
        """The card of that name in the user's instance, or else outside all."""
        for scope in (user.scope, ""):
            for card in self.every(keyword):
                if card.scope == scope and card.parameters.get("NAME", "").upper() == name.upper():
                    return card
        raise user.place.error(f"there is no *{keyword} named '{name[:40]}'", "Define it.")

    def add(self, cards: list[Card]) -> None:
        """Those of one instance, or those outside all."""
        self.cards += cards
        for card in cards:
            # An assembly's set takes its name from the parts' sets that share it.
            defines = card.keyword in ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")
            for parameter in ("NSET", "ELSET", "NAME") if defines and not card.scope else ():
                if (card.keyword, parameter) != ("NSET", "ELSET"):
                    name = self._spellings.get(card.parameters.get(parameter, "").upper(), "")
                    self.built.node_sets.pop(name, None)
                    self.built.cell_sets.pop(name, None)
        for readers in (
            {"NODE": self._nodes},
            {"ELEMENT": self._elements},
            {"NSET": self._node_set, "ELSET": self._element_set},
            {"SURFACE": self._surface},
        ):
            for card in cards:
                if card.keyword in readers:
                    with self.refusals.of(card.place, card.name):
                        readers[card.keyword](card)

    def _names(self, card: Card, name: str | None) -> list[str]:
        """Letter case does not count in a deck: the first spelling stands for all."""
        names = [] if not name else [name, f"{card.scope}.{name}"] if card.scope else [name]
        return [self._spellings.setdefault(name.upper(), name) for name in names]

    def _nodes(self, card: Card) -> None:
        numbers, points = node_table(card)
        points = card.placement.to_basic(points)
        nodes = self.built.add_nodes(card.scope.upper(), numbers, points, card.places())
        for name in self._names(card, card.parameters.get("NSET")):
            self.built.node_sets[name] += nodes
        if card.word("SYSTEM", "R") != "R":
            raise UnrepresentableError(f"with SYSTEM={card.word('SYSTEM')}")

    def _elements(self, card: Card) -> None:
        name, written, scope = cell_type(card), card.word("TYPE"), card.scope.upper()
        count = len(card.texts())
        if self.refusals.skips(written, count) or written in HARMLESS_TYPES:
            cells = self._without_cells(card, "")
        elif written in FITTING_TYPES:
            cells = self._without_cells(card, written)
        elif name is None:
            cells = self._without_cells(card, "")
            self.refusals.add(card.place, written[:40], "elements", len(cells))
        else:
            if written in SHAPE_ONLY:
                self.notes.append(f"{written} elements give only their shape, not their type.")
            rows, places = element_table(card, len(SHAPES[name].nodes))
            if name == "line3":
                places = list(places)
                for row, place in zip(rows, places, strict=True):
                    row[1:] = self._ends_first(card, row[1:].tolist(), place)
            patches = np.full(len(rows), len(self.blocks))
            cells = self.built.add_elements(scope, name, rows, patches, places)
            self._shells.update(cells if written.startswith(("S", "M3D")) else ())
        self.blocks.append((card, cells))
        for set_name in self._names(card, card.parameters.get("ELSET")):
            self.built.cell_sets[set_name] += cells

    def _without_cells(self, card: Card, kind: str) -> list[Cell]:
        cells, known, runs_on = [], self.built.elements[card.scope.upper()], False
        lines = [text for _, block in card.blocks for text in block if text]
        for (place, row), text in zip(card.rows(), lines, strict=True):
            if not runs_on:
                number, ends = whole_number(row[0], place), [entry for entry in row[1:] if entry]
                if kind and len(ends) not in FITTING_TYPES[kind]:
                    raise place.error(f"element {number} has the wrong number of nodes for {kind}")
                if kind and number in known:
                    raise place.error(f"element {number} is defined twice", "Renumber one of them.")
                cells.append(known.setdefault(number, (kind, len(self.fitted))))
                self.fitted.append((number, [self.node(card, place, e) for e in ends if kind]))
            runs_on = not kind and text.endswith(",") and len(row) > 7
        return cells

    def _ends_first(self, card: Card, nodes: list[int], place: Place) -> list[int]:
        """Abaqus lists a line's middle node second, and meshio last."""
        indices = (self.built.node((card.scope.upper(), node), place) for node in nodes)
        first, second, third = (np.array(self.built.point(index)) for index in indices)
        is_second = np.linalg.norm(second - first) < np.linalg.norm(third - first)
        return [nodes[0], nodes[2], nodes[1]] if is_second else nodes

    def _entries(
        self, card: Card, known: Mapping[str, Collection[int]]
    ) -> Iterator[tuple[Place, str]]:
        """A generated range may span numbers that are not in use."""
        used = known.get(card.parameters.get("INSTANCE", card.scope).upper(), ())
        for place, row in card.rows():
            if "GENERATE" not in card.parameters:
                yield from ((place, entry) for entry in row if entry)
                continue
            first, last, step = [*(whole_number(entry, place) for entry in row), 1, 1][:3]
            if not 2 <= len(row) <= 3 or not step or not 0 <= last - first < 10 * CELL_LIMIT * step:
                raise place.error("GENERATE needs a first number, a last number and a step")
            yield from ((place, str(n)) for n in range(first, last + 1, step) if n in used)

    def is_shell(self, cell: Cell) -> bool:
        return cell in self._shells

    def set_name(self, card: Card, entry: str) -> str:
        scope = card.parameters.get("INSTANCE", card.scope)
        return self._spellings.get(f"{scope}.{entry}".upper() if scope else entry.upper(), "")

    def _resolve(self, card: Card, place: Place, entry: str, sets: dict) -> Label | list:
        """The label that an entry stands for, or the members of the set that it names."""
        scope = card.parameters.get("INSTANCE", card.scope).upper()
        owner, _, number = entry.rpartition(".")
        if number.isdecimal() and entry.upper() not in self._spellings:
            return owner.upper() or scope, whole_number(number, place)
        if (name := self.set_name(card, entry)) not in sets:
            raise place.error(f"the set '{entry[:40]}' is not defined", "Define it before its use.")
        return list(dict.fromkeys(sets[name]))

    def nodes(self, card: Card, place: Place, entry: str) -> list[int]:
        found = self._resolve(card, place, entry, self.built.node_sets)
        return found if isinstance(found, list) else [self.built.node(found, place)]

    def node(self, card: Card, place: Place, entry: str) -> int:
        if len(found := self.nodes(card, place, entry)) != 1:
            raise place.error(f"the set '{entry[:40]}' has {len(found)} nodes, not one")
        return found[0]

    def cells(self, card: Card, place: Place, entry: str) -> list[Cell]:
        found = self._resolve(card, place, entry, self.built.cell_sets)
        return found if isinstance(found, list) else [self.built.element(found, place)]

    def cells_of(self, card: Card) -> list[Cell]:
        return self.cells(card, card.place, card.require("ELSET"))

    def surface(self, card: Card, name: str) -> str:
        """Its group."""
        key = f"{card.scope}.{name}".upper() if card.scope else name.upper()
        if key not in self.surfaces:
            raise card.place.error(f"the surface '{name[:40]}' is not defined", "Define it.")
        return self.surfaces[key]

    def _node_set(self, card: Card) -> None:
        nodes = [
            n for entry in self._entries(card, self.built.nodes) for n in self.nodes(card, *entry)
        ]
        if "ELSET" in card.parameters:
            nodes += [node for cell in self.cells_of(card) for node in self.built.nodes_of(cell)]
        for name in self._names(card, card.require("NSET")):
            self.built.node_sets[name] += nodes

    def _element_set(self, card: Card) -> None:
        cells = [
            c
            for entry in self._entries(card, self.built.elements)
            for c in self.cells(card, *entry)
        ]
        for name in self._names(card, card.require("ELSET")):
            self.built.cell_sets[name] += cells

    def _surface(self, card: Card) -> None:
        kind, written = card.word("TYPE", "ELEMENT"), self._names(card, card.require("NAME"))
        if kind not in ("ELEMENT", "NODE"):
            raise UnrepresentableError(f"with TYPE={kind}")
        nodes, faces, backs = [], [], set()
        for place, (entry, *rest) in card.rows():
            if kind == "NODE":
                nodes += self.nodes(card, place, entry)
                continue
            for cell in self.cells(card, place, entry):
                if cell[0] in SHAPES:
                    face, is_back = self._side(cell, "".join(rest[:1]).upper(), place)
                    faces.append(face)
                    backs.add(is_back)
        names, built = written, self.built
        if written[-1].upper() in self.surfaces:
            names = [self.surfaces[name.upper()] for name in written]
        elif self._is_taken(written[-1], nodes, faces):
            names = self._names(card, f"{written[0]}_surface")
            self.notes.append(f"A set is named {written[0]} too, so the surface is {names[0]}.")
        for key, name in zip(written, names, strict=True):
            self.surfaces[key.upper()] = name
            if kind == "NODE":
                built.node_sets[name] += nodes
            else:
                built.cell_sets[name] += faces
            if True in backs:
                built.backs.add(name)
        if len(backs) > 1:
            raise UnrepresentableError("on both the fronts and the backs of shells")
        if True in backs:
            self.notes.append(f"{names[0]} is the back of shells: a pressure on it pushes there.")

    def _is_taken(self, name: str, nodes: list[int], faces: list[Cell]) -> bool:
        """A node set of the surface's own nodes may share its name."""
        own = {*nodes, *(node for face in faces for node in self.built.nodes_of(face))}
        clashes = bool(faces) and name in self.built.cell_sets
        return clashes or set(self.built.node_sets.get(name, own)) != own

    def _side(self, cell: Cell, side: str, place: Place) -> tuple[Cell, bool]:
        """The face or edge, and whether it is a shell's back.

        Only CalculiX numbers a shell's sides with S: its back, its front, and then its edges.
        """
        shape, is_shell = SHAPES[cell[0]], cell in self._shells
        sides = {"SPOS": False, "SP": False, "SNEG": True, "SN": True}
        sides |= {"S1": True, "S2": False} if is_shell else {}
        if shape.dimension < 3 and side in sides:
            return cell, sides[side]
        skipped = 2 if is_shell and side[:1] == "S" else 0
        last = len(shape.facets) + skipped
        if not re.fullmatch(rf"[SE][1-{last}]", side) or shape.dimension < 2:
            if shape.dimension < 2 or not side:
                raise UnrepresentableError("on beams" if side else "without the faces' names")
            raise place.error(f"'{side[:40]}' names no face", f"Give S1 to S{last}, or SPOS.")
        return self.built.add_facet(cell, int(side[1]) - 1 - skipped), False
