"""What sections say of where elements lie: their orientations, offsets and pins."""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.mesh.decks.abaqus.cards import Card, real_number
from pipeline.mesh.decks.abaqus.deck import Deck
from pipeline.mesh.decks.numbered import Cell, by_type
from pipeline.mesh.decks.profiles import ABAQUS_SIZES, Profile, abaqus_profile
from pipeline.mesh.decks.refusals import UnrepresentableError
from pipeline.mesh.decks.systems import System, axes_of, rotation, unit
from pipeline.mesh.fittings import DETAIL, Details
from pipeline.mesh.shapes import SHAPES

BEAM_SECTIONS = ("BEAMSECTION", "BEAMGENERALSECTION")
_SHEETS = ("SHELLSECTION", "SHELLGENERALSECTION", "MEMBRANESECTION")
_RELEASES = {"T": [3], "M1": [4], "M2": [5], "ALLM": [3, 4, 5]}


def orientation(deck: Deck, user: Card, name: str, points: Floats) -> tuple[Floats, int]:
    """(points, 3, 3) axes, and which of them stands square to a shell."""
    card = deck.named(user, "ORIENTATION", name)
    kind = card.word("SYSTEM", "R")[:1]
    if kind not in ("R", "C") or card.word("DEFINITION", "COORDINATES") != "COORDINATES":
        raise UnrepresentableError("with an orientation that is not rectangular or cylindrical")
    axes = system_of(card, kind, card.line(0, 9)).axes_at(points)
    number, angle = card.line(1, 2)
    square = (int(number) or 3) - 1
    if square not in range(3):
        raise card.place.error("the axis of an orientation's rotation is not 1, 2 or 3")
    return rotation(np.eye(3)[square], angle) @ axes, square


def system_of(card: Card, kind: str, values: list[float]) -> System:
    """From two points and an origin: on x and in xy, or both on a cylinder's axis."""
    first, second, origin = card.placement.to_basic(np.reshape(values, (3, 3)))
    if kind == "R":
        axes = axes_of(first - origin, second - origin)
    else:
        along, origin = second - first, first
        axes = axes_of(along, np.eye(3)[np.abs(along).argmin()])[[1, 2, 0]]
    if not axes.any(axis=1).all():
        raise card.place.error(f"the points of this {card.name} define no axes")
    return System(kind, origin, axes)


def shell_directions(deck: Deck, card: Card, name: str | None, corners: Floats) -> Floats:
    """(elements, 3) in their planes. Without an orientation it is x, or z where x is the normal."""
    normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]))
    axes, square = np.eye(3)[None], 2
    if name:
        axes, square = orientation(deck, card, name, corners.mean(axis=1))
    first = axes[:, (square + 1) % 3]
    upright = np.abs((first * normals).sum(axis=1, keepdims=True)) > np.cos(np.radians(0.1))
    return axes_of(normals, np.where(upright, axes[:, square], first))[:, 1]


def shell_layers(card: Card) -> list[tuple[float, str, str]]:
    """Thickness, material and orientation or angle, from the back to the front."""
    if "COMPOSITE" not in card.parameters:
        return [(card.line(0, 1)[0], card.parameters.get("MATERIAL", ""), "")]
    rows = [(place, [*row, "", "", ""]) for place, row in card.rows()]
    layers = [(real_number(row[0], place), row[2], row[3]) for place, row in rows]
    return layers + (layers[::-1] if "SYMMETRIC" in card.parameters else [])


def beam_profile(card: Card) -> Profile | None:
    """None for a section that is given by its properties."""
    shape, sizes = card.word("SECTION", "GENERAL"), card.line(0, 7)
    if shape == "CIRC" and sizes[1]:  # CalculiX gives an ellipse's two diameters.
        if sizes[0] != sizes[1]:
            raise UnrepresentableError("of an ellipse")
        sizes[0] /= 2
    if shape in ABAQUS_SIZES:
        return abaqus_profile(shape, sizes)
    if shape not in ("GENERAL", "HEX"):
        raise UnrepresentableError(f"with SECTION={shape[:40]}")
    return None


