"""Supports, links and springs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipeline.analyses.model.layout.places import Places
from pipeline.analyses.model.schema.loads import (
    COMPONENT_KEYS,
    PointLinkEntry,
    SpringEntry,
    SupportEntry,
    TieEntry,
    components_of,
)
from pipeline.analyses.model.schema.regions import CONTINUUM
from pipeline.arrays import Bools, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.constraints import Constraints
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.elements.spring import Springs
from pipeline.fem.links import tie_to_block
from pipeline.fem.locate import Locatable, locate
from pipeline.mesh.fittings import Tie
from pipeline.mesh.mesh import place_text
from pipeline.mesh.topology import coincident_pairs

_COINCIDENT = 1e-7


def _by_components(nodes: Ints, used: Bools) -> Iterator[tuple[Ints, list[int]]]:
    """The nodes, sorted by which components they have. A bare point has all six."""
    rows = used[nodes] | ~used[nodes].any(axis=1, keepdims=True)
    for pattern in np.unique(rows, axis=0):
        yield nodes[(rows == pattern).all(axis=1)], np.flatnonzero(pattern).tolist()


def add_link(
    places: Places, entry: TieEntry | PointLinkEntry, key: KeyPath, constraints: Constraints
) -> None:
    place, points = (
        places.of(entry.group, (*key, "group"), spreading=entry.type == "distributing"),
        places.mesh.points,
    )
    if isinstance(entry, TieEntry):
        region = places.region(entry.to, (*key, "to"))
        nodes = np.setdiff1d(place.nodes, region.nodes)
        if not len(nodes):
            message = f"'{entry.group}' is part of '{entry.to}' already"
            raise InputError.at(key, message, "Tie it to the other region, or remove the tie.")
        for some, components in _by_components(nodes, places.in_elements):
            _tie(constraints, some, region.blocks, components, entry.reach)
        return
    node = places.node(entry.to, (*key, "to"))
    nodes = np.setdiff1d(place.nodes, node)
    if not len(nodes) or (entry.type == "distributing" and node in place.nodes):
        message = f"'{entry.to}' is a node of '{entry.group}'"
        raise InputError.at(key, message, "Give the point a node of its own.")
    if entry.type == "rigid":
        for some, components in _by_components(nodes, places.in_elements):
            constraints.rigid_link(points, some, np.array(node), components)
    else:
        places.refuse_loose(nodes, places.in_elements, (*key, "group"))
        shared = np.flatnonzero(places.in_elements[nodes].all(axis=0)).tolist()
        place.distribute(constraints, points, node, shared)


def _tie(
    constraints: Constraints,
    nodes: Ints,
    blocks: Sequence[Locatable],
    components: list[int],
    reach: float | None,
) -> None:
    nearest = np.zeros(len(nodes), dtype=int)
    if len(blocks) > 1:
        gaps = [locate(block, block.points[nodes]).distances for block in blocks]
        nearest = np.argmin(gaps, axis=0)
    for index, block in enumerate(blocks):
        tie_to_block(constraints, nodes[nearest == index], block, components, reach)


def tie_skin_centres(places: Places, constraints: Constraints) -> None:
    """Dividing an eight-node shell adds a node at its centre, which a solid beneath must carry."""
    shells = [
        b for r in places.regions if r.type == "shell" for b in r.blocks if b.cell_type == "quad"
    ]
    for region in places.regions:
        if shells and "hexahedron20" in region.cells:
            cells = np.vstack([block.cells for block in shells])
            on_solid = np.isin(cells, region.nodes)
            three = on_solid.sum(axis=1) == 3
            nodes, count = np.unique(cells[three][~on_solid[three]], return_counts=True)
            if (count == 4).any():
                _tie(constraints, nodes[count == 4], region.blocks, list(TRANSLATIONS), None)


def add_spring(
    places: Places, name: str, entry: SpringEntry, constraints: Constraints
) -> list[Springs]:
    key, rates, points = ("springs", name), components_of(entry), places.mesh.points
    if entry.to is None:
        place = places.of(entry.group, (*key, "group"))
        # An eight-node face's corners have negative shares, which no spring can have.
        shares = place.shares.clip(min=0)
        stiffness = np.outer(shares / shares.sum(), list(rates.values()))
        constraints.spring(name, place.nodes, list(rates), stiffness)
        return []
    ends = [places.node(entry.group, (*key, "group")), places.node(entry.to, (*key, "to"))]
    span = points[ends[1]] - points[ends[0]]
    apart = np.linalg.norm(span) > _COINCIDENT * np.ptp(points, axis=0).max()
    matrix = np.diag([rates.get(component, 0.0) for component in range(6)])
    if ends[0] == ends[1] or (entry.axial is not None and not apart):
        raise InputError.at(
            key, "has no length", "Name two points; if they coincide, use ux, uy, uz."
        )
    along = span / (np.linalg.norm(span) or 1.0)
    if apart and np.abs(np.cross(matrix[:3, :3], along)).max() > _COINCIDENT * matrix.max():
        message = "a stiffness across the line between two points would leave a moment unbalanced"
        raise InputError.at(key, message, "Use 'axial', or two points at one place.")
    matrix[:3, :3] += (entry.axial or 0.0) * np.outer(along, along)
    active = np.flatnonzero(np.diag(matrix))
    return [Springs(np.array([ends]), tuple(active.tolist()), matrix[np.ix_(active, active)][None])]


def add_deck_tie(places: Places, tie: Tie, constraints: Constraints) -> None:
    """To the elements that have a face or an edge on the master surface."""
    nodes, masters = tie.nodes[: tie.count], tie.nodes[tie.count :]
    blocks = [
        replace(block, cells=block.cells[rows])
        if isinstance(block, Continuum)
        else block.part(rows)
        for region in places.regions
        for block in region.blocks
        if isinstance(block, Continuum | Shells)
        if len(rows := np.flatnonzero(np.isin(block.cells, masters).sum(axis=1) > 1))
    ]
    if not blocks:
        message = f"a {tie.card} has no solid or shell to follow"
        raise InputError.at(("mesh", "file"), message, "Check its second surface.")
    for some, components in _by_components(np.setdiff1d(nodes, masters), places.in_elements):
        _tie(constraints, some, blocks, components, tie.reach)


def add_support(
    places: Places, name: str, entry: SupportEntry, used: Bools, constraints: Constraints
) -> None:
    key, nodes = ("supports", name), places.of(name, ("supports", name), spreading=False).nodes
    values = entry.imposed
    if not used[nodes].any():
        places.refuse_loose(nodes, used, key)
    if not used[nodes][:, list(values)].any():
        keys = ", ".join(COMPONENT_KEYS[component] for component in values)
        places.warnings.append(f"The support '{name}' holds nothing: its nodes have no {keys}.")
    if not entry.local:
        constraints.hold(name, nodes, list(values), list(values.values()))
        if np.isin(nodes, list(places.mesh.fittings.axes)).any():
            places.warnings.append(
                f"The deck gives nodes of '{name}' their own axes, but the support acts in x, y "
                "and z. 'local: true' makes it act in theirs."
            )


def refuse_idle_springs(constraints: Constraints, used: Bools) -> None:
    for spring in constraints.springs:
        idle = spring.slots[~used.ravel()[spring.slots]]
        if len(idle):
            key = ("springs", spring.name, COMPONENT_KEYS[idle[0] % 6])
            remedy = "Remove it, or put the spring on a linked point."
            raise InputError.at(key, "the group's nodes do not have this component", remedy)


def joint_warnings(
    places: Places, constraints: Constraints, springs: list[Springs]
) -> Iterator[str]:
    """Joints that are looser than they look."""
    points = places.mesh.points
    free = np.array(places.in_elements.any(axis=1))
    for link in constraints.links:
        free[link.dependent // 6] = free[link.masters // 6] = False
    for spring in springs:
        free[spring.cells] = False
    nodes = np.flatnonzero(free)
    pairs = coincident_pairs(points[nodes], _COINCIDENT * np.ptp(points, axis=0).max())
    if len(pairs):
        yield (
            f"{len(pairs)} pairs of nodes coincide but are not joined, the first at "
            f"{place_text(points[nodes[pairs[0, 0]]])}. If the parts are one, fragment the "
            "geometry or add a tie."
        )
    bulk = np.zeros(len(points), dtype=bool)
    for region in places.regions:
        bulk[region.nodes] |= region.type in CONTINUUM
    for region in places.regions:
        if region.type in ("beam", "shell") and (bulk & free)[region.nodes].any():
            counts = np.concatenate([bulk[block.cells].sum(axis=1) for block in region.blocks])
            if counts.max() <= {"beam": 1, "shell": 2}[region.type]:
                yield (
                    f"'{region.name}' only shares nodes with a solid or a plane region, which have "
                    "no rotations: that joint is a hinge. A link or a tie passes moments."
                )
