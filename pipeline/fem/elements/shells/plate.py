"""Bending and transverse shear of flat shells: Katili's DKMT and DKMQ (1993).

The normal's tilt β = (θy, -θx) is linear, plus a quadratic term Δβ along each side. With the
side's shear strain constant, γ = -(2/3)·φ·Δβ and φ = 12·D/(Ds·L²), its ends fix Δβ:

    (w2 - w1)/L + (β1 + β2)·t/2 = -(2/3)·(1 + φ)·Δβ

A thick plate gives MITC4's shear field; a thin one gives the discrete Kirchhoff element.
"""

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.shells.facet import Facets, stretch_along, symmetric_gradient
from pipeline.fem.sections.shell import ShellSection

TILT = np.array([[0.0, 0, 0, 0, 1, 0], [0, 0, 0, -1, 0, 0]])


def plate_operators(facets: Facets, section: ShellSection, places: Floats) -> tuple[Floats, Floats]:
    """Curvature (elements, places, 3, size) and shear strain (elements, places, 2, size)."""
    count, nodes = facets.side_lengths.shape
    tangents, lengths = facets.tangents, facets.side_lengths
    starts, ends = np.eye(nodes), np.roll(np.eye(nodes), 1, axis=1)
    mean_shear = (starts + ends)[..., None] / 2 * (tangents @ TILT)[:, :, None]
    mean_shear[..., 2] = (ends - starts) / lengths[..., None]
    mean_shear = mean_shear.reshape(count, nodes, -1)

    stretch = stretch_along(tangents)
    bending = ((stretch @ section.abd[3:, 3:]) * stretch).sum(axis=2)
    shearing = ((tangents @ section.transverse_shear) * tangents).sum(axis=2)
    phi = (12 * bending / (shearing * lengths**2))[..., None]
    side_tilt, side_shear = -1.5 / (1 + phi) * mean_shear, phi / (1 + phi) * mean_shear

    linear = symmetric_gradient(facets.gradients(places)) @ TILT
    per_side = symmetric_gradient(facets.side_gradients(places)) * tangents[:, None, None]
    curvature = linear.reshape(count, len(places), 3, -1) + per_side.sum(-1) @ side_tilt[:, None]
    circulation = (side_shear * lengths[..., None])[:, None]
    return curvature, facets.inverse_jacobians(places) @ _side_fields(nodes, places) @ circulation


def _side_fields(nodes: int, places: Floats) -> Floats:
    """(places, 2, sides): reference fields with unit circulation on one side, none on the rest."""
    r, s = places.T
    if nodes == 3:
        return np.array([[1 - s, -s, -s], [r, r, r - 1]]).transpose(2, 0, 1)
    return np.array([[1 - s, 0 * s, -s, 0 * s], [0 * r, r, 0 * r, r - 1]]).transpose(2, 0, 1)
