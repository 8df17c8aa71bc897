"""All that a Nastran deck states."""

from collections.abc import Collection
from pathlib import Path

from pipeline.importing.nastran.loading import Loading
from pipeline.importing.nastran.parts import Parts
from pipeline.importing.stated import Stated, stated_mesh
from pipeline.mesh.decks.nastran.reading import read_nastran
from pipeline.mesh.decks.nastran.vocabulary import treatment
from pipeline.mesh.decks.refusals import Treatment
from pipeline.mesh.fittings import Units
from pipeline.mesh.sources import Sources


def read_stated(sources: Sources, file: Path, units: Units, skip: Collection[str]) -> Stated:
    deck = read_nastran(sources, file, skip)
    refusals = deck.refusals
    for name, cards in deck.cards.items():
        if cards and treatment(name) is Treatment.REPLACED:
            refusals.add(cards[0].place, name, count=len(cards))
    for card in (*deck.every("PARAM"), *deck.control.parameters):
        if card.text(0) == "INREL" and card.real(1) and not refusals.skips("INREL"):
            refusals.add(card.place, "INREL", "(inertia relief)")
    with refusals.joining_errors():
        stated = stated_mesh(deck.built, file, units, refusals, deck.notes)
        for subcase in deck.control.subcases[:1]:
            stated.title = subcase.commands.get("TITL", (None, ""))[1]
        Parts(deck, stated).add_all()
        Loading(deck, stated).add_all()
    return stated
