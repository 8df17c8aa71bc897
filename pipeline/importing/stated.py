"""What a deck states that a config must: materials, sections, supports, loads and cases.

Keys and units are a config's, but rotations are in radians. Nodes and cells are the mesh's.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.numbered import Cell, Label, NumberedMesh, Place
from pipeline.mesh.decks.refusals import Refusals
from pipeline.mesh.fittings import Units
from pipeline.mesh.mesh import Group, Mesh, Selection, file_error

Keys = dict[str, Any]


@dataclass(eq=False)
class Part:
    """A region, named by its group. `stress_free` is the temperature at which it has no strain."""

    name: str
    cells: Selection
    keys: Keys
    card: str
    place: Place
    stress_free: float = 0.0

    @property
    def materials(self) -> list[str]:
        return [layer["material"] for layer in self.keys.get("plies", [self.keys])]


@dataclass(eq=False)
class Loads:
    """`pressures` act on a group, on a face of a solid, or (face -1) against a shell's normal.

    `lines` are forces per length. `gravity` is in g, on one part or ('') on everything.
    """

    nodal: dict[int, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(6)))
    pressures: dict[str | tuple[Cell, int], float] = field(
        default_factory=lambda: defaultdict(float)
    )
    lines: dict[Cell, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(3)))
    gravity: dict[str, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(3)))
    rises: dict[str, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return any(np.any(value) for some in vars(self).values() for value in some.values())


@dataclass(eq=False)
class Holds:
    """By a set's name, then by node, the value of each component in the node's own axes."""

    sets: dict[str, dict[int, dict[int, float]]] = field(default_factory=dict)

    def add(self, name: str, nodes: Iterable[int], components: Iterable[int], value: float) -> None:
        """The last value stands."""
        own, values = self.sets.setdefault(name, {}), dict.fromkeys(components, value)
        for node in nodes:
            for held in self.sets.values():
                if node in held:
                    held[node] = {c: v for c, v in held[node].items() if values.get(c, v) == v}
            own[node] = own.get(node, {}) | values

    def copy(self, factor: float = 1.0) -> "Holds":
        return Holds(
            {
                name: {node: {c: factor * v for c, v in held[node].items()} for node in held}
                for name, held in self.sets.items()
            }
        )

    def alike(self) -> dict[tuple[tuple[int, ...], tuple[tuple[int, float], ...]], str]:
        """Nodes with their values, and the set's name."""
        found: dict[tuple, str] = {}
        for name, held in self.sets.items():
            patterns = defaultdict(list)
            for node, values in held.items():
                patterns[tuple(sorted(values.items()))].append(node)
            found |= {(tuple(sorted(n)), values): name for values, n in patterns.items() if values}
        return found


@dataclass(eq=False)
class Case:
    holds: Holds
    factors: dict[str, float]


@dataclass(eq=False)
class Stated:
    """`mesh` is in mm, with every node and cell of the deck. `notes` are warnings."""

    mesh: Mesh
    units: Units
    refusals: Refusals
    notes: list[str]
    built: NumberedMesh
    title: str | None = None
    materials: dict[str, Keys] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    loads: dict[str, Loads] = field(default_factory=dict)
    cases: dict[str, Case] = field(default_factory=dict)
    analysis: Keys = field(default_factory=dict)

    @cached_property
    def element_labels(self) -> dict[Cell, Label]:
        scopes = self.built.elements.items()
        return {cell: (scope, number) for scope, known in scopes for number, cell in known.items()}

    @cached_property
    def named_groups(self) -> dict[str, Group]:
        """Those whose names a person chose."""
        return {name: group for name, group in self.mesh.groups.items() if is_chosen(name)}

    @property
    def size(self) -> float:
        return float(
            np.ptp(self.mesh.points[self.mesh.nodes_in(self.mesh.everything)], axis=0).max()
        )

    def rises(self, temperatures: Floats, from_materials: bool) -> dict[str, float] | None:
        """Of each part, from those of the nodes. None unless each part has just one."""
        rises = {}
        for part in self.parts:
            found = temperatures[self.mesh.nodes_in(part.cells)]
            if not np.ptp(found) <= 1e-6 * np.abs(found).max():
                return None
            if rise := float(found[0]) - from_materials * part.stress_free:
                rises[part.name] = rise
        return rises


def stated_mesh(
    built: NumberedMesh, file: Path, units: Units, refusals: Refusals, notes: list[str]
) -> Stated:
    mesh = built.mesh(file, ())
    if not mesh.cells:
        refusals.raise_any()
        raise file_error(file, "holds no elements", "Mesh the part before saving it.")
    mesh = replace(mesh, points=mesh.points * units.length, fittings=mesh.fittings.converted(units))
    return Stated(mesh, units, refusals, list(notes), built)


def is_chosen(name: str) -> bool:
    """Whether a person is likely to have chosen it, and not a program."""
    numbered = r"(set|property|spcd?|curve|surface|conrod|held)[-_]?\d*"
    return not re.fullmatch(rf"(.*\.)?(_.*|{numbered}|[en]?all|springs)", name, re.IGNORECASE)


def free_name(name: str, taken: Iterable[str]) -> str:
    """Letter case does not tell names apart."""
    known, free, number = {other.casefold() for other in taken}, name, 1
    while free.casefold() in known:
        number += 1
        free = f"{name}_{number}"
    return free
