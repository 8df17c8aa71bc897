"""The structure in a Nastran deck, with its properties and sets as groups."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from pipeline.errors import InputError
from pipeline.mesh.decks.nastran.cards import Card, Comments, read_text
from pipeline.mesh.decks.nastran.control import read_control
from pipeline.mesh.decks.nastran.deck import Deck
from pipeline.mesh.decks.nastran.elements import CELL_CARDS, add_elements
from pipeline.mesh.decks.nastran.links import add_fittings
from pipeline.mesh.decks.nastran.properties import LINES, SHELLS
from pipeline.mesh.decks.nastran.vocabulary import ELEMENT_CARDS, treatment
from pipeline.mesh.decks.refusals import Refusals, Treatment
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.sources import Sources

_NAMING_COMMENTS = (
    ("property", r'HMNAME\s+PROP\w*\s+(?P<number>\d+)\s*"(?P<name>[^"]+)"'),
    ("material", r'HMNAME\s+MATS?\s+(?P<number>\d+)\s*"(?P<name>[^"]+)"'),
    ("load", r'HMNAME\s+LOADCOLS?\s+(?P<number>\d+)\s*"(?P<name>[^"]+)"'),
    ("set", r'HMSET\s+(?P<number>\d+)\s+\d+\s*"(?P<name>[^"]+)"'),
    ("property", r"\s*Femap.* Property (?P<number>\d+) : (?P<name>.+)"),
    ("material", r"\s*Femap.* Material (?P<number>\d+) : (?P<name>.+)"),
    ("load", r"\s*Femap.* (?:Load|Constraint) Set (?P<number>\d+) : (?P<name>.+)"),
    ("property", r"ANSA_NAME_COMMENT;(?P<number>\d+);P\w+;(?P<name>[^;]+)"),
    ("material", r"ANSA_NAME_COMMENT;(?P<number>\d+);MAT\w+;(?P<name>[^;]+)"),
    ("property", r'\s*Pset: "(?P<name>[^"]+)" will be imported as: "\w+\.(?P<number>\d+)"'),
)
_NAMED_CARDS = {"property": (*LINES, *SHELLS, "PSOLID"), "material": ("MAT1", "MAT8", "MAT9")}
_NAMED_CARDS |= {"set": ("SET1", "SET3")}
# Words that show a comment to be a heading or a list of fields, and no name.
_HEADINGS = ("PID", "MID", "SID", "ID", "PROPERTIES", "PROPERTY", "MATERIALS", "MATERIAL", "SETS")


def read_nastran(sources: Sources, file: Path, skip: Collection[str] = ()) -> Deck:
    """What cannot be represented is in its `refusals`, which the caller must raise."""
    text = read_text(sources, file)
    deck = Deck(text.cards, read_control(text.control), Refusals(skip))
    with deck.refusals.joining_errors():
        others = _without_properties(deck)
        others += [card for name in list(text.cards) for card in _sift(deck, name)]
        deck.add_nodes()
        add_elements(deck)
        add_fittings(deck)
        for card in others:
            if card.is_whole(0):
                deck.built.elements[""].setdefault(card.whole(0), ("", 0))
        _add_sets(deck)
        _add_names(deck, text.comments)
    return deck


def stated_cards(deck: Deck) -> list[str]:
    """Those whose place a config takes."""
    replaced = (Treatment.CARRIED, Treatment.REPLACED)
    return [name for name, cards in deck.cards.items() if cards and treatment(name) in replaced]


def _without_properties(deck: Deck) -> list[Card]:
    """Drops and returns the elements whose kind of property is to be left out."""
    names = [name for name in _NAMED_CARDS["property"] if deck.refusals.skips(name, 0)]
    numbers, dropped = {str(card.whole(0)) for card in deck.every(*names)}, []
    for name in set(CELL_CARDS) - {"CONROD"} if numbers else ():
        dropped += [card for card in deck.cards[name] if card.text(1) in numbers]
        deck.cards[name] = [card for card in deck.cards[name] if card.text(1) not in numbers]
    return dropped


def _sift(deck: Deck, name: str) -> list[Card]:
    """Drops or refuses a kind of card. Returns its elements that give no cells."""
    cards = deck.cards[name]
    if deck.refusals.skips(name, len(cards)):
        deck.cards[name] = []
    elif treatment(name) is Treatment.REFUSED:
        deck.refusals.add(cards[0].place, name[:40], count=len(cards))
    elif name in CELL_CARDS:
        return []
    return cards if re.match(ELEMENT_CARDS, name) else []


def _add_sets(deck: Deck) -> None:
    """The case control's numbers are apart from the bulk data's, and give way to them."""
    built, taken = deck.built, set()
    for card in (*deck.every("SET1", "SET3"), *deck.control.sets):
        name = f"set_{card.whole(0)}"
        if name in taken:
            first, name = name, f"{'case_set' if card.name == 'SET' else 'other_set'}_{name[4:]}"
            deck.notes.append(
                f"Several sets have the number {card.whole(0)}. {first} is the first in the bulk "
                f"data, or else the first in the case control; the next is {name}."
            )
        if name not in taken:
            taken.add(name)
            # A set may list modes, surfaces or words, and then is no group.
            with suppress(InputError):
                _add_set(deck, card, name)
    for card in deck.every("SPC1"):
        built.node_sets[f"spc_{card.whole(0)}"] += deck.nodes(card, slice(2, None))
    for card in deck.every("SPC"):
        built.node_sets[f"spc_{card.whole(0)}"] += [
            deck.node(card, i) for i in (1, 4) if card.text(i)
        ]


def _add_set(deck: Deck, card: Card, name: str) -> None:
    """SET1 does not say what it lists: it serves as nodes and as elements, where both exist."""
    built, span = deck.built, slice(2 if card.name == "SET3" else 1, None)
    kinds = (card.text(1),) if card.name == "SET3" else ("GRID", "ELEM")
    grids, elements = built.nodes[""], built.elements[""]
    nodes = [grids.get(number) for number in card.members(span, grids)]
    cells = [elements.get(number) for number in card.members(span, elements)]
    if "GRID" in kinds and nodes and None not in nodes:
        built.node_sets[name] = [node for node in nodes if node is not None]
    kept = [cell for cell in cells if cell and cell[0] in SHAPES]
    if "ELEM" in kinds and kept and None not in cells:
        built.cell_sets[name] = kept
        if name in built.node_sets:
            built.uncertain.add(name)


def _names(deck: Deck, comments: Comments) -> Iterator[tuple[str, int, str]]:
    """Those that preprocessors keep in comments, and then a few words above or beside a card."""
    for comment in dict.fromkeys(comments.values()):
        for kind, pattern in _NAMING_COMMENTS:
            if found := re.match(pattern, comment, re.IGNORECASE):
                yield kind, int(found["number"]), found["name"].strip()
    for kind, names in _NAMED_CARDS.items():
        for card in deck.every(*names):
            beside, above = (card.file, card.line, True), (card.file, card.line - 1, False)
            words = (
                (comments.get(beside) or comments.get(above, "")).rpartition(":")[2].strip(" *$")
            )
            is_name = re.fullmatch(r"[^\W\d][\w-]*( [\w.-]+){0,3}", words)
            if is_name and not {card.name, *_HEADINGS} & set(words.upper().split()):
                number = card.whole(0) if card.is_whole(0) else 0
                if (kind, number) not in deck.names and words not in deck.built.cell_sets:
                    yield kind, number, words


def _add_names(deck: Deck, comments: Comments) -> None:
    """Properties may share a name."""
    built = deck.built
    kinds: dict[str, str] = {}
    for kind, number, written in _names(deck, comments):
        numbered, deck.names[kind, number] = f"{kind}_{number}", written
        if kind not in ("property", "set") or written in (numbered, "all"):
            continue
        name = written if kinds.setdefault(written, kind) == kind else f"{written}_{kind}"
        if numbered in built.node_sets:
            built.node_sets[name] += built.node_sets[numbered]
        if numbered in built.cell_sets:
            built.cell_sets[name] += built.cell_sets[numbered]
        if numbered in built.uncertain:
            built.uncertain.add(name)
