"""A frame's members as the entries of a config."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pipeline.importing.body.bars import Bar, Make
from pipeline.importing.body.folding import Grid
from pipeline.importing.body.junctions import Frame
from pipeline.importing.stated import Keys, free_name
from pipeline.mesh.decks.systems import unit

_SIZES = ("height", "width", "diameter", "thickness")


@dataclass
class Members:
    """`material` is the commonest, and `bars` holds the members of each of the `entries`."""

    material: str
    entries: dict[str, Keys] = field(default_factory=dict)
    bars: dict[str, list[Bar]] = field(default_factory=dict)

    @property
    def makes(self) -> dict[str, Make]:
        return {name: bars[0].make for name, bars in self.bars.items()}

    @cached_property
    def _entry_at(self) -> dict[int, str | None]:
        """By a deck's node. None at a junction."""
        found: dict[int, str | None] = {}
        for name, bars in self.bars.items():
            found |= {node: None if node in found else name for bar in bars for node in bar.nodes}
        return found

    def through(self, nodes: set[int]) -> list[str]:
        """The entries with a member that has some of a deck's nodes to itself."""
        return sorted(filter(None, set(map(self._entry_at.get, nodes))))


def section_name(keys: Keys, fallback: str) -> str:
    sizes = "x".join(f"{keys[size]:.4g}" for size in _SIZES if size in keys)
    return fallback if keys["shape"] == "general" else f"{keys['shape']}_{sizes}"


def symmetry_of(keys: Keys) -> int:
    if keys["shape"] == "general":
        return 0 if "outline" in keys or "shear_centre" in keys else 2
    return {"circle": 3, "pipe": 3, "tube": 2, "rectangle": 2, "i": 2, "hat": 1}.get(
        keys["shape"], 0
    )


def member_entries(frame: Frame, grid: Grid, name_of: Callable[[Bar], str]) -> Members:
    found = Members(Counter(bar.make.material for bar in frame.members).most_common(1)[0][0])
    alike = defaultdict(list)
    for member in frame.members:
        is_backward = tuple(member.ends[1]) < tuple(member.ends[0])
        bar = member.reversed() if member.make.symmetry and is_backward else member
        keys = _keys(bar, found.material)
        alike[name_of(bar), bar.make, repr(keys)].append((bar, keys))
    for (name, *_), pairs in sorted(alike.items(), key=lambda item: item[0][0]):
        bars, keys = [bar for bar, _ in pairs], pairs[0][1]
        for place, picked in grid.folded([bar.ends for bar in bars]):
            own = free_name(name.replace("/", "_"), found.entries)
            found.entries[own] = {"section": keys["section"]} | place | keys
            found.bars[own] = [bars[index] for index in picked]
    return found


def _rounded(vector: np.ndarray, decimals: int) -> list[float]:
    return (vector.round(decimals) + 0.0).tolist()


def _keys(bar: Bar, usual_material: str) -> Keys:
    make = bar.make
    keys: Keys = {"section": make.section}
    if make.material != usual_material:
        keys["material"] = make.material
    if bar.rise is not None:
        keys["rise"] = _rounded(bar.rise, 2)
    if bar.up is not None and (make.symmetry < 3 or any(bar.pins)):
        up = unit(bar.up - (bar.up @ bar.along) * bar.along)
        # The plainest vector that gives the same plane.
        plain = [
            axis
            for axis in np.eye(3)
            if abs(unit(axis - axis @ bar.along * bar.along) @ up) > 1 - 1e-8
        ]
        up = plain[-1] * np.sign(plain[-1] @ up) if plain else up
        up = up * (np.sign(up[np.abs(up).argmax()]) if make.symmetry > 1 else 1)
        usual = np.eye(3)[0 if np.hypot(*bar.along[:2]) <= 1e-3 else 2]
        if not np.array_equal(up, usual):
            keys["up"] = _rounded(up, 5)
    if any(make.offset):
        keys["offset"] = list(make.offset)
    if any(bar.pins):
        keys["end_springs"] = dict.fromkeys(bar.pins[0] or bar.pins[1], 0)
        if not all(bar.pins):
            keys["end_springs"]["at"] = "start" if bar.pins[0] else "end"
    return keys
