"""An Abaqus or CalculiX deck's elements that give no cells: springs, connectors and masses."""

from collections.abc import Iterator

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.abaqus.cards import Card
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.abaqus.sections import orientation
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import unit
from pipeline.mesh.fittings import Bush, Fitting, Mass, Rigid, Spring

_ALL, _SHIFTS = tuple(range(6)), (0, 1, 2)
DESCRIBED_BY = {
    **dict.fromkeys(("SPRING1", "SPRING2", "SPRINGA"), "SPRING"),
    **{"MASS": "MASS", "ROTARYI": "ROTARYINERTIA"},
    **{"DCOUP3D": "DISTRIBUTINGCOUPLING", "CONN3D2": "CONNECTORSECTION"},
}


def described(deck: Deck, card: Card) -> Iterator[tuple[str, str, np.ndarray]]:
    """The type, a name and the nodes of each element that the card describes."""
    for kind, index in deck.cells_of(card):
        if DESCRIBED_BY.get(kind) == card.keyword:
            number, nodes = deck.fitted[index]
            yield kind, f"{kind} {card.scope}.{number}".replace(" .", " "), np.array(nodes)


def rigid_link(card: Card, master: int, nodes: list[int], components: tuple[int, ...]) -> Rigid:
    return Rigid(card.name, np.array(list(dict.fromkeys([master, *nodes]))), components)


def _axes(deck: Deck, card: Card, name: str | None, node: int) -> Floats:
    if not name:
        return card.placement.axes
    return orientation(deck, card, name, deck.built.points_at([node]))[0][0]


def springs(deck: Deck, card: Card) -> Iterator[Fitting]:
    rows, name = [row for row in card.numbers() if any(row)], card.parameters.get("ORIENTATION")
    for kind, label, nodes in described(deck, card):
        if len(rows) != (1 if kind == "SPRINGA" else 2) or rows[-1][0] <= 0:
            raise UnrepresentableError("without one positive stiffness")
        if kind == "SPRINGA":
            along = unit(np.subtract(*deck.built.points_at(nodes)))
            if not along.any():
                raise card.place.error(f"{label} has no length", "Use SPRING2.")
            motions = np.pad([along, along], ((0, 0), (0, 3)))
        else:
            if not name and set(nodes) & deck.built.node_axes.keys():
                raise UnrepresentableError("without an ORIENTATION on nodes with their own axes")
            numbers = [int(number) - 1 for number in [*rows[0], 0][: len(nodes)]]
            if not set(numbers) <= set(_ALL) or len({number // 3 for number in numbers}) > 1:
                raise UnrepresentableError("between these degrees of freedom")
            motions = np.kron(np.eye(2), _axes(deck, card, name, nodes[0]))[numbers]
        yield Spring(card.name, label, nodes, motions, rows[-1][0])


def connectors(deck: Deck, card: Card) -> Iterator[Fitting]:
    """The force acts at the second node, as it does in Abaqus."""
    rows = [[entry for entry in row if entry] for _, row in card.rows()]
    kinds, names = [entry.upper() for entry in (rows or [[]])[0]], [*rows, [], []][1]
    rates = np.zeros(6)
    if "BEHAVIOR" in card.parameters:
        for option in deck.named(card, "CONNECTORBEHAVIOR", card.require("BEHAVIOR")).options:
            if option.number("COMPONENT") - 1 not in _ALL or len(option.texts()) != 1:
                raise UnrepresentableError("with an elasticity that is coupled or varies")
            rates[int(option.number("COMPONENT")) - 1] = option.line(0, 1)[0]
    springy = {"BUSHING": _ALL, "CARTESIAN": _SHIFTS, "CARDAN": (3, 4, 5), "ROTATION": (3, 4, 5)}
    rigid = {"BEAM": _ALL, "WELD": _ALL, "JOIN": _SHIFTS, "ALIGN": (3, 4, 5)}
    for _, label, nodes in described(deck, card):
        start, end = deck.built.points_at(nodes)[[0, -1]]
        axes, active = _axes(deck, card, "".join(names[:1]), nodes[0]), np.zeros(6)
        for kind in kinds:
            if kind in springy:
                active[list(springy[kind])] = 1.0
            elif kind in rigid and len(nodes) == 2:
                yield rigid_link(card, nodes[0], [nodes[1]], rigid[kind])
            elif kind == "AXIAL" and (along := np.pad(unit(end - start), (0, 3))).any():
                yield Spring(card.name, label, nodes, np.array([along, along]), rates[0])
            else:
                raise UnrepresentableError(f"of type {kind[:40]}")
        if (active * rates).any():
            yield Bush(card.name, label, nodes, end, axes, active * rates)


def masses(deck: Deck, card: Card) -> Iterator[Fitting]:
    xx, yy, zz, xy, xz, yz = card.line(0, 6)
    for kind, _, nodes in described(deck, card):
        if kind == "MASS":
            yield Mass(card.name, nodes, xx)
        else:
            axes = _axes(deck, card, card.parameters.get("ORIENTATION"), nodes[0])
            inertia = axes.T @ np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]) @ axes
            yield Mass(card.name, nodes, 0.0, inertia=inertia)
