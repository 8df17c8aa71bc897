"""A Nastran deck as it is read: its cards by name, its coordinate systems and its nodes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.decks.nastran.cards import Card, Table
from pipeline.mesh.decks.nastran.control import Control
from pipeline.mesh.decks.numbered import Cell, NumberedMesh, Place
from pipeline.mesh.decks.refusals import Refusals
from pipeline.mesh.decks.systems import BASIC, System, axes_of
from pipeline.mesh.fittings import Held

_SYSTEMS = [f"CORD{points}{kind}" for points in "12" for kind in "RCS"]


@dataclass
class Deck:
    """`owners` holds each property's group and cells, by its number and their dimension."""

    cards: dict[str, list[Card]]
    control: Control
    refusals: Refusals
    built: NumberedMesh = field(default_factory=NumberedMesh)
    notes: list[str] = field(default_factory=list)
    owners: dict[tuple[int, int], tuple[str, list[Cell]]] = field(default_factory=dict)
    names: dict[tuple[str, int], str] = field(default_factory=dict)
    _systems: dict[int, System | None] = field(default_factory=lambda: {0: BASIC})
    _indexes: dict[tuple[str, ...], dict[int, Card]] = field(default_factory=dict)

    def every(self, *names: str) -> Iterator[Card]:
        return (card for name in names for card in self.cards.get(name, ()))

    def by_number(self, *names: str) -> dict[int, Card]:
        if names not in self._indexes:
            index = self._indexes[names] = {}
            for card in self.every(*names):
                first = index.setdefault(card.whole(0), card)
                if first.fields != card.fields:
                    message = f"{card.name} {card.whole(0)} is defined twice"
                    raise card.place.error(message, "Renumber one of them.")
        return self._indexes[names]

    @cached_property
    def second_springs(self) -> dict[int, Card]:
        """A PELAS may hold two properties. These are the cards by the number of their second."""
        return {card.whole(4): card for card in self.every("PELAS") if card.text(4)}

    def referred(self, user: Card, number: int, *names: str) -> Card:
        if number not in self.by_number(*names):
            message = f"{user.name} {user.text(0)} needs {' or '.join(names)} {number}"
            raise user.place.error(
                f"{message}, which is not defined", "Check that the file is whole."
            )
        return self.by_number(*names)[number]

    def missing_property(self, number: int, names: tuple[str, ...]) -> InputError:
        users = (card for name, cards in self.cards.items() if name[0] == "C" for card in cards)
        user = next(c for c in users if c.name[:4] != "CORD" and c.split()[1] in (str(number), ""))
        message = f"{user.name} {user.text(0)} needs {' or '.join(names)} {number}"
        return user.place.error(f"{message}, which is not defined", "Check that the file is whole.")

    def node(self, card: Card, index: int) -> int:
        return self.built.node(("", card.whole(index)), card.place)

    def nodes(self, card: Card, span: slice) -> list[int]:
        numbers = card.members(span, self.built.nodes[""])
        return [self.built.node(("", number), card.place) for number in numbers]

    def point(self, card: Card, index: int) -> Floats:
        return self.built.points_at(self.node(card, index))

    def node_axes(self, nodes: Ints) -> Floats:
        """(..., 3, 3) of each node's CD."""
        own, axes = self.built.node_axes, np.zeros((*nodes.shape, 3, 3)) + np.eye(3)
        turned = np.isin(nodes, list(own))
        axes[turned] = np.reshape([own[node] for node in nodes[turned]], (-1, 3, 3))
        return axes

    def parameter(self, name: str, default: float) -> float:
        given = (*self.every("PARAM"), *self.control.parameters)
        return [default, *(card.real(1) for card in given if card.text(0) == name)][-1]

    def system(self, number: int, user: Place) -> System:
        """Systems may build on each other."""
        if number not in self._systems:
            self._systems[number] = None
            self._systems[number] = self._defined(number, user)
        system = self._systems[number]
        if system is None:
            raise user.error(f"the coordinate system {number} is defined by itself")
        return system

    def _defined(self, number: int, user: Place) -> System:
        card, start = self.by_number(*_SYSTEMS).get(number), 0
        for other in self.every(*_SYSTEMS[:3]) if card is None else ():
            if other.whole(4, 0) == number:
                card, start = other, 4
        if card is None:
            message = f"the coordinate system {number} is not defined"
            raise user.error(message, "Define it by a CORD1 or a CORD2 card.")
        if card.name.startswith("CORD2"):
            parent = self.system(card.whole(1, 0), card.place)
            origin, on_z, in_xz = parent.to_basic(card.reals(2, 9).reshape(3, 3))
        else:
            origin, on_z, in_xz = (self._grid_point(card, start + i) for i in (1, 2, 3))
        axes = axes_of(on_z - origin, in_xz - origin)[[1, 2, 0]]
        if not axes[1].any():
            raise card.place.error(f"the points of coordinate system {number} lie on a line")
        return System(card.name[-1], origin, axes)

    def _grid_point(self, user: Card, index: int) -> Floats:
        grid = self.referred(user, user.whole(index), "GRID")
        usual = next((card.whole(1, 0) for card in self.every("GRDSET")), 0)
        return self.system(grid.whole(1, usual), grid.place).to_basic(grid.reals(2))

    def add_nodes(self) -> None:
        for table in Table.pieces(self.cards["GRID"], 8):
            for usual in self.every("GRDSET"):
                for column in (1, 5, 6):
                    table.fill(slice(column, column + 1), [usual.text(column)])
            numbers, given = table.whole(0, 2).T
            own, held, superelement = table.whole(5, 3).T
            points = table.real(2, 3)
            for number in np.unique(given[given != 0]):
                rows = np.flatnonzero(given == number)
                points[rows] = self.system(number, next(table.places(rows))).to_basic(points[rows])
            nodes = np.array(self.built.add_nodes("", numbers.tolist(), points, table.places()))
            for number in np.unique(own[own != 0]):
                rows = np.flatnonzero(own == number)
                axes = self.system(number, next(table.places(rows))).axes_at(points[rows])
                self.built.node_axes.update(zip(nodes[rows].tolist(), axes, strict=True))
            for digits in np.unique(held[held != 0]):
                rows = np.flatnonzero(held == digits)
                written = Card("GRID", *next(table.places(rows)), "", [str(digits)])
                self.built.fittings.append(Held("GRID", nodes[rows], written.components(0)))
            if len(rows := np.flatnonzero(superelement)):
                self.refusals.add(next(table.places(rows)), "GRID", "in a superelement", len(rows))
