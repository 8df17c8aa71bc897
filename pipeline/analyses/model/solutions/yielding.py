"""Yield that the mesh is too coarse to follow. Only the quadrature points can flow."""

from collections.abc import Iterator

import numpy as np

from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.state import State
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.recovery import extrapolate, nodal_values
from pipeline.fem.voigt import von_mises
from pipeline.mesh.mesh import node_tokens, place_text
from pipeline.mesh.shapes import SHAPES
from pipeline.results import Check

# Extrapolation to the nodes may overshoot by so much in a sound mesh.
_CLEAR_EXCESS = 1.1
# A rectangle's fully plastic moment over its moment at first yield.
_SHAPE_FACTOR = 1.5
_ENOUGH_LAYERS = 4


def unresolved_yield(model: Model, state: State) -> tuple[list[Check], dict[str, str]]:
    """Checks, and warnings by their subject."""
    checks, warnings = [], {}
    for region in model.regions:
        for block in region.blocks:
            if not (isinstance(block, Continuum) and isinstance(block.material, Plastic)):
                continue
            stresses, limit = state.stresses[block], block.material.yield_stress
            strains = state.plastic_strains.get(block, np.zeros(stresses.shape[:2]))
            nodal = von_mises(nodal_values(block, stresses))
            if not strains.any() and nodal.max() > _CLEAR_EXCESS * limit:
                warnings[f"{region.name} surface"] = (
                    f"'{region.name}' reaches {nodal.max():.4g} MPa at "
                    f"{place_text(block.points[nodal.argmax()])}, above its yield stress of "
                    f"{limit:.4g} MPa, but the solution stayed elastic: no integration point lies "
                    "near enough. Unless that is a singular corner, the part yields there and "
                    "may carry less than is shown. Refine the mesh."
                )
            if block.cell_type not in ("quad", "hexahedron"):
                continue
            flow = np.interp(strains.max(axis=1), *block.material.curve.T)
            for layers, element, bending in _plastic_bending(model, block, stresses, flow):
                place = place_text(block.points[block.cells[element]].mean(axis=0))
                warnings[f"{region.name} {layers}"] = (
                    f"'{region.name}' yields in bending at {place} with only {layers} linear "
                    f"element{'s' * (layers > 1)} through its depth, which can overstate its "
                    f"strength. Use {_ENOUGH_LAYERS} or more, or second order."
                )
                if layers == 1:
                    name, hinge = "bending of one linear element", _SHAPE_FACTOR * flow[element]
                    where = f"{region.name} {place}"
                    checks.append(Check(name, where, None, bending, float(hinge), "MPa"))
    return checks, warnings


def _plastic_bending(
    model: Model, block: Continuum, stresses: Floats, flow: Floats
) -> Iterator[tuple[int, int, float]]:
    """For each small number of layers that yields in bending: its worst element and stress.

    The bending stress is half the difference between the two outer faces of a stack of cells.
    """
    facets = np.array(SHAPES[block.cell_type].facets)
    on_faces = extrapolate(block, stresses)[:, facets].mean(axis=2).reshape(-1, 6)
    flow = np.repeat(flow, len(facets))
    yielding = von_mises(on_faces) > flow
    if not yielding.any():
        return
    for layers, near, far in _stacks(model, block, facets):
        bending = von_mises(on_faces[near] - on_faces[far]) / 2
        shares = np.where(yielding[near], bending / flow[near], 0.0)
        if shares.max(initial=0.0) > 0.5:
            worst = shares.argmax()
            yield layers, int(near[worst] // len(facets)), float(bending[worst])


def _stacks(model: Model, block: Continuum, facets: Ints) -> Iterator[tuple[int, Ints, Ints]]:
    """Pairs of outer faces with so many cells between. Faces are counted cell by cell."""
    tokens = node_tokens(len(block.points))
    keys = tokens[block.cells[:, facets]].sum(axis=2).ravel()
    foreign = [
        tokens[other.cells[:, np.array(SHAPES[other.cell_type].facets)]].sum(axis=2).ravel()
        for other in model.structure.blocks
        if isinstance(other, Continuum) and other is not block
    ]
    order = np.argsort(keys)
    twins = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    twin = np.full(len(keys), -1)
    twin[order[twins]], twin[order[twins + 1]] = order[twins + 1], order[twins]
    outer = (twin < 0) & ~np.isin(keys, np.concatenate([keys[:0], *foreign]))
    opposite = np.array([np.isin(facets, facet).sum(axis=1).argmin() for facet in facets])
    near = entry = np.flatnonzero(outer)
    for layers in range(1, _ENOUGH_LAYERS):
        side = entry % len(facets)
        far = entry - side + opposite[side]
        yield layers, near[outer[far]], far[outer[far]]
        near, entry = near[twin[far] >= 0], twin[far][twin[far] >= 0]