def add_details(deck: Deck) -> None:
    pins: dict[Cell, list[tuple[int, int]]] = defaultdict(list)
    for card in deck.every("RELEASE"):
        for place, row in card.rows():
            entry, end, code = [*row, "", ""][:3]
            words = code.upper().split("-")
            if end.upper() not in ("S1", "S2") or not set(words) <= _RELEASES.keys():
                raise place.error("is no release", "Write as in: 7, S1, M1-M2.")
            for cell in deck.cells(card, place, entry):
                pins[cell] += [(int(end[1]) - 1, free) for w in words for free in _RELEASES[w]]
    for card in deck.every(*BEAM_SECTIONS, *_SHEETS):
        for name, rows in by_type(deck.cells_of(card)).items():
            shape = SHAPES[name]
            corners = deck.built.points_at(deck.built.nodes_in(name, rows)[:, : len(shape.corners)])
            with deck.refusals.of(card.place, card.name):
                if shape.dimension != (1 if card.keyword in BEAM_SECTIONS else 2):
                    raise UnrepresentableError(f"on {name} elements")
                details = (_beams if shape.dimension == 1 else _shells)(deck, card, corners)
                _release(details, name, rows, pins)
                deck.built.describe(name, rows, details)
    if pins and (card := next(deck.every("RELEASE"))):
        deck.refusals.add(card.place, card.name, "of an element without a beam section", len(pins))
    if next(deck.every(*BEAM_SECTIONS), None):
        for card in deck.every("NODE"):
            if any(text.count(",") == 6 for text in card.texts()):
                deck.refusals.add(card.place, card.name, "with normals, in a deck of beams,")


def _release(details: Details, name: str, rows: Ints, pins: dict) -> None:
    for index, row in enumerate(rows.tolist() if pins else ()):
        for end, component in pins.pop((name, row), ()):
            details["pins"][index, end, component] = True


def _shells(deck: Deck, card: Card, corners: Floats) -> Details:
    details, name = np.zeros(len(corners), DETAIL), card.parameters.get("ORIENTATION")
    details["stated"] = bool(name)
    with suppress(UnrepresentableError):  # It matters only where `direction: deck` asks for it.
        details["direction"] = shell_directions(deck, card, name, corners)
    share = {"SPOS": 0.5, "SNEG": -0.5}.get(card.word("OFFSET")) or card.number("OFFSET")
    if share:
        has_thickness = "MATERIAL" in card.parameters or "COMPOSITE" in card.parameters
        if not has_thickness or "NODALTHICKNESS" in card.parameters:
            raise UnrepresentableError("with an OFFSET but no one thickness")
        details["lift"] = -share * sum(thickness for thickness, _, _ in shell_layers(card))
    return details


def _beams(deck: Deck, card: Card, ends: Floats) -> Details:
    details, profile = np.zeros(len(ends), DETAIL), beam_profile(card)
    has_material = card.keyword == "BEAMSECTION" or "MATERIAL" in card.parameters
    given = np.array(card.line(1, 3) if has_material or len(card.texts()) > 2 else [0.0] * 3)
    side = (given if given.any() else np.array([0.0, 0.0, -1.0])) @ card.placement.axes
    offset = np.array(profile.offset if profile else (0.0, 0.0))
    if (shares := np.array([card.number("OFFSET1"), card.number("OFFSET2")])).any():
        if card.word("SECTION") not in ("RECT", "CIRC"):
            raise UnrepresentableError("with an OFFSET on this shape")
        offset = offset - shares * card.line(0, 2)
    details["direction"], details["side"] = unit(side), True
    details["offsets"] = (offset @ axes_of(ends[:, 1] - ends[:, 0], side)[:, 1:])[:, None]
    return details
