"""A Nastran deck's rigid elements, equations, springs and masses."""

from collections.abc import Callable, Iterator

import numpy as np

from pipeline.mesh.decks.nastran.cards import Card
from pipeline.mesh.decks.nastran.deck import Deck
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import axes_of, unit
from pipeline.mesh.fittings import Bush, Equation, Fitting, Mass, Rigid, Spread, Spring

_ALL = tuple(range(6))


def add_fittings(deck: Deck) -> None:
    makers: dict[str, Callable[[Deck, Card], Fitting]] = {
        "RBE2": _rbe2,
        "RBAR": _rbar,
        "RROD": _rrod,
        "RBE3": _rbe3,
        "CBUSH": _bush,
        "CELAS1": _spring,
        "CELAS2": _spring,
        "CONM2": _mass,
        "MPC": _equation,
    }
    for name, make in makers.items():
        for card in _selected_equations(deck) if name == "MPC" else deck.every(name):
            with deck.refusals.of(card.place, name):
                deck.built.fittings.append(make(deck, card))


def _rbe2(deck: Deck, card: Card) -> Rigid:
    end = next((at for at, text in enumerate(card.fields) if "." in text), None)
    nodes = [deck.node(card, 1), *deck.nodes(card, slice(3, end))]
    return Rigid(card.name, np.array(nodes), card.components(2))


def _rbar(deck: Deck, card: Card) -> Rigid:
    ends = np.array([deck.node(card, 1), deck.node(card, 2)])
    free, tied = [card.components(at) for at in (3, 4)], [card.components(at) for at in (5, 6)]
    if sum(map(len, tied)) in (0, 6):
        return Rigid(card.name, ends[::-1] if free[1] == _ALL else ends, _ALL)
    if _ALL not in free:
        raise UnrepresentableError("with independent components at both ends")
    first = free.index(_ALL)
    return Rigid(card.name, ends[[first, 1 - first]], tied[1 - first])


def _rrod(deck: Deck, card: Card) -> Equation:
    ends = np.array([deck.node(card, 1), deck.node(card, 2)])
    along = np.pad(unit(deck.point(card, 2) - deck.point(card, 1)), (0, 3))
    return Equation(card.name, ends, np.array([along, -along]))


def _rbe3(deck: Deck, card: Card) -> Spread:
    """UM only picks which components are eliminated."""
    nodes, weights, weight = [deck.node(card, 2)], [], np.zeros(6)
    entries = iter(at for at in range(4, len(card.fields)) if card.text(at))
    for at in entries:
        if card.text(at) in ("UM", "ALPHA"):
            break
        if card.is_whole(at) and at > 4:
            nodes.append(deck.node(card, at))
            weights.append(weight)
        else:
            weight = np.where(np.isin(_ALL, card.components(next(entries, at))), card.real(at), 0.0)
    if not weights:
        raise card.place.error(f"RBE3 {card.text(0)} lists no independent nodes")
    return Spread(card.name, np.array(nodes), card.components(3), np.array(weights))


def _selected_equations(deck: Deck) -> Iterator[Card]:
    """Those that the case control selects. Without one, the only set that there is."""
    cards = list(deck.every("MPC"))
    if not cards:
        return
    chosen = {case.selects("MPC") for case in deck.control.subcases}
    chosen = chosen or {card.whole(0) for card in [*deck.every("MPCADD")] or cards}
    if len(chosen) > 1:
        deck.refusals.add(cards[0].place, "MPC", "in sets that differ between subcases", len(cards))
        return
    for card in deck.every("MPCADD"):
        if card.whole(0) in chosen:
            chosen |= set(card.members(slice(1, None), ()))
    if idle := sum(card.whole(0) not in chosen for card in cards):
        deck.notes.append(f"{idle} MPC cards do not act: the case control does not select them.")
    yield from (card for card in cards if card.whole(0) in chosen)


