"""An Abaqus or CalculiX deck's couplings, equations and ties."""

from collections.abc import Callable, Iterator

import numpy as np

from pipeline.mesh.decks.abaqus.cards import Card, real_number, whole_number
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.abaqus.lumped import (
    DESCRIBED_BY,
    connectors,
    described,
    masses,
    rigid_link,
    springs,
)
from pipeline.mesh.decks.abaqus.sections import system_of
from pipeline.mesh.decks.abaqus.vocabulary import FITTING_TYPES
from pipeline.mesh.decks.numbered import Place, by_type
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import unit
from pipeline.mesh.fittings import Equation, Fitting, Spread, Tie
from pipeline.mesh.shapes import SHAPES

_ALL, _SHIFTS = tuple(range(6)), (0, 1, 2)


def add_fittings(deck: Deck) -> None:
    makers: dict[str, Callable[[Deck, Card], Iterator[Fitting]]] = {
        "RIGIDBODY": _rigid_body,
        "EQUATION": _equations,
        "MPC": _constraints,
        "COUPLING": _coupling,
        "KINEMATICCOUPLING": _kinematic_coupling,
        "DISTRIBUTINGCOUPLING": _distributing_coupling,
        "TIE": _ties,
        "SPRING": springs,
        "CONNECTORSECTION": connectors,
        "MASS": masses,
        "ROTARYINERTIA": masses,
    }
    for card in deck.every("TRANSFORM"):
        if (kind := card.word("TYPE", "R")) not in ("R", "C"):
            deck.refusals.add(card.place, card.name, f"with TYPE={kind[:40]}")
            continue
        nodes = deck.nodes(card, card.place, card.require("NSET"))
        system = system_of(card, kind, [*card.line(0, 6), 0.0, 0.0, 0.0])
        axes = system.axes_at(deck.built.points_at(nodes))
        deck.built.node_axes.update(zip(nodes, axes, strict=True))
    for keyword, make in makers.items():
        for card in deck.every(keyword):
            with deck.refusals.of(card.place, card.name):
                deck.built.fittings += make(deck, card)
    given = {
        cell
        for card in deck.every(*DESCRIBED_BY.values())
        for cell in deck.cells_of(card)
        if DESCRIBED_BY.get(cell[0]) == card.keyword
    }
    for card, cells in deck.blocks:
        bare = [cell for cell in cells if cell[0] in FITTING_TYPES and cell not in given]
        if bare and not deck.refusals.skips(DESCRIBED_BY[bare[0][0]], 0):
            deck.refusals.add(card.place, bare[0][0], "elements without their values", len(bare))


def freedom(deck: Deck, node: int, number: int, place: Place) -> tuple[int, int]:
    """The node and the component, from 0, that a degree of freedom stands for."""
    if not 1 <= number <= 6:
        raise UnrepresentableError(f"on degree of freedom {number}")
    if node in deck.turning and number > 3:
        raise place.error("a rigid body's ROT NODE has only the degrees of freedom 1 to 3")
    return (deck.turning[node], number + 2) if node in deck.turning else (node, number - 1)


def _reference(deck: Deck, card: Card) -> int:
    return deck.node(card, card.place, card.require("REFNODE"))


def _span(row: list[str], place: Place) -> tuple[int, ...]:
    """From a first and a last degree of freedom; all if there is none."""
    numbers = [whole_number(entry, place) for entry in row[:2] if entry] or [1, 6]
    return tuple(c for c in _ALL if numbers[0] <= c + 1 <= numbers[-1])


def _rigid_body(deck: Deck, card: Card) -> Iterator[Fitting]:
    master = _reference(deck, card)
    if "ROTNODE" in card.parameters:
        deck.turning[deck.node(card, card.place, card.require("ROTNODE"))] = master
    for parameter, components in (("NSET", _ALL), ("TIENSET", _ALL), ("PINNSET", _SHIFTS)):
        if parameter in card.parameters:
            nodes = deck.nodes(card, card.place, card.require(parameter))
            yield rigid_link(card, master, nodes, components)
    if "ELSET" in card.parameters:
        nodes = [node for cell in deck.cells_of(card) for node in deck.built.nodes_of(cell)]
        yield rigid_link(card, master, nodes, _ALL)


def _equations(deck: Deck, card: Card) -> Iterator[Fitting]:
    """A set in the first term gives an equation for each of its nodes."""
    rows = card.rows()
    for place, row in rows:
        count, entries = whole_number(row[0], place), list[str]()
        while len(entries) < 3 * count and (more := next(rows, None)):
            entries += more[1]
        if len(entries) != 3 * count or not count or not real_number(entries[2], place):
            message = f"this equation should have {count} terms, the first with a coefficient"
            raise place.error(message, "Give a node, a degree of freedom and a factor for each.")
        first, *others = (deck.nodes(card, place, entry) for entry in entries[::3])
        if any(len(nodes) != 1 for nodes in others):
            raise UnrepresentableError("between two sets of nodes")
        factors = np.array([[real_number(entry, place)] for entry in entries[2::3]])
        for node in first:
            named = zip([node, *(nodes[0] for nodes in others)], entries[1::3], strict=True)
            terms = [freedom(deck, one, whole_number(entry, place), place) for one, entry in named]
            motions = factors * [deck.built.motion(*term) for term in terms]
            yield Equation(card.name, np.array([one for one, _ in terms]), motions)


