"""Building a mesh from the numbered nodes and elements of a solver deck."""

import math
from array import array
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.mesh import Cells, Group, Mesh, file_error, refuse_too_many
from pipeline.mesh.shapes import SHAPES

Label = tuple[str, int]
"""The instance that a number belongs to ('' for none), and the number."""
Cell = tuple[str, int]
"""A type, and a position among the cells of that type."""


class Place(NamedTuple):
    file: Path
    line: int

    def error(self, message: str, remedy: str = "Correct the line.") -> InputError:
        return file_error(self.file, message, remedy, self.line)


@dataclass
class NumberedMesh:
    """Nodes, then elements, then sets. Numbers need not start at 1 or follow each other.

    `nodes` and `elements` hold positions, by instance and then by number.
    """

    nodes: dict[str, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    elements: dict[str, dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))
    node_sets: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    cell_sets: dict[str, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    uncertain: set[str] = field(default_factory=set)
    # Rows laid end to end: x, y and z; and for each type a cell's number, its patch and its nodes.
    _points: "array[float]" = field(default_factory=lambda: array("d"))
    _cells: "dict[str, array[int]]" = field(default_factory=dict)
    _patches: dict[Hashable, int] = field(default_factory=dict)

    def add_node(self, label: Label, point: Sequence[float], place: Place) -> None:
        known, number = self.nodes[label[0]], label[1]
        if not math.isfinite(sum(point)):
            raise place.error(f"node {number} has a coordinate that is not a number")
        if number not in known:
            known[number] = len(self._points) // 3
            self._points.extend(point)
        elif self.point(known[number]) != list(point):
            raise place.error(f"node {number} is defined twice", "Renumber one of them.")

    def add_nodes(
        self, scope: str, numbers: list[int], points: Floats, places: Iterable[Place]
    ) -> list[int]:
        """As `add_node` for each, but quicker. Returns their positions."""
        known = self.nodes[scope]
        if _are_new(numbers, known) and np.isfinite(points).all():
            known.update(zip(numbers, count(len(self._points) // 3)))
            self._points.frombytes(points.astype(float).tobytes())
        else:
            for number, point, place in zip(numbers, points.tolist(), places, strict=True):
                self.add_node((scope, number), point, place)
        return [known[number] for number in numbers]

    def point(self, node: int) -> list[float]:
        return self._points[3 * node : 3 * node + 3].tolist()

    def node(self, label: Label, place: Place) -> int:
        if label[1] not in self.nodes[label[0]]:
            raise place.error(f"node {label[1]} is not defined", "Check that the file is whole.")
        return self.nodes[label[0]][label[1]]

    def element(self, label: Label, place: Place) -> Cell:
        if label[1] not in self.elements[label[0]]:
            raise place.error(f"element {label[1]} is not defined", "Check that the file is whole.")
        return self.elements[label[0]][label[1]]

    def add_element(
        self, label: Label, name: str, nodes: Iterable[int], patch: Hashable, place: Place
    ) -> Cell:
        scope, number = label
        if number in self.elements[scope]:
            raise place.error(f"element {number} is defined twice", "Renumber one of them.")
        indices = [self.node((scope, node), place) for node in nodes]
        (cell,) = self._add_cells(name, [number, self._patch_number(patch), *indices])
        self.elements[scope][number] = cell
        return cell

    def add_elements(
        self, scope: str, name: str, rows: Ints, patch: Hashable, places: Iterable[Place]
    ) -> list[Cell]:
        """As `add_element` for each row of a number and then its nodes' numbers, but quicker."""
        numbers, named = rows[:, 0].tolist(), rows[:, 1:].ravel().tolist()
        nodes = np.fromiter(map(self.nodes[scope].get, named, repeat(-1)), np.int64, len(named))
        if not (numbers and _are_new(numbers, self.elements[scope]) and nodes.min() >= 0):
            return [
                self.add_element((scope, number), name, row, patch, place)
                for (number, *row), place in zip(rows.tolist(), places, strict=True)
            ]
        patches = np.full(len(rows), self._patch_number(patch))
        table = np.column_stack([rows[:, 0], patches, nodes.reshape(len(rows), -1)])
        cells = self._add_cells(name, table.astype(np.int64).tobytes())
        self.elements[scope].update(zip(numbers, cells, strict=True))
        return cells

    def add_facet(self, cell: Cell, side: int) -> Cell:
        """A face of a solid or an edge of a flat cell, counted from 0, as a cell of its own."""
        shape, (number, patch, *nodes) = SHAPES[cell[0]], self._row(cell)
        corners = shape.with_middles(shape.facets[side], shape.facet_shape)
        row = [number, patch, *(nodes[corner] for corner in corners)]
        return self._add_cells(shape.facet_shape.name, row)[0]

    def nodes_of(self, cell: Cell) -> list[int]:
        return self._row(cell)[2:]

    def _row(self, cell: Cell) -> list[int]:
        name, row = cell
        return self._cells[name][row * _width(name) : (row + 1) * _width(name)].tolist()

    def _patch_number(self, patch: Hashable) -> int:
        return self._patches.setdefault(patch, len(self._patches))

    def _add_cells(self, name: str, rows: list[int] | bytes) -> list[Cell]:
        table, width = self._cells.setdefault(name, array("q")), _width(name)
        first = len(table) // width
        table += array("q", rows)
        return [(name, row) for row in range(first, len(table) // width)]

    def mesh(self, file: Path, notes: Iterable[str]) -> Mesh:
        refuse_too_many(sum(map(len, self.elements.values())), file)
        tables = {
            name: np.array(rows).reshape(-1, _width(name)) for name, rows in self._cells.items()
        }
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
        return Mesh(np.array(self._points).reshape(-1, 3), cells, groups, tuple(notes))


def _width(name: str) -> int:
    return 2 + len(SHAPES[name].nodes)


def _are_new(numbers: list[int], known: Collection[int]) -> bool:
    """Whether they are all different, and none is known."""
    return len({number for number in numbers if number not in known}) == len(numbers)
