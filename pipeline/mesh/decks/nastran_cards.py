"""The cards of a Nastran deck in small, large or free fields, with its includes resolved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.mesh.decks.numbered import Place
from pipeline.mesh.sources import Sources

_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")
_DEPTH_LIMIT = 20


@dataclass
class Card:
    """`fields` run on over continuation lines, without the name and the continuation marks."""

    name: str
    place: Place
    fields: list[str] = field(default_factory=list)

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def whole(self, index: int, default: int | None = None) -> int:
        text = self.text(index)
        if not text and default is not None:
            return default
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", text):
            raise self._misread(text, "a whole number")
        return int(text)

    def real(self, index: int) -> float:
        """Nastran may leave out the E of an exponent, as in 1.5-3."""
        found = _REAL.fullmatch(self.text(index) or "0")
        if not found:
            raise self._misread(self.text(index), "a number")
        return float(f"{found[1]}e{found[2] or found[3] or 0}")

    def _misread(self, text: str, expected: str) -> Exception:
        message = f"{self.name} has '{text}' in the place of {expected}"
        return self.place.error(message, "Check the columns, or separate the fields by commas.")


@dataclass(frozen=True)
class Deck:
    """`control` is what stands before BEGIN BULK."""

    control: list[tuple[Place, str]]
    cards: list[Card]
    comments: list[str]


def read_deck(sources: Sources, file: Path) -> Deck:
    comments: list[str] = []
    lines = list(_lines(sources, file, comments, 0))
    starts = [index for index, (_, text) in enumerate(lines) if text.lstrip().startswith("BEGIN")]
    for index in starts:
        place, text = lines[index]
        if index != starts[0] or text.split() != ["BEGIN", "BULK"]:
            raise place.error(f"'{text.strip()}' cannot be represented", "Write one bulk section.")
    start = starts[0] + 1 if starts else 0
    cards: list[Card] = []
    for place, text in lines[start:]:
        head, fields = _fields(text)
        if head.startswith("ENDDATA"):
            break
        if head[:1] not in ("", "+", "*"):
            cards.append(Card(head.rstrip("*"), place))
        elif not cards:
            raise place.error("continues no card", "A card's name starts in the first column.")
        cards[-1].fields += fields
    return Deck(lines[:start], cards, comments)


def _lines(
    sources: Sources, file: Path, comments: list[str], depth: int
) -> Iterator[tuple[Place, str]]:
    numbered = enumerate(sources.read_text(file).split("\n"), start=1)
    for number, line in numbered:
        text, dollar, comment = line.partition("$")
        if dollar:
            comments.append(comment)
        if text.lstrip().upper().startswith("INCLUDE"):
            name = text.strip()[len("INCLUDE") :]
            while name.count("'") == 1:
                name += next(numbered, (0, "'"))[1].strip()
            if depth > _DEPTH_LIMIT:
                raise Place(file, number).error("includes itself", "Remove the loop.")
            yield from _lines(sources, sources.beside(file, name, number), comments, depth + 1)
        elif text.strip():
            yield Place(file, number), text.rstrip().upper()


def _fields(text: str) -> tuple[str, list[str]]:
    if "," in text:
        head, *fields = (entry.strip() for entry in text.split(","))
        count = 4 if "*" in head else 8
        if len(fields) == count + 1 and not re.fullmatch(r"[-\d.]+|THRU", fields[-1]):
            fields.pop()
        return head, fields + [""] * (count - len(fields))
    text = text.expandtabs(8)
    head = text[:8].strip()
    width = 16 if "*" in head else 8
    return head, [text[start : start + width].strip() for start in range(8, 72, width)]
