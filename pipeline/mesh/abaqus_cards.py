"""The keywords of an Abaqus or CalculiX deck, with its includes resolved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.mesh.numbered import Place
from pipeline.mesh.sources import Sources

_PARAMETER = re.compile(r'(?:"[^"]*"|[^,"])+')
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,18}")
_DEPTH_LIMIT = 20


@dataclass
class Card:
    """`keyword` and the parameters' names are in capitals, without spaces."""

    keyword: str
    written: str
    parameters: dict[str, str]
    place: Place
    lines: list[tuple[Place, str]] = field(default_factory=list)

    def require(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.place.error(f"*{self.written} lacks {parameter}=", "Add it.")
        return self.parameters[parameter]

    def rows(self) -> Iterator[tuple[Place, list[str]]]:
        for place, text in self.lines:
            yield place, [entry.strip().strip('"') for entry in text.rstrip(", \t").split(",")]


def read_cards(sources: Sources, file: Path) -> list[Card]:
    cards: list[Card] = []
    _read(sources, file, cards, 0)
    return cards


def _read(sources: Sources, file: Path, cards: list[Card], depth: int) -> None:
    lines = [line.strip() for line in sources.read_text(file).split("\n")]
    for index, text in enumerate(lines):
        if not text or text.startswith("**"):
            continue
        place = Place(file, index + 1)
        if not text.startswith("*"):
            if not cards:
                remedy = "An Abaqus or CalculiX deck starts with a keyword, such as *NODE."
                raise place.error("has data before any keyword", remedy)
            cards[-1].lines.append((place, text))
            continue
        while text.endswith(",") and re.match(
            r"[^*].*=|(?i:generate)$", "".join(lines[index + 1 : index + 2])
        ):
            index += 1
            text, lines[index] = text + lines[index], ""
        card = _card(text, place)
        if card.keyword != "INCLUDE":
            cards.append(card)
        if card.keyword == "INCLUDE" or "INPUT" in card.parameters:
            if depth > _DEPTH_LIMIT:
                raise place.error("includes itself", "Remove the loop.")
            _read(
                sources, sources.beside(file, card.require("INPUT"), place.line), cards, depth + 1
            )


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
    try:
        return float(text.lower().replace("d", "e") or 0)
    except ValueError:
        raise place.error(f"'{text[:40]}' is not a number", "Separate entries by commas.") from None
