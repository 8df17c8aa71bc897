"""Edge loads, supports, and the rigid motions that the supports leave free."""

import numpy as np
from scipy.linalg import null_space
from skfem import ElementTriP2, FacetBasis

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.models.space import Space
from pipeline.analyses.bonded_plates.schema import LAYERS, NORMALS, BondedPlates, Edge
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.argyris import VERTEX_DERIVATIVES, facet_normals


def on_edge(config: BondedPlates, edge: Edge, places: Floats) -> Ints:
    axis, sign = NORMALS[edge]
    distance = np.abs(places[:, axis] - config.size[axis] * (sign > 0))
    return np.flatnonzero(distance <= 1e-9 * max(config.size))


def _facets(config: BondedPlates, space: Space, edge: Edge) -> Ints:
    return on_edge(config, edge, space.mesh.p[:, space.mesh.facets].mean(axis=1).T)


def edge_forces(joint: Joint, space: Space) -> Floats:
    forces = np.zeros(space.count)
    for load in joint.config.edge_loads:
        facets, layer = _facets(joint.config, space, load.edge), LAYERS.index(load.layer)
        batch = space.batch(FacetBasis(space.mesh, ElementTriP2(), facets=facets, intorder=6))
        (axis, sign), (height, _) = NORMALS[load.edge], joint.extent(layer, batch.places)
        work = load.transverse * batch.deflection() + sign * (
            load.normal * batch.displacement(layer, axis, height)
            + load.shear * batch.displacement(layer, 1 - axis, height)
            - load.moment * batch.deflection((1 - axis, axis))
        )
        np.add.at(forces, batch.unknowns, np.einsum("cp,cpu->cu", batch.weights, work))
    return forces


def held_unknowns(config: BondedPlates, space: Space) -> Ints:
    held = [np.zeros(0, dtype=int)]
    for support in config.supports:
        if support.type == "fixed":
            layers = [LAYERS.index(support.layer)] if support.layer else [0, 1]
            nodes = on_edge(config, support.edge, space.nodes)
            held += [
                (2 * one + axis) * len(space.nodes) + nodes for one in layers for axis in (0, 1)
            ]
        if space.bends:
            axis, holds_slope = NORMALS[support.edge][0], support.type != "pinned"
            first = space.first_deflection + 6 * on_edge(config, support.edge, space.mesh.p.T)
            held += [
                first + index
                for index, derivative in enumerate(VERTEX_DERIVATIVES)
                if derivative[axis] <= holds_slope
            ]
            if holds_slope:
                slopes = 6 * space.mesh.nvertices + _facets(config, space, support.edge)
                held.append(space.first_deflection + slopes)
    return np.unique(np.concatenate(held))


def free_motions(config: BondedPlates, space: Space, held: Ints) -> Floats:
    """(unknowns, motions) that strain nothing and that no support stops."""
    scale = max(config.size)
    x, y = ((space.nodes - np.divide(config.size, 2)) / scale).T
    sliding = np.block([[1 + 0 * x, 0 * x], [0 * x, 1 + 0 * x], [-y, x]])
    motions = np.zeros((space.count, 6 if space.bends else 3))
    motions[: space.first_deflection, :3] = np.tile(sliding, 2).T
    if space.bends:
        vertices, tilting = space.mesh.nvertices, motions[space.first_deflection :, 3:]
        tilting[: 6 * vertices : 6] = np.column_stack([1 + 0 * x, x, y])[:vertices]
        tilting[1 : 6 * vertices : 6, 1] = tilting[2 : 6 * vertices : 6, 2] = 1 / scale
        tilting[6 * vertices :, 1:] = facet_normals(space.mesh) / scale
    if not len(held):
        return motions
    return motions @ null_space(np.linalg.qr(motions[held], mode="r"), rcond=1e-9)
