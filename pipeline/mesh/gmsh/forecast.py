"""How many elements a geometry will give, told from coarse trial meshes before it is meshed.

gmsh's size factor scales every source of sizes: options, points, fields, curvature and, when asked,
a script's own divisions. So trials at falling factors show how the count grows.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pipeline.mesh.gmsh.cad import model_span
from pipeline.mesh.mesh import CELL_LIMIT

Counts = dict[str, float]
"""By the name of the first-order cell type."""

_QUICKLY_MESHED = 300_000
# From so many cells on, a trial's growth can be carried forward.
_TELLING = 4_000
_FIRST_DIVISIONS = 5
# A field's sizes cannot be seen beforehand, so its trials start this much coarser.
_FIELD_RANGE = 512
# How many of gmsh's cells fill a line, square or cube whose side is the element size.
_CELLS_PER_BOX = {1: 1.0, 2: 2.3, 3: 4.6}
_FAMILIES = {"Line": "line", "Triangle": "triangle", "Quadrilateral": "quad"} | {
    "Tetrahedron": "tetra",
    "Hexahedron": "hexahedron",
}


def counted(gmsh: Any, dimension: int) -> Counts:
    """The cells that there are now. Those of rarer shapes count as tetrahedra."""
    mesher, counts = gmsh.model.mesh, dict[str, float]()
    for kind in mesher.getElementTypes(dimension):
        name = _FAMILIES.get(mesher.getElementProperties(kind)[0].split()[0], "tetra")
        counts[name] = counts.get(name, 0) + len(mesher.getElementsByType(kind)[0])
    return counts


def trials_needed(gmsh: Any, dimension: int) -> int:
    """At most, each with half the size of the one before. None for a mesh that is quickly made."""
    return math.ceil(math.log2(_coarsening(gmsh, dimension)))


def forecasts(gmsh: Any, dimension: int, trials: int) -> Iterator[Counts]:
    """Ever better ones, rather too low than too high, until the count is sure to be in the limit.

    Trials spoil the session: options change, and some fields keep the first sizes that they see.
    """
    factor = gmsh.option.getNumber("Mesh.MeshSizeFactor")
    if factor >= 1:  # A lower one would multiply divisions that the script means as they stand.
        gmsh.option.setNumber("Mesh.FlexibleTransfinite", 1)
    totals: list[float] = []
    for left in range(trials, 0, -1):
        gmsh.option.setNumber("Mesh.MeshSizeFactor", factor * 2**left)
        counts = _trial(gmsh, dimension)
        totals.append(sum(counts.values()))
        if totals[-1] >= _TELLING:
            growth = min(_growth(totals[-3:]), 2**dimension)
            yield {name: count * growth**left for name, count in counts.items()}
            if totals[-1] * 2 ** (dimension * left) <= CELL_LIMIT:
                break


def _growth(totals: list[float]) -> float:
    """The least that each further halving of the size multiplies the count by."""
    if len(totals) < 3 or not all(totals):
        return 1.0
    earlier, later = totals[1] / totals[0], totals[2] / totals[1]
    # Free meshes near their final rate from below; laid-out ones, from above, near 2, 4 or 8.
    return max(earlier if earlier < later else 2.0 ** math.floor(math.log2(later) + 0.1), 1.0)


def _trial(gmsh: Any, dimension: int) -> Counts:
    counts: Counts = {}
    with suppress(Exception):  # A part may be too thin for so coarse a mesh.
        gmsh.model.mesh.generate(dimension)
        counts = counted(gmsh, dimension)
    gmsh.model.mesh.clear()
    return counts


def _coarsening(gmsh: Any, dimension: int) -> float:
    """How much coarser the first trial is. It is 1 if no trial is needed."""
    mesher = gmsh.model.mesh
    at_points = mesher.getSizes(gmsh.model.getEntities(0))
    size = gmsh.option.getNumber("Mesh.MeshSizeMax")
    if len(at_points) and at_points.min() > 0:
        size = min(size, at_points.max())
    across = model_span(gmsh) / (size * gmsh.option.getNumber("Mesh.MeshSizeFactor"))
    if len(mesher.field.list()):
        return float(max(across, _FIELD_RANGE))
    boxes = across**dimension
    if _CELLS_PER_BOX[dimension] * boxes <= _QUICKLY_MESHED:
        across, boxes = _along_curves(gmsh, dimension)
    quick = _CELLS_PER_BOX[dimension] * boxes <= _QUICKLY_MESHED
    return 1.0 if quick else float(max(across / _FIRST_DIVISIONS, 4))


def _along_curves(gmsh: Any, dimension: int) -> tuple[float, float]:
    """The most divisions of a curve, and the cells if each part were a box with such edges."""
    model = gmsh.model
    model.mesh.generate(1)
    divisions = {
        tag: sum(map(len, model.mesh.getElements(1, tag)[1])) for _, tag in model.getEntities(1)
    }
    model.mesh.clear()
    boxes = 0.0
    for part in model.getEntities(dimension):
        edges = [part]
        for _ in range(dimension - 1):
            edges = model.getBoundary(edges, combined=False, oriented=False)
        own = sorted((divisions.get(abs(tag), 0) for _, tag in set(edges)), reverse=True) or [0]
        boxes += math.prod(own[axis * len(own) // dimension] for axis in range(dimension))
    return max(divisions.values(), default=0), boxes
