"""The keywords of an Abaqus or CalculiX deck, with its includes resolved."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pipeline.mesh.decks.abaqus.vocabulary import OPTIONS, treatment
from pipeline.mesh.decks.numbered import Place
from pipeline.mesh.decks.refusals import Treatment
from pipeline.mesh.decks.systems import BASIC, System
from pipeline.mesh.sources import Sources

_PARAMETER = re.compile(r'(?:"[^"]*"|[^,"])+')
_CONTINUED = re.compile(r"[^*].*=|(?i:generate)$")
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,18}")
_DEPTH_LIMIT, _LARGEST = 20, 1e50


@dataclass
class Card:
    """`keyword` and the parameters' names are in capitals, without spaces.

    `blocks` are runs of data lines, each with the place of its first. Some lines may be blank.
    `options` are the cards below that belong to it. A part's card is copied for each instance,
    with that as its `scope` and its `placement`.
    """

    keyword: str
    written: str
    parameters: dict[str, str]
    place: Place
    blocks: list[tuple[Place, list[str]]] = field(default_factory=list)
    options: list["Card"] = field(default_factory=list)
    scope: str = ""
    placement: System = BASIC

    @property
    def name(self) -> str:
        return f"*{self.written[:40]}"

    def word(self, parameter: str, default: str = "") -> str:
        return _plain(self.parameters.get(parameter, default))

    def number(self, parameter: str) -> float:
        return real_number(self.parameters.get(parameter, ""), self.place)

    def numbers(self) -> list[list[float]]:
        return [[real_number(entry, place) for entry in row] for place, row in self.rows()]

    def line(self, index: int, count: int) -> list[float]:
        """The first numbers of a data line. What is left out is 0."""
        for place, row in list(self.rows())[index : index + 1]:
            return [real_number(entry, place) for entry in (row + [""] * count)[:count]]
        return [0.0] * count

    def require(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.place.error(f"*{self.written} lacks {parameter}=", "Add it.")
        return self.parameters[parameter]

    def texts(self) -> list[str]:
        return [text.rstrip(", \t") for _, lines in self.blocks for text in lines if text]

    def places(self) -> Iterator[Place]:
        for (file, first), lines in self.blocks:
            yield from (Place(file, first + index) for index, text in enumerate(lines) if text)

    def rows(self) -> Iterator[tuple[Place, list[str]]]:
        for place, text in zip(self.places(), self.texts(), strict=True):
            yield place, [entry.strip().strip('"') for entry in text.split(",")]


def plain_table(texts: list[str], columns: DTypeLike) -> NDArray[Any] | None:
    """Lines of plain numbers, read at once. None if they have to be read one by one."""
    if not texts or not all(texts):
        return None
    try:
        return np.loadtxt(texts, columns, comments=None, delimiter=",", ndmin=1)
    except ValueError:
        return None


def read_cards(sources: Sources, file: Path) -> list[Card]:
    cards: list[Card] = []
    _read(sources, file, cards, 0)
    owners: dict[str, Card] = {}
    for card in cards:
        owners |= dict.fromkeys(OPTIONS.get(card.keyword, ()), card)
        if card.keyword in owners:
            owners[card.keyword].options.append(card)
    return cards


def _read(sources: Sources, file: Path, cards: list[Card], depth: int) -> None:
    lines = [line.strip() for line in sources.read_text(file).split("\n")]
    data_start = 0
    for index in [*(i for i, text in enumerate(lines) if text[:1] == "*"), len(lines)]:
        _add_block(cards, Place(file, data_start + 1), lines[data_start:index])
        data_start = index + 1
        if index == len(lines) or lines[index].startswith("**"):
            continue
        text, place = lines[index], Place(file, index + 1)
        while text.endswith(",") and _CONTINUED.match("".join(lines[data_start : data_start + 1])):
            text += lines[data_start]
            data_start += 1
        card = _card(text, place)
        if card.keyword != "INCLUDE":
            cards.append(card)
        is_read = treatment(card.keyword) in (Treatment.HONOURED, Treatment.CARRIED)
        if card.keyword == "INCLUDE" or (is_read and "INPUT" in card.parameters):
            if depth > _DEPTH_LIMIT:
                raise place.error("includes itself", "Remove the loop.")
            _read(
                sources, sources.beside(file, card.require("INPUT"), place.line), cards, depth + 1
            )


def _add_block(cards: list[Card], place: Place, lines: list[str]) -> None:
    if not any(lines):
        return
    if not cards:
        first = next(index for index, text in enumerate(lines) if text)
        remedy = "An Abaqus or CalculiX deck starts with a keyword, such as *NODE."
        raise Place(place.file, place.line + first).error("has data before any keyword", remedy)
    cards[-1].blocks.append((place, lines))


def _card(text: str, place: Place) -> Card:
    written, *entries = _PARAMETER.findall(text[1:]) or [""]
    pairs = (entry.partition("=") for entry in entries if entry.strip())
    parameters = {_plain(name): value.strip().strip('"') for name, _, value in pairs}
    return Card(_plain(written), written.strip().upper(), parameters, place)


def _plain(word: str) -> str:
    return "".join(word.split()).upper()


def whole_number(text: str, place: Place) -> int:
    if not _WHOLE_NUMBER.fullmatch(text):
        raise place.error(f"'{text[:40]}' is not a whole number", "Separate entries by commas.")
    return int(text)


def real_number(text: str, place: Place) -> float:
    with suppress(ValueError):
        if abs(value := float(text.lower().replace("d", "e") or 0)) <= _LARGEST:
            return value
    raise place.error(f"'{text[:40]}' is not a number", "Separate entries by commas.")
