"""How a flat shell moves between its nodes, for its mass and its geometric stiffness.

All is linear but the deflection, which each side bows by the difference of its ends' slopes.
Straight sides put frequencies too high and fully bowed ones too low, so the bow is halved.
Matrices are in the flat element's own axes.
"""

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.reference import rule
from pipeline.fem.elements.shells.facet import Facets
from pipeline.fem.elements.shells.plate import TILT


def fine_quadrature(facets: Facets) -> tuple[Floats, Floats]:
    """The places, and the (elements, places) area that each stands for."""
    fine = rule("triangle", 4) if facets.node_count == 3 else rule("quad", 5)
    return fine.places, fine.weights * facets.determinants(fine.places)


def _fields(facets: Facets, of_corners: Floats, of_sides: Floats) -> Floats:
    """(elements, rows, 6, size), from (elements or 1, rows, nodes) functions of each kind."""
    count, nodes = facets.side_lengths.shape
    fields = np.zeros((count, of_corners.shape[1], 6, nodes, 6))
    for component in range(6):
        fields[:, :, component, :, component] = of_corners
    ends = np.roll(np.eye(nodes), 1, axis=1) - np.eye(nodes)
    bows = ends[..., None] * (facets.sides @ TILT)[:, :, None] / 16
    flat = fields.reshape(count, -1, 6, 6 * nodes)
    flat[:, :, 2] += of_sides @ bows.reshape(count, nodes, -1)
    return flat


def _integral(areas: Floats, operator: Floats, moduli: Floats) -> Floats:
    stacked = (len(areas), -1, operator.shape[-1])
    weighted = areas[..., None, None] * (moduli @ operator)
    return operator.reshape(stacked).mT @ weighted.reshape(stacked)


def flat_mass(facets: Facets, inertia: Floats) -> Floats:
    """For the section's ∫ρ·(1, z, z²) dz. Drilling has no inertia of its own."""
    places, areas = fine_quadrature(facets)
    motion = _fields(facets, facets.shapes(places)[None], facets.side_shapes(places)[None])
    coupling = np.eye(6)[:2].T @ TILT
    density = inertia[0] * np.diag([1.0, 1, 1, 0, 0, 0]) + inertia[2] * TILT.T @ TILT
    return _integral(areas, motion, density + inertia[1] * (coupling + coupling.T))


def flat_geometric_stiffness(facets: Facets, forces: Floats, bow: float = 0.5) -> Floats:
    """For Nxx, Nyy, Nxy (elements, places, 3) at the places of `fine_quadrature`.

    `bow` is the share of the full bow that the sides take.
    """
    places, areas = fine_quadrature(facets)
    rows = (len(areas), -1, facets.node_count)
    of_sides = 2 * bow * facets.side_gradients(places).reshape(rows)
    slopes = _fields(facets, facets.gradients(places).reshape(rows), of_sides)
    tensor = np.asarray(np.kron(forces[..., [[0, 2], [2, 1]]], np.eye(3)), dtype=float)
    return _integral(areas, slopes[:, :, :3].reshape(*areas.shape, 6, -1), tensor)
