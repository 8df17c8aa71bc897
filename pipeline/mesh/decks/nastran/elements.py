"""A Nastran deck's cells, with their own orientations, offsets and pins."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.decks.nastran import properties
from pipeline.mesh.decks.nastran.cards import Card, Table
from pipeline.mesh.decks.nastran.deck import Deck
from pipeline.mesh.decks.numbered import Cell
from pipeline.mesh.decks.systems import axes_of, unit
from pipeline.mesh.fittings import DETAIL, Details
from pipeline.mesh.shapes import SHAPES, shape_of

# Each card's cell family, how many of its fields may hold nodes, and how many it has.
_ELEMENTS = {
    "CTETRA": ("tetra", 10, 12),
    "CHEXA": ("hexahedron", 20, 22),
    "CPENTA": ("wedge", 15, 17),
    "CPYRAM": ("pyramid", 13, 15),
    "CTRIA3": ("triangle", 3, 13),
    "CTRIAR": ("triangle", 3, 13),
    "CTRIA6": ("triangle", 6, 14),
    "CQUAD4": ("quad", 4, 14),
    "CQUADR": ("quad", 4, 14),
    "CQUAD8": ("quad", 8, 17),
    "CBAR": ("line", 2, 18),
    "CBEAM": ("line", 2, 18),
    "CROD": ("line", 2, 4),
    "CTUBE": ("line", 2, 4),
}
CELL_CARDS = (*_ELEMENTS, "CONROD")
# By a shell's room for nodes: the fields of its angle, which its offset follows, and of TFLAG.
_SHELL_FIELDS = {3: (5, 9), 4: (6, 9), 6: (8, 13), 8: (14, 16)}
# Nastran lists the upright edges before the top ones.
_ORDERS = {
    "hexahedron20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
    "wedge15": [*range(9), 12, 13, 14, 9, 10, 11],
}
# Nastran's y is `up`, which is our z.
_PINNED = "132465"


def add_elements(deck: Deck) -> None:
    owned: dict[tuple[int, int], list[Cell]] = defaultdict(list)
    for name, (family, room, width) in _ELEMENTS.items():
        for table in Table.pieces(deck.cards[name], width):
            for usual in deck.every({"CBAR": "BAROR", "CBEAM": "BEAMOR"}.get(name, "")):
                for span in (slice(1, 2), slice(4, 7), slice(7, 8)):
                    table.fill(span, usual.fields[span])
            _add_table(deck, table, family, room, owned)
    shared = np.unique([owner for owner, _ in owned], return_counts=True)
    for (owner, dimension), cells in sorted(owned.items()):
        # gmsh numbers its curves, surfaces and volumes separately.
        alone = shared[1][np.searchsorted(shared[0], owner)] == 1
        group = f"{'property' if alone else ('', 'curve', 'surface', 'volume')[dimension]}_{owner}"
        deck.built.cell_sets[group], deck.owners[owner, dimension] = cells, (group, cells)
    for group, cards in rod_groups(deck).items():
        for card in cards:
            ends, label = (card.whole(1), card.whole(2)), ("", card.whole(0))
            deck.built.cell_sets[group].append(
                deck.built.add_element(label, "line", ends, 0, card.place)
            )


def rod_groups(deck: Deck) -> dict[str, list[Card]]:
    """CONRODs that are alike, each group named after its first."""
    alike = defaultdict(list)
    for card in deck.every("CONROD"):
        alike[*card.reals(3, 5)].append(card)
    return {f"conrod_{cards[0].whole(0)}": cards for cards in alike.values()}


def _add_table(
    deck: Deck, table: Table, family: str, room: int, owned: dict[tuple[int, int], list[Cell]]
) -> None:
    name, (numbers, owners), nodes = table.cards[0].name, table.whole(0, 2).T, table.whole(2, room)
    defined = list(deck.by_number(*properties.BY_DIMENSION[SHAPES[family].dimension]))
    owners = np.where((owners == 0) & np.isin(numbers, defined), numbers, owners)
    orders = 1 + nodes[:, len(SHAPES[family].corners) :].any(axis=1)
    for order in np.unique(orders):
        shape, rows = shape_of(family, order), np.flatnonzero(orders == order)
        own = nodes[rows][:, _ORDERS.get(shape.name, slice(len(shape.nodes)))]
        if len(lacking := rows[~own.all(axis=1)]):
            message = f"{name} {numbers[lacking[0]]} lacks some of its nodes"
            remedy = "Give every corner, and all mid-side nodes or none."
            raise next(table.places(lacking)).error(message, remedy)
        given = np.column_stack([numbers[rows], own])
        cells = deck.built.add_elements("", shape.name, given, owners[rows], table.places(rows))
        for owner, cell in zip(owners[rows].tolist(), cells, strict=True):
            owned[owner, shape.dimension].append(cell)
        if shape.dimension == 2 or name in ("CBAR", "CBEAM"):
            positions = cells[0][1] + np.arange(len(cells))
            placed = deck.built.nodes_in(shape.name, positions)[:, : len(shape.corners)]
            describe = partial(_shells, room) if shape.dimension == 2 else _beams
            details = describe(deck, table, rows, owners[rows], placed)
            deck.built.describe(shape.name, positions, details)


def _of_properties(
    deck: Deck,
    owners: Ints,
    names: tuple[str, ...],
    value: Callable[[Card], Floats | float],
    out: Floats,
) -> Floats:
    for number in np.unique(owners):
        if card := deck.by_number(*names).get(number):
            with deck.refusals.of(card.place, card.name):
                out[owners == number] = value(card)
    return out


def _shells(room: int, deck: Deck, table: Table, rows: Ints, owners: Ints, nodes: Ints) -> Details:
    (at, flag), details = _SHELL_FIELDS[room], np.zeros(len(rows), DETAIL)
    corners = deck.built.points_at(nodes)
    angles, lifts = table.real(at, 2)[rows].T
    by_system = table.is_whole(at)[rows]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    _, first, second = axes_of(normals, corners[:, 1] - corners[:, 0]).swapaxes(0, 1)
    turns = np.radians(angles)[:, None]
    details["direction"] = np.cos(turns) * first + np.sin(turns) * second
    for number in np.unique(angles[by_system]):
        chosen = by_system & (angles == number)
        system = deck.system(int(number), next(table.places(rows[chosen])))
        details["direction"][chosen] = system.axes_at(corners[chosen].mean(axis=1))[:, 0]
    details["stated"] = by_system | (angles != 0)
    of_property = partial(_of_properties, deck, owners)
    details["lift"] = lifts + of_property(properties.SHELLS, properties.lift, 0 * lifts)
    nominal = of_property(("PSHELL",), lambda card: card.real(2), 0 * lifts)
    nominal[table.whole(flag)[rows, 0] == 1] = 1.0
    given = table.real(10, nodes.shape[1])[rows]
    if len(odd := rows[((given != 0) & ~np.isclose(given, nominal[:, None])).any(axis=1)]):
        card = table.cards[odd[0]]
        deck.refusals.add(card.place, card.name, "with nodal thicknesses", len(odd))
    return details


def _beams(deck: Deck, table: Table, rows: Ints, owners: Ints, nodes: Ints) -> Details:
    details, name = np.zeros(len(rows), DETAIL), table.cards[0].name
    ends, own = deck.built.points_at(nodes), deck.node_axes(nodes)
    written = [text if text.isalpha() else "GGG" for text in table.texts[:, 7]]
    if odd := [text for text in set(written) if not re.fullmatch("[GB][GO][GO]", text)]:
        raise table.cards[written.index(odd[0])].misread(7, "a code such as GGG")
    codes = np.array([list(text) for text in written])
    given = table.real(4, 3)
    up = np.where(codes[:, :1] == "B", given, (given[:, None] @ own[:, 0])[:, 0])
    by_node = table.is_whole(4) & (table.texts[:, 5:7] == "").all(axis=1) & (given[:, 0] != 0)
    for row in np.flatnonzero(by_node).tolist():
        node = deck.built.node(("", int(given[row, 0])), table.cards[row].place)
        up[row] = deck.built.points_at(node) - ends[row, 0]
    element = axes_of(ends[:, 1] - ends[:, 0], up)
    axes = np.where(codes[:, 1:, None, None] == "O", element[:, None], own)
    offsets = (table.real(10, 6).reshape(-1, 2, 1, 3) @ axes)[:, :, 0]
    if name == "CBEAM":
        shifts = np.zeros((len(rows), 2, 2))
        _of_properties(deck, owners, properties.LINES, properties.centroids, shifts)
        _, y, z = axes_of(np.diff(ends + offsets, axis=1)[:, 0], up).swapaxes(0, 1)
        offsets += shifts @ np.stack([-z, y], axis=1)
        if len(warped := np.flatnonzero(table.whole(16, 2).any(axis=1))):
            deck.refusals.add(next(table.places(warped)), name, "with warping points", len(warped))
    details["direction"], details["offsets"] = unit(up), offsets
    for row, end in np.argwhere(table.whole(8, 2)):
        free = table.cards[row].components(8 + end)
        details["pins"][row, end] = [int(digit) - 1 in free for digit in _PINNED]
    return details
