"""The mesh of a Nastran deck, with its properties and sets as groups.

meshio's reader cannot serve: it skips coordinate systems, rigid elements, sets and INCLUDE.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.nastran_cards import Card, Deck, read_deck
from pipeline.mesh.decks.numbered import Cell, NumberedMesh
from pipeline.mesh.mesh import Mesh
from pipeline.mesh.shapes import SHAPES, SOLVABLE, shape_of
from pipeline.mesh.sources import Sources

# Each card's cell family, and how many of its fields may hold nodes.
_ELEMENTS = {
    "CTETRA": ("tetra", 10),
    "CHEXA": ("hexahedron", 20),
    "CTRIA3": ("triangle", 3),
    "CTRIAR": ("triangle", 3),
    "CTRIA6": ("triangle", 6),
    "CQUAD4": ("quad", 4),
    "CQUADR": ("quad", 4),
    "CQUAD8": ("quad", 8),
    "CBAR": ("line", 2),
    "CBEAM": ("line", 2),
}
# Fields of offsets, pin flags and nodal thicknesses, which would change the structure.
_EXTRAS = {"CTRIA3": 6, "CTRIAR": 6, "CQUAD4": 7, "CQUADR": 7, "CTRIA6": 9, "CQUAD8": 10}
_EXTRAS |= {"CBAR": 8, "CBEAM": 8}
# Nastran lists a hexahedron's upright edges before its top ones.
_HEXAHEDRON20 = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]
_SYSTEMS = ("CORD2R", "CORD2C", "CORD2S")
_CONFIGS_BUSINESS = re.compile(
    r"MAT\w*|PSOLID|PLSOLID|PSHELL|PCOMPG?|PBARL?|PBEAML?|SPC|SPC1|SPCD|SPCADD|FORCE[12]?|"
    r"MOMENT[12]?|PLOAD[124]?|GRAV|LOAD|TEMPD?|EIGRL?|EIGB|NLPARM|PARAM|MDLPRM|TABLE\w+"
)
_NAMING_COMMENTS = (
    ("property", r'HMNAME\s+PROP\w*\s+(?P<number>\d+)\s*"(?P<name>[^"]+)"'),
    ("set", r'HMSET\s+(?P<number>\d+)\s+\d+\s*"(?P<name>[^"]+)"'),
    ("property", r"\s*Femap.* Property (?P<number>\d+) : (?P<name>.+)"),
    ("property", r"ANSA_NAME_COMMENT;(?P<number>\d+);P\w+;(?P<name>[^;]+)"),
    ("property", r'\s*Pset: "(?P<name>[^"]+)" will be imported as: "\w+\.(?P<number>\d+)"'),
)


def read_nastran(sources: Sources, file: Path) -> Mesh:
    deck, built = read_deck(sources, file), NumberedMesh()
    by_name: dict[str, list[Card]] = defaultdict(list)
    for card in deck.cards:
        # meshio marks quadratic solids with an underscore.
        by_name[card.name.rstrip("_")].append(card)
    known = {"GRID", "SET1", "SET3", *_ELEMENTS, *_SYSTEMS}
    unread = [name for name in by_name if name not in known]
    for name in unread:
        if not _CONFIGS_BUSINESS.fullmatch(name):
            wedge = " (a wedge)" if name == "CPENTA" else ""
            remedy = f"Use GRID, CORD2R/C/S, {SOLVABLE}; state links and springs in the config."
            raise by_name[name][0].place.error(f"{name}{wedge} cannot be represented", remedy)

    systems = _Systems({card.whole(0): card for name in _SYSTEMS for card in by_name[name]})
    for card in by_name["GRID"]:
        if card.whole(6, 0):
            message = f"GRID {card.whole(0)} has a permanent constraint (PS)"
            raise card.place.error(message, "Remove it, and state the support in the config.")
        point = systems.to_basic(
            card, card.whole(1, 0), np.array([card.real(i) for i in (2, 3, 4)])
        )
        built.add_node(("", card.whole(0)), point.tolist(), card.place)
    _add_elements(built, by_name)
    for card in (*by_name["SET1"], *by_name["SET3"], *_control_sets(deck)):
        _add_set(built, card)
    for card in by_name["SPC1"]:
        nodes = _members(card, 2, built.nodes[""])
        built.node_sets[f"spc_{card.whole(0)}"] += [built.node(("", n), card.place) for n in nodes]
    _add_names(built, deck.comments)

    notes = []
    if unread:
        notes.append(
            f"Only the mesh of {file.name} is read. The config takes the place of its "
            f"{', '.join(unread)}."
        )
    if any(card.whole(5, 0) for card in by_name["GRID"]):
        notes.append("GRID output systems (CD) are not used: supports and results are in x, y, z.")
    return built.mesh(file, notes)


class _Systems:
    """Rectangular, cylindrical and spherical systems, which may build on each other."""

    def __init__(self, cards: dict[int, Card]) -> None:
        self.cards = cards
        self.frames: dict[int, tuple[Floats, Floats] | None] = {}

    def to_basic(self, user: Card, number: int, point: Floats) -> Floats:
        if number == 0:
            return point
        if number not in self.cards:
            message = f"the coordinate system {number} is not defined"
            raise user.place.error(message, "Define it by CORD2R, CORD2C or CORD2S.")
        origin, axes = self._frame(number)
        radius, first, second = point[0], *np.radians(point[1:])
        if self.cards[number].name == "CORD2C":
            point = np.array([radius * np.cos(first), radius * np.sin(first), point[2]])
        elif self.cards[number].name == "CORD2S":
            ring = radius * np.sin(first)
            point = np.array([ring * np.cos(second), ring * np.sin(second), radius * np.cos(first)])
        return origin + point @ axes

    def _frame(self, number: int) -> tuple[Floats, Floats]:
        card = self.cards[number]
        if number not in self.frames:
            self.frames[number] = None
            given = np.array([card.real(index) for index in range(2, 11)]).reshape(3, 3)
            origin, on_z, in_xz = (self.to_basic(card, card.whole(1, 0), point) for point in given)
            y = np.cross(on_z - origin, in_xz - origin)
            if not y.any():
                raise card.place.error(f"the points of coordinate system {number} lie on a line")
            axes = np.array([np.cross(y, on_z - origin), y, on_z - origin])
            self.frames[number] = origin, axes / np.linalg.norm(axes, axis=1, keepdims=True)
        frame = self.frames[number]
        if frame is None:
            raise card.place.error(f"the coordinate system {number} is defined by itself")
        return frame


def _add_elements(built: NumberedMesh, by_name: dict[str, list[Card]]) -> None:
    properties: dict[int, dict[int, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for name, (family, room) in _ELEMENTS.items():
        for card in by_name[name]:
            number, owner = card.whole(0), card.whole(1, 0)
            nodes = [card.whole(index, 0) for index in range(2, 2 + room)]
            shape = shape_of(family, 2 if any(nodes[len(SHAPES[family].corners) :]) else 1)
            nodes = nodes[: len(shape.nodes)]
            if not all(nodes):
                message = f"{name} {number} lacks some of its nodes"
                raise card.place.error(
                    message, "Give every corner, and all mid-side nodes or none."
                )
            extras = set(range(_EXTRAS.get(name, len(card.fields)), len(card.fields)))
            if any(card.real(index) for index in extras - ({14} if name == "CQUAD8" else set())):
                message = f"{name} {number} has an offset, a pin flag or nodal thicknesses"
                raise card.place.error(f"{message}, which cannot be represented", "Remove them.")
            if shape.name == "hexahedron20":
                nodes = [nodes[index] for index in _HEXAHEDRON20]
            cell = built.add_element(("", number), shape.name, nodes, owner, card.place)
            properties[owner][shape.dimension].append(cell)
    for owner, by_dimension in sorted(properties.items()):
        for dimension, cells in by_dimension.items():
            # gmsh numbers its curves, surfaces and volumes separately.
            shared = ("", "curve", "surface", "volume")[dimension]
            built.cell_sets[f"{shared if len(by_dimension) > 1 else 'property'}_{owner}"] = cells


def _control_sets(deck: Deck) -> Iterator[Card]:
    """The case control's `SET 1 = 1, 5 THRU 9`, as SET1 cards."""
    lines = iter(deck.control)
    for place, text in lines:
        if found := re.match(r"\s*SET\s+(\d+)\s*=(.*)", text):
            members = found[2]
            while members.endswith(","):
                members += next(lines, (place, " "))[1]
            if re.fullmatch(r"(?:[\d,\s]|THRU)+", members):
                yield Card("SET1", place, [found[1], *members.replace(",", " ").split()])


