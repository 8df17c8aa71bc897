"""A mesh with named groups, whatever file it came from."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath, Problem, suggest
from pipeline.mesh.fittings import Fittings
from pipeline.mesh.shapes import SHAPES

CELL_LIMIT = 2_000_000
FILE_LIMIT = 500 * 2**20

Selection = Mapping[str, Ints]
"""For each cell type, positions among the mesh's cells of that type."""


@dataclass(frozen=True, eq=False)
class Cells:
    """`nodes` is (cells, nodes). `numbers` are the file's element numbers.

    Cells of one `patches` value were made together, and so should all turn the same way.
    `details` are rows of the mesh's `fittings.details`, in which row 0 says nothing.
    """

    nodes: Ints
    numbers: Ints
    patches: Ints
    details: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))

    def __post_init__(self) -> None:
        if len(self.details) != len(self.nodes):
            object.__setattr__(self, "details", np.zeros(len(self.nodes), dtype=int))

    def __len__(self) -> int:
        return len(self.nodes)

    def take(self, rows: Ints) -> "Cells":
        return Cells(*(values[rows] for values in vars(self).values()))

    def joined(self, other: "Cells") -> "Cells":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cells(*(np.concatenate(pair) for pair in pairs))


@dataclass(frozen=True, eq=False)
class Group:
    """An element set, a node set, or both under one name.

    `either` marks a list of numbers that the file leaves open to both readings. `back` marks
    the backs of shells.
    """

    cells: Selection = field(default_factory=dict)
    nodes: Ints | None = None
    either: bool = False
    back: bool = False

    def of_dimension(self, dimension: int) -> dict[str, Ints]:
        return {
            name: rows
            for name, rows in self.cells.items()
            if SHAPES[name].dimension == dimension and len(rows)
        }

    @property
    def dimensions(self) -> list[int]:
        return [dimension for dimension in range(4) if self.of_dimension(dimension)]


@dataclass(frozen=True, eq=False)
class Mesh:
    """`points` is (nodes, 3). `notes` are warnings about how the file was read."""

    points: Floats
    cells: Mapping[str, Cells]
    groups: Mapping[str, Group]
    notes: tuple[str, ...] = ()
    fittings: Fittings = field(default_factory=Fittings)

    @property
    def everything(self) -> Selection:
        return {name: np.arange(len(cells)) for name, cells in self.cells.items()}

    def group(self, name: str, key: KeyPath) -> Group:
        known = group_name(name, self.groups, key)
        return Group(self.everything) if known is None else self.groups[known]

    def nodes_in(self, selection: Selection) -> Ints:
        used = np.zeros(len(self.points), dtype=bool)
        for name, rows in selection.items():
            used[self.cells[name].nodes[rows]] = True
        return np.flatnonzero(used)

    def nodes_of(self, group: Group) -> Ints:
        """A node set goes before an element set: Abaqus names a face's solids after it too."""
        return self.nodes_in(group.cells) if group.nodes is None else group.nodes

    def with_group(self, name: str, group: Group) -> "Mesh":
        return replace(self, groups={**self.groups, name: group})

    def with_cells(self, name: str, nodes: Ints) -> tuple["Mesh", Ints]:
        """This mesh with more cells of one type, and their positions."""
        added = Cells(nodes, np.zeros(len(nodes), dtype=int), np.zeros(len(nodes), dtype=int))
        cells = self.cells[name].joined(added) if name in self.cells else added
        rows = np.arange(len(cells) - len(nodes), len(cells))
        return replace(self, cells={**self.cells, name: cells}), rows


def group_name(name: str, groups: Collection[str], key: KeyPath) -> str | None:
    """The name itself; failing that in any letter case, or by the number that ends a group's name.

    None stands for the whole mesh.
    """
    if name in groups:
        return name
    alike = [known for known in groups if known.casefold() == name.casefold()]
    if not alike and name.isdecimal():
        alike = [known for known in groups if known.endswith(f"_{name}")]
    if len(alike) == 1:
        return alike[0]
    if name == "all" and not alike:
        return None
    remedy = suggest(name, alike or [*groups, "all"])
    raise InputError.at(key, f"the mesh has no group named '{name}'", remedy)


def distinct_numbers(numbers: Ints) -> Ints:
    """As `np.unique`, and many times as quick, for positions of nodes or cells."""
    return np.flatnonzero(np.bincount(numbers.ravel()))


def merged(selections: Iterable[Selection]) -> dict[str, Ints]:
    parts = defaultdict(list)
    for selection in selections:
        for name, rows in selection.items():
            parts[name].append(rows)
    return {name: distinct_numbers(np.concatenate(rows)) for name, rows in parts.items()}


def node_tokens(count: int) -> Ints:
    """A random 64-bit token for each node. A sum of tokens stands for a set of nodes."""
    return np.random.default_rng(0).integers(0, 2**64, count, dtype=np.uint64)


def file_error(file: Path, message: str, remedy: str = "", line: int | None = None) -> InputError:
    return InputError(Problem(message, remedy, file=str(file), line=line))


def refuse_too_many(count: float, file: Path) -> None:
    if count > CELL_LIMIT:
        message = f"gives about {count:,.0f} elements, beyond the limit of {CELL_LIMIT:,}"
        raise file_error(file, message, "Use a larger size or less refinement, and check the unit.")


def place_text(point: Floats) -> str:
    return "(" + ", ".join(f"{round(float(value), 9) + 0.0:.6g}" for value in point) + ")"
