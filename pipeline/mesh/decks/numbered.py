"""Building a mesh from the numbered nodes and elements of a solver deck."""

import math
import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError
from pipeline.mesh.fittings import DETAIL, Details, Fitting, Fittings
from pipeline.mesh.mesh import Cells, Group, Mesh, file_error, refuse_too_many
from pipeline.mesh.shapes import SHAPES

Label = tuple[str, int]
"""The instance that a number belongs to ('' for none), and the number."""
Cell = tuple[str, int]
"""A type, and a position among the cells of that type. A spring or a mass has its card for a
type, and an element that is left out has ''."""


@dataclass(frozen=True)
class Numbers:
    """A group by a deck's own numbers, each as 7, '7..20' or 'instance.7'.

    `faces` lists elements under the number of a face, from 1.
    """

    nodes: Sequence[int | str] = ()
    elements: Sequence[int | str] = ()
    faces: Mapping[int, Sequence[int | str]] = field(default_factory=dict)


def labels_in(entry: int | str, known: Mapping[str, Collection[int]]) -> list[Label]:
    """Those that exist. A range may span numbers that are not in use."""
    found = re.fullmatch(r"(?:(.*[^.])\.)??(\d{1,18})(?:\.\.(\d{1,18}))?", str(entry).strip())
    if not found:
        return []
    scope, span = (found[1] or "").upper(), range(int(found[2]), int(found[3] or found[2]) + 1)
    numbers = known.get(scope, ())
    few, many = (span, numbers) if len(span) < len(numbers) else (numbers, span)
    return [(scope, number) for number in few if number in many]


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
    backs: set[str] = field(default_factory=set)
    fittings: list[Fitting] = field(default_factory=list)
    node_axes: dict[int, Floats] = field(default_factory=dict)
    # Rows laid end to end: x, y and z; and for each type a cell's number, its patch and its nodes.
    _points: "array[float]" = field(default_factory=lambda: array("d"))
    _cells: "dict[str, array[int]]" = field(default_factory=dict)
    _details: list[tuple[str, Ints, Details]] = field(default_factory=list)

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

    def points_at(self, nodes: Ints | Sequence[int] | int) -> Floats:
        return np.frombuffer(self._points).reshape(-1, 3)[np.array(nodes, dtype=int)].copy()

    def motion(self, node: int, component: int) -> Floats:
        """(6,) in global axes, of a component in the node's own."""
        axis = self.node_axes.get(node, np.eye(3))[component % 3]
        return np.kron(np.eye(2)[component // 3], axis)

    def node(self, label: Label, place: Place) -> int:
        if label[1] not in self.nodes[label[0]]:
            raise place.error(f"node {label[1]} is not defined", "Check that the file is whole.")
        return self.nodes[label[0]][label[1]]

    def element(self, label: Label, place: Place) -> Cell:
        if label[1] not in self.elements[label[0]]:
            raise place.error(f"element {label[1]} is not defined", "Check that the file is whole.")
        return self.elements[label[0]][label[1]]

    def add_element(
        self, label: Label, name: str, nodes: Iterable[int], patch: int, place: Place
    ) -> Cell:
        scope, number = label
        if number in self.elements[scope]:
            raise place.error(f"element {number} is defined twice", "Renumber one of them.")
        indices = [self.node((scope, node), place) for node in nodes]
        (cell,) = self._add_cells(name, [number, patch, *indices])
        self.elements[scope][number] = cell
        return cell

    def add_elements(
        self, scope: str, name: str, rows: Ints, patches: Ints, places: Iterable[Place]
    ) -> list[Cell]:
        """As `add_element` for each row of a number and then its nodes' numbers, but quicker."""
        numbers, named = rows[:, 0].tolist(), rows[:, 1:].ravel().tolist()
        nodes = np.fromiter(map(self.nodes[scope].get, named, repeat(-1)), np.int64, len(named))
        if not (numbers and _are_new(numbers, self.elements[scope]) and nodes.min() >= 0):
            return [
                self.add_element((scope, number), name, row, patch, place)
                for (number, *row), patch, place in zip(rows.tolist(), patches, places, strict=True)
            ]
        table = np.column_stack([rows[:, 0], patches, nodes.reshape(len(rows), -1)])
        cells = self._add_cells(name, table.astype(np.int64).tobytes())
        self.elements[scope].update(zip(numbers, cells, strict=True))
        return cells

    def add_facet(self, cell: Cell, side: int) -> Cell:
        """A face of a solid or an edge of a flat cell, counted from 0, as a cell of its own."""
        shape, (number, patch, *nodes) = SHAPES[cell[0]], self._row(cell)
        facet, picks = shape.facet(side)
        return self._add_cells(facet.name, [number, patch, *(nodes[pick] for pick in picks)])[0]

    def nodes_of(self, cell: Cell) -> list[int]:
        return self._row(cell)[2:] if cell[0] in SHAPES else []

    def nodes_in(self, name: str, rows: Ints) -> Ints:
        """(cells, nodes) of cells of one type."""
        return np.frombuffer(self._cells[name], np.int64).reshape(-1, _width(name))[rows, 2:]

    def describe(self, name: str, rows: Ints, details: Details) -> None:
        """Gives cells of one type their orientations, offsets and pins."""
        self._details.append((name, rows, details))

    def _row(self, cell: Cell) -> list[int]:
        name, row = cell
        return self._cells[name][row * _width(name) : (row + 1) * _width(name)].tolist()

    def _add_cells(self, name: str, rows: list[int] | bytes) -> list[Cell]:
        table, width = self._cells.setdefault(name, array("q")), _width(name)
        first = len(table) // width
        table += array("q", rows)
        return [(name, row) for row in range(first, len(table) // width)]

    def add_group(self, name: str, numbers: Numbers) -> None:
        def members(key: str, entries: Sequence[int | str], known: Mapping) -> list:
            found = [labels_in(entry, known) for entry in entries]
            if [] in found:
                message = f"the deck has no {key[:-1]} {entries[found.index([])]}"
                raise InputError.at(("groups", name), message, "Write 7, 7..20 or instance.7.")
            return [known[scope][number] for labels in found for scope, number in labels]

        if name in self.node_sets or name in self.cell_sets:
            remedy = "Rename it."
            raise InputError.at(("groups", name), "there is a group of this name already", remedy)
        if numbers.nodes:
            self.node_sets[name] = members("nodes", numbers.nodes, self.nodes)
            return
        self.cell_sets[name] = members("elements", numbers.elements, self.elements)
        for face, entries in numbers.faces.items():
            for cell in members("elements", entries, self.elements):
                if cell[0] not in SHAPES or face > len(SHAPES[cell[0]].facets):
                    key = ("groups", name, "faces", face)
                    raise InputError.at(key, "an element has no such face", "Check the numbers.")
                self.cell_sets[name].append(self.add_facet(cell, face - 1))

    def mesh(self, file: Path, notes: Iterable[str]) -> Mesh:
        refuse_too_many(sum(map(len, self.elements.values())), file)
        cells = {}
        for name, flat in self._cells.items():
            rows = np.array(flat).reshape(-1, _width(name))
            cells[name] = Cells(rows[:, 2:], rows[:, 0], rows[:, 1])
        count = 1
        for name, described, details in self._details:
            cells[name].details[described] = count + np.arange(len(details))
            count += len(details)
        groups = {}
        for name in dict.fromkeys([*self.cell_sets, *self.node_sets]):
            nodes = self.node_sets.get(name)
            groups[name] = Group(
                by_type(self.cell_sets.get(name, ())),
                np.unique(nodes) if nodes else None,
                name in self.uncertain,
                name in self.backs,
            )
        numbers = {}
        for scope, known in self.nodes.items():
            labels, positions = np.fromiter(known, int), np.fromiter(known.values(), int)
            numbers[scope] = np.sort(labels), positions[np.argsort(labels)]
        table = np.concatenate([np.zeros(1, DETAIL), *(entry[2] for entry in self._details)])
        fittings = Fittings(tuple(self.fittings), self.node_axes, table, numbers)
        return Mesh(np.array(self._points).reshape(-1, 3), cells, groups, tuple(notes), fittings)


def by_type(cells: Iterable[Cell]) -> dict[str, Ints]:
    """The positions of those that are cells of the mesh."""
    members = defaultdict(list)
    for cell_type, row in cells:
        members[cell_type].append(row)
    return {name: np.unique(rows) for name, rows in members.items() if name in SHAPES}


def _width(name: str) -> int:
    return 2 + len(SHAPES[name].nodes)


def _are_new(numbers: list[int], known: Collection[int]) -> bool:
    """Whether they are all different, and none is known."""
    return len({number for number in numbers if number not in known}) == len(numbers)
