"""Which cells each region has. Together the regions must use every element, and once."""

from collections.abc import Collection

import numpy as np

from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.regions import CONTINUUM, DIMENSIONS, PLANE
from pipeline.arrays import Ints
from pipeline.errors import InputError, KeyPath, ProblemCollector
from pipeline.mesh.mesh import Mesh, Selection, merged, place_text
from pipeline.mesh.shapes import SHAPES
from pipeline.mesh.topology import among, corner_keys, edges_of, facets_of

_WORDS = ("points", "lines", "surface elements", "volume elements")


def refuse_taken(groups: Collection[str], key: KeyPath) -> None:
    if key[1] in groups:
        raise InputError.at(key, "there is a group of this name already", "Rename it.")


def refuse_unfit_group(config: ModelConfig, name: str, dimensions: Collection[int]) -> None:
    """The group of the region `name` holds elements of these `dimensions`."""
    kind = config.regions[name].type
    if not dimensions or (kind != "ignore" and DIMENSIONS[kind] not in dimensions):
        held = " and ".join(_WORDS[dimension] for dimension in dimensions) or "no elements"
        needed = "elements" if kind == "ignore" else _WORDS[DIMENSIONS[kind]]
        message = f"a region of type {kind} needs {needed}, but the group holds {held}"
        raise InputError.at(("regions", name), message, "Check the group and the type.")


def cells_of(config: ModelConfig, mesh: Mesh, name: str) -> Selection:
    group, kind = mesh.group(name, ("regions", name)), config.regions[name].type
    refuse_unfit_group(config, name, group.dimensions)
    return group.cells if kind == "ignore" else group.of_dimension(DIMENSIONS[kind])


def of_types(config: ModelConfig, mesh: Mesh, *types: str) -> Selection:
    names = (name for name, entry in config.regions.items() if entry.type in types)
    return merged(cells_of(config, mesh, name) for name in names)


def check_regions(config: ModelConfig, mesh: Mesh) -> None:
    problems = ProblemCollector()
    for name in config.regions:
        with problems:
            cells_of(config, mesh, name)
    problems.raise_any()
    _refuse_double_use(config, mesh)
    _refuse_strays(config, mesh)
    _refuse_mixed_orders(config, mesh)
    if plane := of_types(config, mesh, *PLANE):
        _refuse_tilt(mesh, plane)


def _where(mesh: Mesh, kind: str, row: int) -> str:
    cells = mesh.cells[kind]
    centre = mesh.points[cells.nodes[row]].mean(axis=0)
    return f"element {cells.numbers[row]} ({kind}) at {place_text(centre)}"


def _refuse_double_use(config: ModelConfig, mesh: Mesh) -> None:
    owners: dict[str, list[tuple[str, Ints]]] = {}
    for name in config.regions:
        for kind, rows in cells_of(config, mesh, name).items():
            keys = corner_keys(mesh, kind, mesh.cells[kind].nodes[rows])
            repeated = np.ones(len(keys), dtype=bool)
            repeated[np.unique(keys, return_index=True)[1]] = False
            clashes = [(other, np.isin(keys, taken)) for other, taken in owners.get(kind, [])]
            for other, shared in [(name, repeated), *clashes]:
                if shared.any():
                    fault = "is in the mesh twice" if other == name else f"is in '{other}' too"
                    message = f"{_where(mesh, kind, rows[np.argmax(shared)])} {fault}"
                    raise InputError.at(("regions", name), message, "Use each element once.")
            owners.setdefault(kind, []).append((name, keys))


def _refuse_strays(config: ModelConfig, mesh: Mesh) -> None:
    """An element outside the regions may only mark a face or an edge of one inside."""
    claimed = of_types(config, mesh, *DIMENSIONS, "ignore")
    table = {kind: mesh.cells[kind].nodes[rows] for kind, rows in claimed.items()}
    for kind, rows in mesh.everything.items():
        dimension, rest = SHAPES[kind].dimension, np.setdiff1d(rows, claimed.get(kind, rows[:0]))
        if not dimension or not len(rest):
            continue
        parts = {1: edges_of, 2: facets_of}.get(dimension, lambda *_: {})(mesh, claimed)
        rest = rest[~among(mesh, kind, mesh.cells[kind].nodes[rest], table, parts)]
        if len(rest):
            holders = [n for n, g in mesh.groups.items() if rest[0] in g.cells.get(kind, ())]
            message = (
                f"{len(rest)} elements are in no region, such as {_where(mesh, kind, rest[0])}"
            )
            message += f" of the group '{holders[0]}'" if holders else ", which is in no group"
            remedy = "Give them a region; 'type: ignore' leaves them out."
            raise InputError.at(("regions",), message, remedy)


def _refuse_mixed_orders(config: ModelConfig, mesh: Mesh) -> None:
    """Continuum cells whose shared faces differ would open cracks."""
    cells = of_types(config, mesh, *CONTINUUM)
    kinds = list(cells)
    for index, kind in enumerate(kinds):
        for other in kinds[:index]:
            if not SHAPES[kind].facet_nodes.keys() & SHAPES[
                other
            ].facet_nodes.keys() and not _are_bridged(mesh, cells, kind, other):
                shared = np.intersect1d(
                    mesh.nodes_in({kind: cells[kind]}), mesh.nodes_in({other: cells[other]})
                )
                if len(shared):
                    message = (
                        f"{kind} and {other} elements share nodes at "
                        f"{place_text(mesh.points[shared[0]])}, but their faces do not match"
                    )
                    remedy = "Use one type of element, or separate nodes and a tie."
                    raise InputError.at(("mesh", "file"), message, remedy)


def _are_bridged(mesh: Mesh, cells: Selection, kind: str, other: str) -> bool:
    """Whether bricks and tetrahedra meet only at edges, as they do round wedges and pyramids."""
    orders = {SHAPES[name].order for name in (kind, other)}
    if len(orders) > 1 or not any(SHAPES[name].family in ("wedge", "pyramid") for name in cells):
        return False
    faces = facets_of(mesh, {name: cells[name] for name in (kind, other)})
    triangles, quads = sorted(faces.items(), key=lambda item: item[1].shape[1])
    halves = quads[1][:, [[0, 1, 2], [1, 2, 3], [2, 3, 0], [3, 0, 1]]].reshape(-1, 3)
    return not among(mesh, "triangle", halves, dict([triangles])).any()


def _refuse_tilt(mesh: Mesh, plane: Selection) -> None:
    extent = np.ptp(mesh.points[mesh.nodes_in(plane)], axis=0)
    if extent[2] > 1e-7 * extent.max():
        message = f"plane regions must lie parallel to xy, but they span {extent[2]:.3g} mm in z"
        raise InputError.at(("regions",), message, "Draw them in xy, or use type: shell.")
