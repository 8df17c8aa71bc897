"""A deck as it is being written: its lines, its numbering and what it had to approximate."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Floats, Ints


def entry(value: float | int | str) -> str:
    """CalculiX reads only the first 20 characters of a number, without saying so."""
    if isinstance(value, str | int | np.integer):
        return str(value)
    text = f"{value + 0.0:.13g}"
    return text if "." in text else text.replace("e", ".e") if "e" in text else f"{text}."


def comment(text: str) -> str:
    """Users' text on one short line, where it can start no keyword."""
    return "** " + re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text).encode()[:120].decode(
        errors="ignore"
    )


@dataclass
class Sheet:
    """Nodes are counted from 0 here and from 1 in the deck, so the structure's keep their order."""

    points: Floats
    lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    element_count: int = 0
    _extra_points: list[Floats] = field(default_factory=list)
    _names: set[str] = field(default_factory=lambda: {"NALL"})

    def card(self, keyword: str, *rows: Iterable[float | int | str]) -> None:
        self.lines.append(keyword)
        self.rows(rows)

    def rows(self, rows: Iterable[Iterable[float | int | str]]) -> None:
        self.lines += [",".join(map(entry, row)) for row in rows]

    def name(self, label: str, prefix: str = "") -> str:
        """A new name in plain capitals, after a comment with the label that it stands for."""
        base = (prefix + re.sub(r"[^A-Z0-9]+", "_", label.upper()).strip("_"))[:40]
        base = base if base[:1].isalpha() else f"SET_{base}"
        name, count = base, 1
        while name in self._names:
            count += 1
            name = f"{base}_{count}"
        self._names.add(name)
        self.lines.append(comment(label))
        return name

    @property
    def all_points(self) -> Floats:
        return np.vstack([self.points, *self._extra_points])

    def add_nodes(self, points: Floats) -> Ints:
        start = len(self.points) + sum(map(len, self._extra_points))
        self._extra_points.append(np.atleast_2d(points))
        return start + np.arange(len(self._extra_points[-1]))

    def add_elements(self, kind: str, name: str, cells: Ints) -> Ints:
        """Returns the elements' numbers in the deck."""
        numbers = self.element_count + 1 + np.arange(len(cells))
        self.element_count += len(cells)
        self.lines.append(f"*ELEMENT, TYPE={kind}, ELSET={name}")
        for row in np.column_stack([numbers, cells + 1]).tolist():
            self.lines += ",\n".join(_in_lines(row, 11)).split("\n")
        return numbers

    def add_node_set(self, label: str, nodes: Ints) -> str:
        name = self.name(label)
        self.lines += [f"*NSET, NSET={name}", *_in_lines((nodes + 1).tolist(), 8)]
        return name

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _in_lines(numbers: list[int], count: int) -> list[str]:
    return [",".join(map(str, numbers[i : i + count])) for i in range(0, len(numbers), count)]
