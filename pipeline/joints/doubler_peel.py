"""A doubler whose bond also stretches across its thickness, so that each sheet bends by itself.

Composite bars share a moment at once. In truth the base sheet still carries all of it at the
doubler's end, which raises the shear there if the doubler is the thicker sheet.

The state is the doubler's force T, the slip s, the doubler's moment m about the bond's mid-plane
and its slope m', the opening g and its slope g'. With a1 and a2 from that plane to the sheets':

    κ1 = (M − m − a1·T)/EI1     T' = ξ·s      s' = T/EA2 − (P − T)/EA1 − a1·κ1 − a2·κ2
    κ2 = (m − a2·T)/EI2         m'' = k·g     g'' = κ1 − κ2
"""

from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.joints.doubler import DoubledPlate, Response

_FORCE, _SLIP, _MOMENT, _SHEAR, _OPENING = range(5)
_ZERO_AT_ENDS = [_FORCE, _MOMENT, _SHEAR]


def peel_response(
    plate: DoubledPlate,
    peel_rate: float,
    places: Floats,
    tension: float,
    moment: float,
    *,
    flat: bool,
) -> Response:
    """`peel_rate` is k = E/s in N/mm³. If `flat`, the base does not bend. Rivets take no peel."""
    base, doubler = plate.base, plate.doubler
    first_arm = (plate.lever + (base.thickness - doubler.thickness) / 2) / 2
    second_arm = plate.lever - first_arm
    # Rows that act on the state with a 1 appended.
    force, slip, bending, shear, opening, tilt, one = np.eye(7)
    first = (moment * one - bending - first_arm * force) * (0.0 if flat else 1 / base.bending)
    second = (bending - second_arm * force) / doubler.bending
    stretch = force / doubler.axial - (tension * one - force) / base.axial
    slipping = stretch - first_arm * first - second_arm * second
    rates = np.array(
        [plate.bond * slip, slipping, shear, peel_rate * opening, tilt, first - second]
    )

    states = _solve(plate, rates, np.concatenate([places, plate.rivet_places]))
    state = np.vstack([states[:, : len(places)], np.ones(len(places))])
    faces = np.array([[-0.5], [0.5]])
    return Response(
        plate.bond * state[_SLIP],
        peel_rate * state[_OPENING],
        state[_FORCE],
        (tension - state[_FORCE]) / base.thickness + base.axial * faces * (first @ state),
        state[_FORCE] / doubler.thickness - doubler.axial * faces * (second @ state),
        plate.rivet_rate * states[_SLIP, len(places) :],
    )


def _solve(plate: DoubledPlate, rates: Floats, places: Floats) -> Floats:
    """The (6, places) state, as exponentials that decay from the ends of each stretch."""
    nodes, count = plate.nodes, len(plate.nodes) - 1
    far_field = -np.linalg.solve(rates[:, :6], rates[:, 6])
    roots, shapes = np.linalg.eig(rates[:, :6])
    origins = np.where(roots.real < 0, nodes[:-1, None], nodes[1:, None])

    def modes(stretch: int, node: int) -> Any:
        return shapes * np.exp(roots * (nodes[node] - origins[stretch]))

    matrix, right = np.zeros((6 * count, count, 6), dtype=complex), np.zeros(6 * count)
    matrix[:3, 0] = modes(0, 0)[_ZERO_AT_ENDS]
    matrix[-3:, -1] = modes(count - 1, count)[_ZERO_AT_ENDS]
    right[:3] = right[-3:] = -far_field[_ZERO_AT_ENDS]
    across_rivets = np.eye(6)
    across_rivets[_FORCE, _SLIP] = plate.rivet_rate
    for node in range(1, count):
        rows = slice(6 * node - 3, 6 * node + 3)
        matrix[rows, node - 1] = across_rivets @ modes(node - 1, node)
        matrix[rows, node] = -modes(node, node)
    square = matrix.reshape(6 * count, -1)
    scale = np.abs(square).max(axis=1)
    amplitudes = np.linalg.solve(square / scale[:, None], right / scale).reshape(count, 6)
    which = np.searchsorted(nodes[1:-1], places, side="right")
    waves = amplitudes[which] * np.exp(roots * (places[:, None] - origins[which]))
    return far_field[:, None] + (shapes @ waves.T).real