def _link(deck: Deck, card: Card, kind: str, node: int, master: int) -> Iterator[Fitting]:
    nodes = np.array([node, master])
    if kind == "BEAM":
        yield rigid_link(card, master, [node], _ALL)
    elif kind == "LINK":
        along = np.pad(unit(np.subtract(*deck.built.points_at(nodes))), (0, 3))
        yield Equation(card.name, nodes, np.array([along, -along]))
    elif kind in ("TIE", "PIN"):
        for motion in np.eye(6)[: 6 if kind == "TIE" else 3]:
            yield Equation(card.name, nodes, np.array([motion, -motion]))
    else:
        raise UnrepresentableError(f"of type {kind[:40]}")


def _constraints(deck: Deck, card: Card) -> Iterator[Fitting]:
    for place, (written, *entries) in card.rows():
        kind = written.upper()
        if kind not in ("BEAM", "LINK", "TIE", "PIN") or len(entries) != 2:
            raise UnrepresentableError(f"of type {kind[:40]}")
        if kind == "BEAM" and deck.is_calculix:
            kind = "LINK"
            deck.notes.append(
                "The deck is taken as CalculiX's, whose MPC BEAM keeps only a length."
            )
        nodes, masters = (deck.nodes(card, place, entry) for entry in entries)
        if len(masters) != 1:
            raise UnrepresentableError("between two sets of nodes")
        for node in set(nodes) - set(masters):
            yield from _link(deck, card, kind, node, masters[0])


def _shares(deck: Deck, group: str) -> dict[int, float]:
    """A surface's nodes, each with its share of the area."""
    shares = dict.fromkeys(deck.built.node_sets.get(group, ()), 1.0)
    if faces := by_type(deck.built.cell_sets.get(group, ())):
        shares = {}
    for name, rows in faces.items():
        nodes, (places, weights) = deck.built.nodes_in(name, rows), SHAPES[name].quadrature
        tangents = SHAPES[name].gradients(places) @ deck.built.points_at(nodes)[:, None]
        areas = np.sqrt(np.linalg.det(tangents @ tangents.mT)) * weights
        for node, share in zip(
            nodes.flat, (areas @ SHAPES[name].functions(places)).flat, strict=True
        ):
            shares[int(node)] = shares.get(int(node), 0.0) + share
    return shares


def _spread(
    card: Card,
    node: int,
    shares: dict[int, float],
    components: tuple[int, ...],
    plain: bool = False,
) -> Spread:
    weights = np.outer(list(shares.values()), np.isin(_ALL, _SHIFTS))
    return Spread(card.name, np.array([node, *shares]), components, weights, plain)


def _refuse_own_axes(deck: Deck, nodes: list[int], components: tuple[int, ...]) -> None:
    if components not in (_ALL, _SHIFTS) and deck.built.node_axes.keys() & nodes:
        raise UnrepresentableError("of some components on nodes with their own axes")


def _coupling(deck: Deck, card: Card) -> Iterator[Fitting]:
    master, shares = (
        _reference(deck, card),
        _shares(deck, deck.surface(card, card.require("SURFACE"))),
    )
    if len(card.options) != 1:
        raise UnrepresentableError("without one *KINEMATIC or *DISTRIBUTING")
    (option,) = card.options
    spans = [_span(row, place) for place, row in option.rows()] or [_ALL]
    components = tuple(sorted({c for span in spans for c in span}))
    _refuse_own_axes(deck, [master, *shares], components)
    if option.keyword == "KINEMATIC":
        yield rigid_link(card, master, list(shares), components)
    elif (option.word("WEIGHTINGMETHOD", "UNIFORM"), option.word("COUPLING", "CONTINUUM")) == (
        "UNIFORM",
        "CONTINUUM",
    ):
        yield _spread(card, master, shares, tuple(sorted({*_SHIFTS, *components})))
    else:
        raise UnrepresentableError("with another weighting than the uniform one")


def _kinematic_coupling(deck: Deck, card: Card) -> Iterator[Fitting]:
    for place, (entry, *rest) in card.rows():
        nodes, components = deck.nodes(card, place, entry), _span(rest, place)
        _refuse_own_axes(deck, nodes, components)
        yield rigid_link(card, _reference(deck, card), nodes, components)


def _distributing_coupling(deck: Deck, card: Card) -> Iterator[Fitting]:
    shares = {
        node: real_number("".join(rest[:1]), place) or 1.0
        for place, (entry, *rest) in card.rows()
        for node in deck.nodes(card, place, entry)
    }
    if plain := deck.is_calculix:
        deck.notes.append(
            f"The deck is taken as CalculiX's, whose {card.name} passes forces but no moment."
        )
    for _, _, nodes in described(deck, card):
        yield _spread(card, nodes[0], shares, _SHIFTS if plain else _ALL, plain)


def _ties(deck: Deck, card: Card) -> Iterator[Fitting]:
    for place, row in card.rows():
        if len(row) != 2:
            raise place.error("a tie needs two surfaces")
        nodes, masters = (list(_shares(deck, deck.surface(card, name))) for name in row)
        reach = card.number("POSITIONTOLERANCE") or None
        yield Tie(card.name, np.array([*nodes, *masters]), len(nodes), reach)
