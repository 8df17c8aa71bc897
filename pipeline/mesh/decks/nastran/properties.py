"""Where a property card puts its section: a laminate's layers and a beam's profile."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.nastran.cards import Card
from pipeline.mesh.decks.profiles import NASTRAN_SIZES, Profile, nastran_profile
from pipeline.mesh.decks.refusals import UnrepresentableError

SHELLS = ("PSHELL", "PCOMP", "PCOMPG")
LINES = ("PBAR", "PBARL", "PBEAM", "PBEAML", "PROD", "PTUBE")
BY_DIMENSION = {1: LINES, 2: SHELLS, 3: ("PSOLID",)}
_STATIONS = ("YES", "YESA", "NO")


def layers(card: Card) -> list[tuple[int, float, float]]:
    """A PCOMP's or PCOMPG's materials, thicknesses and angles, from the back to the front."""
    first, step = (8, 4) if card.name == "PCOMP" else (9, 8)
    found = [(0, 0.0, 0.0)]
    for at in range(first, len(card.fields), step):
        if any(card.fields[at : at + 4]):
            material, thickness, _ = found[-1]
            found.append(
                (card.whole(at, material), card.real(at + 1, thickness), card.real(at + 2))
            )
    return found[1:] + (found[:0:-1] if card.text(7) == "SYM" else [])


def lift(card: Card) -> float:
    """From the nodes to the middle of the thickness."""
    if card.name == "PSHELL":
        if card.whole(10, 0):
            raise UnrepresentableError("with a coupling material (MID4)")
        return 0.0
    half = sum(thickness for _, thickness, _ in layers(card)) / 2
    found = card.real(1, -half) + half
    return found if abs(found) > 1e-5 * half else 0.0


def profile(card: Card) -> tuple[Profile, float]:
    """A PBARL's or a PBEAML's, with its non-structural mass."""
    shape = card.text(3)
    if shape not in NASTRAN_SIZES:
        raise UnrepresentableError(f"of type {shape}")
    count = NASTRAN_SIZES[shape] + 1
    values = card.reals(8, count)
    for at in range(10 + count, len(card.fields), count + 2):
        if any(card.real(at + i, value) != value for i, value in enumerate(values)):
            raise UnrepresentableError("with a taper")
    return nastran_profile(shape, values[:-1].tolist()), float(values[-1])


@dataclass(frozen=True)
class Tabulated:
    """A PBAR's or a PBEAM's numbers, in Nastran's axes.

    `values` are A, I1, I2, I12, J and NSM. `points` (4, 2) are where stress is asked for, and
    `centroids` (2, 2) is at each end, both from the shear centre.
    """

    values: Floats
    shear_factors: Floats
    points: Floats
    centroids: Floats
    is_tapered: bool = False


def tabulated(card: Card) -> Tabulated:
    if card.name == "PBAR":
        values = np.array([card.real(index) for index in (2, 3, 4, 18, 5, 6)])
        return Tabulated(
            values, card.reals(16, 2), card.reals(8, 8).reshape(4, 2), np.zeros((2, 2))
        )
    values, points, at, tapered = card.reals(2, 6), np.zeros(8), 8, False
    if card.text(at) not in _STATIONS:
        points, at = card.reals(at, 8), at + 8
    while card.text(at) in _STATIONS:
        tapered |= any(card.real(at + 2 + i, value) != value for i, value in enumerate(values))
        at += 16 if card.text(at) == "YES" else 8
    factors, first = np.array([card.real(at + i, 1.0) for i in (0, 1)]), card.reals(at + 12, 2)
    centroids = np.array([first, [card.real(at + 14 + i, first[i]) for i in (0, 1)]])
    return Tabulated(values, factors, points.reshape(4, 2), centroids, tapered)


def centroids(card: Card) -> Floats:
    """(ends, 2) from a CBEAM's shear centre to its centroid, along the width and along `up`."""
    if card.name == "PBEAM":
        return tabulated(card).centroids[:, ::-1] * [-1, 1]
    if card.name != "PBEAML" or card.text(3) in ("H", "CROSS", "HEXA"):
        return np.zeros((2, 2))
    if card.text(3) not in NASTRAN_SIZES:
        raise UnrepresentableError(f"of type {card.text(3)}")
    sizes = card.reals(8, NASTRAN_SIZES[card.text(3)]).tolist()
    return np.array([nastran_profile(card.text(3), sizes).offset] * 2)
