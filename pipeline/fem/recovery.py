"""Results at nodes. Each block is recovered by itself, so nothing is averaged across materials."""

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem import voigt
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.materials.plastic import Plastic


def average_at_nodes(cells: Ints, values: Floats, node_count: int) -> Floats:
    """(elements, nodes, k) values to (node_count, k), zero at nodes outside the cells."""
    nodes = cells.ravel()
    sums = [np.bincount(nodes, column, node_count) for column in values.reshape(len(nodes), -1).T]
    return np.column_stack(sums) / np.bincount(nodes, minlength=node_count).clip(min=1)[:, None]


def extrapolate(block: Continuum, values: Floats) -> Floats:
    """(elements, points, k) at quadrature points to (elements, nodes, k), by least squares."""
    cell, places = block.reference, block.rule.places
    # Stress is linear in a quadratic simplex; a higher fit would only amplify noise.
    fitted = cell.linear if cell.is_simplex or len(places) < len(cell.nodes) else cell
    return fitted.shapes(cell.nodes) @ np.linalg.pinv(fitted.shapes(places)) @ values


def nodal_values(block: Continuum, values: Floats) -> Floats:
    """(elements, points, k) at quadrature points to (nodes, k), zero outside the block."""
    return average_at_nodes(block.cells, extrapolate(block, values), len(block.points))


def nodal_stresses(
    block: Continuum, stresses: Floats, plastic_strains: Floats | None = None
) -> Floats:
    """(nodes, 6) from stresses at the quadrature points.

    Extrapolation overshoots a yield surface. Given the (elements, points) `plastic_strains` of a
    plastic solution, von Mises stress is kept within the flow stress at each node.
    """
    nodal, material = nodal_values(block, stresses), block.material
    if plastic_strains is None or not isinstance(material, Plastic):
        return nodal
    strains = nodal_values(block, plastic_strains[..., None])[:, 0]
    flow = np.interp(strains, *material.curve.T)
    excess = 1 - flow / np.maximum(voigt.von_mises(nodal), flow)
    # Scaling the deviator alone would put a stress zz into a plane-stress sheet.
    scaled = nodal if block.behaviour == "plane_stress" else voigt.deviator(nodal)
    return nodal - excess[:, None] * scaled
