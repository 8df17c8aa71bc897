"""A fastener's slip: a beam across the gap, whose ends are bedded in the two layers."""

from itertools import combinations

import numpy as np

from pipeline.arrays import Floats
from pipeline.joints.predicted.parts import Fitted, Layer, Stack
from pipeline.joints.predicted.strength import embedding, head_moment
from pipeline.joints.screw import StiffnessLaw

_ELEMENTS = 4
# Over the diameter: the gaps that the law's cubic is fitted on.
_GAPS = np.array([0, 0.125, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6])
# A cubic beam element of unit length: its bending, and its bedding.
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BEDDING = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])


def _flexibility(stack: Stack, layer: Layer, outer: float, fitted: Fitted) -> Floats:
    """(2, 2) from the force and the moment at the layer's inner face to the slip and the tilt.

    `outer` is the stiffness against tilting at its other face.
    """
    shank, rigidity = stack.shank, _rigidity(stack)
    bed = 1 / (_bedding(stack, fitted) / embedding(layer, shank, fitted) + 1 / layer.young)
    # Nothing reaches further along a bedded beam.
    length = min(layer.thickness, 5 * (4 * rigidity / bed) ** 0.25) / _ELEMENTS
    scale = np.array([1, -length, 1, -length])
    element = np.outer(scale, scale) * (
        rigidity / length**3 * _BENDING + bed * length / 420 * _BEDDING
    )
    matrix = np.zeros((2 * _ELEMENTS + 2,) * 2)
    for start in range(0, 2 * _ELEMENTS, 2):
        matrix[start : start + 4, start : start + 4] += element
    matrix[-1, -1] += outer
    return np.asarray(np.linalg.inv(matrix)[:2, :2])


def _bedding(stack: Stack, fitted: Fitted) -> float:
    filled = stack.filled and stack.upper.family == "laminate"
    return (fitted.filled_bedding if filled else fitted.bedding) * stack.shank.diameter


def _rigidity(stack: Stack) -> float:
    shank = stack.shank
    return shank.young * np.pi * (shank.effective**4 - shank.bore**4) / 64


def compliances(stack: Stack, gaps: Floats, fitted: Fitted) -> Floats:
    """Slip over force, in mm/N, between layers that stay parallel."""
    shank = stack.shank
    head = head_moment(stack, fitted) * shank.head / 2 / _bedding(stack, fitted)
    upper = _flexibility(stack, stack.upper, head, fitted)
    lower = _flexibility(stack, stack.lower, 0.0, fitted)
    # Twice the energy under a unit force is a + 2·b·m + c·m², for the upper end's moment m.
    bending = gaps / (3 * _rigidity(stack))
    a = upper[0, 0] + lower[0, 0] + 2 * lower[0, 1] * gaps + (lower[1, 1] + bending) * gaps**2
    b = upper[0, 1] - lower[0, 1] - (lower[1, 1] + 1.5 * bending) * gaps
    c = upper[1, 1] + lower[1, 1] + 3 * bending
    shearing = gaps / (0.9 * shank.young / 2.6 * shank.area(shank.effective))
    return np.asarray(a - b**2 / c + shearing)


def stiffness_law(stack: Stack, load: float, fitted: Fitted) -> StiffnessLaw:
    gaps = _GAPS * stack.shank.diameter
    return cubic_through(gaps, compliances(stack, gaps, fitted), load)


def cubic_through(gaps: Floats, slips: Floats, load: float) -> StiffnessLaw:
    """The cubic in the gap, with no negative term, that best follows the slips under 1 N."""
    terms = gaps[:, None] ** np.arange(4) / (load * slips)[:, None]
    candidates, counts = [], range(min(4, len(gaps)))
    for powers in ([0, *some] for count in counts for some in combinations((2, 1, 3), count)):
        factors = np.zeros(4)
        factors[powers] = np.linalg.lstsq(terms[:, powers], np.ones(len(gaps)))[0]
        if factors.min() >= 0 and factors[0] > 0:
            candidates.append((round(np.linalg.norm(terms @ factors - 1), 9), factors.tolist()))
    constant, linear, quadratic, cubic = min(candidates, key=lambda candidate: candidate[0])[1]
    return StiffnessLaw(load, quadratic, constant, linear, cubic)
