"""Building a mesh from the numbered nodes and elements of a solver deck."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.mesh import Cells, Group, Mesh, file_error, refuse_too_many
from pipeline.mesh.shapes import SHAPES

Label = tuple[str, int]
"""The instance that a number belongs to ('' for none), and the number."""


class Place(NamedTuple):
    file: Path
    line: int

    def error(self, message: str, remedy: str = "Correct the line.") -> InputError:
        return file_error(self.file, message, remedy, self.line)


@dataclass
class NumberedMesh:
    """Nodes, then elements, then sets. Numbers need not start at 1 or follow each other."""

    points: list[Sequence[float]] = field(default_factory=list)
    nodes: dict[Label, int] = field(default_factory=dict)
    elements: dict[Label, tuple[str, int]] = field(default_factory=dict)
    node_sets: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    cell_sets: dict[str, list[tuple[str, int]]] = field(default_factory=lambda: defaultdict(list))
    uncertain: set[str] = field(default_factory=set)
    _cells: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    _patches: dict[Hashable, int] = field(default_factory=dict)

    def add_node(self, label: Label, point: Sequence[float], place: Place) -> None:
        if not math.isfinite(sum(point)):
            raise place.error(f"node {label[1]} has a coordinate that is not a number")
        if label not in self.nodes:
            self.nodes[label] = len(self.points)
            self.points.append(point)
        elif list(self.points[self.nodes[label]]) != list(point):
            raise place.error(f"node {label[1]} is defined twice", "Renumber one of them.")

    def add_nodes(
        self, scope: str, numbers: list[int], points: Floats, places: Iterable[Place]
    ) -> list[int]:
        """As `add_node` for each, but quicker. Returns their positions."""
        labels, count = [(scope, number) for number in numbers], len(self.points)
        added = dict(zip(labels, range(count, count + len(labels)), strict=True))
        if _are_new(added, len(labels), self.nodes) and np.isfinite(points).all():
            self.nodes |= added
            self.points += points.tolist()
            return list(added.values())
        for label, point, place in zip(labels, points.tolist(), places, strict=True):
            self.add_node(label, point, place)
        return [self.nodes[label] for label in labels]

    def node(self, label: Label, place: Place) -> int:
        if label not in self.nodes:
            raise place.error(f"node {label[1]} is not defined", "Check that the file is whole.")
        return self.nodes[label]

    def element(self, label: Label, place: Place) -> tuple[str, int]:
        if label not in self.elements:
            raise place.error(f"element {label[1]} is not defined", "Check that the file is whole.")
        return self.elements[label]

    def add_element(
        self, label: Label, name: str, nodes: Iterable[int], patch: Hashable, place: Place
    ) -> tuple[str, int]:
        if label in self.elements:
            raise place.error(f"element {label[1]} is defined twice", "Renumber one of them.")
        indices = [self.node((label[0], number), place) for number in nodes]
        patch_number = self._patches.setdefault(patch, len(self._patches))
        self.elements[label] = self._add_cell(name, indices, label[1], patch_number)
        return self.elements[label]

    def add_elements(
        self, scope: str, name: str, rows: Ints, patch: Hashable, places: Iterable[Place]
    ) -> list[tuple[str, int]]:
        """As `add_element` for each row of a number and then its nodes' numbers, but quicker."""
        numbers, which = np.unique(rows[:, 1:], return_inverse=True)
        nodes = np.array([self.nodes.get((scope, number), -1) for number in numbers.tolist()])
        labels, count = (
            [(scope, number) for number in rows[:, 0].tolist()],
            len(self._cells.get(name, ())),
        )
        added = {label: (name, row) for row, label in enumerate(labels, count)}
        if added and _are_new(added, len(labels), self.elements) and nodes.min() >= 0:
            patches = np.full(len(rows), self._patches.setdefault(patch, len(self._patches)))
            self.elements |= added
            self._cells[name] += np.column_stack([rows[:, 0], patches, nodes[which]]).tolist()
            return list(added.values())
        return [
            self.add_element(label, name, row, patch, place)
            for label, row, place in zip(labels, rows[:, 1:].tolist(), places, strict=True)
        ]

    def add_facet(self, cell: tuple[str, int], side: int) -> tuple[str, int]:
        """A face of a solid or an edge of a flat cell, counted from 0, as a cell of its own."""
        shape, (number, patch, *nodes) = SHAPES[cell[0]], self._cells[cell[0]][cell[1]]
        corners = shape.with_middles(shape.facets[side], shape.facet_shape)
        return self._add_cell(shape.facet_shape.name, [nodes[i] for i in corners], number, patch)

    def nodes_of(self, cell: tuple[str, int]) -> list[int]:
        return self._cells[cell[0]][cell[1]][2:]

    def _add_cell(self, name: str, nodes: list[int], number: int, patch: int) -> tuple[str, int]:
        self._cells[name].append([number, patch, *nodes])
        return name, len(self._cells[name]) - 1

    def mesh(self, file: Path, notes: Iterable[str]) -> Mesh:
        refuse_too_many(len(self.elements), file)
        tables = {name: np.array(rows) for name, rows in self._cells.items()}
        cells = {name: Cells(rows[:, 2:], rows[:, 0], rows[:, 1]) for name, rows in tables.items()}
        groups = {}
        for name in dict.fromkeys([*self.cell_sets, *self.node_sets]):
            members = defaultdict(list)
            for cell_type, row in self.cell_sets.get(name, ()):
                members[cell_type].append(row)
            nodes = self.node_sets.get(name)
            selection = {cell_type: np.unique(rows) for cell_type, rows in members.items()}
            groups[name] = Group(
                selection, np.unique(nodes) if nodes else None, name in self.uncertain
            )
        return Mesh(np.array(self.points, dtype=float).reshape(-1, 3), cells, groups, tuple(notes))


def _are_new(added: Mapping[Label, Any], count: int, known: Mapping[Label, Any]) -> bool:
    """Whether `count` labels were all different, and none is known."""
    return len(added) == count and known.keys().isdisjoint(added.keys())
