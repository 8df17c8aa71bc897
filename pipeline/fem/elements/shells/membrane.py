"""In-plane action of flat shells, drilling rotation included.

Quadrilaterals are bilinear with Simo and Rifai's four enhanced strains (1990), and a Hughes-Brezzi
tie (1989) between the drilling and the in-plane rotation. Triangles follow Felippa's optimal ANDES
element (2003), in which the drilling rotations bow the sides.
"""

import numpy as np

from pipeline.arrays import Bools, Floats
from pipeline.fem.elements.shells.facet import Facets, stretch_along, symmetric_gradient

_SIDE_BOW = 1.5
_ANDES_WEIGHTS = np.array([[1.0, 2, 1], [0, 1, -1], [-1, -1, -2]])
# Just enough to stop drilling rotations from alternating between a quadrilateral's nodes.
_HOURGLASS_SHARE = 1e-4


def membrane_operator(facets: Facets, bowed: Bools, places: Floats) -> Floats:
    """(elements, places, 3, size) compatible strain. `bowed` (elements, sides) marks sides."""
    operator = np.zeros((len(facets.corners), len(places), 3, facets.node_count, 6))
    operator[..., :2] = symmetric_gradient(facets.gradients(places))
    if bowed.any():
        normals = facets.tangents[..., ::-1] * [1, -1]
        bow = bowed * _SIDE_BOW * facets.side_lengths**2 / (12 * facets.areas[:, None])
        per_side = (bow[..., None] * stretch_along(normals)).mT
        operator[..., 5] = (np.roll(per_side, 1, axis=2) - per_side)[:, None]
    return operator.reshape(*operator.shape[:3], -1)


def enhanced_operator(facets: Facets, places: Floats) -> Floats:
    """(elements, places, 3, 4) strains of a quadrilateral, each with zero mean."""
    offsets = (places - facets.centre)[:, None, :] * np.eye(2)
    sizes = facets.determinants(facets.centre) / facets.determinants(places)
    gradients = facets.inverse_jacobians(facets.centre) @ offsets * sizes[..., None, None]
    return symmetric_gradient(gradients).reshape(*gradients.shape[:2], 3, 4)


def drilling_stiffness(facets: Facets, membrane: Floats, penalty: float) -> Floats:
    """(elements, size, size), for the section's (3, 3) membrane stiffness."""
    count, nodes = facets.side_lengths.shape
    along_x, along_y = np.moveaxis(facets.gradients(facets.centre)[:, 0], 1, 0)
    # Each node's drilling rotation less the element's in-plane rotation.
    slip = np.zeros((count, nodes, nodes, 6))
    slip[..., 0], slip[..., 1] = along_y[:, None] / 2, -along_x[:, None] / 2
    slip[..., 5] = np.eye(nodes)
    slips = slip.reshape(count, nodes, -1)
    # Invariants of the stiffness, so that nothing depends on the element's axes.
    normal, coupled = membrane[0, 0] + membrane[1, 1], 2 * membrane[0, 1]
    shear = (normal - coupled + 4 * membrane[2, 2]) / 8
    if nodes == 3:
        poisson = 1 - 16 * shear / (3 * normal + coupled + 4 * membrane[2, 2])
        kernel = _andes_kernel(facets, membrane, poisson)
    else:
        # The mean slip alone is tied in full: tying each node's would lock in-plane bending.
        squareness = facets.areas / facets.side_lengths.max(axis=1) ** 2
        stabilising = _HOURGLASS_SHARE * squareness[:, None, None] ** 2 * np.eye(4)
        kernel = shear * facets.areas[:, None, None] * (1 / 16 + stabilising)
    return penalty * slips.mT @ kernel @ slips


def _andes_kernel(facets: Facets, membrane: Floats, poisson: float) -> Floats:
    """The triangle's higher-order stiffness, over the slips of its three nodes."""
    to_cartesian = np.linalg.inv(stretch_along(facets.tangents) * [1, 1, 0.5])
    along_sides = to_cartesian.mT @ membrane @ to_cartesian
    scale = (2 / 3 * facets.areas[:, None] / facets.side_lengths**2)[:, None, :, None]
    at_corners = np.array([np.roll(_ANDES_WEIGHTS, turn, axis=(0, 1)) for turn in range(3)])
    at_middles = scale * (at_corners + np.roll(at_corners, 1, axis=0)) / 2
    energy = (at_middles.mT @ along_sides[:, None] @ at_middles).sum(axis=1)
    return 0.75 * max((1 - 4 * poisson**2) / 2, 0.01) * facets.areas[:, None, None] * energy
