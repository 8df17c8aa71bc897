"""The data of *NODE and *ELEMENT cards.

Plain lines are read all at once. Any others are read one by one, which also finds a faulty line.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.decks.abaqus.cards import Card, plain_table, real_number, whole_number
from pipeline.mesh.decks.numbered import Place

_SOLIDS = {4: "tetra", 10: "tetra10", 8: "hexahedron", 20: "hexahedron20"}
_SOLIDS |= {6: "wedge", 15: "wedge15", 5: "pyramid", 13: "pyramid13"}
_SHEETS = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8"}
# Types whose formulation no region has. meshio writes them for cells of any use.
SHAPE_ONLY = {"CAX4P": "quad", "R3D3": "triangle"}
_RODS = {
    f"T{space}D{nodes}{hybrid}": name
    for space in "23"
    for nodes, name in (("2", "line"), ("3", "line3"))
    for hybrid in ("", "H")
}
_OTHER_TYPES = {"S4RSW": "quad", "STRI3": "triangle", "STRI65": "triangle6", **SHAPE_ONLY, **_RODS}


def cell_type(card: Card) -> str | None:
    written = card.require("TYPE").upper()
    name = _OTHER_TYPES.get(written)
    if found := re.fullmatch(r"(C3D|CPE|CPS|M3D|S)(\d+)[RHIMS]*5?", written):
        name = (_SOLIDS if found[1] == "C3D" else _SHEETS).get(int(found[2]))
    elif re.fullmatch(r"B[23][123][RH]?", written):
        # meshio writes three-node lines as B33H, which has two nodes in Abaqus.
        three = written == "B33H" and any(len(row) == 4 for _, row in card.rows())
        name = "line3" if written[2] == "2" or three else "line"
    return name


def node_table(card: Card) -> tuple[list[int], Floats]:
    """The nodes' numbers, and their (nodes, 3) coordinates."""
    table = plain_table(card.texts(), [("number", np.int64), ("point", float, 3)])
    if table is not None and table["number"].min() >= 0:
        return table["number"].tolist(), table["point"]
    numbers, points = [], []
    for place, row in card.rows():
        # Zeros after z are let pass, unless decimal commas may have pushed them there.
        is_padded = "." in "".join(row) and not any(real_number(text, place) for text in row[4:])
        if len(row) not in (1, 2, 3, 4, 7) and not is_padded:
            remedy = "Give its number, x, y and z, with decimal points."
            raise place.error(f"a node has {len(row)} entries", remedy)
        points.append([real_number(entry, place) for entry in (*row, "", "", "")[1:4]])
        numbers.append(whole_number(row[0], place))
    return numbers, np.reshape(points, (-1, 3))


def element_table(card: Card, node_count: int) -> tuple[Ints, Iterable[Place]]:
    """Rows of an element's number and then its nodes', and the line on which each row ends."""
    texts, size = card.texts(), 1 + node_count
    counts = list(accumulate(text.count(",") + 1 for text in texts[:size]))
    if size in counts and len(texts) % (each := counts.index(size) + 1) == 0:
        joined = [",".join(texts[start : start + each]) for start in range(0, len(texts), each)]
        table = plain_table(joined, [("row", np.int64, (size,))])
        if table is not None and table["row"].min() >= 0:
            return table["row"], islice(card.places(), each - 1, None, each)
    found = list(_elements_by_line(card, size))
    rows = np.array([row for row, _ in found], dtype=np.int64).reshape(-1, size)
    return rows, [place for _, place in found]


def _elements_by_line(card: Card, size: int) -> Iterator[tuple[list[int], Place]]:
    entries: list[int] = []
    for place, row in card.rows():
        entries += [whole_number(entry, place) for entry in row]
        if len(entries) > size:
            break
        if len(entries) == size:
            yield entries, place
            entries = []
    if entries:
        message = f"element {entries[0]} should have {size - 1} nodes"
        raise place.error(message, f"Check it against TYPE={card.parameters['TYPE']}.")
