"""Elastic stresses in the bond of a lap joint, for a unit of width.

x runs over the overlap from 0, where the first adherend carries the whole load.
"""

import math
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats


@dataclass(frozen=True)
class Strip:
    """An adherend: `membrane` is E·t, `beam` is E·t³/12, and `plate` is E·t³/(12·(1 − ν²))."""

    thickness: float
    membrane: float
    beam: float
    plate: float
    expansion: float = 0.0


@dataclass(frozen=True)
class Bond:
    overlap: float
    thickness: float
    shear: float
    young: float


@dataclass(frozen=True, eq=False)
class BondStresses:
    """In MPa, at the places asked for. The end moment is `moment_factor` times its rigid value."""

    shear: Floats
    peel: Floats | None = None
    moment_factor: float | None = None


def goland_reissner(strip: Strip, bond: Bond, load: float, places: Floats) -> BondStresses:
    """A single lap of two long, equal adherends and a thin, flexible bond; `load` in N/mm."""
    rate = math.sqrt(load / strip.plate)
    factor = 1 / (1 + math.sqrt(8) * math.tanh(rate * bond.overlap / 2 / math.sqrt(8)))
    moment = factor * load * strip.thickness / 2
    shear = _shear(strip, strip.beam, bond, load, moment, places)
    return BondStresses(shear, _peel(strip.beam, bond, moment, moment * rate, places), factor)


def hart_smith(strip: Strip, bond: Bond, load: float, places: Floats) -> BondStresses:
    """As `goland_reissner`, with the adherends bending apart in the overlap, as plates."""
    span = math.sqrt(load / strip.plate) * bond.overlap / 2
    factor = 1 / (1 + span + span**2 / 6)
    moment = factor * load * (strip.thickness + bond.thickness) / 2
    shear = _shear(strip, strip.plate, bond, load, moment, places)
    return BondStresses(shear, _peel(strip.plate, bond, moment, 0.0, places), factor)


def bent_thermal_shear(strip: Strip, bond: Bond, mismatch: float, places: Floats) -> Floats:
    """In a single lap of equal adherends that are free to curl, from a `mismatch` of strain."""
    layer, half = bond.shear / bond.thickness, bond.overlap / 2
    decay = math.sqrt(layer * (2 / strip.membrane + strip.thickness**2 / (2 * strip.beam)))
    odd = np.exp(-decay * places) - np.exp(decay * (places - 2 * half))
    return np.asarray(layer * mismatch / decay * odd / (1 + math.exp(-2 * decay * half)))


def double_lap_peel(outer: Strip, bond: Bond, shear: Floats, places: Floats) -> Floats:
    """Hart-Smith's peel, which takes the shear as constant near each end.

    It is tensile at x = 0, where the outer adherends end, and needs an overlap of many 1/χ.
    """
    decay = (bond.young / (4 * outer.plate * bond.thickness)) ** 0.25
    near, far = (np.exp((1j - 1) * decay * way).real for way in (places, bond.overlap - places))
    return outer.thickness * decay * (shear[0] * near - shear[-1] * far)


def _even_cosh(rate: complex, half: float, places: Floats) -> np.ndarray:
    """cosh(rate·(x − half)) over exp(rate·half)/2, which cannot overflow."""
    return np.exp(-rate * places) + np.exp(rate * (places - 2 * half))


def _shear(
    strip: Strip, bending: float, bond: Bond, load: float, moment: float, places: Floats
) -> Floats:
    """τ = A·cosh(μx) + C: its slope at the ends is the faces' mismatch of strain, and ∫τ = P."""
    layer, half = bond.shear / bond.thickness, bond.overlap / 2
    decay = math.sqrt(layer * (2 / strip.membrane + strip.thickness**2 / (2 * bending)))
    slope = layer * (load / strip.membrane + moment * strip.thickness / (2 * bending))
    shape = _even_cosh(decay, half, places) / -math.expm1(-2 * decay * half)
    return slope / decay * (shape - 1 / (decay * half)) + load / bond.overlap


def _peel(bending: float, bond: Bond, moment: float, across: float, places: Floats) -> Floats:
    """σ'''' + 4χ⁴σ = 0, with σ'' at the ends from the moment, and ∫σ the force `across`."""
    layer, half = bond.young / bond.thickness, bond.overlap / 2
    root = (1 + 1j) * (layer / (2 * bending)) ** 0.25
    far = np.exp(-2 * root * half)
    conditions = np.array([root**2 * (1 + far), 2 * (1 - far) / root])
    real, imaginary = np.linalg.solve(
        np.c_[conditions.real, conditions.imag], [layer * moment / bending, across]
    )
    shape = _even_cosh(root, half, places)
    return real * shape.real + imaginary * shape.imag