def _motion(deck: Deck, card: Card, at: int) -> np.ndarray:
    """Of the node in one field and the component in the next."""
    if len(components := card.components(at + 1)) != 1:
        raise UnrepresentableError("on a scalar point")
    return deck.built.motion(deck.node(card, at), components[0])


def _equation(deck: Deck, card: Card) -> Equation:
    terms = [at for at in range(len(card.fields)) if at % 8 in (1, 4) and card.text(at)]
    motions = np.array([card.real(at + 2) * _motion(deck, card, at) for at in terms])
    if not terms or not motions[0].any():
        raise card.place.error("the first term of an MPC has no coefficient")
    return Equation(card.name, np.array([deck.node(card, at) for at in terms]), motions)


def _spring(deck: Deck, card: Card) -> Spring:
    rate = card.real(1)
    if card.name == "CELAS1":
        number = card.whole(1, card.whole(0))
        second = deck.second_springs.get(number)
        rate = second.real(5) if second else deck.referred(card, number, "PELAS").real(1)
    if rate < 0:
        raise UnrepresentableError("with a negative stiffness")
    ends = [at for at in (2, 4) if card.whole(at, 0)] or [2]
    motions = np.array([_motion(deck, card, at) for at in ends])
    if motions[0, 3:].any() != motions[-1, 3:].any():
        raise UnrepresentableError("between a displacement and a rotation")
    nodes = np.array([deck.node(card, at) for at in ends])
    return Spring(card.name, f"{card.name} {card.whole(0)}", nodes, motions, rate)


def _bush(deck: Deck, card: Card) -> Bush:
    given = deck.referred(card, card.whole(1, card.whole(0)), "PBUSH")
    rates = np.zeros(6)
    for at in range(1, len(given.fields), 8):
        if given.text(at) == "K":
            rates = given.reals(at + 1, 6)
        elif given.text(at) == "M" and given.real(at + 1):
            raise UnrepresentableError("with a mass in its PBUSH")
    if rates.min() < 0:
        raise UnrepresentableError("with a negative stiffness")
    nodes = np.array([deck.node(card, at) for at in (2, 3) if at == 2 or card.whole(at, 0)])
    start, end = deck.built.points_at(nodes)[[0, -1]]
    if card.text(7):
        axes = np.array(deck.system(card.whole(7), card.place).axes_at(start))
    else:
        if card.is_whole(4) and not card.text(5) and not card.text(6):
            towards = deck.point(card, 4) - start
        else:
            towards = card.reals(4) @ deck.node_axes(nodes)[0]
        axes = axes_of(end - start, towards)
        if (rates.reshape(2, 3).any(axis=0) & ~axes.any(axis=1)).any() or not axes.any():
            message = f"CBUSH {card.text(0)} has a stiffness along an axis that is not defined"
            raise card.place.error(message, "Give it a CID, or an orientation vector.")
    at_point = start + card.real(8, 0.5) * (end - start)
    if card.whole(9, -1) >= 0:
        at_point = start + card.reals(10) @ deck.system(card.whole(9), card.place).axes_at(start)
    return Bush(card.name, f"{card.name} {card.whole(0)}", nodes, at_point, axes, rates)


def _mass(deck: Deck, card: Card) -> Mass:
    point, number = deck.point(card, 1), card.whole(2, 0)
    axes = deck.system(max(number, 0), card.place).axes_at(point)
    offset = card.reals(4) - point if number < 0 else card.reals(4) @ axes
    xx, xy, yy, xz, yz, zz = card.reals(8, 6)
    inertia = axes.T @ np.array([[xx, -xy, -xz], [-xy, yy, -yz], [-xz, -yz, zz]]) @ axes
    if card.real(3) < 0:
        raise UnrepresentableError("with a negative mass")
    factor, nodes = deck.parameter("WTMASS", 1.0), np.array([deck.node(card, 1)])
    return Mass(card.name, nodes, factor * card.real(3), offset, factor * inertia)
