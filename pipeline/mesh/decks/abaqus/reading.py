"""The structure in an Abaqus or CalculiX deck, with its parts placed as instances."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from pipeline.mesh.decks.abaqus.cards import Card, read_cards
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.abaqus.links import add_fittings
from pipeline.mesh.decks.abaqus.sections import add_details
from pipeline.mesh.decks.abaqus.vocabulary import treatment, unknown_parameters
from pipeline.mesh.decks.refusals import Refusals, Treatment
from pipeline.mesh.decks.systems import System, rotation
from pipeline.mesh.sources import Sources

_OF_ABAQUS = {"PART", "ASSEMBLY", "PREPRINT", "OUTPUT"}
_OF_CALCULIX = {"NODEPRINT", "NODEFILE", "ELPRINT", "ELFILE"}


def read_abaqus(sources: Sources, file: Path, skip: Collection[str] = ()) -> Deck:
    """What cannot be represented is in its `refusals`, which the caller must raise."""
    cards = read_cards(sources, file)
    keywords = {card.keyword for card in cards}
    deck = Deck(Refusals(skip), bool(keywords & _OF_CALCULIX) and not keywords & _OF_ABAQUS)
    with deck.refusals.joining_errors():
        for scoped in _scopes(deck, [card for card in cards if _is_kept(deck.refusals, card)]):
            deck.add(scoped)
        add_details(deck)
        add_fittings(deck)
    return deck


def stated_keywords(deck: Deck) -> list[str]:
    """Those whose place a config takes."""
    replaced = (Treatment.CARRIED, Treatment.REPLACED)
    return list(dict.fromkeys(c.name for c in deck.cards if treatment(c.keyword) in replaced))


def _is_kept(refusals: Refusals, card: Card) -> bool:
    if refusals.skips(card.name):
        return False
    kind = treatment(card.keyword)
    if kind is Treatment.REFUSED or (card.keyword == "SYSTEM" and card.blocks):
        refusals.add(card.place, card.name)
        return False
    if kind is Treatment.HONOURED and (
        unknown := unknown_parameters(card.keyword, card.parameters)
    ):
        refusals.add(card.place, card.name, f"with {unknown[0][:40]}")
        return card.keyword in ("PART", "INSTANCE", "NODE", "ELEMENT", "NSET", "ELSET")
    return True


def _scopes(deck: Deck, cards: list[Card]) -> list[list[Card]]:
    """The cards of each instance, and then those outside all."""
    parts: dict[str, list[Card]] = {}
    outermost: list[Card] = []
    instances: list[tuple[Card, list[Card]]] = []
    current, kept = outermost, set(map(id, cards))
    for card in cards:
        card.options = [option for option in card.options if id(option) in kept]
        if card.keyword == "PART":
            current = parts.setdefault(card.require("NAME").upper(), [])
        elif card.keyword == "INSTANCE":
            if card.require("PART").upper() not in parts:
                raise card.place.error(f"there is no part '{card.parameters['PART']}'")
            current = list(parts[card.parameters["PART"].upper()])
            instances.append((card, current))
        elif card.keyword in ("ENDPART", "ENDINSTANCE"):
            current = outermost
        else:
            current.append(card)
    scopes = []
    for instance, own in instances:
        name, placement = instance.require("NAME"), _placement(instance)
        scopes.append([replace(card, scope=name, placement=placement) for card in own])
    placed = {card.parameters["PART"].upper() for card, _ in instances}
    for name, own in parts.items():
        if not instances:
            scopes.append([replace(card, scope=name) for card in own])
        elif name not in placed:
            deck.notes.append(f"The part {name} has no instance, so it is left out.")
    return [*scopes, outermost]


def _placement(instance: Card) -> System:
    """An instance is moved first, then turned about an axis."""
    origin, axes = np.zeros(3), np.eye(3)
    for place, row in zip(instance.places(), instance.numbers(), strict=True):
        values = np.array(row)
        if len(values) <= 3:
            origin = origin + np.pad(values, (0, 3 - len(values)))
        elif len(values) == 7 and (axis := values[3:6] - values[:3]).any():
            turn = rotation(axis, values[6])
            origin, axes = values[:3] + (origin - values[:3]) @ turn, axes @ turn
        else:
            raise place.error("is neither a translation nor a rotation of the instance")
    return System("R", origin, axes)
