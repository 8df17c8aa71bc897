"""MED, VTU and XDMF files, through meshio."""

import re
from collections import defaultdict
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.arrays import Bools
from pipeline.mesh.mesh import Cells, Group, Mesh, file_error, refuse_too_many
from pipeline.mesh.shapes import SHAPES, SOLVABLE
from pipeline.mesh.sources import Sources

# An array of whole numbers with more values than this is taken for a numbering, not for groups.
_MOST_GROUPS = 200


def data_files(sources: Sources, file: Path, kind: str) -> None:
    """Reads the file and, for XDMF, the files that hold its numbers."""
    content = sources.read_bytes(file)
    found = re.findall(rb">\s*([^<>]+?):/[^<>:]*</DataItem", content) if kind == "xdmf" else []
    for name in dict.fromkeys(found):
        sources.read_bytes(sources.beside(file, name.decode(errors="replace"), None))


def read_exchange(sources: Sources, file: Path, kind: str) -> Mesh:
    from meshio._mesh import topological_dimension

    # meshio reads these two, but then fails to look up their dimension.
    topological_dimension.update(wedge15=3, pyramid13=3)
    data_files(sources, file, kind)
    try:
        found = import_module(f"meshio.{kind}").read(file)
    except Exception as error:  # The readers let errors of many types out.
        message = f"cannot be read as {kind.upper()} ({error or type(error).__name__})"
        raise file_error(file, message, "Save the mesh again.") from None
    if odd := [block.type for block in found.cells if block.type not in SHAPES]:
        message = f"has cells of type {', '.join(dict.fromkeys(odd))}, which cannot be solved"
        raise file_error(file, message, f"Use {SOLVABLE}.")
    types = np.repeat([block.type for block in found.cells], [len(b) for b in found.cells])
    refuse_too_many(len(types), file)
    cells = {}
    for name in dict.fromkeys(block.type for block in found.cells if len(block)):
        nodes = np.vstack([block.data for block in found.cells if block.type == name]).astype(int)
        if not 0 <= nodes.min() <= nodes.max() < len(found.points):
            raise file_error(file, "has a cell on a node that it lacks", "Save the mesh again.")
        cells[name] = Cells(nodes, 1 + np.flatnonzero(types == name), np.zeros(len(nodes), int))
    cell_data = {name: np.concatenate(parts) for name, parts in found.cell_data.items() if parts}
    of_cells = dict(_sets(cell_data, "cell_tags", getattr(found, "cell_tags", {})))
    of_nodes = dict(_sets(found.point_data, "point_tags", getattr(found, "point_tags", {})))
    groups = {}
    for name in of_cells | of_nodes:
        chosen = of_cells.get(name, np.zeros(len(types), dtype=bool))
        rows = {k: np.flatnonzero(chosen[types == k]) for k in cells if chosen[types == k].any()}
        groups[name] = Group(rows, np.flatnonzero(of_nodes[name]) if name in of_nodes else None)
    points = np.pad(found.points.astype(float), ((0, 0), (0, 3 - found.points.shape[1])))
    return Mesh(points, cells, groups)


def _sets(
    arrays: dict[str, Any], tags: str, families: dict[int, list[str]]
) -> Iterator[tuple[str, Bools]]:
    """MED's groups by their names, and each value of any other array of whole numbers."""
    named = defaultdict(list)
    for number, names in families.items():
        for name in names:
            named[name].append(number)
    for name, numbers in named.items() if tags in arrays else ():
        yield name, np.isin(arrays[tags], numbers)
    for label, values in arrays.items():
        if (
            values.dtype.kind in "iub"
            and values.size == len(values)
            and not (named and label == tags)
        ):
            distinct = np.unique(values)
            for value in distinct if len(distinct) <= _MOST_GROUPS else ():
                yield f"{label}_{int(value)}", values.ravel() == value
