"""Bulk data in large fields, with the numbers of its nodes, elements and properties."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.arrays import Floats


def plain(text: str, length: int = 56) -> str:
    """A user's words, safe inside one comment or one label."""
    kept = "".join(c if c.isprintable() and c not in '$"' else " " for c in text)
    return kept[:length].strip(", ")


def _field(value: Any) -> str:
    if value is None or isinstance(value, str | int | np.integer):
        return "" if value is None else str(value)
    mantissa, mark, exponent = f"{float(value) + 0.0:.9G}".partition("E")
    return mantissa + "." * ("." not in mantissa) + mark + exponent


def digits(components: Iterable[int]) -> int | None:
    return int("".join(str(component + 1) for component in sorted(components)) or 0) or None


@dataclass
class Bulk:
    """`points` are the body's. Its node n is GRID n + 1, which is written once it is used."""

    points: Floats
    lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    _grids: dict[int, tuple[Floats, int | None]] = field(default_factory=dict)
    _known: dict[tuple, int] = field(default_factory=dict)

    def number(self, kind: str) -> int:
        self.counts[kind] += 1
        return self.counts[kind]

    def card(self, name: str, *fields: Any) -> None:
        texts = [_field(value) for value in fields]
        while not texts[-1]:
            texts.pop()
        texts += [""] * (-len(texts) % 8 if len(texts) > 4 else 0)
        for start in range(0, len(texts), 4):
            head = "*" if start else f"{name}*"
            self.lines.append(
                f"{head:8}{''.join(f'{t:>16}' for t in texts[start : start + 4])}".rstrip()
            )

    def element(self, name: str, *fields: Any) -> int:
        self.card(name, number := self.number("element"), *fields)
        return number

    def comment(self, text: str) -> None:
        self.lines.append(f"$ {plain(text, 78)}")

    def name(self, kind: str, number: int, name: str) -> None:
        """In the form that HyperMesh reads, and `import` too."""
        self.lines.append(f'$HMNAME {kind} {number} "{plain(name)}"')

    def shared(self, kind: str, card: str, *fields: Any, name: str = "") -> int:
        """A material, property or system, written once however often it is asked for."""
        key = card, name, *map(_field, fields)
        if key not in self._known:
            self._known[key] = self.number(kind)
            if name:
                self.name(kind, self._known[key], name)
            self.card(card, self._known[key], *fields)
        return self._known[key]

    def system(self, axes: Floats) -> int:
        x, _, z = axes.round(7)
        return self.shared("system", "CORD2R", None, 0.0, 0.0, 0.0, *z, *x)

    def grid(self, node: int) -> int:
        self._grids[int(node) + 1] = self.points[node], None
        return int(node) + 1

    def new_grid(self, point: Floats, held: int | None = None) -> int:
        number = len(self.points) + self.number("grid")
        self._grids[number] = point, held
        return number

    def bush(
        self, ends: Iterable[int], rates: Floats, axes: Floats, arm: Floats | None = None
    ) -> int:
        """At `arm` from the first end, or else midway."""
        kind = self.shared("PROP", "PBUSH", "K", *(float(f"{rate:.7g}") for rate in rates))
        where = () if arm is None else (None, 0, *arm)
        return self.element("CBUSH", kind, *ends, None, None, None, self.system(axes), *where)

    def finished(self) -> tuple[list[str], int]:
        """All its lines, and the number of nodes."""
        self.comment("Nodes")
        for number, (point, held) in sorted(self._grids.items()):
            self.card("GRID", number, None, *point.round(7), None, held)
        return self.lines, len(self._grids)