def _members(card: Card, start: int, existing: Iterable[int]) -> list[int]:
    """A range may span numbers that are not in use."""
    listed = Card(card.name, card.place, [text for text in card.fields[start:] if text])
    numbers: list[int] = []
    for index, text in enumerate(listed.fields):
        if text == "THRU" and numbers:
            first, last = numbers.pop(), listed.whole(index + 1)
            numbers += [number for number in existing if first <= number <= last]
        elif index == 0 or listed.fields[index - 1] != "THRU":
            numbers.append(listed.whole(index))
    return numbers


def _add_set(built: NumberedMesh, card: Card) -> None:
    """SET1 does not say what it lists: it serves as nodes and as elements, where both exist."""
    name, start = f"set_{card.whole(0)}", 1 if card.name == "SET1" else 2
    kinds = ("GRID", "ELEM") if card.name == "SET1" else (card.text(1),)
    grids, elements = built.nodes[""], built.elements[""]
    nodes = [grids.get(number) for number in _members(card, start, grids)]
    cells = [elements.get(number) for number in _members(card, start, elements)]
    if "GRID" in kinds and nodes and None not in nodes:
        built.node_sets[name] += [node for node in nodes if node is not None]
    if "ELEM" in kinds and cells and None not in cells:
        built.cell_sets[name] += [cell for cell in cells if cell is not None]
        if name in built.node_sets:
            built.uncertain.add(name)
    if name not in built.node_sets and name not in built.cell_sets:
        message = f"{card.name} {card.whole(0)} lists neither nodes nor elements of this mesh"
        raise card.place.error(message, "Check its numbers.")


def _add_names(built: NumberedMesh, comments: list[str]) -> None:
    """The names that common preprocessors keep in comments."""
    for comment in comments:
        for kind, pattern in _NAMING_COMMENTS:
            if found := re.match(pattern, comment):
                numbered, name = f"{kind}_{found['number']}", found["name"].strip()
                if numbered in built.node_sets:
                    built.node_sets[name] += built.node_sets[numbered]
                if numbered in built.cell_sets:
                    built.cell_sets[name] += built.cell_sets[numbered]
                if numbered in built.uncertain:
                    built.uncertain.add(name)
