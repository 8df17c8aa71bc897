"""All that an Abaqus or CalculiX deck states."""

from collections.abc import Collection
from pathlib import Path

from pipeline.importing.abaqus.loading import Loading
from pipeline.importing.abaqus.parts import Parts
from pipeline.importing.stated import Stated, stated_mesh
from pipeline.mesh.decks.abaqus.reading import read_abaqus
from pipeline.mesh.decks.abaqus.vocabulary import treatment, unknown_parameters
from pipeline.mesh.decks.refusals import Treatment
from pipeline.mesh.fittings import Units
from pipeline.mesh.sources import Sources


def read_stated(sources: Sources, file: Path, units: Units, skip: Collection[str]) -> Stated:
    deck = read_abaqus(sources, file, skip)
    for card in deck.cards:
        if treatment(card.keyword) is Treatment.REPLACED:
            deck.refusals.add(card.place, card.name)
        elif treatment(card.keyword) is Treatment.CARRIED:
            for parameter in unknown_parameters(card.keyword, card.parameters):
                deck.refusals.add(card.place, card.name, f"with {parameter[:40]}")
    with deck.refusals.joining_errors():
        stated = stated_mesh(deck.built, file, units, deck.refusals, deck.notes)
        stated.title = next((text for card in deck.every("HEADING") for text in card.texts()), None)
        Parts(deck, stated).add_all()
        Loading(deck, stated).add_all()
    return stated
