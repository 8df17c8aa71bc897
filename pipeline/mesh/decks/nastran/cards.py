"""The cards of a Nastran deck in small, large or free fields, with its includes resolved."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.mesh.decks.numbered import Place
from pipeline.mesh.sources import Sources

_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}")
_SHORT_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+]\d)")
_SMALL, _LARGE = (itemgetter(*(slice(at, at + n) for at in range(8, 72, n))) for n in (8, 16))
_DEPTH_LIMIT, _TABLE_ROWS = 20, 20_000

Comments = dict[tuple[Path, int, bool], str]
"""By their file, their line, and whether they follow a card on it."""


@dataclass(slots=True)
class Card:
    """Its fields run on over continuation lines, without the name and the continuation marks."""

    name: str
    file: Path
    line: int
    lines: str
    _fields: list[str] | None = None

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    def split(self) -> list[str]:
        fields: list[str] = []
        mark = ""
        for text in self.lines.split("\n"):
            head, more, next_mark = _fields(text)
            if mark[1:] and head[1:] and mark.lstrip("+*") != head.lstrip("+*"):
                message = f"{self.name} ends in the mark {mark}, but the next line has {head}"
                raise self.place.error(message, "Put each continuation right below its card.")
            if len(more) > 4 and len(fields) % 8 == 4:
                fields += [""] * 4
            fields += more
            mark = next_mark
        return fields

    @property
    def fields(self) -> list[str]:
        if self._fields is None:
            self._fields = self.split()
        return self._fields

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def is_whole(self, index: int) -> bool:
        return bool(_WHOLE.fullmatch(self.text(index)))

    def whole(self, index: int, default: int | None = None) -> int:
        if not self.text(index) and default is not None:
            return default
        if not self.is_whole(index):
            raise self.misread(index, "a whole number")
        return int(self.text(index))

    def real(self, index: int, default: float = 0.0) -> float:
        """Nastran may leave out the E of an exponent, as in 1.5-3."""
        if not self.text(index):
            return default
        found = _REAL.fullmatch(self.text(index))
        if not found or abs(value := float(f"{found[1]}e{found[2] or found[3] or 0}")) > 1e50:
            raise self.misread(index, "a number")
        return value

    def reals(self, start: int, count: int = 3) -> Floats:
        return np.array([self.real(index) for index in range(start, start + count)])

    def components(self, index: int) -> tuple[int, ...]:
        """A field such as 1235, counted from 0."""
        if not re.fullmatch(r"[1-6]*|0", self.text(index)):
            raise self.misread(index, "components from 1 to 6")
        return tuple(sorted({int(digit) - 1 for digit in self.text(index) if digit != "0"}))

    def members(self, span: slice, existing: Collection[int]) -> list[int]:
        """The numbers that it lists. A range may span some that are not in use."""
        listed = [index for index in range(len(self.fields))[span] if self.fields[index]]
        numbers: list[int] = []
        while listed:
            words = [self.fields[index] for index in listed[:5]]
            if words[1:2] != ["THRU"] or len(words) < 3:
                numbers.append(self.whole(listed.pop(0)))
                continue
            stepped = words[3:4] == ["BY"] and len(words) == 5
            step = max(self.whole(listed[4]), 1) if stepped else 1
            through = range(self.whole(listed[0]), self.whole(listed[2]) + 1, step)
            few, many = (through, existing) if len(through) < len(existing) else (existing, through)
            numbers += [number for number in few if number in many]
            del listed[: 5 if stepped else 3]
        return numbers

    def misread(self, index: int, expected: str) -> InputError:
        message = f"{self.name} has '{self.text(index)}' in the place of {expected}"
        return self.place.error(message, "Check the columns, or separate the fields by commas.")


class Table:
    """The first `width` fields of many cards, read column by column. A blank is 0."""

    def __init__(self, cards: Sequence[Card], width: int) -> None:
        self.cards, blank = cards, [""] * width
        self.texts = np.array([(card.split() + blank)[:width] for card in cards], dtype=object)

    @classmethod
    def pieces(cls, cards: Sequence[Card], width: int) -> Iterator["Table"]:
        return (
            cls(cards[at : at + _TABLE_ROWS], width) for at in range(0, len(cards), _TABLE_ROWS)
        )

    def fill(self, columns: slice, defaults: Sequence[str]) -> None:
        """Where all of these columns are blank."""
        self.texts[(self.texts[:, columns] == "").all(axis=1), columns] = defaults

    def is_whole(self, column: int) -> Bools:
        return np.array([text.lstrip("+-").isdecimal() for text in self.texts[:, column]])

    def whole(self, start: int, count: int = 1) -> Ints:
        texts = self.texts[:, start : start + count]
        try:
            return np.where(texts == "", 0, texts).astype(np.int64)
        except (ValueError, OverflowError):
            columns = range(start, start + count)
            return np.array([[card.whole(index, 0) for index in columns] for card in self.cards])

    def real(self, start: int, count: int = 1) -> Floats:
        texts = self.texts[:, start : start + count]
        joined = "\n".join(np.where(texts == "", "0", texts).ravel()).replace("D", "E")
        try:
            values = np.array(_SHORT_EXPONENT.sub("E", joined).split("\n"), dtype=float)
            if np.isfinite(values).all():
                return values.reshape(texts.shape)
        except ValueError:
            pass
        return np.array([card.reals(start, count) for card in self.cards])

    def places(self, rows: Ints | None = None) -> Iterator[Place]:
        return (self.cards[row].place for row in (range(len(self.cards)) if rows is None else rows))


@dataclass
class Text:
    """`control` is what stands before BEGIN BULK. `cards` are by name, and `comments` by line."""

    control: list[tuple[Place, str]] = field(default_factory=list)
    cards: dict[str, list[Card]] = field(default_factory=lambda: defaultdict(list))
    comments: Comments = field(default_factory=dict)


def read_text(sources: Sources, file: Path) -> Text:
    found = Text()
    lines = read_lines(sources, file, found.comments)
    starts = [index for index, line in enumerate(lines) if line[2].lstrip().startswith("BEGIN")]
    for index in starts:
        path, number, text = lines[index]
        if index != starts[0] or text.replace("_", " ").split() != ["BEGIN", "BULK"]:
            message = f"'{text.strip()}' cannot be represented"
            raise Place(path, number).error(message, "Write one bulk section.")
    start, card = starts[0] + 1 if starts else 0, None
    found.control = [(Place(path, number), text) for path, number, text in lines[:start]]
    for path, number, text in lines[start:]:
        head = (text.partition(",")[0] if "," in text[:72] else text[:8].partition("\t")[0]).strip()
        if head[:1] not in ("", "+", "*"):
            # meshio marks quadratic solids with an underscore.
            card = Card(head.rstrip("*_ "), path, number, text)
            found.cards[card.name].append(card)
        elif card is None:
            remedy = "A card's name starts in the first column."
            raise Place(path, number).error("continues no card", remedy)
        else:
            card.lines += "\n" + text
    return found


def read_lines(sources: Sources, file: Path, comments: Comments) -> list[tuple[Path, int, str]]:
    """Up to ENDDATA, in capitals but for titles. An include above CEND may be missing."""
    lines = []
    missing: list[Problem] = []
    for path, number, text in _lines(sources, file, comments, 0):
        if isinstance(text, InputError):
            missing += text.problems
        elif text.lstrip().startswith("ENDDATA"):
            break
        else:
            lines.append((path, number, text))
            if missing and text.strip() == "CEND":
                missing = []
    if missing:
        raise InputError(*missing)
    return lines


def _lines(
    sources: Sources, file: Path, comments: Comments, depth: int
) -> Iterator[tuple[Path, int, str | InputError]]:
    numbered = enumerate(sources.read_text(file).split("\n"), start=1)
    for number, line in numbered:
        text, dollar, comment = line.partition("$")
        if dollar:
            comments[file, number, bool(text.strip())] = comment
        capitals = text.rstrip().upper()
        start = capitals.lstrip()[:7]
        if start == "INCLUDE":
            name = text.strip()[len("INCLUDE") :]
            while name.count("'") == 1:
                name += next(numbered, (0, "'"))[1].partition("$")[0].strip()
            if depth > _DEPTH_LIMIT:
                raise Place(file, number).error("includes itself", "Remove the loop.")
            try:
                included = sources.beside(file, name, number)
            except InputError as error:
                yield file, number, error
            else:
                yield from _lines(sources, included, comments, depth + 1)
        elif start[:4] in ("TITL", "SUBT", "LABE") and "=" in text:
            command, _, words = text.rstrip().partition("=")
            yield file, number, f"{command.upper()}={words}"
        elif capitals:
            yield file, number, capitals


def _fields(text: str) -> tuple[str, list[str], str]:
    """A line's first field, its data and its continuation mark."""
    if "," in text[:72]:
        head, *fields = [entry.strip() for entry in text.split(",")]
        count, mark = 4 if "*" in head else 8, ""
        if len(fields) == count + 1 and not re.fullmatch(r"[-\d.][-+\d.ED]*|THRU", fields[-1]):
            mark = fields.pop()
        return head, fields + [""] * (count - len(fields)), mark
    text = text.expandtabs(8)
    head = text[:8].strip()
    return (
        head,
        list(map(str.strip, (_LARGE if "*" in head else _SMALL)(text))),
        text[72:80].strip(),
    )
